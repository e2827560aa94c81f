//! The logarithm of a number, and of one more than a number.

use super::coefficients::{self, LN_2};
use super::{Twin, from_upper, horner, select, twin};
use crate::elementary::arithmetic::{split_from, two_to, within};
use crate::elementary::tiers::Lane;

pub(crate) static LN: Twin = twin!([ln], |x| libm::log(x));
pub(crate) static LN_ONE_PLUS: Twin = twin!([ln_one_plus], |x| libm::log1p(x));

const LEAST_MANTISSA: f64 = from_upper(0x3fe6_a09e);

/// Half the square of a mantissa's offset from 1, and the terms of its logarithm beyond that.
#[inline(always)]
fn terms(offset: f64) -> (f64, f64) {
    let (half_square, ratio) = (0.5 * offset * offset, offset / (2.0 + offset));
    let square = ratio * ratio;
    let fourth = square * square;
    let series = square * horner(fourth, &coefficients::LN[0]) + fourth * horner(fourth, &coefficients::LN[1][..3]);
    (half_square, ratio * (half_square + series))
}

#[inline(always)]
fn ln(x: f64) -> Lane {
    let (exponent, mantissa) = split_from(LEAST_MANTISSA, x);
    let (half_square, higher) = terms(mantissa - 1.0);
    let value = higher + exponent * LN_2[1] - half_square + (mantissa - 1.0) + exponent * LN_2[0];
    Lane { value, valid: within(x, f64::MIN_POSITIVE, f64::INFINITY) }
}

#[inline(always)]
fn ln_one_plus(x: f64) -> Lane {
    let sum = 1.0 + x;
    let (exponent, mantissa) = split_from(LEAST_MANTISSA, sum);
    let lost = select(exponent >= 2.0, 1.0 - (sum - x), x - (sum - 1.0)) / sum;
    let is_near = (x > -from_upper(0x3fd2_bec5)) & (x < from_upper(0x3fda_827a));
    let (exponent, offset, lost) =
        (select(is_near, 0.0, exponent), select(is_near, x, mantissa - 1.0), select(is_near, 0.0, lost));
    let (half_square, higher) = terms(offset);
    let value = higher + (exponent * LN_2[1] + lost) - half_square + offset + exponent * LN_2[0];
    Lane { value: select(x.abs() < two_to(-53), x, value), valid: (x > -1.0) & (x < two_to(52)) }
}
