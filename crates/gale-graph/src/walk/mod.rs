//! The tree-walker: evaluates the checked tree one step at a time. It is the definition of the right answer, so it
//! stays plain. The VM also calls it to find the cause of an error.

mod players;

use std::ops::Range;
use std::sync::Arc;

use gale_math::Cpu;
use gale_math::random::Stream;
use gale_syntax::with_stack;

use crate::arithmetic::one_nan;
use crate::engine::{Advance, Setting};
use crate::fault::{Failure, Inexact};
use crate::history::History;
use crate::loops::{FIRST_VARIABLE, Parts, ROUND, STUCK, Stamps};
use crate::meter::Tally;
use crate::window::Window;
use crate::{Fault, LoopId, Model, NodeId, Op, SeriesId, UnaryOp, visible_step};
pub use players::{Pause, Players, Reading, end_of_sequences};

pub struct Walker {
    model: Arc<Model>,
    setting: Setting,
    histories: Vec<History>,
    memory: Memory,
}

impl Walker {
    pub fn new(model: Arc<Model>, setting: Setting) -> Result<Walker, Fault> {
        let histories = model.series.iter().map(|series| setting.history(series, series.interval));
        let memory =
            Memory { windows: model.graph.windows.iter().copied().map(Window::new).collect(), ..Memory::new(&model) };
        Ok(Walker { histories: histories.collect::<Result<_, _>>()?, memory, model, setting })
    }
}

impl Advance for Walker {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let model = &*self.model;
        for (row, step) in steps.enumerate() {
            let past =
                |id: SeriesId, step: u64| self.histories[id as usize].get(step / model.series[id as usize].interval);
            evaluate_step(model, &self.setting, &mut self.memory, step, &past)?;
            for ((series, history), &value) in model.series.iter().zip(&mut self.histories).zip(&self.memory.present) {
                if step.is_multiple_of(series.interval) {
                    history.push(step / series.interval, value);
                }
            }
            for (column, &series) in columns.iter_mut().zip(&model.columns) {
                column[row] = one_nan(self.memory.present[series as usize]);
            }
        }
        Ok(())
    }
}

/// What the walker remembers during a step.
struct Memory {
    /// The value of each series.
    present: Vec<f64>,
    /// For each node with several users, the stamp under which it was last evaluated and its value.
    shared: Vec<Option<(u64, f64)>>,
    stamps: Stamps,
    /// The slots of each loop.
    slots: Vec<Vec<f64>>,
    loop_sizes: Vec<usize>,
    /// A replay is given the results of all that has a state.
    is_replay: bool,
    windows: Vec<Window>,
    players: Players,
}

impl Memory {
    fn new(model: &Model) -> Memory {
        let nodes = &model.graph.nodes;
        let mut users = vec![0usize; nodes.len()];
        // Nodes far above the leaves are listed too, since that path is also where the stack is checked.
        let mut heights: Vec<usize> = Vec::with_capacity(nodes.len());
        for node in nodes {
            node.inputs.iter().for_each(|input| users[input.index()] += 1);
            heights.push(node.inputs.iter().map(|input| heights[input.index()] + 1).max().unwrap_or(0));
        }
        let shared = users.iter().zip(heights).map(|(&users, height)| (users > 1 || height > 32).then_some((0, 0.0)));
        Memory {
            present: vec![0.0; model.series.len()],
            shared: shared.collect(),
            stamps: Stamps::new(&model.graph),
            is_replay: false,
            windows: Vec::new(),
            players: Players::default(),
            loop_sizes: model.graph.loop_sizes(),
            slots: vec![Vec::new(); model.graph.loop_levels.len()],
        }
    }
}

/// Computes one step on its own, to name the cause of an error that another engine has flagged there. `players` are
/// that engine's.
pub fn replay(
    model: &Model,
    setting: &Setting,
    players: &mut Players,
    step: u64,
    past: &dyn Fn(SeriesId, u64) -> f64,
) -> Result<(), Fault> {
    let mut memory = Memory { is_replay: true, players: std::mem::take(players), ..Memory::new(model) };
    let outcome = evaluate_step(model, setting, &mut memory, step, &past);
    *players = memory.players;
    outcome
}

