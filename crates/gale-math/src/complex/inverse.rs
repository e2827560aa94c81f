//! The inverse circular and hyperbolic functions.
//!
//! The sines and cosines use Kahan's formulas in the roots of 1 - z and 1 + z. Their terms share a sign, so they stay
//! accurate at the branch points, and the roots carry the sign of a zero to the right side of each cut.

use std::f64::consts::{FRAC_PI_2, LN_2};

use super::exponential::ln_size;
use super::number::Complex;
use super::root::sqrt;

/// Beyond this, 1 is lost in the rounding of z².
const FAR: f64 = 1e9;
/// Between this and its reciprocal, squares neither overflow nor underflow.
const SQUARE_LIMIT: f64 = 1e100;

pub(super) fn asin(z: Complex) -> Complex {
    if z.larger_part() > FAR {
        return Complex::new(libm::atan2(z.re, z.im.abs()), (ln_size(z) + LN_2).copysign(z.im));
    }
    let (below, above) = (sqrt(-z + 1.0), sqrt(z + 1.0));
    let re = if z.re == 0.0 { z.re } else { libm::atan2(z.re, (below * above).re) };
    Complex::new(re, libm::asinh((below.conjugate() * above).im))
}

pub(super) fn acos(z: Complex) -> Complex {
    if z.larger_part() > FAR {
        return Complex::new(libm::atan2(z.im.abs(), z.re), (ln_size(z) + LN_2).copysign(-z.im));
    }
    let (below, above) = (sqrt(-z + 1.0), sqrt(z + 1.0));
    let re = if z.re == 0.0 { FRAC_PI_2 } else { 2.0 * libm::atan2(below.re, above.re) };
    Complex::new(re, libm::asinh((above.conjugate() * below).im))
}

pub(super) fn asinh(z: Complex) -> Complex {
    asin(z.swapped()).swapped()
}

pub(super) fn acosh(z: Complex) -> Complex {
    let angle = acos(z);
    Complex::new(angle.im.abs(), angle.re.copysign(z.im))
}

pub(super) fn atan(z: Complex) -> Complex {
    atanh(z.swapped()).swapped()
}

pub(super) fn atanh(z: Complex) -> Complex {
    let (x, y) = (z.re.abs(), z.im.abs());
    let far = z.larger_part() > SQUARE_LIMIT;
    let re = if z.is_infinite() || x == 0.0 {
        0.0
    } else if far {
        let half_size = libm::hypot(0.5 * x, 0.5 * y);
        0.25 * (x / half_size) / half_size
    } else if x == 1.0 && y < 1.0 / SQUARE_LIMIT {
        0.5 * (LN_2 - libm::log(y))
    } else {
        0.25 * libm::log1p(4.0 * x / ((1.0 - x) * (1.0 - x) + y * y))
    };
    let im = if y.is_infinite() || (far && !x.is_nan() && !y.is_nan()) {
        FRAC_PI_2
    } else {
        // Subtracting from zero, unlike negating, gives the +0 that makes the angle at z = 1 zero.
        0.5 * libm::atan2(2.0 * y, 0.0 - z.size_squared_less_one())
    };
    Complex::new(re.copysign(z.re), im.copysign(z.im))
}
