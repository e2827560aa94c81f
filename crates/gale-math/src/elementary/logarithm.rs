//! Logarithms, and a wider form of the natural one for powers and inverse hyperbolic functions.
//!
//! With the mantissa m from √½ to √2, ln m = 2 atanh((m - 1) / (m + 1)). That series is short, and needs no table,
//! which would be slow to read across lanes.

use super::arithmetic::{polynomial, split, split_normal, within};
use super::coefficients::{self, LN_2, LOG2_E, LOG10_E, TWO_THIRDS};
use super::tiers::{Lane, UNBOUNDED, unary};
use super::wide::Wide;
use crate::Unary;

/// The natural logarithm.
pub static LN: Unary = unary!("ln", UNBOUNDED, [ln], libm::log);

/// The logarithm to base 2, exact for powers of 2.
pub static LOG2: Unary = unary!("log2", UNBOUNDED, [log2], libm::log2);

/// The logarithm to base 10, exact for powers of 10.
pub static LOG10: Unary = unary!("log10", UNBOUNDED, [log10], libm::log10);

#[inline(always)]
fn ln(x: f64) -> Lane {
    let (exponent, mantissa) = split_normal(x);
    let offset = mantissa - 1.0;
    let ratio = offset / (mantissa + 1.0);
    let square = ratio * ratio;
    // 2 ratio = offset - ratio offset, which leads with an exact term and so hides most of the division's rounding.
    let tail = ratio.mul_add(square.mul_add(polynomial(square, &coefficients::LN), -offset), exponent * LN_2[1]);
    Lane { value: exponent.mul_add(LN_2[0], offset + tail), valid: within(x, f64::MIN_POSITIVE, f64::INFINITY) }
}

#[inline(always)]
fn log2(x: f64) -> Lane {
    scaled_ln(x, LOG2_E)
}

#[inline(always)]
fn log10(x: f64) -> Lane {
    scaled_ln(x, LOG10_E)
}

#[inline(always)]
fn scaled_ln(x: f64, factor: [f64; 2]) -> Lane {
    Lane { value: ln_wide(x).times_wide(Wide::new(factor)).round(), valid: (x > 0.0) & (x < f64::INFINITY) }
}

/// The logarithm of a positive finite number to about 64 bits, as a power can magnify its error 745 times.
#[inline(always)]
pub(super) fn ln_wide(x: f64) -> Wide {
    let (exponent, ratio) = exponent_and_ratio(x);
    ln_from_ratio(exponent, ratio)
}

/// The first half of [`ln_wide`]: the exponent, and (m - 1) / (m + 1) for the mantissa m.
#[inline(always)]
pub(super) fn exponent_and_ratio(x: f64) -> (f64, Wide) {
    let (exponent, mantissa) = split(x);
    let offset = mantissa - 1.0;
    let reciprocal = 1.0 / (mantissa + 1.0);
    let ratio = offset * reciprocal;
    (exponent, Wide { high: ratio, low: (-ratio).mul_add(offset, ratio.mul_add(-2.0, offset)) * reciprocal })
}

/// The second half of [`ln_wide`].
#[inline(always)]
pub(super) fn ln_from_ratio(exponent: f64, Wide { high: ratio, low: ratio_error }: Wide) -> Wide {
    let square = Wide::product(ratio, ratio);
    let series = polynomial(square.high, &coefficients::LN_WIDE);
    let factor =
        Wide::product_plus(square.high, series, TWO_THIRDS[0]).plus_low(square.low.mul_add(series, TWO_THIRDS[1]));
    let tail = square.times(ratio).times_wide(factor);
    // The slope of 2 atanh is 2 / (1 - square).
    let slope = square.high.mul_add(2.0, 2.0).mul_add(square.high, 2.0);
    let fraction = Wide::ordered_sum(ratio + ratio, tail.high).plus_low(ratio_error.mul_add(slope, tail.low));

    let whole = Wide::new(LN_2).times(exponent);
    Wide::ordered_sum(whole.high, fraction.high).plus_low(whole.low + fraction.low)
}
