//! The cube root and the hypotenuse. Both are exact whenever a double can hold the result.

use super::arithmetic::{Whole, polynomial, split, two_to, within};
use super::coefficients::{CBRT_2, INVERSE_CBRT};
use super::tiers::{Lane, UNBOUNDED, binary, unary};
use super::wide::Wide;
use crate::{Binary, Unary};

/// The real cube root.
pub static CBRT: Unary = unary!("cbrt", UNBOUNDED, [cbrt], |x| x);

/// √(x² + y²), without overflow or underflow on the way.
pub static HYPOT: Binary = binary!("hypot", [hypot], libm::hypot);

const THIRD: f64 = 1.0 / 3.0;

/// Works through the reciprocal of the root, whose Newton step needs no division.
#[inline(always)]
fn cbrt(x: f64) -> Lane {
    let (exponent, mantissa) = split(x.abs());
    let third = Whole::nearest(exponent, THIRD);
    let spare = third.value.mul_add(-3.0, exponent);
    let (factor, inverse_root) = if spare > 0.0 { (2.0, 1.0 / CBRT_2[0]) } else { (0.5, CBRT_2[0]) };
    let (factor, inverse_root) = if spare == 0.0 { (1.0, 1.0) } else { (factor, inverse_root) };
    let cube = mantissa * factor;

    let guess = polynomial(mantissa, &INVERSE_CBRT) * inverse_root;
    let inverse = (guess * THIRD).mul_add((-cube * guess).mul_add(guess * guess, 1.0), guess);
    let inverse_square = inverse * inverse;
    let root = cube * inverse_square;
    // A last step on the exact residual takes 35 good bits to about 70.
    let square = Wide::product(root, root);
    let residual = (-root).mul_add(square.low, (-root).mul_add(square.high, cube));
    let value = third.scale_normal(residual.mul_add(inverse_square * THIRD, root)).copysign(x);
    Lane { value, valid: (x != 0.0) & (x.abs() < f64::INFINITY) }
}

/// The sum of squares is rounded once, and the root of a rounded square is the number that was squared.
#[inline(always)]
fn hypot(x: f64, y: f64) -> Lane {
    let size = x.abs() + y.abs();
    let value = Wide::product(x, x).plus_wide(Wide::product(y, y)).round().sqrt();
    Lane { value, valid: within(size, two_to(-450), two_to(450)) | (size == 0.0) }
}
