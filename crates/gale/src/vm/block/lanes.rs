//! Picks out some lanes of a block, and moves values between those and the whole.

use std::ops::Range;

use gale_math::{Cpu, Operand};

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

pub(super) fn copy(cpu: Cpu, values: Operand, out: &mut [f64]) {
    match values {
        Operand::Varying(values) => out.copy_from_slice(values),
        Operand::Uniform(value) => cpu.run(
            #[inline(always)]
            move || out.fill(value),
        ),
    }
}

/// How many lanes hold `value`.
pub(super) fn count(cpu: Cpu, selector: &[f64], value: f64) -> usize {
    cpu.run(
        #[inline(always)]
        move || selector.iter().map(|&lane| usize::from(lane == value)).sum(),
    )
}

/// Lists the lanes that hold `value`, quickly if they are few.
pub(super) fn find(cpu: Cpu, selector: &[f64], value: f64, lanes: &mut Vec<u16>) {
    lanes.clear();
    cpu.run(
        #[inline(always)]
        move || {
            for (start, group) in (0..).step_by(64).zip(selector.chunks(64)) {
                let bits = (0..).zip(group).map(|(bit, &lane): (u64, _)| u64::from(lane == value) << bit);
                let mut mask = bits.fold(0, |mask, bit| mask | bit);
                while mask != 0 {
                    lanes.push(start + mask.trailing_zeros() as u16);
                    mask &= mask - 1;
                }
            }
        },
    );
}
