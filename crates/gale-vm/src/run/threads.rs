//! The pool of threads, and whether a run is long enough to gain from it.

use std::num::NonZero;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use gale_graph::{ErrorKind, Fault, Problem};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::compile::{Compiled, Stage};

// Work is counted in the weights of `Stage`, where 1 is about 0.1 ns.
/// Less work than this in all does not repay starting threads.
const LEAST_WORK: f64 = 5e6;
/// Less work than this in each step does not repay moving its values from one core's cache to another's.
const LEAST_SHARED_WEIGHT: f64 = 8.0;
/// The weight of writing a value to memory.
const WRITE_WEIGHT: f64 = 4.0;
/// Enough values to share among threads.
pub(super) const SHARED_BLOCK: usize = 1 << 19;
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
