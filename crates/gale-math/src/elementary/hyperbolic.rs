//! The hyperbolic functions and their inverses.
//!
//! Each is its textbook formula in wide arithmetic, which has bits to spare for the cancellation near zero.

use super::arithmetic::{at_most, two_to, within};
use super::exponential::{SATURATION, exp_wide};
use super::logarithm::ln_wide;
use super::tiers::{Lane, UNBOUNDED, unary};
use super::wide::Wide;
use crate::Unary;

/// The hyperbolic sine.
pub static SINH: Unary = unary!("sinh", UNBOUNDED, [sinh], |x| x);

/// The hyperbolic cosine.
pub static COSH: Unary = unary!("cosh", [1.0, f64::INFINITY], [cosh], |x| x);

/// The hyperbolic tangent.
pub static TANH: Unary = unary!("tanh", [-1.0, 1.0], [tanh], |x| x);

/// The inverse hyperbolic sine.
pub static ASINH: Unary = unary!("asinh", UNBOUNDED, [asinh], libm::asinh);

/// The inverse hyperbolic cosine.
pub static ACOSH: Unary =
    unary!("acosh", [0.0, f64::INFINITY], [acosh], |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) });

/// The inverse hyperbolic tangent.
pub static ATANH: Unary = unary!("atanh", UNBOUNDED, [atanh], libm::atanh);

/// Below this magnitude each odd function here rounds to its argument.
const LINEAR: f64 = two_to(-27);
/// Below this magnitude a square cannot overflow.
const SQUARABLE: f64 = two_to(500);

#[inline(always)]
fn sinh(x: f64) -> Lane {
    Lane { value: odd(x, mean_of_exponentials(x.abs(), -1.0)), valid: !x.is_nan() }
}

#[inline(always)]
fn cosh(x: f64) -> Lane {
    Lane { value: mean_of_exponentials(x.abs(), 1.0), valid: !x.is_nan() }
}

#[inline(always)]
fn tanh(x: f64) -> Lane {
    // From 20 on, the result rounds to 1.
    let (exponent, mantissa) = exp_wide(Wide::from(2.0 * at_most(x.abs(), 20.0)));
    let growth = mantissa.times_exactly(exponent.scale_normal(1.0));
    let offset = |one: f64| Wide::ordered_sum(growth.high, one).plus_low(growth.low);
    Lane { value: odd(x, offset(-1.0).over(offset(1.0)).round()), valid: !x.is_nan() }
}

#[inline(always)]
fn asinh(x: f64) -> Lane {
    let root = Wide::product(x, x).plus(1.0).sqrt();
    Lane { value: odd(x, ln_of_wide(root.plus(x.abs()))), valid: x.abs() < SQUARABLE }
}

#[inline(always)]
fn acosh(x: f64) -> Lane {
    let root = Wide::product(x, x).plus(-1.0).normalise().sqrt();
    Lane { value: ln_of_wide(root.plus(x)), valid: within(x, 1.0, SQUARABLE) }
}

#[inline(always)]
fn atanh(x: f64) -> Lane {
    let ratio = Wide::ordered_sum(1.0, x.abs()).over(Wide::ordered_sum(1.0, -x.abs()));
    Lane { value: odd(x, 0.5 * ln_of_wide(ratio)), valid: x.abs() < 1.0 }
}

/// An odd function of `x`, from its value at `|x|`.
#[inline(always)]
fn odd(x: f64, magnitude: f64) -> f64 {
    if x.abs() < LINEAR { x } else { magnitude.copysign(x) }
}

/// (e^x + sign e^-x) / 2, for `x` not below zero. The power of two comes last, as e^x overflows before the result.
#[inline(always)]
fn mean_of_exponentials(x: f64, sign: f64) -> f64 {
    let (exponent, mantissa) = exp_wide(Wide::from(at_most(x, SATURATION)));
    // From 40 on, e^-x is too small to matter.
    let weight = if x < 40.0 { sign * two_to((exponent.bits as i64).wrapping_mul(-2)) } else { 0.0 };
    let decay = Wide::from(weight).over(mantissa);
    exponent.scale(0.5 * Wide::ordered_sum(mantissa.high, decay.high).plus_low(mantissa.low + decay.low).round())
}

#[inline(always)]
fn ln_of_wide(x: Wide) -> f64 {
    ln_wide(x.high).plus_low(x.low / x.high).round()
}
