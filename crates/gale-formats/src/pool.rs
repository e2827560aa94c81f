//! The threads on which an encoder shares its work.

use rayon::{ThreadPool, ThreadPoolBuilder};

/// More threads than this would only wait for the one that writes.
const MOST: usize = 16;

/// So many threads, or with 0 one for each core. There is no pool of one, and none if the system refuses.
pub(crate) fn start(threads: usize) -> Option<ThreadPool> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if threads == 0 { cores() } else { threads }.min(MOST);
    // A job that is left to run by itself would otherwise end the process if it panicked.
    let builder = ThreadPoolBuilder::new().num_threads(threads).panic_handler(drop);
    (threads > 1).then(|| builder.build().ok()).flatten()
}
