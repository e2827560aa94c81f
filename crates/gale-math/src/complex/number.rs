//! The complex number that the kernels compute with, and sums and products that keep their rounding errors.
//!
//! The operators are the textbook formulas. Each function deals with infinities and NaN before it uses them.

use std::ops::{Add, Mul, Neg, Sub};

use crate::elementary::wide::Wide;

#[derive(Clone, Copy, Debug)]
pub(super) struct Complex {
    pub(super) re: f64,
    pub(super) im: f64,
}

impl Complex {
    pub(super) const fn new(re: f64, im: f64) -> Self {
        Self { re, im }
    }

    /// A kernel's argument. The sign of a NaN differs between platforms, so it must not reach a zero or an infinity.
    pub(super) fn argument(re: f64, im: f64) -> Self {
        let [re, im] = [re, im].map(|part| if part.is_nan() { part.abs() } else { part });
        Self::new(re, im)
    }

    pub(super) const fn real(re: f64) -> Self {
        Self::new(re, 0.0)
    }

    pub(super) fn is_finite(self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    /// Whether either part is infinite, even if the other is NaN.
    pub(super) fn is_infinite(self) -> bool {
        self.re.is_infinite() || self.im.is_infinite()
    }

    /// The greater of the sizes of the parts, ignoring a NaN.
    pub(super) fn larger_part(self) -> f64 {
        self.re.abs().max(self.im.abs())
    }

    pub(super) fn size_squared(self) -> f64 {
        self.re * self.re + self.im * self.im
    }

    /// The squared size less one, accurate even next to the unit circle.
    #[inline(always)]
    pub(super) fn size_squared_less_one(self) -> f64 {
        let ([re, re_error], [im, im_error]) = (exact_product(self.re, self.re), exact_product(self.im, self.im));
        accurate_sum([-1.0, re, im, re_error, im_error])
    }

    pub(super) fn conjugate(self) -> Self {
        Self::new(self.re, -self.im)
    }

    /// The parts exchanged. This reflection turns an odd circular function into its hyperbolic twin, and back.
    pub(super) fn swapped(self) -> Self {
        Self::new(self.im, self.re)
    }

    /// Applies a function that is written for the upper half plane and commutes with conjugation.
    pub(super) fn mirrored(self, upper: impl Fn(Self) -> Self) -> Self {
        if self.im.is_sign_negative() { upper(self.conjugate()).conjugate() } else { upper(self) }
    }

    pub(super) fn times_two_to(self, exponent: i32) -> Self {
        Self::new(libm::scalbn(self.re, exponent), libm::scalbn(self.im, exponent))
    }

    /// Splits into a number of a size near 1 and an exponent of two.
    pub(super) fn normalised(self) -> (Self, i32) {
        let exponent = libm::frexp(self.larger_part()).1;
        (self.times_two_to(-exponent), exponent)
    }

    /// The reciprocal of a finite number other than zero.
    pub(super) fn reciprocal(self) -> Self {
        let (z, exponent) = self.normalised();
        let divisor = z.size_squared();
        Self::new(z.re / divisor, -z.im / divisor).times_two_to(-exponent)
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl Add<f64> for Complex {
    type Output = Self;
    fn add(self, other: f64) -> Self {
        Self::new(self.re + other, self.im)
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl Sub<f64> for Complex {
    type Output = Self;
    fn sub(self, other: f64) -> Self {
        Self::new(self.re - other, self.im)
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}

impl Mul<f64> for Complex {
    type Output = Self;
    fn mul(self, other: f64) -> Self {
        Self::new(self.re * other, self.im * other)
    }
}

impl Neg for Complex {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

/// The rounded product and what the rounding lost.
#[inline(always)]
pub(super) fn exact_product(a: f64, b: f64) -> [f64; 2] {
    Wide::product(a, b).parts()
}

/// The rounded sum and what the rounding lost.
#[inline(always)]
pub(super) fn exact_sum(a: f64, b: f64) -> [f64; 2] {
    Wide::sum(a, b).parts()
}

/// A sum as if in three times the precision: each pass carries the total to the end and leaves the errors behind.
#[inline(always)]
pub(super) fn accurate_sum<const N: usize>(mut terms: [f64; N]) -> f64 {
    for _ in 0..2 {
        for index in 1..N {
            [terms[index], terms[index - 1]] = exact_sum(terms[index], terms[index - 1]);
        }
    }
    terms.iter().sum()
}
