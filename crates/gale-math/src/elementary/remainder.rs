//! The remainder of a division, exactly as C's `fmod` gives it.
//!
//! The quotient need only be right to within one, so it comes from the divisor's reciprocal, which a uniform divisor
//! computes once for the block. A fused multiply-add then gives the remainder with no rounding.

use super::arithmetic::two_to;
use super::tiers::{Lane, binary};
use crate::{Binary, Cpu};

/// What is left of `x` after taking out `y` a whole number of times. It has the sign of `x`, even when zero.
pub static FMOD: Binary = binary!("fmod", [fmod, fmod_in_two_steps], libm::fmod);

/// The remainder that has the sign of `y`, even when zero, and is always smaller than `y`.
pub static MODULO: Binary = binary!("modulo", [modulo], |x, y| with_sign_of_divisor((FMOD.one)(Cpu::best(), x, y), y));

#[inline(always)]
fn modulo(x: f64, y: f64) -> Lane {
    let Lane { value, valid } = fmod(x, y);
    Lane { value: with_sign_of_divisor(value, y), valid }
}

#[inline(always)]
fn with_sign_of_divisor(remainder: f64, divisor: f64) -> f64 {
    let moved = remainder + divisor;
    // A tiny remainder can round the sum to the divisor itself: take the double next to it.
    let inside = if moved == divisor { f64::from_bits(divisor.to_bits().wrapping_sub(1)) } else { moved };
    let is_opposite = (remainder < 0.0) & (divisor > 0.0) | (remainder > 0.0) & (divisor < 0.0);
    if is_opposite { inside } else { remainder.copysign(divisor) }
}

/// Covers quotients below 2^52.
#[inline(always)]
fn fmod(x: f64, y: f64) -> Lane {
    let (dividend, divisor) = (x.abs(), y.abs());
    // A huge divisor has no accurate reciprocal. NaN makes the lane invalid at no cost to a uniform divisor's loop.
    let reciprocal = if divisor < two_to(1022) { 1.0 / divisor } else { f64::NAN };
    // The reciprocal's error moves the quotient by under ½, and rounding to a whole number by at most ½.
    let rounded = dividend.mul_add(reciprocal, two_to(52));
    let remainder = (two_to(52) - rounded).mul_add(divisor, dividend);
    let value = if remainder < 0.0 { remainder + divisor } else { remainder };
    Lane { value: value.copysign(x), valid: rounded < two_to(53) }
}

/// Covers quotients below 2^103, by first taking out a multiple of the divisor.
#[inline(always)]
fn fmod_in_two_steps(x: f64, y: f64) -> Lane {
    let coarse = fmod(x, y * two_to(51));
    Lane { value: fmod(coarse.value, y).value, valid: coarse.valid & (y.abs() >= f64::MIN_POSITIVE) }
}
