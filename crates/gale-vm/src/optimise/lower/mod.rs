//! Copies each series into the optimised graph, leaving out dead arms, and derives the conditions under which it fails or warns.

mod loops;

use std::ops::Range;

use foldhash::HashMap;
use gale_graph::with_stack;
use smallvec::SmallVec;

use super::simplify::Simplifier;
use super::{Flag, Layout, Lowered};
use gale_graph::cue::Field;
use gale_graph::loops::Stamps;
use gale_graph::{BinaryOp, Model, NodeId, Op, SeriesId};

/// A caution by its number, or with none the errors.
type Cause = Option<u32>;

/// A set of causes.
#[derive(Clone, Copy, Default)]
struct Causes(u64);

impl Causes {
    fn only(cause: Cause) -> Causes {
        Causes(cause.map_or(1, |caution| 2 << caution))
    }

    fn with(self, other: Causes) -> Causes {
        Causes(self.0 | other.0)
    }

    fn has(self, cause: Cause) -> bool {
        self.0 & Causes::only(cause).0 != 0
    }

    fn each(self) -> impl Iterator<Item = Cause> {
        (0..u64::BITS - self.0.leading_zeros()).map(|bit| bit.checked_sub(1)).filter(move |&cause| self.has(cause))
    }
}

pub(crate) fn lower(model: &Model, layouts: &[Layout], phase: &Range<u64>) -> Lowered {
    let nodes = &model.graph.nodes;
    let mut causes: Vec<Causes> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let own = match node.op {
            Op::Caution(caution) => Causes::only(Some(caution)),
            op if matches!(op, Op::Require | Op::Assert(_)) || trouble_of(model, op).is_some() => Causes::only(None),
            _ => Causes::default(),
        };
        causes.push(node.inputs.iter().fold(own, |all, input| all.with(causes[input.index()])));
    }
    let mut lowering = Lowering {
        model,
        layouts,
        out: Simplifier::new([phase.start as f64, (phase.end - 1) as f64]),
        values: vec![(0, NodeId(0)); nodes.len()],
        faults: HashMap::default(),
        stamps: Stamps::new(&model.graph),
        slots: vec![Vec::new(); model.graph.loop_levels.len()],
        loops: HashMap::default(),
        loop_sizes: model.graph.loop_sizes(),
        unrolling_budget: loops::UNROLLING_BUDGET,
        causes,
    };
    lowering.out.lowered.graph.mappings.clone_from(&model.graph.mappings);
    lowering.out.lowered.graph.tables.clone_from(&model.graph.tables);
    lowering.out.lowered.graph.cues.clone_from(&model.graph.cues);
    (0..model.series.len()).for_each(|series| lowering.series(series as SeriesId));
    lowering.out.lowered
}

/// The cue that tells where an operation stops the run, if it is a cue that can.
fn trouble_of(model: &Model, op: Op) -> Option<u32> {
    let Op::Cue(cue) = op else { return None };
    let cue = &model.graph.cues[cue as usize];
    model.scripts[cue.sequence as usize].trouble.filter(|_| cue.field == Field::Segment)
}

struct Lowering<'a> {
    model: &'a Model,
    layouts: &'a [Layout],
    out: Simplifier,
    /// What each checked node has become, and its condition for each cause, each with the stamp that it was made under.
    values: Vec<(u64, NodeId)>,
    faults: HashMap<(NodeId, Cause), (u64, NodeId)>,
    /// What each node or its inputs can flag.
    causes: Vec<Causes>,
    stamps: Stamps,
    /// What the slots of each loop stand for just now.
    slots: Vec<Vec<NodeId>>,
    loops: HashMap<(NodeId, u64), loops::Lowered>,
    loop_sizes: Vec<usize>,
    unrolling_budget: usize,
}

