//! Runs the members of a family: side by side in the lanes of bands, or each on an engine of its own.
//!
//! An engine's columns have every member at each step. A stream gets them step by step, and a slice member by member.

mod across;
mod apart;
mod together;

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use gale_graph::engine::{Advance, Setting};
use gale_graph::memory::{check_history, check_members};
use gale_graph::{Family, Fault};
use rayon::prelude::*;

use crate::compile::Compiled;
use crate::strategy::{Request, Strategy, Way};

/// What is run.
struct Crowd {
    family: Arc<Family>,
    compiled: Arc<[Arc<Compiled>]>,
    setting: Setting,
    members: Range<u64>,
    strategy: Arc<Strategy>,
    /// The columns go step by step.
    is_by_step: bool,
}

/// Makes the engine for some members of a family that has keys.
pub(super) fn start(
    family: &Arc<Family>,
    compiled: &Arc<[Arc<Compiled>]>,
    setting: Setting,
    strategy: Arc<Strategy>,
    request: &Request,
    max_memory: Option<u64>,
) -> Result<Box<dyn Advance>, Fault> {
    let (members, mut most) = (request.members.clone(), 0);
    let (count, is_by_step) = (members.end - members.start, request.is_streamed || !family.across.is_empty());
    for own in compiled.iter() {
        let [past, all] = strategy.bytes_of_member(family, own, setting.window.end);
        check_history(&own.model, past, max_memory)?;
        most = most.max(all);
    }
    // A slice is filled a few members at a time, while a stream has a step of them all.
    let at_once = if is_by_step { count } else { count.min(strategy.threads as u64 * strategy.width) };
    let row = if is_by_step { 16 * (family.models[0].columns.len() + family.keys.len()) } else { 0 };
    check_members(at_once, most.saturating_add(row as u64), max_memory)?;

    let crowd = Crowd { family: family.clone(), compiled: compiled.clone(), setting, members, strategy, is_by_step };
    let engine: Box<dyn Advance> = if crowd.strategy.has(Way::Lanes) {
        Box::new(together::Together::new(crowd))
    } else {
        Box::new(apart::Apart::new(crowd))
    };
    Ok(if family.across.is_empty() {
        engine
    } else {
        Box::new(across::Across::new(family.clone(), engine, count as usize))
    })
}

impl Crowd {
    fn count(&self) -> usize {
        (self.members.end - self.members.start) as usize
    }

    /// Does every job, each with some working memory, and gives the fault of the earliest step and then the first job.
    fn share<Job: Send, Memory: Default + Send>(
        &self,
        jobs: Vec<Job>,
        idle: &Mutex<Vec<Memory>>,
        work: impl Fn(Job, &mut Memory) -> Result<(), Fault> + Sync,
    ) -> Result<(), Fault> {
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let run = |job: Job| {
            let mut memory = idle().pop().unwrap_or_default();
            let fault = self.setting.meter.charge(0).and_then(|()| work(job, &mut memory)).err();
            idle().push(memory);
            fault
        };
        let fault = match self.strategy.threads {
            1 => jobs.into_iter().filter_map(run).reduce(earlier),
            _ => self
                .strategy
                .pool()?
                .install(|| jobs.into_par_iter().with_max_len(1).filter_map(run).reduce_with(earlier)),
        };
        fault.map_or(Ok(()), Err)
    }
}

/// A fault with no step, as of a run that was cancelled, comes before all.
fn earlier(first: Fault, second: Fault) -> Fault {
    if second.step < first.step { second } else { first }
}
