//! The VM: runs a plan's stages over one chunk of steps after another.
//!
//! A channel that changes every step is computed straight into the caller's slice, and its lookups read that slice.
//! Only what they can still reach is copied aside when the slice is handed back.

mod band;
mod block;
mod buffer;
mod members;
mod pipeline;
mod segments;
mod slices;
mod step;
mod stretches;
mod tile;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crate::bytecode::operation::{Context, Cues};
use crate::compile::{Compiled, Plan};
use crate::native;
use crate::optimise::Flag;
use crate::strategy::{Request, Strategy, Way, choose};
use crate::track::Track;
use block::BlockMachine;
use buffer::Buffer;
use gale_graph::engine::{Advance, Setting};
use gale_graph::history::History;
use gale_graph::memory::{check_history, history_bytes};
use gale_graph::walk;
use gale_graph::window::Window;
use gale_graph::{Family, Fault, Model, SeriesId};
use pipeline::{Ahead, Pipeline};
use slices::Slices;

/// The most doubles in all the tracks of a chunk together. A huge program gets short chunks too, to be quick to cancel.
const TRACK_BUDGET: usize = 1 << 21;

/// The fewest points in a chunk of a huge program, and how many of its nodes count as one track.
const SHORTEST_CHUNK: usize = 16;
const NODES_PER_TRACK: usize = 8;
/// Enough values to share among threads.
const SHARED_BLOCK: usize = 1 << 19;

/// Makes the engine for a run, by the strategy that is [chosen](choose) for it.
pub fn start(
    family: &Arc<Family>,
    compiled: &Arc<[Arc<Compiled>]>,
    setting: Setting,
    request: &Request,
    max_memory: Option<u64>,
) -> Result<Box<dyn Advance>, Fault> {
    let strategy = Arc::new(choose(family, compiled, request));
    if !family.keys.is_empty() {
        return members::start(family, compiled, setting, strategy, request, max_memory);
    }
    let (compiled, model) = (compiled[0].clone(), &family.models[0]);
    check_history(model, history_bytes(model, compiled.strides(), setting.window.end), max_memory)?;
    if strategy.has(Way::Walker) {
        strategy.note(Way::Walker);
        return Ok(Box::new(walk::Walker::new(model.clone(), setting)?));
    }
    if strategy.has(Way::Slices) {
        return Ok(Box::new(Slices::new(compiled, setting, strategy)));
    }
    let machine = Machine::new(compiled, setting, strategy.clone())?;
    Ok(if strategy.has(Way::Pipeline) { stretches::around(Pipeline::new(machine)) } else { stretches::around(machine) })
}

struct Machine {
    compiled: Arc<Compiled>,
    setting: Setting,
    strategy: Arc<Strategy>,
    histories: Vec<History>,
    /// The current chunk of each track that is not a caller's slice.
    scratch: Vec<Buffer>,
    runner: StageRunner,
}

/// The stages of a chunk that have already run.
#[derive(Clone, Copy)]
enum Done<'a> {
    Nothing,
    Ahead(&'a Ahead),
    Sensing,
}

/// What the stages of a run all read.
#[derive(Clone, Copy)]
struct Run<'a> {
    compiled: &'a Compiled,
    setting: &'a Setting,
    strategy: &'a Strategy,
}

/// The working memory of the stages of one phase.
#[derive(Default)]
struct StageRunner {
    phase: usize,
    blocks: BlockMachine,
    cycles: Vec<Vec<f64>>,
    native: native::Scratch,
    /// These last from one phase to the next.
    windows: Vec<RefCell<Window>>,
    players: RefCell<walk::Players>,
}

impl Machine {
    fn new(compiled: Arc<Compiled>, setting: Setting, strategy: Arc<Strategy>) -> Result<Machine, Fault> {
        let series = compiled.model.series.iter().zip(&compiled.layouts);
        let history = |(series, layout): (_, &crate::optimise::Layout)| match layout.is_stored {
            true => setting.history(series, layout.stride),
            false => Ok(History::EMPTY),
        };
        let histories = series.map(history).collect::<Result<_, _>>()?;
        let windows = compiled.model.graph.windows.iter().map(|&plan| RefCell::new(Window::new(plan))).collect();
        Ok(Machine {
            compiled,
            setting,
            strategy,
            histories,
            scratch: Vec::new(),
            runner: StageRunner { windows, ..StageRunner::default() },
        })
    }

