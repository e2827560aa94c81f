//! One thread follows a recurrence while the others compute the stages that read no past, ahead of it.

use std::ops::Range;

use gale_graph::Fault;
use gale_graph::engine::{Advance, Setting};
use rayon::prelude::*;

use super::threads::{SHARED_BLOCK, pool_again};
use super::{Buffer, Machine, StageRunner, points, tracks};
use crate::compile::{Compiled, Plan};
use crate::track::Track;

/// How many chunks are computed ahead at a time.
const BATCH: usize = 16;

/// The results, for one chunk, of the stages that read no past.
#[derive(Default)]
pub(super) struct Ahead {
    steps: Range<u64>,
    scratch: Vec<Buffer>,
}

impl Ahead {
    fn compute(&mut self, compiled: &Compiled, setting: &Setting, runner: &mut StageRunner) {
        let phase = compiled.phase_at(self.steps.start);
        let plan = &compiled.plans[phase];
        let mut tracks = tracks(compiled, plan, &self.steps, &[], &mut self.scratch);
        runner.run(compiled, setting, phase, 0..plan.independent, &self.steps, &mut tracks);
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
    threads: usize,
    /// The chunks being finished, and those being computed ahead.
    batches: [Vec<Ahead>; 2],
}

impl Pipeline {
    pub(super) fn new(machine: Machine, threads: usize) -> Pipeline {
        Pipeline { machine, threads, batches: Default::default() }
    }
}

impl Advance for Pipeline {
    fn block_values(&self) -> usize {
        SHARED_BLOCK
    }

    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let Pipeline { machine, threads, batches: [ready, next] } = self;
        let (compiled, setting) = (machine.compiled.clone(), machine.setting.clone());
        let mut chunks = super::chunks(&compiled, steps.clone());
        pool_again(*threads)?.install(|| {
            let mut ready_count = 0;
            loop {
                next.resize_with(BATCH, Ahead::default);
                let next_count = next.iter_mut().zip(&mut chunks).map(|(ahead, steps)| ahead.steps = steps).count();
                if ready_count + next_count == 0 {
                    return Ok(());
                }
                let finish = |ahead: &Ahead| machine.chunk(ahead.steps.clone(), steps.start, columns, Some(ahead));
                let compute = |runner: &mut StageRunner, ahead: &mut Ahead| ahead.compute(&compiled, &setting, runner);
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