/// Computes every series at one step. `past` gives a series' value at an earlier step, or one that is being held.
fn evaluate_step(
    model: &Model,
    setting: &Setting,
    memory: &mut Memory,
    step: u64,
    past: &impl Fn(SeriesId, u64) -> f64,
) -> Result<(), Fault> {
    memory.stamps.renew(0);
    let mut walk = Walk::new(model, setting, memory, step, past);
    for (id, series) in model.series.iter().enumerate() {
        let is_given = walk.memory.is_replay && model.graph.has_state(series.root);
        let is_due = step.is_multiple_of(series.interval);
        if is_due && is_given {
            // What it reads can still have an error or a warning, as the condition of a wait can.
            model.graph[series.root].inputs.iter().for_each(|&input| _ = walk.value(input));
        }
        walk.memory.present[id] =
            if is_due && !is_given { walk.value(series.root) } else { past(id as SeriesId, step) };
        for caution in walk.raised.drain(..).filter(|_| setting.reports(step, series.interval)) {
            setting.cautions.note(&model.cautions[caution as usize], Some(step));
        }
        if let Some(stop) = walk.failed.take()
            && setting.reports(step, series.interval)
        {
            return walk.tally.finish().and(Err(match stop {
                Stop::Failed(failure) => Fault::of(model, step, failure),
                Stop::Sequence(failure) => Fault::of_sequence(model, step, failure),
                Stop::Assertion(assertion, values) => Fault::of_assertion(model, step, assertion, &values),
            }));
        }
    }
    walk.tally.spend(model.graph.nodes.len());
    walk.tally.finish()
}

/// Why a step cannot be finished.
enum Stop {
    Failed(Failure),
    /// A failure in a sequence's formulas.
    Sequence(Failure),
    /// An assertion, and the values that it compared.
    Assertion(u32, Vec<f64>),
}

struct Walk<'a, Past> {
    model: &'a Model,
    setting: &'a Setting,
    cpu: Cpu,
    seed: u64,
    step: u64,
    past: &'a Past,
    memory: &'a mut Memory,
    /// The latest operation that turned exact integers into NaN.
    inexact: Option<Inexact>,
    /// The first thing to have gone wrong.
    failed: Option<Stop>,
    /// The cautions whose conditions have held.
    raised: Vec<u32>,
    tally: Tally<'a>,
}

impl<'a, Past: Fn(SeriesId, u64) -> f64> Walk<'a, Past> {
    fn new(model: &'a Model, setting: &'a Setting, memory: &'a mut Memory, step: u64, past: &'a Past) -> Self {
        let (cpu, seed, tally) = (setting.cpu, setting.seed, Tally::new(&setting.meter));
        Walk { model, setting, cpu, seed, step, past, memory, inexact: None, failed: None, raised: Vec::new(), tally }
    }

    #[inline(always)]
    fn value(&mut self, id: NodeId) -> f64 {
        match self.memory.shared[id.index()] {
            None => self.evaluate(id),
            Some((stamp, value)) if stamp == self.memory.stamps.of(id) => value,
            Some(_) => self.remember(id),
        }
    }

    fn remember(&mut self, id: NodeId) -> f64 {
        let value = with_stack(|| self.evaluate(id));
        self.memory.shared[id.index()] = Some((self.memory.stamps.of(id), value));
        value
    }

    fn repeat(&mut self, of: LoopId, parts: Parts) {
        let (level, of) = (self.model.graph.loop_levels[of as usize], of as usize);
        let limit = self.value(parts.limit);
        let mut slots = vec![0.0; FIRST_VARIABLE as usize];
        slots.extend(parts.starts.iter().map(|&start| self.value(start)));
        let outer = self.memory.stamps.renew(level);
        loop {
            self.memory.slots[of].clone_from(&slots);
            let goes_on = self.value(parts.goes_on);
            self.memory.slots[of][STUCK as usize] = goes_on;
            let goes_on = goes_on != 0.0 && self.failed.is_none();
            if !(goes_on && slots[ROUND as usize] < limit && self.tally.spend(self.memory.loop_sizes[of])) {
                break;
            }
            for (slot, &next) in slots[FIRST_VARIABLE as usize..].iter_mut().zip(parts.nexts) {
                *slot = self.value(next);
            }
            slots[ROUND as usize] += 1.0;
            self.memory.stamps.renew(level);
        }
        self.memory.stamps.restore(level, outer);
    }

