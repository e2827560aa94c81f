//! The bytecode in which each lane is a run of its own: a member, or a stretch of one long series.

use gale_graph::{STEP_LIMIT, SeriesId};

use super::schedule::LanesAre;
use super::{Compiled, Plan, emitted, schedule};
use crate::bytecode::BAND;
use crate::optimise::{self, Layout};

/// A longer past would not stay in the cache for a whole band of stretches.
pub(crate) const LONGEST_LAG: u64 = 64;

/// A series, and how many of its latest steps are part of a state, or none for the one value of a `once`.
pub(crate) type StatePart = (SeriesId, Option<u64>);

#[derive(Debug)]
pub(crate) struct Lanes {
    /// Every stride is 1, and a held series copies its last value.
    pub layouts: Vec<Layout>,
    /// Each has two stages: one that runs as its phase begins, and one for each step.
    pub plans: Vec<Plan>,
    /// The most lanes side by side.
    pub width: usize,
}

impl Lanes {
    /// The steps between the points that it keeps of each series.
    pub(crate) fn strides(&self) -> impl Iterator<Item = u64> {
        self.layouts.iter().map(|layout| if layout.is_settled { STEP_LIMIT } else { 1 })
    }
}

impl Compiled {
    /// It is compiled when first needed. A program's lanes are always members, or never.
    pub(crate) fn lanes(&self, are_members: bool) -> &Lanes {
        self.lanes.get().unwrap_or_else(|| {
            // Nobody waits for another thread's compiler, which a fork may have left behind.
            let lanes = self.compile_lanes(are_members);
            self.lanes.get_or_init(|| lanes)
        })
    }

    /// All that later steps can reach, unless the program has any other state, or has loops,
    /// which a wrong guess could send round for ever.
    pub(crate) fn state(&self) -> Option<Vec<StatePart>> {
        let model = &self.model;
        let has_loops = self.plans.iter().flat_map(|plan| &plan.stages).any(|stage| !stage.code.repeats.is_empty());
        let mut parts = Vec::new();
        for (id, (series, layout)) in (0..).zip(model.series.iter().zip(&self.layouts)) {
            match (series.interval, layout.stride, series.keep.first, series.keep.latest) {
                (STEP_LIMIT, STEP_LIMIT, ..) => parts.push((id, None)),
                (1, _, 0, 0) => {}
                (1, _, 0, lag @ ..=LONGEST_LAG) => parts.push((id, Some(lag + 1))),
                _ => return None,
            }
        }
        (!has_loops && model.graph.windows.is_empty() && model.scripts.is_empty()).then_some(parts)
    }

    fn compile_lanes(&self, are_members: bool) -> Lanes {
        let own = |(layout, series): (&Layout, &gale_graph::Series)| Layout {
            stride: 1,
            is_settled: series.interval == STEP_LIMIT,
            ..*layout
        };
        let layouts: Vec<Layout> = self.layouts.iter().zip(&self.model.series).map(own).collect();
        let mut phases: Vec<_> = self.plans.iter().map(|plan| plan.steps.clone()).collect();
        if layouts.iter().any(|layout| layout.is_settled) && phases[0].end > 1 {
            phases[0].start = 1;
            phases.insert(0, 0..1);
        }
        let plan = |steps| {
            let lowered = optimise::lower(&self.model, &layouts, &steps);
            let schedule = schedule::for_lanes(
                &lowered,
                &layouts,
                if are_members { LanesAre::Members } else { LanesAre::Stretches },
            );
            emitted(lowered, schedule, steps)
        };
        let plans: Vec<Plan> = phases.into_iter().map(plan).collect();
        let width = plans.iter().flat_map(|plan| &plan.stages).map(|stage| stage.code.room).fold(BAND, usize::min);
        Lanes { layouts, plans, width }
    }
}
