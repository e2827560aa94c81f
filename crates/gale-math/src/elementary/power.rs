//! Powers.
//!
//! A few common exponents have short cuts, which every lane with such an exponent takes, uniform or not. The rest are
//! exp(y ln x), carried wide enough that a result which a double can hold comes out exactly.

use super::arithmetic::{two_to, within};
use super::exponential::{SATURATION, exp_wide, saturate};
use super::logarithm::{exponent_and_ratio, ln_from_ratio, ln_wide};
use super::tiers::{self, Lane, tiers};
use super::whole_power;
use super::wide::Wide;
use crate::{Binary, Cpu, Operand};

/// `x` to the power `y`. For every `x`, an exponent of 2 gives `x * x` and an exponent of 1 gives `x`.
pub static POW: Binary = Binary { name: "pow", one, block };

// Varying exponents seldom have a short cut, and the driver skips a first tier that covers no lane.
tiers!(AnyExponent, |x, y| [any_short_cut(x, y), general(x, y)], libm::pow(x, y));

/// Makes every way into the short cuts from one list of them.
macro_rules! short_cuts {
    ($($exponent:literal => $short_cut:ident),+) => {
        fn one(cpu: Cpu, x: f64, y: f64) -> f64 {
            match y {
                $($exponent => {
                    tiers!(Known, |x, _y| [$short_cut(x)], rare(x, $exponent));
                    tiers::one::<Known>(cpu, x, y)
                })+
                _ if let Some(power) = whole_power::exponent(y).and_then(|n| whole_power::one(cpu, x, n)) => power,
                _ => tiers::one::<AnyExponent>(cpu, x, y),
            }
        }

        fn block(cpu: Cpu, x: Operand, y: Operand, out: &mut [f64]) {
            match (x, y) {
                $((Operand::Varying(x), Operand::Uniform($exponent)) => {
                    tiers!(Known, |x, _y| [$short_cut(x)], rare(x, $exponent));
                    tiers::sweep::<Known>(cpu, x.iter().map(|&x| (x, $exponent)), out);
                })+
                (Operand::Varying(x), Operand::Uniform(y)) if let Some(n) = whole_power::exponent(y) => {
                    whole_power::block(cpu, x, n, out, |x, out| {
                        tiers!(General, |x, y| [general(x, y)], libm::pow(x, y));
                        tiers::sweep::<General>(cpu, x.iter().map(|&x| (x, y)), out);
                    });
                }
                _ => block_without_short_cut(cpu, x, y, out),
            }
        }

        #[inline(always)]
        fn has_short_cut(y: f64) -> bool {
            $((y == $exponent))|+
        }

        #[inline(always)]
        fn any_short_cut(x: f64, y: f64) -> Lane {
            let mut chosen = Lane::INVALID;
            $(
                let lane = $short_cut(x);
                chosen.value = std::hint::select_unpredictable(y == $exponent, lane.value, chosen.value);
                chosen.valid |= (y == $exponent) & lane.valid;
            )+
            chosen
        }
    };
}

short_cuts!(2.0 => square, 3.0 => cube, 4.0 => fourth, 0.5 => square_root, 1.0 => itself, -1.0 => reciprocal);

/// Lanes for each round of [`staged`], which is the size of its buffers.
const CHUNK: usize = 128;

fn block_without_short_cut(cpu: Cpu, x: Operand, y: Operand, out: &mut [f64]) {
    if let (Operand::Uniform(x), Operand::Uniform(y)) = (x, y) {
        return out.fill(one(cpu, x, y));
    }
    let repeated = [x, y].map(|operand| [if let Operand::Uniform(value) = operand { value } else { 0.0 }; CHUNK]);
    for (start, out) in (0..).step_by(CHUNK).zip(out.chunks_mut(CHUNK)) {
        let [x, y] = [(x, &repeated[0]), (y, &repeated[1])].map(|(operand, repeated)| match operand {
            Operand::Uniform(_) => &repeated[..out.len()],
            Operand::Varying(values) => &values[start..][..out.len()],
        });
        if !cpu.run(
            #[inline(always)]
            || staged(x, y, out),
        ) {
            tiers::sweep::<AnyExponent>(cpu, x.iter().zip(y).map(|(&x, &y)| (x, y)), out);
        }
    }
}

