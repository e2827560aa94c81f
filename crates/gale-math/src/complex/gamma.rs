//! The gamma function, its reciprocal and its logarithm.
//!
//! Stirling's series serves far from the origin, the recurrence Γ(z + 1) = z Γ(z) leads there from nearby, and the
//! reflection Γ(z) Γ(-z) = -π / (z sin πz) covers the strip around the poles. The real axis goes to `libm`.

use std::f64::consts::{LN_2, PI, TAU};

use super::exponential::{exp, ln};
use super::number::{Complex, exact_sum};
use super::series::{
    ASYMPTOTIC_TERMS, BERNOULLI_RATIOS, Reflection, TAYLOR_TERMS, digamma_taylor, is_pole, needs_reflection,
    polynomial, steps_to_asymptotic,
};

/// (ln 2π - 1) / 2.
const STIRLING_CONSTANT: f64 = 0.418_938_533_204_672_7;
/// The digamma function at 2, which is 1 less Euler's constant.
const DIGAMMA_AT_TWO: f64 = 0.422_784_335_098_467_13;
/// What the double `LN_2` lacks.
const LN_2_ERROR: f64 = 2.319_046_813_846_299_6e-17;

const STIRLING: [f64; ASYMPTOTIC_TERMS] = {
    let mut coefficients = BERNOULLI_RATIOS;
    let mut index = 0;
    while index < ASYMPTOTIC_TERMS {
        coefficients[index] /= (2 * index + 1) as f64;
        index += 1;
    }
    coefficients
};

/// The Taylor coefficients of ln Γ about 2, from the second power on.
const ABOUT_TWO: [f64; TAYLOR_TERMS] = {
    let mut coefficients = digamma_taylor(2.0);
    let mut index = 0;
    while index < TAYLOR_TERMS {
        coefficients[index] /= (index + 2) as f64;
        index += 1;
    }
    coefficients
};

pub(super) fn gamma(z: Complex) -> Complex {
    if z.im == 0.0 {
        Complex::new(if z.re < 0.0 && is_pole(z.re) { f64::INFINITY } else { libm::tgamma(z.re) }, z.im)
    } else if z.is_finite() {
        z.mirrored(|z| Factored::gamma(z).value())
    } else {
        exp(log_gamma(z))
    }
}

pub(super) fn inverse_gamma(z: Complex) -> Complex {
    if z.im == 0.0 {
        Complex::new(real_inverse_gamma(z.re), z.im)
    } else if z.is_finite() {
        z.mirrored(|z| Factored::gamma(z).reciprocal().value())
    } else {
        exp(-log_gamma(z))
    }
}

pub(crate) fn real_inverse_gamma(x: f64) -> f64 {
    // In the first and third cases the gamma function can overflow while its reciprocal is still a subnormal.
    if x.abs() < 1e-17 {
        x
    } else if is_pole(x) {
        0.0
    } else if x > 171.0 {
        1.0 / libm::tgamma(x - 10.0) / (1..=10).map(|step| x - f64::from(step)).product::<f64>()
    } else {
        1.0 / libm::tgamma(x)
    }
}

pub(super) fn log_gamma(z: Complex) -> Complex {
    z.mirrored(|z| {
        if z.re.is_nan() || z.im.is_nan() {
            Complex::new(f64::NAN, if z.im == 0.0 { 0.0 } else { f64::NAN })
        } else if z.im == 0.0 {
            Complex::new(libm::lgamma(z.re), if z.re < 0.0 { PI * libm::floor(z.re) } else { 0.0 })
        } else if z.im.is_infinite() {
            Complex::new(z.re - z.im, if z.re == f64::NEG_INFINITY { f64::NAN } else { z.im })
        } else if z.re.is_infinite() {
            Complex::new(z.re, z.re)
        } else {
            upper_log_gamma(z)
        }
    })
}

