//! Whether a way repays itself. Work is counted in the weights of [`Stage`], where 1 is about 0.1 ns, and never timed,
//! so that one command always takes one strategy.

use std::ops::Range;

use gale_graph::Family;

use super::Sizes;
use crate::compile::{Compiled, Plan, Stage};

/// Less work than this in all does not repay starting threads.
const LEAST_WORK: f64 = 5e6;
/// The same for members, in the nodes of all their steps.
const LEAST_NODES: f64 = 1e6;
/// Less work than this in each step does not repay moving its values from one core's cache to another's.
const LEAST_SHARED_WEIGHT: f64 = 8.0;
/// The weight of writing a value to memory.
const WRITE_WEIGHT: f64 = 4.0;
/// With fewer members in a row than this, each is quicker by itself. Without a past, it is block code then too.
const LEAST_LANES_WITH_PAST: u64 = 32;
const LEAST_LANES_WITHOUT: u64 = 256;
/// What any cycle takes for a step, and how many times its weight its operations take when each waits for the last.
const STEP_WEIGHT: f64 = 15.0;
const NATIVE_SLOWNESS: f64 = 3.0;
const INTERPRETED_SLOWNESS: f64 = 10.0;
/// The weight of turning a lane's value into its place in a column.
const TURNING_WEIGHT: f64 = 8.0;
/// About how many threads a lone recurrence keeps busy, with its draws.
const THREADS_OF_A_CYCLE: f64 = 1.5;

fn weight_per_step<'a>(stages: impl IntoIterator<Item = &'a Stage>) -> f64 {
    stages.into_iter().map(|stage| f64::from(stage.weight) / stage.stride as f64).sum()
}

/// Slices or a pipeline. A stream's values are all read by one thread afterwards, and a slice's may not be.
pub(super) fn threads_pay(compiled: &Compiled, computed: &Range<u64>, is_streamed: bool) -> bool {
    let has_lookups = compiled.model.has_lookups;
    let work = compiled.plans.iter().map(|plan| {
        let weight = weight_per_step(if has_lookups { &plan.stages[..plan.independent] } else { &plan.stages });
        // What is only sensed is mostly left out, and a pipeline would compute all of it.
        let is_too_light = plan.sensing > 0 || (has_lookups || is_streamed) && weight < LEAST_SHARED_WEIGHT;
        if is_too_light { 0.0 } else { plan.count_of(computed) as f64 * (weight + WRITE_WEIGHT) }
    });
    work.sum::<f64>() >= LEAST_WORK
}

pub(super) fn threads_pay_for_members(family: &Family, members: u64, computed: &Range<u64>) -> bool {
    (computed.end - computed.start) as f64 * members as f64 * family.models[0].graph.nodes.len() as f64 > LEAST_NODES
}

pub(super) fn lanes_pay(family: &Family, members: u64) -> bool {
    let least = if family.models[0].has_lookups { LEAST_LANES_WITH_PAST } else { LEAST_LANES_WITHOUT };
    family.run_length().min(members) >= least
}

/// Whether a phase is quicker in stretches, should they merge. They save the wait for each step of a cycle. In return they
/// take steps twice, turn lanes into columns, and lose a branch that whole blocks would have passed over.
pub(super) fn stretches_pay(plan: &Plan, columns: usize, is_native: bool, threads: usize) -> bool {
    let in_cycles = weight_per_step(plan.cycles());
    let has_branches = |stage: &&Stage| stage.cycle.is_none() && !stage.code.choices.is_empty();
    let saved = STEP_WEIGHT + in_cycles * if is_native { NATIVE_SLOWNESS } else { INTERPRETED_SLOWNESS };
    let added = in_cycles
        + weight_per_step(&plan.stages) / Sizes::USUAL.stretches.length_ratio as f64
        + TURNING_WEIGHT * columns as f64
        + weight_per_step(plan.stages.iter().filter(has_branches));
    added < saved * (threads as f64 / THREADS_OF_A_CYCLE).max(1.0)
}
