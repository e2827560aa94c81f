//! The VM: runs a plan's stages over one chunk of steps after another.
//!
//! A channel that changes every step is computed straight into the caller's slice, and its lookups read that slice.
//! Only what they can still reach is copied aside when the slice is handed back.

mod block;
mod buffer;
mod lanes;
pub(crate) mod scan;
mod step;
mod threads;
mod track;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use threads::{Threaded, is_worth_threads};

use crate::compile::operation::Context;
use crate::compile::{Compiled, Plan, Stage};
use crate::engine::{Advance, Fault, Setting};
use crate::graph::SeriesId;
use crate::history::History;
use crate::walk;
use block::BlockMachine;
use buffer::Buffer;
use track::Track;

/// The most points in a chunk. Its tracks should stay in the first-level cache between stages.
const CHUNK: usize = 2048;
/// The most doubles in all the tracks of a chunk together.
const TRACK_BUDGET: usize = 1 << 21;

pub(crate) struct Machine {
    compiled: Arc<Compiled>,
    setting: Setting,
    histories: Vec<History>,
    /// The current chunk of each track that is not a caller's slice.
    scratch: Vec<Buffer>,
    runner: StageRunner,
}

/// The working memory of the stages of one phase.
#[derive(Default)]
struct StageRunner {
    phase: usize,
    blocks: BlockMachine,
    cycles: Vec<Vec<f64>>,
}

impl Machine {
    pub(crate) fn new(compiled: Arc<Compiled>, setting: Setting) -> Result<Machine, Fault> {
        let series = compiled.model.series.iter().zip(&compiled.layouts);
        let history = |(series, layout): (_, &crate::optimise::Layout)| match layout.is_stored {
            true => setting.history(series, layout.stride),
            false => Ok(History::default()),
        };
        let histories = series.map(history).collect::<Result<_, _>>()?;
        Ok(Machine { compiled, setting, histories, scratch: Vec::new(), runner: StageRunner::default() })
    }

    /// Computes `steps`, which lie in one phase. The first row of `columns` is the step `origin`.
    fn chunk(&mut self, phase: usize, steps: Range<u64>, origin: u64, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let Compiled { model, plans, .. } = &*self.compiled;
        let plan = &plans[phase];
        let no_history = History::default();
        self.scratch.resize_with(self.scratch.len().max(plan.tracks.len()), Buffer::default);
        let mut tracks: Vec<Track> = Vec::with_capacity(plan.tracks.len());
        for (id, (stride, scratch)) in plan.tracks.iter().zip(&mut self.scratch).enumerate() {
            let points = stride.map_or(0..0, |stride| points(&steps, stride));
            tracks.push(Track {
                stride: stride.unwrap_or(1),
                missing: model.series.get(id).map_or(f64::NAN, |series| series.missing),
                history: self.histories.get(id).unwrap_or(&no_history),
                first: points.start,
                now: scratch.first((points.end - points.start) as usize),
            });
        }
        let mut held = Vec::new();
        for (column, &series) in columns.iter_mut().zip(&model.columns) {
            let (track, rows) = (&mut tracks[series as usize], &mut column[..(steps.end - origin) as usize]);
            match track.stride {
                1 => (track.first, track.now) = (origin, rows),
                _ => held.push((series, &mut rows[(steps.start - origin) as usize..])),
            }
        }

        let context = Context { cpu: self.setting.cpu, seed: self.setting.seed, tables: &plan.tables };
        self.runner.enter(phase, plan);
        self.runner.run(context, &plan.stages, 0..plan.independent, &steps, &mut tracks);
        for part in pieces(steps.clone(), plan.reach) {
            self.runner.run(context, &plan.stages, plan.independent..plan.stages.len(), &part, &mut tracks);
        }
        for (series, rows) in held {
            tracks[series as usize].spread(steps.start, rows);
        }
        if let Some(step) = first_flagged(&self.compiled, plan, &self.setting, &tracks) {
            let past = |series: SeriesId, step| tracks[series as usize].at_step(step);
            walk::evaluate_step(model, &self.setting, &mut walk::Memory::new(model), step, &past)?;
        }

        let is_in_scratch: Vec<bool> = in_scratch(&self.compiled, !columns.is_empty());
        for (id, history) in self.histories.iter_mut().enumerate().filter(|(id, _)| is_in_scratch[*id]) {
            let points = points(&steps, self.compiled.layouts[id].stride);
            history.append(points.start, self.scratch[id].first((points.end - points.start) as usize));
        }
        Ok(())
    }
}

