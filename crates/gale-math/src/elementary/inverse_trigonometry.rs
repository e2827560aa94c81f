//! The inverse sine, cosine and tangent.
//!
//! Each result is a multiple of π/4 plus the arc of a number within ±½, summed so that only the last rounding counts.

use std::f64::consts::{FRAC_PI_2, PI};

use super::arithmetic::{at_least, at_most, polynomial, two_to, within};
use super::coefficients::{self, HALF_PI};
use super::tiers::{Lane, binary, unary};
use super::wide::Wide;
use crate::{Binary, Unary};

/// The angle that has this sine.
pub static ASIN: Unary = unary!("asin", [-FRAC_PI_2, FRAC_PI_2], [asin], |_| f64::NAN);

/// The angle that has this cosine.
pub static ACOS: Unary = unary!("acos", [0.0, PI], [acos], |_| f64::NAN);

/// The angle that has this tangent.
pub static ATAN: Unary = unary!("atan", [-FRAC_PI_2, FRAC_PI_2], [atan], libm::atan);

/// The angle of the point with this `y` and `x`, in that order.
pub static ATAN2: Binary = binary!("atan2", [atan2], libm::atan2);

#[inline(always)]
fn asin(x: f64) -> Lane {
    let (folded, arc) = folded_arcsine(x.abs());
    let (right_angles, factor) = if folded { (1.0, -2.0) } else { (0.0, 1.0) };
    Lane { value: turn(right_angles, arc.times_exactly(factor)).copysign(x), valid: x.abs() <= 1.0 }
}

#[inline(always)]
fn acos(x: f64) -> Lane {
    let (folded, arc) = folded_arcsine(x.abs());
    let sign = 1f64.copysign(x);
    let (right_angles, factor) = if folded { (1.0 - sign, 2.0 * sign) } else { (1.0, -sign) };
    Lane { value: turn(right_angles, arc.times_exactly(factor)), valid: x.abs() <= 1.0 }
}

#[inline(always)]
fn atan(x: f64) -> Lane {
    let (right_angles, arc) = first_quadrant(x.abs(), 1.0);
    Lane { value: turn(right_angles, arc).copysign(x), valid: x.abs() < two_to(500) }
}

#[inline(always)]
fn atan2(y: f64, x: f64) -> Lane {
    let (right_angles, arc) = first_quadrant(y.abs(), x.abs());
    let (right_angles, sign) = if x < 0.0 { (2.0 - right_angles, -1.0) } else { (right_angles, 1.0) };
    let moderate = |side: f64| within(side.abs(), two_to(-450), two_to(450));
    let valid = (moderate(x) & (moderate(y) | (y == 0.0))) | (moderate(y) & (x == 0.0));
    Lane { value: turn(right_angles, arc.times_exactly(sign)).copysign(y), valid }
}

/// The arcsine of `x` up to ½. Above that it is folded: half the arccosine, which is asin √((1 - x) / 2).
#[inline(always)]
fn folded_arcsine(x: f64) -> (bool, Wide) {
    let folded = x > 0.5;
    let square = if folded { x.mul_add(-0.5, 0.5) } else { x * x };
    let root = Wide::from(square).sqrt();
    let sine = if folded { root } else { Wide::from(x) };
    let low = (sine.high * square).mul_add(polynomial(square, &coefficients::ASIN), sine.low);
    (folded, Wide { high: sine.high, low })
}

/// The angle of a point with no negative coordinate, as 0, ½ or 1 right angles and an arc.
#[inline(always)]
fn first_quadrant(y: f64, x: f64) -> (f64, Wide) {
    let (small, large) = (at_most(x, y), at_least(x, y));
    // Near the diagonal the angle is measured from it. The difference of the sides is exact there.
    let diagonal = small + small > large;
    let above = if diagonal { small - large } else { small };
    let below = Wide::ordered_sum(large, if diagonal { small } else { 0.0 });
    let Wide { high, low } = Wide::from(above).over(below);
    let square = high * high;
    let low = (high * square).mul_add(polynomial(square, &coefficients::ATAN), (-square).mul_add(low, low));
    let right_angles = if diagonal { 0.5 } else { 0.0 };
    let (right_angles, sign) = if y > x { (1.0 - right_angles, -1.0) } else { (right_angles, 1.0) };
    (right_angles, Wide { high, low }.times_exactly(sign))
}

/// Adds up to two right angles, in halves, to an arc. The product with π/2 is exact, as that ends in three zero bits.
#[inline(always)]
fn turn(right_angles: f64, arc: Wide) -> f64 {
    Wide::ordered_sum(right_angles * HALF_PI[0], arc.high).plus_low(right_angles.mul_add(HALF_PI[1], arc.low)).round()
}
