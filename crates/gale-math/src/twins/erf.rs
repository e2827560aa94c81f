//! The error function.

use super::coefficients::{ERF_AT_ONE, ERF_FAR_TAIL, ERF_NEAR_ONE, ERF_SMALL, ERF_TAIL};
use super::exponential::exp;
use super::{Twin, from_upper, horner, select, twin, upper_half};
use crate::Cpu;
use crate::elementary::arithmetic::{two_to, within};
use crate::elementary::tiers::Lane;

pub(crate) fn erf(cpu: Cpu, x: &[f64], out: &mut [f64]) {
    const TWIN: Twin = twin!([middle, tail], |x| libm::erf(x));
    TWIN(cpu, x, out);
}

/// The first of two rational functions where a condition holds, and otherwise the second.
#[inline(always)]
fn ratio<const N: usize>(x: f64, is_first: bool, first: &[[f64; N]; 2], second: &[[f64; N]; 2]) -> f64 {
    let above = select(is_first, horner(x, &first[0]), horner(x, &second[0]));
    above / select(is_first, horner(x, &first[1]), horner(x, &second[1]))
}

/// Covers all but the tail and the tiny, and so also the sizes at which the result is ±1.
#[inline(always)]
fn middle(x: f64) -> Lane {
    let (size, is_small) = (x.abs(), x.abs() < 0.84375);
    let ratio = ratio(select(is_small, x * x, size - 1.0), is_small, &ERF_SMALL, &ERF_NEAR_ONE);
    let value = select(is_small, size + size * ratio, 1.0 - (1.0 - ERF_AT_ONE - ratio));
    let valid = within(size, two_to(-28), 1.25) | (size >= 6.0) | (size == 0.0);
    Lane { value: select(size >= 6.0, 1.0, value).copysign(x), valid }
}

#[inline(always)]
fn tail(x: f64) -> Lane {
    let (size, head) = (x.abs(), upper_half(x.abs()));
    let ratio = ratio(1.0 / (x * x), size < from_upper(0x4006_db6d), &ERF_TAIL, &ERF_FAR_TAIL);
    let rest = exp(-head * head - 0.5625).value * exp((head - size) * (head + size) + ratio).value / size;
    Lane { value: (1.0 - rest).copysign(x), valid: within(size, 1.25, 6.0) }
}
