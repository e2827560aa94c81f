//! The principal square and cube roots. Both scale extreme arguments by a power of two, which loses nothing.

use super::number::{Complex, accurate_sum, exact_product};

pub(super) fn sqrt(z: Complex) -> Complex {
    if z.im.is_infinite() {
        return Complex::new(f64::INFINITY, z.im);
    }
    if z.re == 0.0 && z.im == 0.0 {
        return Complex::new(0.0, z.im);
    }
    let half_exponent = match z.larger_part() {
        1e300.. => 1,
        ..1e-300 => -54,
        _ => 0,
    };
    let scaled = z.times_two_to(-2 * half_exponent);
    // Only the larger part of the root is a sum without cancellation. The other follows from their product.
    let larger = libm::scalbn(libm::sqrt(0.5 * (scaled.re.abs() + libm::hypot(scaled.re, scaled.im))), half_exponent);
    let smaller = z.im.abs() / (2.0 * larger);
    let (re, im) = if z.re < 0.0 { (smaller, larger) } else { (larger, smaller) };
    Complex::new(re, im.copysign(z.im))
}

pub(super) fn cbrt(z: Complex) -> Complex {
    if z.re == 0.0 && z.im == 0.0 {
        return Complex::new(0.0, z.im);
    }
    if z.im.abs() < 1e-9 * z.re || (z.im == 0.0 && z.re > 0.0) {
        // Here the angle could underflow although the imaginary part of the root does not.
        let root = libm::cbrt(z.re);
        return Complex::new(root, z.im / (3.0 * root * root));
    }
    if z.is_infinite() {
        return Complex::new(f64::INFINITY, if z.im.is_nan() { z.im } else { f64::INFINITY.copysign(z.im) });
    }
    let third_exponent = libm::frexp(z.larger_part()).1 / 3;
    let z = z.times_two_to(-3 * third_exponent);
    let (sine, cosine) = libm::sincos(libm::atan2(z.im, z.re) / 3.0);
    let root = Complex::new(cosine, sine) * libm::cbrt(libm::hypot(z.re, z.im));
    // One step of Newton's method on an accurate residual makes a root that a double can hold exact.
    let residual = Complex::new(cube_residual(z.re, root.re, root.im), -cube_residual(-z.im, root.im, root.re));
    (root + residual * (root * root * 3.0).reciprocal()).times_two_to(third_exponent)
}

/// `target` less the real part of (a + bi)³, which is a³ - 3ab².
fn cube_residual(target: f64, a: f64, b: f64) -> f64 {
    let triple_product = |factor: f64| {
        let [square, square_error] = exact_product(factor, factor);
        let [product, error] = exact_product(a, square);
        [product, error + a * square_error]
    };
    let ([cube, cube_error], [mixed, mixed_error]) = (triple_product(a), triple_product(b));
    accurate_sum([target, -cube, 2.0 * mixed, mixed, 3.0 * mixed_error - cube_error])
}