    /// Computes one of the [`chunks`]. The first row of `columns` is the step `origin`.
    fn chunk(&mut self, steps: Range<u64>, origin: u64, columns: &mut [&mut [f64]], done: Done) -> Result<(), Fault> {
        let Compiled { model, plans, layouts, .. } = &*self.compiled;
        let phase = self.compiled.phase_at(steps.start);
        let (plan, has_columns) = (&plans[phase], !columns.is_empty());
        let mut tracks = tracks(&self.compiled, plan, &steps, &self.histories, &mut self.scratch);
        let mut held = Vec::new();
        for (column, &series) in columns.iter_mut().zip(&model.columns) {
            let track = &mut tracks[series as usize];
            match track.stride {
                1 => (track.first, track.now) = (origin, column),
                _ => held.push((series, &mut column[(steps.start - origin) as usize..(steps.end - origin) as usize])),
            }
        }

        let run = Run { compiled: &self.compiled, setting: &self.setting, strategy: &self.strategy };
        let first = if let Done::Sensing = done { plan.sensing } else { 0 };
        let dependent = plan.independent.max(first)..plan.stages.len();
        match done {
            Done::Ahead(ahead) => ahead.copy_to(plan, &mut tracks),
            _ => self.runner.run(run, phase, first..dependent.start, &steps, &mut tracks),
        }
        for part in pieces(steps.clone(), plan.reach) {
            self.runner.run(run, phase, dependent.clone(), &part, &mut tracks);
        }
        let may_be_nan = |series: SeriesId| model.bounds[model.series[series as usize].root.index()].may_be_nan;
        for &series in model.columns.iter().filter(|&&own| layouts[own as usize].stride > 1 && may_be_nan(own)) {
            self.setting.finish(tracks[series as usize].now);
        }
        for (series, rows) in held {
            tracks[series as usize].spread(self.setting.cpu, steps.start, rows);
        }
        self.setting.meter.charge(plan.operations(first..plan.stages.len(), &steps))?;
        for step in flagged_steps(model, plan, &self.setting, &tracks) {
            let past = |series: SeriesId, step| tracks[series as usize].at_step(step);
            walk::replay(model, &self.setting, self.runner.players.get_mut(), step, &past)?;
        }

        for (column, &series) in columns.iter_mut().zip(&model.columns) {
            if layouts[series as usize].stride == 1 && may_be_nan(series) {
                self.setting.finish(&mut column[(steps.start - origin) as usize..(steps.end - origin) as usize]);
            }
        }
        for ((history, scratch), layout) in self.histories.iter_mut().zip(&self.scratch).zip(layouts) {
            if layout.is_stored && !(has_columns && layout.is_column && layout.stride == 1) {
                let points = points(&steps, layout.stride);
                history.append(points.start, scratch.written((points.end - points.start) as usize));
            }
        }
        Ok(())
    }

    /// Keeps what later steps can reach of the caller's slices.
    fn hand_back(&mut self, steps: &Range<u64>, columns: &[&mut [f64]]) {
        for (column, &series) in columns.iter().zip(&self.compiled.model.columns) {
            if self.compiled.layouts[series as usize].stride == 1 && steps.end < self.setting.window.end {
                self.histories[series as usize].append(steps.start, column);
            }
        }
    }
}

impl Advance for Machine {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let (compiled, strategy) = (self.compiled.clone(), self.strategy.clone());
        for plan in &compiled.plans
            [compiled.phase_at(steps.start)..=compiled.phase_at(steps.end.saturating_sub(1).max(steps.start))]
        {
            let (start, end) = (steps.start.max(plan.steps.start), steps.end.min(plan.steps.end));
            // A held value from before the phase can last into its first period.
            let period = plan.period.filter(|_| strategy.has(Way::Periods));
            let cycle = period.map(|period| start + period..start + period + strategy.copied_steps(period));
            let cycle = cycle.filter(|cycle| cycle.end < end);
            let computed = start..cycle.as_ref().map_or(end, |cycle| cycle.end);
            if plan.leads.is_empty() || !strategy.has(Way::Segments) {
                chunks(&compiled, &strategy, computed)
                    .try_for_each(|chunk| self.chunk(chunk, steps.start, columns, Done::Nothing))?;
            } else {
                self.by_segments(plan, computed, steps.start, columns)?;
            }
            if let Some(cycle) = cycle {
                strategy.note(Way::Periods);
                let row = |step: u64| (step - steps.start) as usize;
                for column in columns.iter_mut() {
                    let (cycle, rest) =
                        column[row(cycle.start)..row(end)].split_at_mut(row(cycle.end) - row(cycle.start));
                    rest.chunks_mut(cycle.len()).for_each(|rows| rows.copy_from_slice(&cycle[..rows.len()]));
                }
                self.setting.checked_from = end;
                self.reach(&compiled.model, end)?;
            }
        }
        self.hand_back(&steps, columns);
        Ok(())
    }
}