/// Which series are stored, other than in a caller's slice.
fn in_scratch(compiled: &Compiled, has_columns: bool) -> Vec<bool> {
    let mut flags: Vec<bool> = compiled.layouts.iter().map(|layout| layout.is_stored).collect();
    for &series in compiled.model.columns.iter().filter(|_| has_columns) {
        flags[series as usize] = compiled.layouts[series as usize].stride > 1;
    }
    flags
}

impl Advance for Machine {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let mut start = steps.start;
        while start < steps.end {
            let phase = self.compiled.phase_at(start);
            let plan = &self.compiled.plans[phase];
            let finest = plan.stages.iter().map(|stage| stage.stride).min().unwrap_or(1);
            let length = finest.saturating_mul((TRACK_BUDGET / plan.tracks.len()).clamp(16, CHUNK) as u64);
            let end = start.saturating_add(length).min(plan.steps.end).min(steps.end);
            self.chunk(phase, start..end, steps.start, columns)?;
            start = end;
        }
        for (column, &series) in columns.iter().zip(&self.compiled.model.columns) {
            if self.compiled.layouts[series as usize].stride == 1 && steps.end < self.setting.window.end {
                self.histories[series as usize].append(steps.start, column);
            }
        }
        Ok(())
    }
}

impl StageRunner {
    fn enter(&mut self, phase: usize, plan: &Plan) {
        if self.phase != phase {
            self.cycles.clear();
        }
        self.phase = phase;
        self.cycles.resize_with(plan.stages.len(), Vec::new);
    }

    fn run(
        &mut self,
        context: Context,
        stages: &[Stage],
        which: Range<usize>,
        steps: &Range<u64>,
        tracks: &mut [Track],
    ) {
        for (stage, memory) in stages[which.clone()].iter().zip(&mut self.cycles[which]) {
            let points = points(steps, stage.stride);
            match &stage.cycle {
                None => self.blocks.run(context, stage, points, tracks),
                Some(cycle) => step::run(context, cycle, stage.stride, memory, points, tracks),
            }
        }
    }
}

/// The first step of the chunk at which a series has flagged an error that counts.
fn first_flagged(compiled: &Compiled, plan: &Plan, setting: &Setting, tracks: &[Track]) -> Option<u64> {
    let flagged = plan.faults.iter().filter_map(|&(series, track)| {
        let (track, interval) = (&tracks[track as usize], compiled.model.series[series as usize].interval);
        if track.now.iter().fold(0, |any, flag| any | flag.to_bits()) == 0 {
            return None;
        }
        let steps = (track.first..).zip(track.now.iter()).filter(|(_, flag)| **flag != 0.0);
        steps.map(|(point, _)| point * track.stride).find(|&step| setting.reports(step, interval))
    });
    flagged.min()
}

/// The points of a track that fall on these steps.
fn points(steps: &Range<u64>, stride: u64) -> Range<u64> {
    if stride == 1 { steps.clone() } else { steps.start.div_ceil(stride)..steps.end.div_ceil(stride) }
}

/// Cuts a range into pieces of at most `length`.
fn pieces(range: Range<u64>, length: u64) -> impl Iterator<Item = Range<u64>> {
    let starts = std::iter::successors(Some(range.start), move |start| start.checked_add(length));
    starts
        .take_while(move |&start| start < range.end)
        .map(move |start| start..start.saturating_add(length).min(range.end))
}
