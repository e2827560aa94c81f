//! The logarithm, exponential and power that draws are made with.
//!
//! Seeded series were first made with the GNU C library's, on processors with fused multiply-add. The `libm` crate's
//! last bits differ from those, and so do other systems'. These follow the same published method, and round and fuse
//! at the same places, so no step may be reordered. Arguments that no draw can reach are left to `libm`.

mod tables;

use crate::Cpu;
use crate::elementary::arithmetic::{Whole, two_to};
use tables::{EXP, EXP_ROWS, LN, LN_2, LN_NEAR_ONE, LN_ROWS, SLICE, SLICES_PER_UNIT, WIDE_LN, WIDE_LN_ROWS};

const ROWS: u64 = 128;

pub(super) fn ln(x: f64) -> f64 {
    if !(x.is_normal() && x > 0.0) {
        return libm::log(x);
    }
    Cpu::best().run(
        #[inline(always)]
        || if (0.9375..1.064697265625).contains(&x) { ln_near_one(x - 1.0) } else { ln_by_table(x) },
    )
}

pub(super) fn exp(x: f64) -> f64 {
    Cpu::best().run(
        #[inline(always)]
        || wide_exp(x, 0.0),
    )
}

pub(super) fn pow(base: f64, exponent: f64) -> f64 {
    if !(base.is_normal() && base > 0.0 && exponent.is_finite()) {
        return libm::pow(base, exponent);
    }
    Cpu::best().run(
        #[inline(always)]
        || {
            let (high, low) = wide_ln(base);
            let product = exponent * high;
            wide_exp(product, exponent.mul_add(low, exponent.mul_add(high, -product)))
        },
    )
}

/// A power of two, a mantissa in the octave that starts at `least`, and that mantissa's row in a table.
#[inline(always)]
fn split(x: f64, least: f64) -> (f64, f64, usize) {
    let above = x.to_bits().wrapping_sub(least.to_bits());
    let octaves = above as i64 >> 52;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub((octaves << 52) as u64));
    (octaves as f64, mantissa, ((above >> 45) % ROWS) as usize)
}

#[inline(always)]
fn ln_by_table(x: f64) -> f64 {
    let (octaves, mantissa, row) = split(x, 0.6875);
    let [reciprocal, logarithm] = LN_ROWS[row];
    let rest = mantissa.mul_add(reciprocal, -1.0);
    let coarse = octaves.mul_add(LN_2[0], logarithm);
    let (high, square) = (coarse + rest, rest * rest);
    let low = square.mul_add(LN[0], octaves.mul_add(LN_2[1], coarse - high + rest));
    let series = square.mul_add(rest.mul_add(LN[4], LN[3]), rest.mul_add(LN[2], LN[1]));
    (rest * square).mul_add(series, low) + high
}

/// ln(1 + `rest`).
#[inline(always)]
fn ln_near_one(rest: f64) -> f64 {
    let square = rest * rest;
    let (cube, mut series) = (rest * square, LN_NEAR_ONE[9]);
    for terms in LN_NEAR_ONE.as_chunks::<3>().0.iter().rev() {
        series = cube.mul_add(series, square.mul_add(terms[2], rest.mul_add(terms[1], terms[0])));
    }
    // The head has few enough bits for its square to be exact.
    let head = rest + rest * two_to(27) - rest * two_to(27);
    let bend = head * head * -0.5;
    let high = rest + bend;
    let low = (-0.5 * (rest - head)).mul_add(head + rest, rest - high + bend);
    cube.mul_add(series, low) + high
}

/// ln `x`, and what rounding it has lost.
#[inline(always)]
fn wide_ln(x: f64) -> (f64, f64) {
    let (octaves, mantissa, row) = split(x, f64::from_bits(0x3fe6_9555 << 32));
    let [reciprocal, logarithm, lost] = WIDE_LN_ROWS[row];
    let rest = mantissa.mul_add(reciprocal, -1.0);
    let (coarse, slope) = (octaves.mul_add(LN_2[0], logarithm), -0.5 * rest);
    let (linear, bend) = (coarse + rest, rest * slope);
    let high = linear + bend;
    let errors = octaves.mul_add(LN_2[1], lost) + (coarse - linear + rest) + slope.mul_add(rest, -bend);
    let [first, second, third] = [0, 2, 4].map(
        #[inline(always)]
        |term| rest.mul_add(WIDE_LN[term + 1], WIDE_LN[term]),
    );
    let low = (rest * bend).mul_add(bend.mul_add(bend.mul_add(third, second), first), errors + (linear - high + bend));
    (high + low, high - (high + low) + low)
}

/// e^(`x` + `low`), where `low` is tiny beside `x`.
#[inline(always)]
fn wide_exp(x: f64, low: f64) -> f64 {
    if !(two_to(-54)..1024.0).contains(&x.abs()) {
        return libm::exp(x);
    }
    let slices = Whole::nearest(x, SLICES_PER_UNIT);
    let rest = slices.value.mul_add(-SLICE[1], slices.value.mul_add(-SLICE[0], x)) + low;
    let ([power, lost], square) = (EXP_ROWS[(slices.bits % ROWS) as usize], rest * rest);
    let growth = square.mul_add(rest.mul_add(EXP[1], EXP[0]), lost + rest);
    let growth = (square * square).mul_add(rest.mul_add(EXP[3], EXP[2]), growth);
    // 2^(slices/128), with so many more octaves.
    let scale =
        |more: i64| f64::from_bits(power.to_bits().wrapping_add((slices.bits / ROWS).wrapping_add_signed(more) << 52));
    if x.abs() < 512.0 {
        scale(0).mul_add(growth, scale(0))
    } else if x > 0.0 {
        scale(-1009).mul_add(growth, scale(-1009)) * two_to(1009)
    } else {
        tiny_sum(scale(1022), scale(1022) * growth)
    }
}

/// (`large` + `small`) / 2^1022, rounded only once even if that is subnormal.
#[inline(always)]
fn tiny_sum(large: f64, small: f64) -> f64 {
    let sum = large + small;
    // Beside 1, a number keeps just the bits that a subnormal has.
    let raised = 1.0 + sum;
    let rounded = raised + (1.0 - raised + sum + (large - sum + small)) - 1.0;
    two_to(-1022) * if sum < 1.0 { rounded } else { sum }
}

#[test]
fn each_is_within_a_last_place_of_libm() {
    let is_near = |ours: f64, theirs: f64| ours.to_bits().abs_diff(theirs.to_bits()) <= 1;
    for count in 1..200_000 {
        let share = super::uniform::from_word(super::stream::later_word(0, count));
        for x in [share, 0.9 + share / 5.0, libm::exp(1400.0 * share - 700.0)] {
            assert!(is_near(ln(x), libm::log(x)), "ln {x}");
        }
        for x in [share, -share, 1600.0 * share - 800.0] {
            assert!(is_near(exp(x), libm::exp(x)), "exp {x}");
        }
        for y in [0.0, 1.0, 2.0, 1.0 / 0.3, 1e3, 1e300, f64::INFINITY] {
            assert!(is_near(pow(share, y), libm::pow(share, y)), "{share}^{y}");
        }
    }
    assert_eq!([ln(1.0), ln(0.0), exp(0.0), pow(13.0, 2.0)], [0.0, f64::NEG_INFINITY, 1.0, 169.0]);
}
