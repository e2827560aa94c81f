//! One thread follows a recurrence while the others compute the stages that read no past, ahead of it.

use std::ops::Range;

use gale_graph::Fault;
use gale_graph::engine::Advance;
use rayon::prelude::*;

use super::{Buffer, Done, Machine, Run, SHARED_BLOCK, StageRunner, TRACK_BUDGET, points, tracks};
use crate::compile::Plan;
use crate::strategy::Way;
use crate::track::Track;

/// The results, for one chunk, of the stages that read no past.
#[derive(Default)]
pub(super) struct Ahead {
    steps: Range<u64>,
    scratch: Vec<Buffer>,
}

impl Ahead {
    fn compute(&mut self, run @ Run { compiled, .. }: Run, runner: &mut StageRunner) {
        let phase = compiled.phase_at(self.steps.start);
        let plan = &compiled.plans[phase];
        let mut tracks = tracks(compiled, plan, &self.steps, &[], &mut self.scratch);
        runner.run(run, phase, 0..plan.independent, &self.steps, &mut tracks);
    }

    pub(super) fn copy_to(&self, plan: &Plan, tracks: &mut [Track]) {
        for stage in &plan.stages[..plan.independent] {
            let points = points(&self.steps, stage.stride);
            let length = (points.end - points.start) as usize;
            for &track in &stage.writes {
                tracks[track as usize]
                    .at_points(points.start, length)
                    .copy_from_slice(self.scratch[track as usize].written(length));
            }
        }
    }
}

pub(super) struct Pipeline {
    pub machine: Machine,
    /// The chunks being finished, and those being computed ahead.
    batches: [Vec<Ahead>; 2],
}

impl Pipeline {
    pub(super) fn new(machine: Machine) -> Pipeline {
        Pipeline { machine, batches: Default::default() }
    }
}

impl Advance for Pipeline {
    fn block_values(&self) -> usize {
        SHARED_BLOCK
    }

    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let Pipeline { machine, batches: [ready, next] } = self;
        let (compiled, setting, strategy) =
            (machine.compiled.clone(), machine.setting.clone(), machine.strategy.clone());
        let run = Run { compiled: &compiled, setting: &setting, strategy: &strategy };
        let mut chunks = super::chunks(&compiled, &strategy, steps.clone());
        // Each chunk ahead has all its tracks, of which a large program has many.
        let tracks = compiled.plans.iter().map(|plan| plan.tracks.len()).max().unwrap_or(1);
        let most = strategy.sizes.chunks_ahead.min((TRACK_BUDGET / (tracks * strategy.sizes.chunk)).max(2));
        strategy.note(Way::Pipeline);
        strategy.pool()?.install(|| {
            let mut ready_count = 0;
            loop {
                next.resize_with(most, Ahead::default);
                let next_count = next.iter_mut().zip(&mut chunks).map(|(ahead, steps)| ahead.steps = steps).count();
                if ready_count + next_count == 0 {
                    return Ok(());
                }
                let finish =
                    |ahead: &Ahead| machine.chunk(ahead.steps.clone(), steps.start, columns, Done::Ahead(ahead));
                let compute = |runner: &mut StageRunner, ahead: &mut Ahead| ahead.compute(run, runner);
                let (finished, ()) = rayon::join(
                    || ready[..ready_count].iter().try_for_each(finish),
                    || next[..next_count].par_iter_mut().with_min_len(2).for_each_init(StageRunner::default, compute),
                );
                finished?;
                std::mem::swap(ready, next);
                ready_count = next_count;
            }
        })?;
        machine.hand_back(&steps, columns);
        Ok(())
    }
}
