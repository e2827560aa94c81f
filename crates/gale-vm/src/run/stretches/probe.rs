//! Finds out, for about a hundredth of a run's work, whether a recurrence forgets its start.

use std::ops::Range;

use gale_graph::Fault;
use gale_graph::engine::{Advance, Setting};

use super::state::{Parts, are_equal};
use crate::run::Machine;

pub(super) const LONGEST_WARM_UP: u64 = 20_000;
/// How many guesses must merge.
const TRIALS: u64 = 3;
/// How far ahead they are tried, which is about as far as one round of stretches goes.
const HORIZON: u64 = 1 << 25;
/// The steps between two looks for a state that differs, which no short period divides.
const WAIT: u64 = 97;
/// The fewest steps between two looks for a merge.
const LEAST_STRIDE: u64 = 32;

/// How many steps early a stretch should start, if the rest of a phase is to be run in stretches.
pub(super) fn warm_up(machine: &Machine, parts: &Parts, rest: Range<u64>) -> Result<Option<u64>, Fault> {
    let sizes = &machine.strategy.sizes.stretches;
    if rest.end - rest.start < sizes.least_phase / 2 {
        return Ok(None);
    }
    let merge = slowest_merge(machine, parts, rest)?.or(machine.strategy.is_forced.then_some(0));
    Ok(merge.map(|steps| steps * 3 / 2 + sizes.spare_warm_up))
}

/// The most steps that a wrong guess has taken to come to the true state, if each has.
fn slowest_merge(machine: &Machine, parts: &Parts, rest: Range<u64>) -> Result<Option<u64>, Fault> {
    // The errors of steps to come are for the run itself to find.
    let setting = Setting { checked_from: u64::MAX, ..machine.setting.clone() };
    let scout = || Machine::new(machine.compiled.clone(), setting.clone(), machine.strategy.clone());
    let (mut right, mut wrong, mut step) = (scout()?, scout()?, rest.start);
    parts.write(&mut right, step, &parts.read(machine, step));
    let patience = (rest.end - rest.start) / machine.strategy.sizes.stretches.steps_per_probed;
    let (patience, mut longest) = (patience.min(LONGEST_WARM_UP / 2), 0);
    for trial in 0..TRIALS {
        // What forgets at first may not later, so the trials are spread out. The state need not be that of the step.
        let state = parts.read(&right, step);
        step = step.max(rest.start + (rest.end - rest.start).min(HORIZON) / TRIALS * trial);
        parts.write(&mut right, step, &state);
        // The guess is an earlier state, and must be a wrong one.
        let (guess, mut waited) = (parts.read(&right, step), 0);
        while are_equal(&guess, &parts.read(&right, step)) {
            if waited > patience {
                return Ok(None);
            }
            right.advance(step..step + WAIT, &mut [])?;
            (step, waited) = (step + WAIT, waited + WAIT);
        }
        parts.write(&mut wrong, step, &guess);
        let mut taken = 0;
        while !are_equal(&parts.read(&right, step), &parts.read(&wrong, step)) {
            if taken > patience {
                return Ok(None);
            }
            let steps = step..step + (taken / 4).max(LEAST_STRIDE);
            [&mut right, &mut wrong].into_iter().try_for_each(|scout| scout.advance(steps.clone(), &mut []))?;
            (step, taken) = (steps.end, taken + steps.end - steps.start);
        }
        longest = longest.max(taken);
    }
    Ok(Some(longest))
}
