//! The exponential, and a wider form of it for powers and hyperbolic functions.
//!
//! Both take whole multiples of ln 2 out of the argument, leaving a remainder within ±(ln 2)/2.

use super::arithmetic::{Whole, at_least, at_most, polynomial};
use super::coefficients::{self, LN_2, LOG2_E};
use super::tiers::{Lane, unary};
use super::wide::Wide;
use crate::Unary;

/// e to a power.
pub static EXP: Unary = unary!("exp", [0.0, f64::INFINITY], [exp_normal, exp_extreme], |_| f64::NAN);

/// Beyond this magnitude an exponential is certainly zero or infinite.
pub(super) const SATURATION: f64 = 800.0;

#[inline(always)]
fn exp_normal(x: f64) -> Lane {
    let (exponent, mantissa) = exp_parts(x);
    Lane { value: exponent.scale_normal(mantissa), valid: x.abs() < 708.0 }
}

/// A decaying series spends most of its steps underflowed, so that case is vectorised too.
#[inline(always)]
fn exp_extreme(x: f64) -> Lane {
    let (exponent, mantissa) = exp_parts(saturate(x));
    Lane { value: exponent.scale(mantissa), valid: !x.is_nan() }
}

/// Limits `x` to ±[`SATURATION`].
#[inline(always)]
pub(super) fn saturate(x: f64) -> f64 {
    at_most(at_least(x, -SATURATION), SATURATION)
}

/// e^x as a power of two and a mantissa.
#[inline(always)]
fn exp_parts(x: f64) -> (Whole, f64) {
    let exponent = Whole::nearest(x, LOG2_E[0]);
    let remainder = exponent.value.mul_add(-LN_2[1], exponent.value.mul_add(-LN_2[0], x));
    (exponent, polynomial(remainder, &coefficients::EXP).mul_add(remainder, 1.0).mul_add(remainder, 1.0))
}

/// e^x as a power of two and a normalised mantissa that is good to about 57 bits.
#[inline(always)]
pub(super) fn exp_wide(x: Wide) -> (Whole, Wide) {
    let exponent = Whole::nearest(x.high, LOG2_E[0]);
    let remainder = exponent.value.mul_add(-LN_2[0], x.high);
    let excess = exponent.value.mul_add(-LN_2[1], x.low);
    let linear = Wide::ordered_sum(1.0, remainder);
    let quadratic = Wide::product_plus(remainder, 0.5 * remainder, linear.high);
    let cube = remainder * remainder * remainder;
    let tail = cube.mul_add(polynomial(remainder, &coefficients::EXP_WIDE), linear.low + quadratic.low);
    // The excess is so small that its exponential is 1 + excess.
    (exponent, Wide::ordered_sum(quadratic.high, (quadratic.high + tail).mul_add(excess, tail)))
}
