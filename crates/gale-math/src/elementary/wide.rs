//! Numbers held as the sum of two doubles, for the steps where one rounding would cost too much.
//!
//! Nothing here guards against overflow or underflow: each kernel limits its arguments instead.

use super::arithmetic::at_least;

/// `high + low`, where `low` is much the smaller unless a function says otherwise.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    pub(super) high: f64,
    pub(super) low: f64,
}

impl Wide {
    #[inline(always)]
    pub(super) fn new([high, low]: [f64; 2]) -> Wide {
        Wide { high, low }
    }

    #[inline(always)]
    pub(crate) fn parts(self) -> [f64; 2] {
        [self.high, self.low]
    }

    /// `a + b`, exactly.
    #[inline(always)]
    pub(crate) fn sum(a: f64, b: f64) -> Wide {
        let high = a + b;
        let from_b = high - a;
        Wide { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// `large + small`, exactly, where `large` is zero or has no lower exponent than `small`.
    #[inline(always)]
    pub(super) fn ordered_sum(large: f64, small: f64) -> Wide {
        let high = large + small;
        Wide { high, low: (large - high) + small }
    }

    /// `a * b`, exactly.
    #[inline(always)]
    pub(crate) fn product(a: f64, b: f64) -> Wide {
        let high = a * b;
        Wide { high, low: a.mul_add(b, -high) }
    }

    /// `a * b + large`, where `large` is zero or at least twice the product.
    #[inline(always)]
    pub(super) fn product_plus(a: f64, b: f64, large: f64) -> Wide {
        let high = a.mul_add(b, large);
        Wide { high, low: a.mul_add(b, large - high) }
    }

    /// The nearest double.
    #[inline(always)]
    pub(super) fn round(self) -> f64 {
        self.high + self.low
    }

    /// The same number, with `low` below the last bit of `high`.
    #[inline(always)]
    pub(super) fn normalise(self) -> Wide {
        Wide::ordered_sum(self.high, self.low)
    }

    /// Adds a number so small that its rounding does not matter.
    #[inline(always)]
    pub(super) fn plus_low(self, small: f64) -> Wide {
        Wide { high: self.high, low: self.low + small }
    }

    #[inline(always)]
    pub(super) fn plus(self, other: f64) -> Wide {
        Wide::sum(self.high, other).plus_low(self.low)
    }

    #[inline(always)]
    pub(super) fn plus_wide(self, other: Wide) -> Wide {
        Wide::sum(self.high, other.high).plus_low(self.low + other.low)
    }

    #[inline(always)]
    pub(super) fn times(self, other: f64) -> Wide {
        let product = Wide::product(self.high, other);
        Wide { high: product.high, low: self.low.mul_add(other, product.low) }
    }

    #[inline(always)]
    pub(super) fn times_wide(self, other: Wide) -> Wide {
        let product = self.times(other.high);
        Wide { high: product.high, low: self.high.mul_add(other.low, product.low) }
    }

    /// The product with plus or minus a power of two.
    #[inline(always)]
    pub(super) fn times_exactly(self, factor: f64) -> Wide {
        Wide { high: self.high * factor, low: self.low * factor }
    }

    /// The quotient by a normalised number, for the price of one division.
    #[inline(always)]
    pub(super) fn over(self, divisor: Wide) -> Wide {
        let reciprocal = 1.0 / divisor.high;
        let high = self.high * reciprocal;
        let remainder = (-high).mul_add(divisor.high, self.high) + (-high).mul_add(divisor.low, self.low);
        Wide { high, low: remainder * reciprocal }
    }

    /// The square root of a normalised number, which may be zero.
    #[inline(always)]
    pub(super) fn sqrt(self) -> Wide {
        let high = self.high.sqrt();
        let remainder = (-high).mul_add(high, self.high) + self.low;
        Wide { high, low: remainder / at_least(high + high, f64::MIN_POSITIVE) }
    }
}

impl From<f64> for Wide {
    #[inline(always)]
    fn from(high: f64) -> Wide {
        // The compiler can drop an addition of -0, but not one of +0.
        Wide { high, low: -0.0 }
    }
}
