//! Picks out some lanes of a block, and moves values between those and the whole.

use std::ops::Range;

use gale_math::{Cpu, Operand};
use smallvec::SmallVec;

/// Some positions in a block, ascending.
pub(super) enum Selection {
    Run(Range<usize>),
    Lanes(Vec<u16>),
}

impl Selection {
    pub(super) fn len(&self) -> usize {
        match self {
            Selection::Run(run) => run.len(),
            Selection::Lanes(lanes) => lanes.len(),
        }
    }

    pub(super) fn gather(&self, values: &[f64], out: &mut [f64]) {
        match self {
            Selection::Run(run) => out.copy_from_slice(&values[run.clone()]),
            Selection::Lanes(lanes) => {
                out.iter_mut().zip(lanes).for_each(|(out, &lane)| *out = values[usize::from(lane)])
            }
        }
    }

    pub(super) fn scatter(&self, cpu: Cpu, values: Operand, out: &mut [f64]) {
        match self {
            Selection::Run(run) => copy(cpu, values, &mut out[run.clone()]),
            Selection::Lanes(lanes) => {
                lanes.iter().enumerate().for_each(|(at, &lane)| out[usize::from(lane)] = values.at(at))
            }
        }
    }
}

pub(in crate::run) fn copy(cpu: Cpu, values: Operand, out: &mut [f64]) {
    match values {
        Operand::Varying(values) => out.copy_from_slice(values),
        Operand::Uniform(value) => fill(cpu, value, out),
    }
}

pub(in crate::run) fn fill(cpu: Cpu, value: f64, out: &mut [f64]) {
    // The system's way to clear memory need not read it first.
    if value.to_bits() == 0 && out.len() > 1024 {
        return out.fill(0.0);
    }
    cpu.run(
        #[inline(always)]
        move || out.fill(value),
    );
}

/// How many lanes hold `value`.
pub(super) fn count(cpu: Cpu, selector: &[f64], value: f64) -> usize {
    cpu.run(
        #[inline(always)]
        move || selector.iter().map(|&lane| usize::from(lane == value)).sum(),
    )
}

/// A choice that changes more often than this in a block is not taken run by run.
pub(super) const MOST_RUNS: usize = 8;

/// Where each run of equal lanes ends, unless there are more than `most`.
pub(super) fn runs(cpu: Cpu, selector: &[f64], most: usize) -> Option<SmallVec<[usize; MOST_RUNS]>> {
    cpu.run(
        #[inline(always)]
        move || {
            let mut ends = SmallVec::new();
            for ((start, group), nexts) in (1..).step_by(64).zip(selector.chunks(64)).zip(selector[1..].chunks(64)) {
                let changes = (0..)
                    .zip(group)
                    .zip(nexts)
                    .fold(0, |mask, ((bit, a), b): ((u64, _), _)| mask | u64::from(a != b) << bit);
                if ends.len() + changes.count_ones() as usize >= most {
                    return None;
                }
                ends.extend(set_bits(changes).map(|bit| start + bit));
            }
            ends.push(selector.len());
            Some(ends)
        },
    )
}

/// One bit for each of up to 64 lanes.
#[inline(always)]
fn bits(values: &[f64], test: impl Fn(f64) -> bool) -> u64 {
    (0..).zip(values).fold(0, |mask, (bit, &value): (u64, _)| mask | u64::from(test(value)) << bit)
}

pub(super) fn set_bits(mask: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// Lists the lanes that hold `value`, quickly if they are few.
pub(super) fn find(cpu: Cpu, selector: &[f64], value: f64, lanes: &mut Vec<u16>) {
    lanes.clear();
    cpu.run(
        #[inline(always)]
        move || {
            for (start, group) in (0..).step_by(64).zip(selector.chunks(64)) {
                lanes.extend(set_bits(bits(group, |lane| lane == value)).map(|bit| (start + bit) as u16));
            }
        },
    );
}

/// Clears the bits of the lanes that are not above `floor`.
pub(super) fn keep_above(cpu: Cpu, values: &[f64], floor: f64, mask: &mut [u64]) {
    cpu.run(
        #[inline(always)]
        move || {
            mask.iter_mut().zip(values.chunks(64)).for_each(|(word, group)| *word &= bits(group, |lane| lane > floor))
        },
    );
}