/// Cuts steps into chunks, each within one phase.
fn chunks(compiled: &Compiled, strategy: &Strategy, steps: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    compiled.plans.iter().flat_map(move |plan| {
        let finest = plan.stages.iter().map(|stage| stage.stride).min().unwrap_or(1);
        let fitting = TRACK_BUDGET / plan.tracks.len().max(plan.size() / NODES_PER_TRACK);
        let length = finest.saturating_mul(fitting.clamp(SHORTEST_CHUNK, strategy.sizes.chunk) as u64);
        pieces(steps.start.max(plan.steps.start)..steps.end.min(plan.steps.end), length)
    })
}

/// The tracks of a chunk, all in scratch memory.
fn tracks<'a>(
    compiled: &Compiled,
    plan: &Plan,
    steps: &Range<u64>,
    histories: &'a [History],
    scratch: &'a mut Vec<Buffer>,
) -> Vec<Track<'a>> {
    static NO_HISTORY: History = History::EMPTY;
    scratch.resize_with(scratch.len().max(plan.tracks.len()), Buffer::default);
    let tracks = plan.tracks.iter().zip(scratch).enumerate().map(|(id, (stride, scratch))| {
        let points = stride.map_or(0..0, |stride| points(steps, stride));
        Track {
            stride: stride.unwrap_or(1),
            missing: compiled.model.series.get(id).map_or(f64::NAN, |series| series.missing),
            history: histories.get(id).unwrap_or(&NO_HISTORY),
            first: points.start,
            now: scratch.first((points.end - points.start) as usize),
        }
    });
    tracks.collect()
}

impl StageRunner {
    fn run(
        &mut self,
        Run { compiled, setting, strategy }: Run,
        phase: usize,
        stages: Range<usize>,
        steps: &Range<u64>,
        tracks: &mut [Track],
    ) {
        if std::mem::replace(&mut self.phase, phase) != phase {
            self.cycles.clear();
        }
        let plan = &compiled.plans[phase];
        self.cycles.resize_with(plan.stages.len(), Vec::new);
        let context = Context {
            cpu: setting.cpu,
            seed: setting.seed,
            tables: &plan.tables,
            meter: &setting.meter,
            windows: &self.windows,
            cues: &Cues { model: &compiled.model, setting, players: &self.players },
        };
        for (stage, memory) in plan.stages[stages.clone()].iter().zip(&mut self.cycles[stages]) {
            let points = points(steps, stage.stride);
            let Some(cycle) = &stage.cycle else {
                strategy.note(Way::Blocks);
                self.blocks.run(context, stage, points, tracks);
                continue;
            };
            let context = Context { cpu: context.cpu.for_single_values(), ..context };
            let source =
                native::Source { code: &stage.code, stride: stage.stride, tables: &plan.tables, strides: &plan.tracks };
            let left = plan.count_of(&(steps.start..setting.window.end));
            if let Some(code) = strategy.compiles(stage, left).then(|| cycle.native.code(&source)).flatten() {
                strategy.note(Way::NativeCycles);
                code.run(context, points, tracks, &mut self.native);
            } else {
                strategy.note(Way::InterpretedCycles);
                let plain = (points.end - points.start) * stage.size as u64;
                let looped = step::run(context, &cycle.steps, stage.stride, memory, points, tracks);
                cycle.native.note_interpreted(plain + looped);
            }
        }
    }
}

/// Whether a flag at a step is worth asking the walker about.
fn is_news(model: &Model, setting: &Setting, flag: Flag, step: u64) -> bool {
    setting.reports(step, model.series[flag.series as usize].interval)
        && flag.caution.is_none_or(|caution| !setting.cautions.has(&model.cautions[caution as usize], step))
}

/// The first step of the chunk at which each flag is news, ascending.
fn flagged_steps(model: &Model, plan: &Plan, setting: &Setting, tracks: &[Track]) -> BTreeSet<u64> {
    let flagged = plan.faults.iter().filter_map(|&(flag, track)| {
        let (track, interval) = (&tracks[track as usize], model.series[flag.series as usize].interval);
        if track.now.iter().fold(0, |any, up| any | up.to_bits()) == 0 {
            return None;
        }
        let points = (track.first..).zip(track.now.iter()).filter(|(_, up)| **up != 0.0);
        let first = points.map(|(point, _)| point * track.stride).find(|&step| setting.reports(step, interval));
        first.filter(|&step| is_news(model, setting, flag, step))
    });
    flagged.collect()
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
