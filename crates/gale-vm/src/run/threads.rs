//! Spreads a long run over threads, without changing a value.
//!
//! Any window of a series without lookups is a slice of the one series, so each thread takes windows of its own. With
//! lookups, one thread follows the recurrence while the others compute the stages that read no past, ahead of it.

use std::num::NonZero;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use gale_graph::Problem;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Ahead, Buffer, Machine, StageRunner, pieces};
use crate::compile::{Compiled, Stage};
use crate::native::Jit;
use gale_graph::ErrorKind;
use gale_graph::Fault;
use gale_graph::Model;
use gale_graph::engine::{Advance, Setting};

// Work is counted in the weights of `Stage`, where 1 is about 0.1 ns.
/// Less work than this in all does not repay starting threads.
const LEAST_WORK: f64 = 5e6;
/// Less work than this in each step does not repay moving its values from one core's cache to another's.
const LEAST_SHARED_WEIGHT: f64 = 8.0;
/// The weight of writing a value to memory.
const WRITE_WEIGHT: f64 = 4.0;
/// Enough values to share among threads.
const SHARED_BLOCK: usize = 1 << 19;
/// How many chunks are computed ahead at a time.
const BATCH: usize = 16;

fn weight_per_step(stages: &[Stage]) -> f64 {
    stages.iter().map(|stage| f64::from(stage.weight) / stage.stride as f64).sum()
}

/// Whether a run gains from threads. A stream's values are all read by one thread afterwards, and a slice's may not be.
pub(super) fn is_worth_threads(compiled: &Compiled, window: &Range<u64>, is_streamed: bool) -> bool {
    let has_lookups = compiled.model.has_lookups;
    let work = compiled.plans.iter().map(|plan| {
        let weight = weight_per_step(if has_lookups { &plan.stages[..plan.independent] } else { &plan.stages });
        let steps = window.end.min(plan.steps.end).saturating_sub(plan.steps.start.max(if has_lookups {
            0
        } else {
            window.start
        }));
        if (has_lookups || is_streamed) && weight < LEAST_SHARED_WEIGHT {
            0.0
        } else {
            steps as f64 * (weight + WRITE_WEIGHT)
        }
    });
    work.sum::<f64>() >= LEAST_WORK
}

/// How many threads there are for a run that asks for these, or with 0 for one on each core. The system may refuse them.
pub(super) fn count(threads: usize) -> usize {
    /// More threads than this only add to the cost of starting them.
    const MOST: usize = 256;
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores = || *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    let threads = if threads == 0 { cores() } else { threads }.min(MOST);
    if threads > 1 && pool(threads).is_some() { threads } else { 1 }
}

/// The latest pool is kept for the next run. A forked child has none of its parent's threads, so it starts its own.
fn pool(threads: usize) -> Option<Arc<ThreadPool>> {
    static LATEST: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let start = || ThreadPoolBuilder::new().num_threads(threads).build().ok().map(Arc::new);
    // Waiting for the lock could be for ever, if the thread that holds it was left behind by a fork.
    let Ok(mut latest) = LATEST.try_lock() else { return start() };
    let process = std::process::id();
    // Dropping the parent's pool would try to wake its threads.
    std::mem::forget(latest.take_if(|(owner, _)| *owner != process));
    if latest.as_ref().is_none_or(|(_, pool)| pool.current_num_threads() != threads) {
        *latest = start().map(|pool| (process, pool));
    }
    latest.as_ref().map(|(_, pool)| pool.clone())
}

/// A stream can outlive a fork, so it asks for its pool each time.
pub(super) fn pool_again(threads: usize) -> Result<Arc<ThreadPool>, Fault> {
    pool(threads).ok_or_else(|| Fault::new(ErrorKind::Limit, Problem::error("the system refuses to start threads")))
}

pub(super) struct Windows {
    compiled: Arc<Compiled>,
    setting: Setting,
    threads: usize,
    /// Working memory that an earlier window has left.
    idle: Mutex<Vec<(StageRunner, Vec<Buffer>)>>,
}

impl Windows {
    pub(super) fn new(compiled: Arc<Compiled>, setting: Setting, threads: usize) -> Windows {
        Windows { compiled, setting, threads, idle: Mutex::default() }
    }
}

impl Advance for Windows {
    fn block_values(&self) -> usize {
        SHARED_BLOCK
    }

    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let length = (steps.end - steps.start).div_ceil(32 * self.threads as u64).next_multiple_of(8192);
        let mut jobs: Vec<(Range<u64>, Vec<&mut [f64]>)> =
            pieces(steps, length).map(|piece| (piece, Vec::new())).collect();
        for column in columns {
            jobs.iter_mut().zip(column.chunks_mut(length as usize)).for_each(|(job, rows)| job.1.push(rows));
        }
        let run = |(window, mut columns): (Range<u64>, Vec<&mut [f64]>)| {
            let setting = Setting { checked_from: window.start, window: window.clone(), ..self.setting.clone() };
            // With no lookups, there is no cycle to compile.
            let mut machine = Machine::new(self.compiled.clone(), setting, Jit::Off)?;
            let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(memory) = idle().pop() {
                (machine.runner, machine.scratch) = memory;
            }
            machine.reach(&self.compiled.model, window.start)?;
            machine.advance(window, &mut columns)?;
            idle().push((machine.runner, machine.scratch));
            Ok(())
        };
        pool_again(self.threads)?
            .install(|| jobs.into_par_iter().with_max_len(1).find_map_first(|job| run(job).err()))
            .map_or(Ok(()), Err)
    }

    fn reach(&mut self, _: &Model, _: u64) -> Result<(), Fault> {
        Ok(())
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
