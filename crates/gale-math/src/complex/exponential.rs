//! The exponential, the logarithm, and the hyperbolic and circular functions.
//!
//! Each part of a result is a product or quotient of real functions, so nothing cancels. The circular functions are
//! the hyperbolic ones with the axes exchanged, which is how C99 defines their special values.

use super::number::Complex;

/// Below this, e^x does not overflow.
const EXPONENT_LIMIT: f64 = 709.0;
/// Beyond this, e^-x is lost in the rounding of e^x.
pub(super) const ONE_SIDED: f64 = 22.0;

pub(super) fn exp(z: Complex) -> Complex {
    if z.im == 0.0 {
        return Complex::new(libm::exp(z.re), z.im);
    }
    if z.re.is_infinite() && !z.im.is_finite() {
        return if z.re < 0.0 { Complex::new(0.0, 0.0_f64.copysign(z.im)) } else { Complex::new(z.re, f64::NAN) };
    }
    let (sine, cosine) = libm::sincos(z.im);
    times_exp(Complex::new(cosine, sine), 1.0, z.re)
}

/// `direction * weight * e^x`, where a small part of `direction` can bring an overflowing e^x back into range.
fn times_exp(direction: Complex, weight: f64, x: f64) -> Complex {
    let pieces = match x / EXPONENT_LIMIT {
        2.0.. => 4,
        1.0.. => 2,
        _ => 1,
    };
    let piece = libm::exp(x / f64::from(pieces));
    (1..pieces).fold(direction * (weight * piece), |product, _| product * piece)
}

pub(super) fn ln(z: Complex) -> Complex {
    Complex::new(ln_size(z), libm::atan2(z.im, z.re))
}

/// The logarithm of the size, without forming the size, which can overflow or round to 1.
pub(super) fn ln_size(z: Complex) -> f64 {
    if z.is_infinite() {
        return f64::INFINITY;
    }
    let (re, im) = (z.re.abs(), z.im.abs());
    let (larger, smaller) = if re < im { (im, re) } else { (re, im) };
    if smaller == 0.0 {
        libm::log(larger)
    } else if (0.5..2.0).contains(&larger) {
        0.5 * libm::log1p(z.size_squared_less_one())
    } else {
        let ratio = smaller / larger;
        libm::log(larger) + 0.5 * libm::log1p(ratio * ratio)
    }
}

pub(super) fn sinh(z: Complex) -> Complex {
    if z.im == 0.0 {
        return Complex::new(libm::sinh(z.re), z.im);
    }
    if !z.im.is_finite() && (z.re == 0.0 || z.re.is_infinite()) {
        return Complex::new(z.re, f64::NAN);
    }
    let (sine, cosine) = libm::sincos(z.im);
    times_sinh_and_cosh(cosine, sine, z.re)
}

pub(super) fn cosh(z: Complex) -> Complex {
    if z.im == 0.0 {
        return Complex::new(libm::cosh(z.re), z.im * 1.0_f64.copysign(z.re));
    }
    if !z.im.is_finite() && z.re == 0.0 {
        return Complex::new(f64::NAN, 0.0);
    }
    if !z.im.is_finite() && z.re.is_infinite() {
        return Complex::new(f64::INFINITY, f64::NAN);
    }
    let (sine, cosine) = libm::sincos(z.im);
    times_sinh_and_cosh(sine, cosine, z.re).swapped()
}

/// a sinh(x) + b cosh(x) i.
fn times_sinh_and_cosh(a: f64, b: f64, x: f64) -> Complex {
    if x.abs() > ONE_SIDED {
        times_exp(Complex::new(a * x.signum(), b), 0.5, x.abs())
    } else {
        Complex::new(a * libm::sinh(x), b * libm::cosh(x))
    }
}

pub(super) fn tanh(z: Complex) -> Complex {
    if z.im == 0.0 {
        return Complex::new(libm::tanh(z.re), z.im);
    }
    if !z.im.is_finite() && z.re.is_infinite() {
        return Complex::new(z.re.signum(), 0.0_f64.copysign(z.im));
    }
    if !z.im.is_finite() {
        return Complex::new(if z.re == 0.0 { z.re } else { f64::NAN }, f64::NAN);
    }
    let (sine, cosine) = libm::sincos(z.im);
    if z.re.abs() > ONE_SIDED {
        return Complex::new(z.re.signum(), 4.0 * sine * cosine * libm::exp(-2.0 * z.re.abs()));
    }
    // The usual divisor, cosh 2x + cos 2y, cancels next to the poles. Half of it is this sum of squares.
    let hyperbolic_sine = libm::sinh(z.re);
    let divisor = hyperbolic_sine * hyperbolic_sine + cosine * cosine;
    Complex::new(0.5 * libm::sinh(2.0 * z.re) / divisor, sine * cosine / divisor)
}

pub(super) fn sin(z: Complex) -> Complex {
    sinh(z.swapped()).swapped()
}

pub(super) fn cos(z: Complex) -> Complex {
    cosh(Complex::new(-z.im, z.re))
}

pub(super) fn tan(z: Complex) -> Complex {
    tanh(z.swapped()).swapped()
}
