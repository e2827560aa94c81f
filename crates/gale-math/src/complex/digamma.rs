//! The digamma function ψ: its asymptotic series, reached by ψ(z + 1) = ψ(z) + 1/z and by reflection.

use std::f64::consts::PI;

use super::exponential::ln;
use super::number::Complex;
use super::series::{
    BERNOULLI_RATIOS, Reflection, TAYLOR_TERMS, digamma_taylor, is_pole, needs_reflection, polynomial,
    steps_to_asymptotic,
};

/// The positive zero, as the nearest double and what that lacks.
const ZERO: [f64; 2] = [1.461_632_144_968_362_2, 9.549_995_429_965_697e-17];
const ABOUT_ZERO: [f64; TAYLOR_TERMS] = digamma_taylor(ZERO[0]);

pub(super) fn digamma(z: Complex) -> Complex {
    if z.im == 0.0 {
        Complex::new(if z.re < 0.0 && is_pole(z.re) { f64::INFINITY } else { real_digamma(z.re) }, z.im)
    } else if z.is_finite() {
        z.mirrored(upper_digamma)
    } else {
        ln(z)
    }
}

/// Like the real gamma function, this is NaN at a pole unless the sign of a zero picks a side.
pub(crate) fn real_digamma(x: f64) -> f64 {
    if x == 0.0 {
        -1.0 / x
    } else if is_pole(x) {
        f64::NAN
    } else if x.is_finite() {
        upper_digamma(Complex::real(x)).re
    } else {
        libm::log(x)
    }
}

/// ψ of a finite point on or above the real axis, other than a pole.
fn upper_digamma(z: Complex) -> Complex {
    if needs_reflection(z) {
        let Reflection { sine, sine_exponent, cosine, .. } = Reflection::new(z);
        let pole_term = (cosine * sine.reciprocal() * PI).times_two_to(-sine_exponent);
        return (-z).mirrored(upper_digamma) - z.reciprocal() - pole_term;
    }
    // The recurrence would cancel next to the zero.
    let offset = z - ZERO[0] - ZERO[1];
    if offset.size_squared() < 0.4 {
        return polynomial(&ABOUT_ZERO, offset) * offset;
    }
    let steps = steps_to_asymptotic(z);
    let far = z + f64::from(steps);
    let reciprocal = far.reciprocal();
    let square = reciprocal * reciprocal;
    let series = ln(far) - (reciprocal * 0.5 + polynomial(&BERNOULLI_RATIOS, square) * square);
    (0..steps).rev().fold(series, |sum, step| sum - (z + f64::from(step)).reciprocal())
}
