//! The exponential, and the hyperbolic sine and cosine.

use std::f64::consts::LOG2_E;

use super::coefficients::{self, EXP_LESS_ONE, LN_2};
use super::{Twin, from_upper, horner, select, twin};
use crate::elementary::arithmetic::{ROUNDER, two_to};
use crate::elementary::tiers::Lane;

pub(crate) static EXP: Twin = twin!([exp], |x| libm::exp(x));
pub(crate) static SINH: Twin = twin!([sinh], |x| libm::sinh(x));
pub(crate) static COSH: Twin = twin!([cosh], |x| libm::cosh(x));

/// Within this, every power of two that is needed is normal.
const LIMIT: f64 = 700.0;

/// How many times ln 2 is taken out of `x`, and what is left as a difference.
#[inline(always)]
fn reduce(x: f64) -> (f64, f64, f64) {
    let count = select(x.abs() < from_upper(0x3ff0_a2b2), 1f64.copysign(x), (LOG2_E * x + 0.5f64.copysign(x)).trunc());
    let count = select(x.abs() < from_upper(0x3fd6_2e43), 0.0, count);
    (count, x - count * LN_2[0], count * LN_2[1])
}

#[inline(always)]
fn power_of_two(whole: f64) -> f64 {
    two_to((whole + ROUNDER).to_bits() as i64)
}

#[inline(always)]
pub(super) fn exp(x: f64) -> Lane {
    let (count, high, low) = reduce(x);
    let rest = high - low;
    let square = rest * rest;
    let series = rest - square * horner(square, &coefficients::EXP);
    let value = (1.0 + (rest * series / (2.0 - series) - low + high)) * power_of_two(count);
    Lane { value: select(x.abs() < from_upper(0x3e30_0001), 1.0 + x, value), valid: x.abs() < LIMIT }
}

/// e^x - 1, for `x` from 2^-54 to the limit.
#[inline(always)]
fn exp_less_one(x: f64) -> f64 {
    let (count, high, low) = reduce(x);
    let rest = high - low;
    let (lost, half) = ((high - rest) - low, 0.5 * rest);
    let half_square = rest * half;
    let series = horner(half_square, &EXP_LESS_ONE);
    let lowered = 3.0 - series * half;
    let quotient = half_square * ((series - lowered) / (6.0 - rest * lowered));
    let excess = rest * (quotient - lost) - lost - half_square;

    let (scale, one) = (power_of_two(count), power_of_two(-count));
    let value = select(count > 56.0, (rest - excess + 1.0) * scale - 1.0, (rest - (excess + one) + 1.0) * scale);
    let value = select(count < 20.0, (rest - excess + (1.0 - one)) * scale, value);
    let doubled = select(rest < -0.25, -2.0 * (excess - (rest + 0.5)), 1.0 + 2.0 * (rest - excess));
    select(count == 0.0, rest - (rest * quotient - half_square), select(count == 1.0, doubled, value))
}

#[inline(always)]
fn sinh(x: f64) -> Lane {
    let (grown, is_small) = (exp_less_one(x.abs()), x.abs() < 1.0);
    let quotient = select(is_small, grown * grown, grown) / (grown + 1.0);
    let value = 0.5f64.copysign(x) * select(is_small, 2.0 * grown - quotient, grown + quotient);
    Lane { value: select(x.abs() < two_to(-26), x, value), valid: x.abs() < LIMIT }
}

#[inline(always)]
fn cosh(x: f64) -> Lane {
    let (grown, whole, is_small) = (exp_less_one(x.abs()), exp(x.abs()).value, x.abs() < from_upper(0x3fe6_2e42));
    let quotient = select(is_small, grown * grown, 1.0) / select(is_small, 2.0 * (1.0 + grown), whole);
    let value = select(is_small, 1.0 + quotient, 0.5 * (whole + quotient));
    Lane { value: select(x.abs() < two_to(-26), 1.0, value), valid: x.abs() < LIMIT }
}
