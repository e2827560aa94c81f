//! Copies each series into the optimised graph, leaving out dead arms, and derives the condition under which it fails.

mod loops;

use std::ops::Range;

use foldhash::HashMap;
use gale_graph::with_stack;
use smallvec::SmallVec;

use super::simplify::Simplifier;
use super::{Layout, Lowered};
use gale_graph::cue::Field;
use gale_graph::loops::Stamps;
use gale_graph::{BinaryOp, Model, NodeId, Op, SeriesId};

pub(crate) fn lower(model: &Model, layouts: &[Layout], phase: &Range<u64>) -> Lowered {
    let nodes = &model.graph.nodes;
    let mut can_fail: Vec<bool> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let stops = matches!(node.op, Op::Require | Op::Assert(_)) || trouble_of(model, node.op).is_some();
        can_fail.push(stops || node.inputs.iter().any(|input| can_fail[input.index()]));
    }
    let mut lowering = Lowering {
        model,
        layouts,
        out: Simplifier::new([phase.start as f64, (phase.end - 1) as f64]),
        values: vec![(0, NodeId(0)); nodes.len()],
        faults: vec![(0, NodeId(0)); nodes.len()],
        stamps: Stamps::new(&model.graph),
        slots: vec![Vec::new(); model.graph.loop_levels.len()],
        loops: HashMap::default(),
        loop_sizes: model.graph.loop_sizes(),
        unrolling_budget: loops::UNROLLING_BUDGET,
        can_fail,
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
    /// What each checked node has become, and its condition of failure, each with the stamp that it was made under.
    values: Vec<(u64, NodeId)>,
    faults: Vec<(u64, NodeId)>,
    can_fail: Vec<bool>,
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
        let (mut value, mut fault) = (self.value(series.root), self.fault(series.root));
        let out = &mut self.out;
        let never = out.constant(0.0);
        if self.layouts[id as usize].is_settled {
            if out.lowered.time[0] > 0.0 {
                (value, fault) = (out.node(Op::Recall { series: id, lag: 0 }, &[]), never);
            }
        } else if out.stride != series.interval {
            // It is evaluated more often than it changes, so it holds its own last value in between.
            let (time, interval) = (out.node(Op::Time, &[]), out.constant(series.interval as f64));
            let age = out.binary(BinaryOp::Remainder, time, interval);
            let is_due = out.binary(BinaryOp::Equal, age, never);
            let held = out.node(Op::Recall { series: id, lag: 1 }, &[]);
            (value, fault) = (out.choose(is_due, value, held), out.choose(is_due, fault, never));
        }
        out.lowered.roots.push(value);
        // The walker names the cause, so with no stages to keep apart, neighbours can share one condition.
        let is_alike = |earlier: &mut (SeriesId, NodeId)| {
            let interval = self.model.series[earlier.0 as usize].interval;
            interval == 1 && series.interval == 1 && (earlier.1 == fault || !self.model.has_lookups)
        };
        if fault != never {
            let earlier = out.lowered.faults.pop_if(is_alike);
            let joined = earlier.map_or((id, fault), |(first, earlier)| (first, out.or(earlier, fault)));
            out.lowered.faults.push(joined);
        }
    }

    fn remembered(&self, table: &[(u64, NodeId)], id: NodeId) -> Option<NodeId> {
        let (stamp, node) = table[id.index()];
        (stamp == self.stamps.of(id)).then_some(node)
    }

    fn values(&mut self, ids: &[NodeId]) -> Vec<NodeId> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    fn value(&mut self, id: NodeId) -> NodeId {
        if let Some(value) = self.remembered(&self.values, id) {
            return value;
        }
        let spine = self.model.graph.left_spine(id, |id| self.remembered(&self.values, id).is_some());
        spine.into_iter().for_each(|left| _ = self.value(left));
        let node = &self.model.graph[id];
        let value = with_stack(|| match node.op {
            Op::Choose if node.inputs.len() == 3 => self.branches(id),
            Op::Require => self.value(node.inputs[0]),
            Op::Assert(_) => self.out.constant(0.0),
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
            (self.model.graph[id].op, &self.model.graph[id].inputs[..], self.remembered(&self.values, id))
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

    /// The condition under which evaluating a node stops the run.
    fn fault(&mut self, id: NodeId) -> NodeId {
        if !self.can_fail[id.index()] {
            return self.out.constant(0.0);
        }
        if let Some(fault) = self.remembered(&self.faults, id) {
            return fault;
        }
        let node = &self.model.graph[id];
        let fault = with_stack(|| {
            let (own, evaluated) = match node.op {
                Op::Require => {
                    let value = self.value(id);
                    (self.out.binary(BinaryOp::NotEqual, value, value), &node.inputs[..])
                }
                Op::Assert(_) => {
                    let (holds, zero) = (self.value(node.inputs[0]), self.out.constant(0.0));
                    (self.out.binary(BinaryOp::Equal, holds, zero), &node.inputs[..1])
                }
                op if let Some(trouble) = trouble_of(self.model, op) => {
                    let inputs = self.values(&node.inputs);
                    (self.out.node(Op::Cue(trouble), &inputs), &node.inputs[..])
                }
                Op::Choose => (self.fault_of_chosen(&node.inputs), &node.inputs[..1]),
                Op::Loop(_) => (self.repetition(id).fault, &node.inputs[..node.inputs.len() / 2]),
                // The limit is only there to bound the round.
                Op::Variable { .. } => (self.out.constant(0.0), &[][..]),
                _ => (self.out.constant(0.0), &node.inputs[..]),
            };
            self.any_fault(own, evaluated)
        });
        self.faults[id.index()] = (self.stamps.of(id), fault);
        fault
    }

    /// The condition that `known` holds or one of these nodes fails.
    fn any_fault(&mut self, known: NodeId, ids: &[NodeId]) -> NodeId {
        ids.iter().fold(known, |any, &id| {
            let fault = self.fault(id);
            self.out.or(any, fault)
        })
    }

    fn fault_of_chosen(&mut self, inputs: &[NodeId]) -> NodeId {
        let selector = self.value(inputs[0]);
        if let Some(arm) = self.out.known(selector) {
            return self.fault(inputs[1 + arm as usize]);
        }
        let mut faults = vec![selector];
        faults.extend(inputs[1..].iter().map(|&arm| self.fault(arm)));
        self.out.node(Op::Choose, &faults)
    }
}
