//! Powers.
//!
//! A few common exponents have short cuts, which every lane with such an exponent takes, uniform or not. The rest are
//! exp(y ln x), carried wide enough that a result which a double can hold comes out exactly.

use super::arithmetic::{two_to, within};
use super::exponential::{SATURATION, exp_wide, saturate};
use super::logarithm::ln_wide;
use super::tiers::{self, Lane, tiers};
use super::wide::Wide;
use crate::{Binary, Cpu, Operand};

/// `x` to the power `y`. For every `x`, an exponent of 2 gives `x * x` and an exponent of 1 gives `x`.
pub static POW: Binary = Binary { name: "pow", one, block };

// Varying exponents seldom have a short cut, and the driver skips a first tier that covers no lane.
tiers!(AnyExponent, |x, y| [any_short_cut(x, y), general(x, y)], libm::pow(x, y));

/// Makes the three ways into the short cuts from one list of them.
macro_rules! short_cuts {
    ($($exponent:literal => $short_cut:ident),+) => {
        fn one(cpu: Cpu, x: f64, y: f64) -> f64 {
            match y {
                $($exponent => {
                    tiers!(Known, |x, _y| [$short_cut(x)], rare(x, $exponent));
                    tiers::one::<Known>(cpu, x, y)
                })+
                _ => tiers::one::<AnyExponent>(cpu, x, y),
            }
        }

        fn block(cpu: Cpu, x: Operand, y: Operand, out: &mut [f64]) {
            match (x, y) {
                $((Operand::Varying(x), Operand::Uniform($exponent)) => {
                    tiers!(Known, |x, _y| [$short_cut(x)], rare(x, $exponent));
                    tiers::sweep::<Known>(cpu, x.iter().map(|&x| (x, $exponent)), out);
                })+
                _ => tiers::block::<AnyExponent>(cpu, x, y, out),
            }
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
    let Wide { high, low } = ln_wide(x.abs()).times(y);
    let (exponent, mantissa) =
        exp_wide(Wide { high: saturate(high), low: if high.abs() < SATURATION { low } else { 0.0 } });
    let of_zero = if y < 0.0 { f64::INFINITY } else { 0.0 };
    let magnitude = if (x == 0.0) & (y != 0.0) { of_zero } else { exponent.scale(mantissa.high) };
    let whole = y.floor() == y;
    let odd = whole & ((0.5 * y).floor() != 0.5 * y);
    let signed = if odd { magnitude.copysign(x) } else { magnitude };
    let valid = (x.abs() < f64::INFINITY) & (y.abs() < f64::INFINITY);
    Lane { value: if (x < 0.0) & !whole { f64::NAN } else { signed }, valid }
}