impl Lowering<'_> {
    fn series(&mut self, id: SeriesId) {
        let series = &self.model.series[id as usize];
        self.out.stride = self.layouts[id as usize].stride;
        let (mut value, causes) = (self.value(series.root), self.causes[series.root.index()]);
        let mut faults: Vec<_> = causes.each().map(|cause| (cause, self.fault(series.root, cause))).collect();
        let out = &mut self.out;
        let never = out.constant(0.0);
        if self.layouts[id as usize].is_settled {
            if out.lowered.time[0] > 0.0 {
                (value, faults) = (out.node(Op::Recall { series: id, lag: 0 }, &[]), Vec::new());
            }
        } else if out.stride != series.interval {
            // It is evaluated more often than it changes, so it holds its own last value in between.
            let (time, interval) = (out.node(Op::Time, &[]), out.constant(series.interval as f64));
            let age = out.binary(BinaryOp::Remainder, time, interval);
            let is_due = out.binary(BinaryOp::Equal, age, never);
            let held = out.node(Op::Recall { series: id, lag: 1 }, &[]);
            value = out.choose(is_due, value, held);
            faults.iter_mut().for_each(|(_, fault)| *fault = out.choose(is_due, *fault, never));
        }
        out.lowered.roots.push(value);
        for (caution, fault) in faults.into_iter().filter(|&(_, fault)| fault != never) {
            // The walker names the cause, so with no stages to keep apart, neighbours can share one condition.
            let is_alike = |(earlier, condition): &mut (Flag, NodeId)| {
                let intervals = [self.model.series[earlier.series as usize].interval, series.interval];
                earlier.caution == caution && intervals == [1, 1] && (*condition == fault || !self.model.has_lookups)
            };
            let (earlier, own) = (out.lowered.faults.pop_if(is_alike), (Flag { series: id, caution }, fault));
            let joined = earlier.map_or(own, |(first, earlier)| (first, out.or(earlier, fault)));
            out.lowered.faults.push(joined);
        }
    }

    fn remembered(&self, id: NodeId) -> Option<NodeId> {
        let (stamp, node) = self.values[id.index()];
        (stamp == self.stamps.of(id)).then_some(node)
    }

    fn values(&mut self, ids: &[NodeId]) -> Vec<NodeId> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    fn value(&mut self, id: NodeId) -> NodeId {
        if let Some(value) = self.remembered(id) {
            return value;
        }
        let spine = self.model.graph.left_spine(id, |id| self.remembered(id).is_some());
        spine.into_iter().for_each(|left| _ = self.value(left));
        let node = &self.model.graph[id];
        let value = with_stack(|| match node.op {
            Op::Choose if node.inputs.len() == 3 => self.branches(id),
            Op::Require => self.value(node.inputs[0]),
            Op::Assert(_) | Op::Caution(_) => self.out.constant(0.0),
            Op::Variable { of, slot } => self.slots[of as usize][slot as usize],
            Op::Outcome(slot) => self.repetition(node.inputs[0]).outcomes[slot as usize],
            Op::Present(series) => self.present(series),
            Op::Lookup { series, sees_present } => {
                let index = self.value(node.inputs[0]);
                self.lookup(series, sees_present, index)
            }
            op => {
                let inputs: SmallVec<[NodeId; 4]> = node.inputs.iter().map(|&input| self.value(input)).collect();
                self.out.node(op, &inputs)
            }
        });
        self.values[id.index()] = (self.stamps.of(id), value);
        value
    }

    /// Takes a whole chain of `elif`s at once, so that a long one can become a table.
    fn branches(&mut self, mut id: NodeId) -> NodeId {
        let mut arms = Vec::new();
        while let (Op::Choose, &[condition, otherwise, then], None) =
            (self.model.graph[id].op, &self.model.graph[id].inputs[..], self.remembered(id))
        {
            let condition = self.value(condition);
            id = match self.out.known(condition) {
                Some(1.0) => then,
                Some(_) => otherwise,
                None => {
                    arms.push((condition, self.value(then)));
                    otherwise
                }
            };
        }
        let otherwise = self.value(id);
        self.out.branches(&arms, otherwise)
    }

    fn present(&mut self, series: SeriesId) -> NodeId {
        if self.layouts[series as usize].stride == self.out.stride {
            return self.out.lowered.roots[series as usize];
        }
        let time = self.out.node(Op::Time, &[]);
        self.out.node(Op::Lookup { series, sees_present: true }, &[time])
    }

    fn lookup(&mut self, series: SeriesId, sees_present: bool, index: NodeId) -> NodeId {
        let stride = self.layouts[series as usize].stride;
        match self.out.lowered.bounds[index.index()].fixed_lag() {
            Some(0.0) if sees_present => self.present(series),
            Some(lag) if lag <= 0.0 => self.out.constant(self.model.series[series as usize].missing),
            Some(lag) if stride == self.out.stride && lag <= f64::from(u32::MAX) => {
                self.out.node(Op::Recall { series, lag: (lag as u64).div_ceil(stride) as u32 }, &[])
            }
            _ => self.out.node(Op::Lookup { series, sees_present }, &[index]),
        }
    }

    /// The condition under which evaluating a node stops the run, or raises a caution.
    fn fault(&mut self, id: NodeId, cause: Cause) -> NodeId {
        if !self.causes[id.index()].has(cause) {
            return self.out.constant(0.0);
        }
        if let Some(&(_, fault)) = self.faults.get(&(id, cause)).filter(|(stamp, _)| *stamp == self.stamps.of(id)) {
            return fault;
        }
        let node = &self.model.graph[id];
        let fault = with_stack(|| {
            let (own, evaluated) = match node.op {
                Op::Caution(own) if cause == Some(own) => (self.value(node.inputs[0]), &node.inputs[..]),
                Op::Assert(_) if cause.is_some() => (self.out.constant(0.0), &node.inputs[..1]),
                Op::Require if cause.is_none() => {
                    let value = self.value(id);
                    (self.out.binary(BinaryOp::NotEqual, value, value), &node.inputs[..])
                }
                Op::Assert(_) => {
                    let (holds, zero) = (self.value(node.inputs[0]), self.out.constant(0.0));
                    (self.out.binary(BinaryOp::Equal, holds, zero), &node.inputs[..1])
                }
                op if let Some(trouble) = trouble_of(self.model, op).filter(|_| cause.is_none()) => {
                    let inputs = self.values(&node.inputs);
                    (self.out.node(Op::Cue(trouble), &inputs), &node.inputs[..])
                }
                Op::Choose => (self.fault_of_chosen(&node.inputs, cause), &node.inputs[..1]),
                Op::Loop(_) => (self.fault_of_rounds(id, cause), &node.inputs[..node.inputs.len() / 2]),
                // The limit is only there to bound the round.
                Op::Variable { .. } => (self.out.constant(0.0), &[][..]),
                _ => (self.out.constant(0.0), &node.inputs[..]),
            };
            self.any_fault(own, evaluated, cause)
        });
        self.faults.insert((id, cause), (self.stamps.of(id), fault));
        fault
    }

    /// The condition that `known` holds or one of these nodes fails.
    fn any_fault(&mut self, known: NodeId, ids: &[NodeId], cause: Cause) -> NodeId {
        ids.iter().fold(known, |any, &id| {
            let fault = self.fault(id, cause);
            self.out.or(any, fault)
        })
    }

    fn fault_of_chosen(&mut self, inputs: &[NodeId], cause: Cause) -> NodeId {
        let selector = self.value(inputs[0]);
        if let Some(arm) = self.out.known(selector) {
            return self.fault(inputs[1 + arm as usize], cause);
        }
        let mut faults = vec![selector];
        faults.extend(inputs[1..].iter().map(|&arm| self.fault(arm, cause)));
        self.out.node(Op::Choose, &faults)
    }
}
