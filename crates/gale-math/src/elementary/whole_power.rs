//! A quick way to small whole powers, with the bits of the general one.
//!
//! Repeated squaring gives the true power to about 100 bits. Before its last rounding, the general method is within a
//! known margin of that. So wherever all of the margin rounds to one double, as it does 24 times in 25, that is its result.

use super::arithmetic::{nan_mask, split_normal, two_to, within};
use super::wide::Wide;
use crate::Cpu;

const GROUP: usize = 32;

/// The exponent, if it is one of those that this covers.
#[inline]
pub(super) fn exponent(y: f64) -> Option<u32> {
    (within(y, 5.0, 33.0) && f64::from(y as u32) == y).then_some(y as u32)
}

/// A bound on the relative error of the general method's unrounded `power`.
///
/// The exponential's error is at most 1.2 |r|³ in units of 2^-53, where r is the logarithm of the mantissa. That of
/// the logarithm is under 0.0002, and the exponent multiplies it.
#[inline(always)]
fn margin(power: f64, n: u32) -> f64 {
    let offset = split_normal(power.abs()).1 - 1.0;
    let logarithm = offset.abs() * offset.mul_add(-0.5, 1.06);
    (logarithm * logarithm).mul_add(1.4 * logarithm, 0.0004 * f64::from(n)) * two_to(-53)
}

#[inline(always)]
fn squared(Wide { high, low }: Wide) -> Wide {
    let square = Wide::product(high, high);
    Wide { high: square.high, low: (high + high).mul_add(low, square.low) }
}

/// The general method's result, or NaN if that is in doubt.
#[inline(always)]
fn settled(Wide { high, low }: Wide, n: u32) -> f64 {
    let margin = margin(high, n) * high;
    let (up, down) = (high + (low + margin), high + (low - margin));
    if (up == down) & within(high.abs(), two_to(-900), two_to(900)) { up } else { f64::NAN }
}

#[inline(always)]
fn wide_power(x: f64, n: u32) -> Wide {
    let step = |power, bit: u32| if n >> bit & 1 == 1 { squared(power).times(x) } else { squared(power) };
    (0..n.ilog2()).rev().fold(Wide::from(x), step)
}

#[inline]
pub(super) fn one(cpu: Cpu, x: f64, n: u32) -> Option<f64> {
    let power = cpu.run(
        #[inline(always)]
        move || settled(wide_power(x, n), n),
    );
    (!power.is_nan()).then_some(power)
}

/// So few lanes stay in registers through every squaring.
#[inline(always)]
fn group(bases: [f64; GROUP], n: u32) -> [f64; GROUP] {
    let (mut highs, mut lows) = (bases, [0.0; GROUP]);
    for bit in (0..n.ilog2()).rev() {
        for lane in 0..GROUP {
            Wide { high: highs[lane], low: lows[lane] } = squared(Wide { high: highs[lane], low: lows[lane] });
        }
        if n >> bit & 1 == 1 {
            for lane in 0..GROUP {
                Wide { high: highs[lane], low: lows[lane] } =
                    Wide { high: highs[lane], low: lows[lane] }.times(bases[lane]);
            }
        }
    }
    for lane in 0..GROUP {
        highs[lane] = settled(Wide { high: highs[lane], low: lows[lane] }, n);
    }
    highs
}

/// `general` is given the bases that are in doubt, packed together.
pub(super) fn block(cpu: Cpu, bases: &[f64], n: u32, out: &mut [f64], general: impl Fn(&[f64], &mut [f64])) {
    let ((groups, rest), (out, out_of_rest)) = (bases.as_chunks::<GROUP>(), out.as_chunks_mut::<GROUP>());
    let (mut lanes, mut doubtful, mut count) = ([0; 2 * GROUP], [1.0; 2 * GROUP], 0);
    for at in 0..groups.len() {
        let mut mask = cpu.run(
            #[inline(always)]
            || {
                out[at] = group(groups[at], n);
                nan_mask(&out[at])
            },
        );
        while mask != 0 {
            lanes[count] = at * GROUP + mask.trailing_zeros() as usize;
            doubtful[count] = bases[lanes[count]];
            (count, mask) = (count + 1, mask & (mask - 1));
        }
        if count >= GROUP || count > 0 && at + 1 == groups.len() {
            // Whole vectors are quicker than a scalar tail.
            let (padded, mut powers) = (count.next_multiple_of(8), [0.0; 2 * GROUP]);
            general(&doubtful[..padded], &mut powers[..padded]);
            lanes[..count].iter().zip(&powers).for_each(|(&lane, &power)| out.as_flattened_mut()[lane] = power);
            count = 0;
        }
    }
    if !rest.is_empty() {
        general(rest, out_of_rest);
    }
}

#[cfg(test)]
mod tests {
    use super::super::exponential::exp_wide;
    use super::super::logarithm::ln_wide;
    use super::*;

    #[test]
    fn the_general_method_stays_well_within_the_margin() {
        let mut worst = 0f64;
        for sample in 1..3_000_000u64 {
            let word = sample.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let x = f64::from_bits(1f64.to_bits() | word >> 12) * two_to([0, -1, 1, 20, -25][sample as usize % 5]);
            let n = 5 + (sample / 5 % 28) as u32;
            let (exact, (exponent, general)) = (wide_power(x, n), exp_wide(ln_wide(x).times(n.into())));
            let general = general.times_exactly(exponent.scale(1.0));
            let error = ((general.high - exact.high) + (general.low - exact.low)).abs() / exact.high;
            worst = worst.max(error / margin(exact.high, n));
        }
        assert!(0.1 < worst && worst < 0.7, "{worst}");
    }
}
