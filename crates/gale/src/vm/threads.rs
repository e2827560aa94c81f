//! Shares out the steps of a series without lookups. Any window of it is a slice of the one series, so each thread
//! runs a window of its own.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Machine, pieces};
use crate::compile::Compiled;
use crate::engine::{Advance, Fault, Setting};
use crate::graph::Model;

/// Whether a run is long enough to repay starting threads.
pub(crate) fn is_worth_threads(compiled: &Compiled, window: &Range<u64>) -> bool {
    !compiled.model.has_lookups && window.end - window.start >= 1 << 20
}

pub(crate) struct Threaded {
    compiled: Arc<Compiled>,
    setting: Setting,
    pool: Arc<ThreadPool>,
}

impl Threaded {
    /// There is none if the system refuses to start threads.
    pub(crate) fn new(compiled: Arc<Compiled>, setting: Setting, threads: usize) -> Option<Threaded> {
        Some(Threaded { compiled, setting, pool: pool(threads)? })
    }
}

fn pool(threads: usize) -> Option<Arc<ThreadPool>> {
    static LATEST: Mutex<Option<Arc<ThreadPool>>> = Mutex::new(None);
    let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    if latest.as_ref().is_none_or(|pool| pool.current_num_threads() != threads) {
        *latest = ThreadPoolBuilder::new().num_threads(threads).build().ok().map(Arc::new);
    }
    latest.clone()
}

impl Advance for Threaded {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let length = (steps.end - steps.start).div_ceil(4 * self.pool.current_num_threads() as u64).max(1 << 14);
        let mut jobs: Vec<(Range<u64>, Vec<&mut [f64]>)> =
            pieces(steps, length).map(|piece| (piece, Vec::new())).collect();
        for column in columns {
            jobs.iter_mut().zip(column.chunks_mut(length as usize)).for_each(|(job, rows)| job.1.push(rows));
        }
        let run = |(window, mut columns): (Range<u64>, Vec<&mut [f64]>)| {
            let model = &self.compiled.model;
            let setting = Setting::new(model, self.setting.cpu, self.setting.seed, window.clone());
            let mut machine = Machine::new(self.compiled.clone(), setting)?;
            machine.reach(model, window.start)?;
            machine.advance(window, &mut columns)
        };
        self.pool.install(|| jobs.into_par_iter().find_map_first(|job| run(job).err())).map_or(Ok(()), Err)
    }

    fn reach(&mut self, _: &Model, _: u64) -> Result<(), Fault> {
        Ok(())
    }
}
