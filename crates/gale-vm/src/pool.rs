//! The pool of threads.

use std::num::NonZero;
use std::sync::{Arc, Mutex, OnceLock};

use gale_graph::{ErrorKind, Fault, Problem};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// How many threads there are for a run that asks for these, or with 0 for one on each core. The system may refuse them.
pub(crate) fn count(threads: usize) -> usize {
    /// More threads than this only add to the cost of starting them. WebAssembly can start none.
    const MOST: usize = if cfg!(target_family = "wasm") { 1 } else { 256 };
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
pub(crate) fn again(threads: usize) -> Result<Arc<ThreadPool>, Fault> {
    pool(threads).ok_or_else(|| Fault::new(ErrorKind::Limit, Problem::error("the system refuses to start threads")))
}
