//! Runs the members of a family: side by side in the lanes of bands, or each on an engine of its own.
//!
//! An engine's columns have every member at each step. A stream gets them step by step, and a slice member by member.

mod across;
mod apart;
mod together;

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use gale_graph::engine::{Advance, Setting};
use gale_graph::memory::{check_history, check_members, history_bytes};
use gale_graph::{Family, Fault, Model, Op};
use rayon::prelude::*;

use super::{Request, threads};
use crate::compile::Compiled;
use crate::native::Jit;

/// With fewer members in a row than this, each is quicker by itself. Without a past, it is block code then too.
const LEAST_WITH_PAST: u64 = 32;
const LEAST_WITHOUT: u64 = 256;

/// About how many rows a band needs besides its tracks and its keys.
const WORKING_ROWS: usize = 12;

/// Members with a long past get narrower bands, which hold about this many bytes, but at least these lanes.
const BAND_BYTES: u64 = 8 << 20;
const NARROWEST: u64 = 128;

/// What is run.
struct Crowd {
    family: Arc<Family>,
    compiled: Arc<[Arc<Compiled>]>,
    setting: Setting,
    members: Range<u64>,
    threads: usize,
    /// The most members in a band, or 1 if each runs by itself.
    width: u64,
    /// The columns go step by step.
    is_by_step: bool,
}

/// Makes the engine for some members of a family that has keys.
pub fn start_members(
    family: &Arc<Family>,
    compiled: &Arc<[Arc<Compiled>]>,
    setting: Setting,
    members: Range<u64>,
    request: Request,
) -> Result<Box<dyn Advance>, Fault> {
    let (count, end) = (members.end - members.start, setting.window.end);
    let is_together = !request.uses_walker && are_together(family, count);
    let is_by_step = request.is_streamed || !family.across.is_empty();
    let first = if family.models.iter().any(|model| model.has_lookups) { 0 } else { setting.window.start };
    let is_long = (end - first) as f64 * count as f64 * family.models[0].graph.nodes.len() as f64 > 1e6;
    let threads = if is_long && count > 1 { threads::count(request.threads) } else { 1 };

    let (mut most, mut width) = (0, if is_together { u64::MAX } else { 1 });
    for own in compiled.iter() {
        let model = &own.model;
        let (past, rest) = if is_together {
            let lanes = own.lanes(true);
            width = width.min(lanes.width as u64);
            let tracks = lanes.plans.iter().map(|plan| plan.tracks.iter().flatten().count()).fold(0, usize::max);
            (history_bytes(model, lanes.strides(), end), 8 * (tracks + WORKING_ROWS + family.keys.len()))
        } else {
            let formulas = model.formulas.as_ref().map_or(0, |formulas| formulas.graph.nodes.len());
            let walked = if request.uses_walker { model.graph.nodes.len() } else { 0 };
            (history_bytes(model, own.strides(), end), 1024 + 128 * model.series.len() + 48 * (formulas + walked))
        };
        check_history(model, past, request.max_memory)?;
        most = most.max(past.saturating_add(rest as u64));
    }
    let width = width.min((BAND_BYTES / most / 64 * 64).max(NARROWEST));
    // A slice is filled a few members at a time, while a stream has a step of them all.
    let at_once = if is_by_step { count } else { count.min(threads as u64 * width) };
    let row = if is_by_step { 16 * (family.models[0].columns.len() + family.keys.len()) } else { 0 };
    check_members(at_once, most.saturating_add(row as u64), request.max_memory)?;

    let crowd =
        Crowd { family: family.clone(), compiled: compiled.clone(), setting, members, threads, width, is_by_step };
    let engine: Box<dyn Advance> = if is_together {
        Box::new(together::Together::new(crowd))
    } else {
        Box::new(apart::Apart::new(crowd, request))
    };
    Ok(if family.across.is_empty() {
        engine
    } else {
        Box::new(across::Across::new(family.clone(), engine, count as usize))
    })
}

/// How some members run, and their bytecode. The layout is for people.
pub fn explain_members(family: &Family, compiled: &[Arc<Compiled>], count: u64, jit: Jit) -> String {
    let members = if count == 1 { "1 member".to_owned() } else { format!("{count} members") };
    let fixed: Vec<&str> = family.keys.iter().filter(|key| key.is_fixed).map(|key| &key.name[..]).collect();
    let variants = match &fixed[..] {
        [] => String::new(),
        _ => format!("compiled for each {}; this is the first of {}\n", fixed.join(" and "), compiled.len()),
    };
    match are_together(family, count) {
        true => format!("{members}, side by side\n{variants}{}", compiled[0].listing_of_lanes()),
        false => format!("{members}, each by itself\n{variants}{}", compiled[0].listing(jit)),
    }
}

fn are_together(family: &Family, count: u64) -> bool {
    let least = if family.models[0].has_lookups { LEAST_WITH_PAST } else { LEAST_WITHOUT };
    family.run_length().min(count) >= least && family.models.iter().all(|model| shares_sequences(model))
}

/// Whether every member is in the same segment of each sequence at each step.
fn shares_sequences(model: &Model) -> bool {
    let Some(formulas) = &model.formulas else { return true };
    let mut may_differ: Vec<bool> = Vec::with_capacity(model.graph.nodes.len());
    for node in &model.graph.nodes {
        let is_own = matches!(node.op, Op::Key { .. } | Op::Present(_) | Op::Lookup { .. } | Op::Variable { .. });
        may_differ.push(is_own || node.inputs.iter().any(|input| may_differ[input.index()]));
    }
    !formulas.graph.nodes.iter().any(|node| matches!(node.op, Op::Key { .. }))
        && !model
            .graph
            .nodes
            .iter()
            .zip(may_differ)
            .any(|(node, may_differ)| may_differ && matches!(node.op, Op::Cue(_)))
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
        let fault = match self.threads {
            1 => jobs.into_iter().filter_map(run).reduce(earlier),
            threads => threads::pool_again(threads)?
                .install(|| jobs.into_par_iter().with_max_len(1).filter_map(run).reduce_with(earlier)),
        };
        fault.map_or(Ok(()), Err)
    }
}

/// A fault with no step, as of a run that was cancelled, comes before all.
fn earlier(first: Fault, second: Fault) -> Fault {
    if second.step < first.step { second } else { first }
}
