//! Finds out, for about a hundredth of a run's work, whether a recurrence forgets its start and whether lanes are quicker.

use std::ops::Range;
use std::time::Instant;

use gale_graph::Fault;
use gale_graph::engine::{Advance, Setting};

use super::state::{Parts, are_equal};
use super::{LEAST_STEPS, LENGTH_RATIO};
use crate::bytecode::Instruction;
use crate::run::Machine;
use crate::run::band::Band;

pub(super) const LONGEST_WARM_UP: u64 = 20_000;
/// How many guesses must merge.
const TRIALS: u64 = 3;
/// How far ahead they are tried, which is about as far as one round of stretches goes.
const HORIZON: u64 = 1 << 25;
/// What it takes to turn a lane's value into its place, in nanoseconds.
const TURNING: f64 = 0.5;

/// How many steps early a stretch should start, if the rest of a phase is best run in stretches.
pub(super) fn warm_up(
    machine: &Machine,
    parts: &Parts,
    rest: Range<u64>,
    threads: usize,
) -> Result<Option<u64>, Fault> {
    if rest.end - rest.start < LEAST_STEPS / 2 {
        return Ok(None);
    }
    // The errors of steps to come are for the run itself to find.
    let setting = Setting { checked_from: u64::MAX, ..machine.setting.clone() };
    let scout = || Machine::new(machine.compiled.clone(), setting.clone(), machine.runner.jit);
    let (mut right, mut wrong, mut step) = (scout()?, scout()?, rest.start);
    parts.write(&mut right, step, &parts.read(machine, step));
    let (patience, mut longest) = (((rest.end - rest.start) / 1024).min(LONGEST_WARM_UP / 2), 0);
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
            right.advance(step..step + 97, &mut [])?;
            (step, waited) = (step + 97, waited + 97);
        }
        parts.write(&mut wrong, step, &guess);
        let mut taken = 0;
        while !are_equal(&parts.read(&right, step), &parts.read(&wrong, step)) {
            if taken > patience {
                return Ok(None);
            }
            let steps = step..step + (taken / 4).max(32);
            [&mut right, &mut wrong].into_iter().try_for_each(|scout| scout.advance(steps.clone(), &mut []))?;
            (step, taken) = (steps.end, taken + steps.end - steps.start);
        }
        longest = longest.max(taken);
    }

    let (model, lanes) = (&*machine.compiled.model, machine.compiled.lanes(false));
    let code = lanes
        .plans
        .iter()
        .filter(|plan| plan.steps.contains(&step))
        .flat_map(|plan| &plan.stages)
        .map(|stage| &stage.code);
    let is_unfit = |instruction| matches!(instruction, Instruction::Lookup { .. } | Instruction::Repeat { .. });
    if code.flat_map(|code| code.instructions()).any(is_unfit) {
        return Ok(None);
    }
    let mut band = Band::new((model, lanes), (lanes.width, 64), Vec::new(), rest.end)?;
    parts.guess(&mut band, step, &parts.read(&right, step));
    let in_lanes = quickest(step, 8, |steps| band.run((model, lanes), &setting, steps, None, |_| Ok(())))?;
    let in_turn = quickest(step, 2048, |steps| right.advance(steps, &mut []))?;
    let in_lanes =
        (in_lanes / lanes.width as f64 + TURNING * model.columns.len() as f64) * (1.0 + 1.0 / LENGTH_RATIO as f64);
    // Other threads help a lone recurrence too, with its draws.
    let gain = if threads > 1 { threads as f64 / 1.5 } else { 1.0 };
    Ok((in_lanes < in_turn * gain).then_some(longest * 3 / 2 + 128))
}

/// The nanoseconds that a step takes, in the best of a few pieces.
fn quickest(start: u64, length: u64, mut run: impl FnMut(Range<u64>) -> Result<(), Fault>) -> Result<f64, Fault> {
    (start..).step_by(length as usize).take(4).try_fold(f64::INFINITY, |best, first| {
        let began = Instant::now();
        run(first..first + length)?;
        Ok(best.min(began.elapsed().as_secs_f64() * 1e9 / length as f64))
    })
}