    #[inline(never)]
    fn cue(&mut self, cue: u32, inputs: &[NodeId]) -> f64 {
        let inputs: smallvec::SmallVec<[f64; 4]> = inputs.iter().map(|&input| self.value(input)).collect();
        let (reading, trouble) = self.memory.players.read_with_trouble(self.model, self.setting, cue, &inputs);
        self.failed = self.failed.take().or(trouble.map(Stop::Sequence));
        reading.value
    }

    #[inline(never)]
    fn assert(&mut self, assertion: u32, inputs: &[NodeId]) -> f64 {
        if self.value(inputs[0]) == 0.0 && self.failed.is_none() {
            let values = inputs[1..].iter().map(|&input| self.value(input)).collect();
            self.failed = Some(Stop::Assertion(assertion, values));
        }
        0.0
    }

    fn evaluate(&mut self, id: NodeId) -> f64 {
        let (graph, cpu) = (&self.model.graph, self.cpu);
        let inputs = &graph[id].inputs[..];
        match graph[id].op {
            Op::Constant(bits) => bits.value(),
            Op::Time => self.step as f64,
            Op::Unary(op) => {
                let x = self.value(inputs[0]);
                let result = cpu.run(|| op.one(x));
                if op == UnaryOp::Whole && result.is_nan() {
                    self.inexact = Some(Inexact { node: id, inputs: [x, x] });
                }
                result
            }
            Op::Binary(op) => op.one(cpu, self.value(inputs[0]), self.value(inputs[1])),
            Op::Exact(op) => {
                let (a, b) = (self.value(inputs[0]), self.value(inputs[1]));
                let result = op.exact(cpu, a, b);
                if result.is_nan() && !a.is_nan() && !b.is_nan() {
                    self.inexact = Some(Inexact { node: id, inputs: [a, b] });
                }
                result
            }
            Op::Function(kernel) => (kernel.one)(cpu, self.value(inputs[0])),
            Op::Function2(kernel) => (kernel.one)(cpu, self.value(inputs[0]), self.value(inputs[1])),
            Op::Choose => {
                let arm = self.value(inputs[0]) as usize;
                self.value(inputs[1 + arm])
            }
            Op::Table(table) => graph.tables[table as usize].one(self.value(inputs[0])),
            Op::Mapping(mapping) => graph.mappings[mapping as usize].one(self.value(inputs[0])),
            Op::Draw { sampler, key } => {
                let inputs = [0, 1, 2, 3].map(|position| self.value(inputs[position]));
                (sampler.one)(cpu, Stream::new(self.seed, key), inputs)
            }
            Op::Window(window) => {
                let (value, length) = (self.value(inputs[0]), self.value(inputs[1]));
                self.memory.windows[window as usize].one(value, length)
            }
            Op::Key { number, .. } => self.setting.keys[number as usize],
            Op::Cue(cue) => self.cue(cue, inputs),
            Op::Assert(assertion) => self.assert(assertion, inputs),
            Op::Caution(caution) => {
                if self.value(inputs[0]) != 0.0 && !self.raised.contains(&caution) {
                    self.raised.push(caution);
                }
                0.0
            }
            Op::Present(series) => self.memory.present[series as usize],
            Op::Lookup { series, sees_present } => {
                match visible_step(self.value(inputs[0]), self.step as f64, sees_present) {
                    None => self.model.series[series as usize].missing,
                    Some(step) if step == self.step => self.memory.present[series as usize],
                    Some(step) => (self.past)(series, step),
                }
            }
            Op::Variable { of, slot } => self.memory.slots[of as usize][slot as usize],
            Op::Loop(of) => {
                self.repeat(of, Parts::of(inputs));
                f64::from(of)
            }
            Op::Outcome(slot) => {
                let of = self.value(inputs[0]) as usize;
                self.memory.slots[of][slot as usize]
            }
            Op::Recall { .. } => unreachable!("only the optimiser makes a recall"),
            Op::Require => {
                let value = self.value(inputs[0]);
                if value.is_nan() && self.failed.is_none() {
                    self.failed = Some(Stop::Failed(Failure::Inexact(id, self.inexact)));
                }
                value
            }
        }
    }
}
