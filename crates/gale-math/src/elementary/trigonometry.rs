//! Sine, cosine and tangent.
//!
//! An angle's magnitude is reduced to whole right angles and a remainder within about ±π/4. The remainder keeps its
//! relative accuracy even for the doubles closest to multiples of π/2, where some 60 leading bits cancel.

use std::f64::consts::FRAC_2_PI;

use super::arithmetic::{Whole, flip_sign, polynomial, two_to};
use super::coefficients::{self, HALF_PI};
use super::tiers::{Lane, UNBOUNDED, unary};
use super::wide::Wide;
use crate::Unary;

/// The sine of an angle in radians.
pub static SIN: Unary = unary!("sin", [-1.0, 1.0], [sin::<NEAR>, sin::<FAR>], libm::sin);

/// The cosine of an angle in radians.
pub static COS: Unary = unary!("cos", [-1.0, 1.0], [cos::<NEAR>, cos::<FAR>], libm::cos);

/// The tangent of an angle in radians.
pub static TAN: Unary = unary!("tan", UNBOUNDED, [tan::<NEAR>, tan::<FAR>], libm::tan);

/// Below 2 to this power, the rounding of 2/π cannot push a remainder out of the interval of the polynomials.
const NEAR: i64 = 47;
/// Below 2 to this power, the first step of [`reduce_far`] is exact.
const FAR: i64 = 70;

#[inline(always)]
fn sin<const LIMIT: i64>(x: f64) -> Lane {
    let (right_angles, remainder) = reduce::<LIMIT>(x.abs());
    Lane { value: flip_sign(turned_sine(right_angles, remainder), x.to_bits()), valid: x.abs() < two_to(LIMIT) }
}

#[inline(always)]
fn cos<const LIMIT: i64>(x: f64) -> Lane {
    let (right_angles, remainder) = reduce::<LIMIT>(x.abs());
    Lane { value: turned_sine(right_angles.wrapping_add(1), remainder), valid: x.abs() < two_to(LIMIT) }
}

#[inline(always)]
fn tan<const LIMIT: i64>(x: f64) -> Lane {
    let (right_angles, remainder) = reduce::<LIMIT>(x.abs());
    let Wide { high, low } = remainder.normalise();
    // The errors of the sine and the cosine add up, so each is taken further than it is for its own sake.
    let square = Wide::product(high, high);
    let leading = Wide::product_plus(square.high, -0.5, 1.0);
    let cosine_tail = (square.high * square.high)
        .mul_add(polynomial(square.high, &coefficients::COS), (-high).mul_add(low, -0.5 * square.low));
    let cosine = leading.plus_low(cosine_tail).normalise();
    let sine_tail = (high * square.high).mul_add(polynomial(square.high, &coefficients::SIN), low * leading.high);
    let sine = Wide::ordered_sum(high, sine_tail);
    let (above, below) = if right_angles & 1 == 0 { (sine, cosine) } else { (cosine, sine) };
    let value = flip_sign(above.over(below).round(), x.to_bits() ^ (right_angles << 63));
    Lane { value, valid: x.abs() < two_to(LIMIT) }
}

/// The sine of some right angles plus a remainder.
#[inline(always)]
fn turned_sine(right_angles: u64, Wide { high, low }: Wide) -> f64 {
    let square = high * high;
    let sine = high + (high * square).mul_add(polynomial(square, &coefficients::SIN), low);
    let cosine = 1.0 + square.mul_add(square.mul_add(polynomial(square, &coefficients::COS), -0.5), -high * low);
    flip_sign(if right_angles & 1 == 0 { sine } else { cosine }, right_angles << 62)
}

/// The right angles in `x`, of which only the two low bits count, and the remainder.
#[inline(always)]
fn reduce<const LIMIT: i64>(x: f64) -> (u64, Wide) {
    if LIMIT == NEAR { reduce_near(x) } else { reduce_far(x) }
}

#[inline(always)]
fn reduce_near(x: f64) -> (u64, Wide) {
    let count = Whole::nearest(x, FRAC_2_PI);
    // Both subtractions from `rough` lose nothing that `low` does not recover, as it is an exact multiple of 2^-53.
    let rough = count.value.mul_add(-HALF_PI[0], x);
    let high = rough - count.value * HALF_PI[1];
    let low = count.value.mul_add(-HALF_PI[1], rough - high);
    (count.bits, Wide { high, low: count.value.mul_add(-HALF_PI[2], low) })
}

/// The count no longer fits a double, so it is taken in two parts. The coarse part is whole turns.
#[inline(always)]
fn reduce_far(x: f64) -> (u64, Wide) {
    let coarse = Whole::nearest(x, FRAC_2_PI * two_to(-24)).value * two_to(24);
    let correction = Wide::product(coarse, -HALF_PI[1]);
    let rough = Wide::sum(coarse.mul_add(-HALF_PI[0], x), correction.high);
    let fine = Whole::nearest(rough.high, FRAC_2_PI);
    let remainder = Wide::sum(fine.value.mul_add(-HALF_PI[0], rough.high), rough.low)
        .plus(correction.low)
        .plus_wide(Wide::product(fine.value, -HALF_PI[1]))
        .plus_wide(Wide::product(coarse, -HALF_PI[2]))
        .plus_low(coarse.mul_add(-HALF_PI[3], fine.value * -HALF_PI[2]));
    (fine.bits, remainder.normalise())
}
