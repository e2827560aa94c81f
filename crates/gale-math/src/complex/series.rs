//! What the gamma family shares: the coefficients of its series, derived while compiling, and its reflection.

use std::f64::consts::PI;

use super::number::Complex;

/// From this size on, the asymptotic series are exact to rounding. So they are to the left of the origin, this far
/// from the real axis.
pub(super) const ASYMPTOTIC: f64 = 7.0;
pub(super) const ASYMPTOTIC_TERMS: usize = 12;
pub(super) const TAYLOR_TERMS: usize = 50;

/// B(2k) / 2k for k from 1, where B are the Bernoulli numbers. They come from the tangent numbers, which are whole.
pub(super) const BERNOULLI_RATIOS: [f64; ASYMPTOTIC_TERMS] = {
    // A derivative of tan x as a polynomial in tan x. Its constant term is the derivative at zero.
    let mut derivative = [0_u128; 2 * ASYMPTOTIC_TERMS + 2];
    derivative[1] = 1;
    let mut ratios = [0.0; ASYMPTOTIC_TERMS];
    let mut order = 1;
    while order < 2 * ASYMPTOTIC_TERMS {
        let mut next = [0; 2 * ASYMPTOTIC_TERMS + 2];
        let mut power = 1;
        while power <= order {
            next[power - 1] += power as u128 * derivative[power];
            next[power + 1] += power as u128 * derivative[power];
            power += 1;
        }
        derivative = next;
        if order % 2 == 1 {
            let scale = 2_u128 << order;
            let size = derivative[0] as f64 / (scale * (scale - 1)) as f64;
            ratios[order / 2] = if order % 4 == 1 { size } else { -size };
        }
        order += 1;
    }
    ratios
};

/// The Taylor coefficients of the digamma function about `centre`, from the first power on.
pub(super) const fn digamma_taylor(centre: f64) -> [f64; TAYLOR_TERMS] {
    let mut coefficients = [0.0; TAYLOR_TERMS];
    let mut index = 0;
    while index < TAYLOR_TERMS {
        let size = hurwitz_zeta(index + 2, centre);
        coefficients[index] = if index % 2 == 0 { size } else { -size };
        index += 1;
    }
    coefficients
}

/// The sum of (start + n)^-order over n from 0, with its tail by the Euler-Maclaurin formula.
const fn hurwitz_zeta(order: usize, start: f64) -> f64 {
    let mut count = 20;
    let (end, exponent) = (start + count as f64, order as f64);
    let mut sum = end / (exponent - 1.0) + 0.5;
    let mut weight = exponent / end;
    let mut index = 0;
    while index < ASYMPTOTIC_TERMS {
        sum += BERNOULLI_RATIOS[index] * weight;
        let even = 2.0 * (index + 1) as f64;
        weight *= (exponent + even - 1.0) * (exponent + even) / (even * (even + 1.0) * end * end);
        index += 1;
    }
    sum /= whole_power(end, order);
    while count > 0 {
        count -= 1;
        sum += 1.0 / whole_power(start + count as f64, order);
    }
    sum
}

const fn whole_power(base: f64, exponent: usize) -> f64 {
    if exponent == 0 { 1.0 } else { base * whole_power(base, exponent - 1) }
}

/// A polynomial whose coefficients start at the constant term.
pub(super) fn polynomial(coefficients: &[f64], z: Complex) -> Complex {
    coefficients.iter().rev().fold(Complex::real(0.0), |sum, &coefficient| sum * z + coefficient)
}

/// Whether the gamma function has a pole here.
pub(super) fn is_pole(x: f64) -> bool {
    x <= 0.0 && x.is_finite() && x == libm::floor(x)
}

/// Whether a point of the upper half plane is so near the poles that it must be reflected through the origin.
pub(super) fn needs_reflection(z: Complex) -> bool {
    z.re < -0.5 && z.im < ASYMPTOTIC
}

/// How many steps of 1 take a point that needs no reflection to where the asymptotic series hold.
pub(super) fn steps_to_asymptotic(z: Complex) -> u32 {
    let room = ASYMPTOTIC * ASYMPTOTIC - z.im * z.im;
    if room > 0.0 { libm::ceil(libm::sqrt(room) - z.re) as u32 } else { 0 }
}

/// The sine and cosine of π(z - n), where n is the nearest whole number, for a `z` that needs reflection.
pub(super) struct Reflection {
    pub(super) nearest: f64,
    /// The sine, to be multiplied by two to the `sine_exponent`. Its imaginary part is not negative.
    pub(super) sine: Complex,
    pub(super) sine_exponent: i32,
    pub(super) cosine: Complex,
}

impl Reflection {
    pub(super) fn new(z: Complex) -> Self {
        let nearest = libm::round(z.re);
        let offset = z - nearest;
        // Taken from the complement, the cosine is accurate next to its zeros too.
        let (sine, cosine) = (libm::sin(PI * offset.re), libm::sin(PI * (0.5 - offset.re.abs())));
        let (sinh, cosh) = (libm::sinh(PI * z.im), libm::cosh(PI * z.im));
        let full_cosine = Complex::new(cosine * cosh, -sine * sinh);
        let (sine, sine_exponent) = if offset.larger_part() < 1e-100 {
            // A subnormal offset would lose digits in the product with π.
            let (offset, exponent) = offset.normalised();
            (offset * PI, exponent)
        } else {
            (Complex::new(sine * cosh, cosine * sinh), 0)
        };
        Self { nearest, sine, sine_exponent, cosine: full_cosine }
    }
}