/// ln Γ of a finite point above the real axis.
fn upper_log_gamma(z: Complex) -> Complex {
    if needs_reflection(z) {
        let Reflection { nearest, sine, sine_exponent, .. } = Reflection::new(z);
        // Each pole passed on the way from the origin turns the sine by π.
        let turned = Complex::new(libm::log(PI) - f64::from(sine_exponent) * LN_2, PI * nearest);
        return turned - ln(sine) - ln(-z) - (-z).mirrored(upper_log_gamma);
    }
    // The recurrence would cancel next to the zeros at 1 and 2.
    let about_two = |offset| (polynomial(&ABOUT_TWO, offset) * offset + DIGAMMA_AT_TWO) * offset;
    if z.re < 1.5 && (z - 1.0).size_squared() < 1.0 {
        return about_two(z - 1.0) - ln(z);
    }
    if (z - 2.0).size_squared() < 1.0 {
        return about_two(z - 2.0);
    }
    let steps = steps_to_asymptotic(z);
    if steps == 0 {
        return stirling(z, 0);
    }
    let (product, turns) = rising_product(z, steps);
    stirling(z, steps) - ln(product) - ln(z) - Complex::new(0.0, TAU * f64::from(turns))
}

/// (z + 1) (z + 2) ... (z + steps - 1), and how many times it crossed the cut of the logarithm.
fn rising_product(z: Complex, steps: u32) -> (Complex, u32) {
    (1..steps).fold((Complex::real(1.0), 0), |(product, turns), step| {
        let next = product * (z + f64::from(step));
        (next, turns + u32::from(product.im >= 0.0 && next.im < 0.0))
    })
}

/// ln Γ(z + steps) by Stirling's series.
fn stirling(z: Complex, steps: u32) -> Complex {
    let [re, lost] = exact_sum(z.re, f64::from(steps));
    let z = Complex::new(re, z.im);
    let (logarithm, reciprocal) = (ln(z), z.reciprocal());
    let tail = polynomial(&STIRLING, reciprocal * reciprocal) * reciprocal + logarithm * lost;
    // Unscaled, the terms of this product could overflow and leave a NaN as their difference.
    let scale = if z.larger_part() > 1e300 { 1024.0 } else { 1.0 };
    (z - 0.5) * (1.0 / scale) * (logarithm - 1.0) * scale + (tail + STIRLING_CONSTANT)
}

/// e^logarithm * factor * 2^exponent, kept apart so that only the final value can overflow or underflow.
struct Factored {
    logarithm: Complex,
    factor: Complex,
    exponent: i32,
}

impl Factored {
    /// Γ of a finite point above the real axis.
    fn gamma(z: Complex) -> Self {
        if needs_reflection(z) {
            let Reflection { nearest, sine, sine_exponent, .. } = Reflection::new(z);
            let (opposite, exponent) = (-z).normalised();
            let sign = if nearest % 2.0 == 0.0 { 1.0 } else { -1.0 };
            let mirror = Self::gamma(-z.conjugate());
            return Self {
                logarithm: mirror.logarithm.conjugate(),
                factor: mirror.factor.conjugate() * opposite * sine * (sign / PI),
                exponent: mirror.exponent + exponent + sine_exponent,
            }
            .reciprocal();
        }
        let steps = steps_to_asymptotic(z);
        let (first, exponent) = if steps == 0 { (Complex::real(1.0), 0) } else { z.normalised() };
        let factor = (first * rising_product(z, steps).0).reciprocal();
        Self { logarithm: stirling(z, steps), factor, exponent: -exponent }
    }

    fn reciprocal(self) -> Self {
        Self { logarithm: -self.logarithm, factor: self.factor.reciprocal(), exponent: -self.exponent }
    }

    fn value(self) -> Complex {
        // No factor brings a size beyond this back into range. An angle overflows only along with such a size.
        let size = self.logarithm.re.clamp(-5000.0, 5000.0);
        let angle = self.logarithm.im.clamp(f64::MIN, f64::MAX);
        let doublings = libm::round(size / LN_2);
        let rest = libm::fma(-doublings, LN_2, size) - doublings * LN_2_ERROR;
        (exp(Complex::new(rest, angle)) * self.factor).times_two_to(self.exponent + doublings as i32)
    }
}
