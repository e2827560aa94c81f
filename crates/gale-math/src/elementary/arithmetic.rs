//! The small steps that kernels share: rounding, signs, exponents and polynomials.
//!
//! None has a branch or converts between integers and doubles, which AVX2 cannot do across lanes.

use std::f64::consts::FRAC_1_SQRT_2;

const SIGN_BIT: u64 = 1 << 63;
const FRACTION_BITS: u32 = 52;

/// Adding this rounds a number below 2^51 to a whole one, and leaves that in the sum's low bits.
pub(crate) const ROUNDER: f64 = 1.5 * two_to(52);

/// 2^`exponent`, for a normal result.
#[inline(always)]
pub(crate) const fn two_to(exponent: i64) -> f64 {
    f64::from_bits((exponent.wrapping_add(1023) as u64) << FRACTION_BITS)
}

/// A whole number in both of its forms.
#[derive(Clone, Copy)]
pub(crate) struct Whole {
    pub(crate) value: f64,
    /// Its low 51 bits are those of the number in two's complement.
    pub(crate) bits: u64,
}

impl Whole {
    /// The whole number nearest to `a * b`, which must be below 2^51.
    #[inline(always)]
    pub(crate) fn nearest(a: f64, b: f64) -> Whole {
        let sum = a.mul_add(b, ROUNDER);
        Whole { value: sum - ROUNDER, bits: sum.to_bits() }
    }

    /// `x` times 2 to this power, where `x` and the result are both normal.
    #[inline(always)]
    pub(crate) fn scale_normal(self, x: f64) -> f64 {
        f64::from_bits(x.to_bits().wrapping_add(self.bits << FRACTION_BITS))
    }

    /// `x`, which is near 1, times 2 to this power, which is within ±2000. The result may overflow or underflow.
    #[inline(always)]
    pub(crate) fn scale(self, x: f64) -> f64 {
        let half = Whole::nearest(self.value, 0.5);
        let rest = Whole { value: self.value - half.value, bits: self.bits.wrapping_sub(half.bits) };
        half.scale_normal(x) * rest.scale_normal(1.0)
    }
}

/// Splits a positive normal number into a power of two and a mantissa from √½ to √2.
#[inline(always)]
pub(crate) fn split_normal(x: f64) -> (f64, f64) {
    split_from(FRAC_1_SQRT_2, x)
}

/// [`split_normal`] for a mantissa from `least` to twice that.
#[inline(always)]
pub(crate) fn split_from(least: f64, x: f64) -> (f64, f64) {
    // The offset makes the exponent field step up there rather than at a power of two.
    let field = x.to_bits().wrapping_add(1f64.to_bits() - least.to_bits()) >> FRACTION_BITS;
    let exponent = f64::from_bits(ROUNDER.to_bits() | field) - (ROUNDER + 1023.0);
    (exponent, f64::from_bits(x.to_bits().wrapping_sub(field.wrapping_sub(1023) << FRACTION_BITS)))
}

/// [`split_normal`] for subnormal numbers too.
#[inline(always)]
pub(crate) fn split(x: f64) -> (f64, f64) {
    let subnormal = x < f64::MIN_POSITIVE;
    let (exponent, mantissa) = split_normal(if subnormal { x * two_to(54) } else { x });
    (if subnormal { exponent - 54.0 } else { exponent }, mantissa)
}

/// Whether `low <= x < high`, without the branch of `&&`. NaN is within nothing.
#[inline(always)]
pub(crate) fn within(x: f64, low: f64, high: f64) -> bool {
    (x >= low) & (x < high)
}

/// `x`, or `limit` if that is smaller or `x` is NaN. Unlike `f64::min`, this is one instruction on x86.
#[inline(always)]
pub(crate) fn at_most(x: f64, limit: f64) -> f64 {
    if x < limit { x } else { limit }
}

/// `x`, or `limit` if that is greater or `x` is NaN.
#[inline(always)]
pub(crate) fn at_least(x: f64, limit: f64) -> f64 {
    if x > limit { x } else { limit }
}

/// `x`, negated if the top bit of `sign` is set.
#[inline(always)]
pub(crate) fn flip_sign(x: f64, sign: u64) -> f64 {
    f64::from_bits(x.to_bits() ^ (sign & SIGN_BIT))
}

/// The polynomial with these coefficients, lowest power first, of which there are at least three.
///
/// Odd and even powers form separate chains, which halves the latency that a recurrence waits for. The constant comes
/// last and alone, so that only one rounding is of the result's size.
#[inline(always)]
pub(crate) fn polynomial<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    let square = x * x;
    let mut chains = [0.0; 2];
    for power in (1..N).rev() {
        let chain = &mut chains[power % 2];
        *chain = if power + 2 >= N { coefficients[power] } else { square.mul_add(*chain, coefficients[power]) };
    }
    chains[0].mul_add(x, chains[1]).mul_add(x, coefficients[0])
}

/// One bit for each of up to 64 lanes, which is set where the lane is NaN.
#[inline(always)]
pub(crate) fn nan_mask<const N: usize>(values: &[f64; N]) -> u64 {
    let mut mask = 0;
    for (lane, value) in values.iter().enumerate() {
        mask |= u64::from(value.is_nan()) << lane;
    }
    mask
}