/// Computes a chunk by the steps of [`general`], or returns false if some lane needs more than they give.
///
/// The whole power is one chain of operations, too long for a processor to overlap one vector's with the next one's.
/// A loop for each step lets it.
#[inline(always)]
fn staged(x: &[f64], y: &[f64], out: &mut [f64]) -> bool {
    let (mut exponents, mut lows) = ([0.0; CHUNK], [0.0; CHUNK]);
    let (mut plain, mut positive) = (true, true);
    for ((((high, low), exponent), &x), &y) in out.iter_mut().zip(&mut lows).zip(&mut exponents).zip(x).zip(y) {
        (*exponent, Wide { high: *high, low: *low }) = exponent_and_ratio(x.abs());
        plain &= general(x, y).valid & !has_short_cut(y);
        positive &= x > 0.0;
    }
    if !plain {
        return false;
    }
    for ((high, low), &exponent) in out.iter_mut().zip(&mut lows).zip(&exponents) {
        Wide { high: *high, low: *low } = ln_from_ratio(exponent, Wide { high: *high, low: *low });
    }
    for ((out, &low), &y) in out.iter_mut().zip(&lows).zip(y) {
        *out = exp_of_product(Wide { high: *out, low }, y);
    }
    if !positive {
        for ((out, &x), &y) in out.iter_mut().zip(x).zip(y) {
            *out = signed(*out, x, y);
        }
    }
    true
}

/// A power whose short cut does not cover this base.
fn rare(x: f64, y: f64) -> f64 {
    tiers::one::<AnyExponent>(Cpu::best(), x, y)
}

#[inline(always)]
fn itself(x: f64) -> Lane {
    Lane { value: x, valid: true }
}

#[inline(always)]
fn reciprocal(x: f64) -> Lane {
    Lane { value: 1.0 / x, valid: true }
}

#[inline(always)]
fn square(x: f64) -> Lane {
    Lane { value: x * x, valid: true }
}

#[inline(always)]
fn cube(x: f64) -> Lane {
    let square = Wide::product(x, x);
    Lane { value: square.high.mul_add(x, square.low * x), valid: is_moderate(x) }
}

#[inline(always)]
fn fourth(x: f64) -> Lane {
    let Wide { high, low } = Wide::product(x, x);
    Lane { value: high.mul_add(high, (high + high) * low), valid: is_moderate(x) }
}

/// Unlike `sqrt`, a power takes -0 to +0 and -∞ to +∞.
#[inline(always)]
fn square_root(x: f64) -> Lane {
    Lane { value: x.sqrt() + 0.0, valid: x != f64::NEG_INFINITY }
}

/// Whether the fourth power and its rounding error are clear of overflow and underflow.
#[inline(always)]
fn is_moderate(x: f64) -> bool {
    within(x.abs(), two_to(-200), two_to(200)) | (x == 0.0)
}

#[inline(always)]
fn general(x: f64, y: f64) -> Lane {
    let value = signed(exp_of_product(ln_wide(x.abs()), y), x, y);
    Lane { value, valid: (x.abs() < f64::INFINITY) & (y.abs() < f64::INFINITY) }
}

#[inline(always)]
fn exp_of_product(logarithm: Wide, y: f64) -> f64 {
    let Wide { high, low } = logarithm.times(y);
    let (exponent, mantissa) =
        exp_wide(Wide { high: saturate(high), low: if high.abs() < SATURATION { low } else { 0.0 } });
    exponent.scale(mantissa.high)
}

/// Corrects the power of `|x|` for a base that is zero or negative.
#[inline(always)]
fn signed(magnitude: f64, x: f64, y: f64) -> f64 {
    let of_zero = if y < 0.0 { f64::INFINITY } else { 0.0 };
    let magnitude = if (x == 0.0) & (y != 0.0) { of_zero } else { magnitude };
    let whole = y.floor() == y;
    let odd = whole & ((0.5 * y).floor() != 0.5 * y);
    let value = if odd { magnitude.copysign(x) } else { magnitude };
    if (x < 0.0) & !whole { f64::NAN } else { value }
}
