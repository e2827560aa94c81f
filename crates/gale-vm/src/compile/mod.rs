//! The compiler: optimised graph to stages of stack bytecode.
//!
//! Each stage runs over a stretch of steps before the next one starts, and hands on its results in *tracks*. Most
//! stages run a block at a time. Only the nodes on a short cycle through a lookup run step by step.

mod emit;
mod lanes;
mod listing;
mod rests;
mod schedule;
pub(crate) mod steps;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::bytecode::operation::Tables;
use crate::bytecode::{Code, Instruction, TrackId};
use crate::native;
use crate::optimise::{self, Flag, Layout, Lowered};
use emit::Emitter;
use gale_graph::Model;
pub(crate) use lanes::{LONGEST_LAG, Lanes, StatePart};
pub use listing::listing;
use steps::Steps;

/// A program's bytecode.
#[derive(Debug)]
pub struct Compiled {
    pub(crate) model: Arc<Model>,
    pub(crate) layouts: Vec<Layout>,
    /// One for each phase, in order.
    pub(crate) plans: Vec<Plan>,
    lanes: OnceLock<Lanes>,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub steps: Range<u64>,
    /// The stages in order. The first `independent` of them read no past, so they can run ahead of the rest.
    pub stages: Vec<Stage>,
    pub independent: usize,
    /// How many steps the other stages can take before they need each other's results.
    pub reach: u64,
    /// The output repeats after this many steps, so the rest can be copied.
    pub period: Option<u64>,
    /// A cue of each sequence that began at step 0, if steps can be left out where those all rest.
    pub leads: Vec<u32>,
    /// If it has leads, how many of the first stages only take the sequences that respond through their steps.
    pub sensing: usize,
    /// The stride of each track, or none for a series that is not stored.
    pub tracks: Vec<Option<u64>>,
    /// For each series that can fail, the track that is 1 where it does.
    pub faults: Vec<(Flag, TrackId)>,
    pub tables: Tables,
}

#[derive(Debug)]
pub(crate) struct Stage {
    pub stride: u64,
    pub code: Code,
    pub writes: Vec<TrackId>,
    /// A rough cost of one point, in cheap operations.
    pub weight: u32,
    /// How many nodes it computes.
    pub size: usize,
    pub cycle: Option<Cycle>,
}

/// The two forms in which a stage's code can run one step at a time.
#[derive(Debug)]
pub(crate) struct Cycle {
    pub steps: Steps,
    pub native: native::Tier,
}

/// Optimises a checked program, and writes its bytecode.
pub fn compile(model: Arc<Model>) -> Compiled {
    let layouts = optimise::lay_out(&model);
    let plans = optimise::phases(&model).into_iter().map(|phase| plan(&model, &layouts, phase)).collect();
    Compiled { model, layouts, plans, lanes: OnceLock::new() }
}

fn plan(model: &Model, layouts: &[Layout], steps: Range<u64>) -> Plan {
    let mut lowered = optimise::lower(model, layouts, &steps);
    let schedule = schedule::schedule(&lowered, layouts);
    schedule::untie_cues(&mut lowered.graph, &model.scripts, &schedule);
    let period = optimise::period(&lowered, layouts).filter(|_| !model.has_lookups);
    let sensing = rests::sensing_stages(model, &lowered.graph, layouts, &schedule);
    let leads = if sensing.is_some() { rests::leads(&lowered.graph, layouts) } else { Vec::new() };
    let sensing = sensing.filter(|_| !leads.is_empty()).unwrap_or(0);
    Plan { period, leads, sensing, ..emitted(lowered, schedule, steps) }
}

fn emitted(lowered: Lowered, schedule: schedule::Schedule, steps: Range<u64>) -> Plan {
    let mut emitter = Emitter::new(&lowered.graph, &schedule);
    let mut stages = Vec::new();
    for (position, group) in schedule.groups.iter().enumerate() {
        let code = emitter.stage(position);
        let cycle = group.is_cycle.then(|| Cycle { steps: Steps::new(&code, group), native: native::Tier::default() });
        let weight =
            group.nodes.iter().map(|&node| emit::own_weight(lowered.graph[node].op)).fold(0, u32::saturating_add);
        let writes = group.writes.iter().map(|&(_, track)| track).collect();
        stages.push(Stage {
            stride: group.stride,
            code,
            writes,
            weight,
            size: group.nodes.len() + group.writes.len(),
            cycle,
        });
    }
    let mut tables = emitter.tables;
    tables.constants = lowered.graph.tables;
    let schedule::Schedule { independent, reach, tracks, faults, .. } = schedule;
    // A scalar tail would cost a short block as much as all its vectors.
    let reach = if (64..1024).contains(&reach) { reach / 32 * 32 } else { reach };
    Plan { steps, stages, independent, reach, period: None, leads: Vec::new(), sensing: 0, tracks, faults, tables }
}

impl Plan {
    pub(crate) fn size(&self) -> usize {
        self.stages.iter().map(|stage| stage.size).sum()
    }

    pub(crate) fn cycles(&self) -> impl Iterator<Item = &Stage> {
        self.stages.iter().filter(|stage| stage.cycle.is_some())
    }

    /// How many of some steps are its own.
    pub(crate) fn count_of(&self, steps: &Range<u64>) -> u64 {
        steps.end.min(self.steps.end).saturating_sub(steps.start.max(self.steps.start))
    }

    /// Whether it has no loop, and no lookup whose index is computed.
    pub(crate) fn has_only_fixed_lags(&self) -> bool {
        let mut instructions = self.stages.iter().flat_map(|stage| stage.code.instructions());
        !instructions.any(|instruction| matches!(instruction, Instruction::Lookup { .. } | Instruction::Repeat { .. }))
    }

    /// Roughly how many operations some stages take for these steps, besides the rounds of loops.
    pub(crate) fn operations(&self, stages: Range<usize>, steps: &Range<u64>) -> u64 {
        self.stages[stages]
            .iter()
            .map(|stage| (steps.end - steps.start).div_ceil(stage.stride) * stage.size as u64)
            .sum()
    }
}

impl Compiled {
    /// The steps between the points that it keeps of each series.
    pub(crate) fn strides(&self) -> impl Iterator<Item = u64> {
        self.layouts.iter().map(|layout| layout.stride)
    }

    pub(crate) fn phase_at(&self, step: u64) -> usize {
        self.plans.partition_point(|plan| plan.steps.end <= step).min(self.plans.len() - 1)
    }
}
