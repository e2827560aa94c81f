//! Decides where each node of a stage is computed.
//!
//! A costly arm of a choice is a *region* that runs only for the steps that take it, and so is a round of a loop. A node
//! is computed in the innermost region that holds all its users, but outside any loop that it does not depend on.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{Emitter, Instruction};
use crate::compile::schedule::LanesAre;
use gale_graph::{BinaryOp, NodeId, Op};

/// An arm of this weight is worth skipping.
const HEAVY: u32 = 6;
/// A period of this many steps holds most blocks whole.
const LONG_PERIOD: f64 = 2048.0;
/// Two-armed choices nested deeper than this compute both arms.
const MAX_DEPTH: u32 = 64;

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// The uses that are still to be written.
    pub uses: u32,
    pub region: usize,
    /// It is used in a region inside its own, so it must be ready before that one starts.
    is_early: bool,
    /// A rough cost, with its inputs.
    weight: u32,
    /// How often it is an input in its stage, or is written.
    users: u32,
    /// A block mostly holds it as one number or as a ramp, at no cost for each lane.
    is_steady: bool,
    /// For a loop, or a choice whose arms are regions, the first of those.
    pub inner: Option<usize>,
    pub local: Option<u32>,
    pub is_written: bool,
}

#[derive(Default)]
pub(super) struct Region {
    pub parent: usize,
    depth: u32,
    /// The region of the innermost loop around it, which may be itself, and that loop's level.
    pub round: Option<(usize, usize)>,
    /// Its early nodes that have not been written yet, descending.
    pub early: Vec<NodeId>,
    /// Its locals whose last use is in the choice being written. Arms run in any order, so none may reuse these.
    pub spent: Vec<u32>,
    /// For a round, the local in which it finds each node from outside, and the code that fills those.
    pub captured: HashMap<NodeId, u32>,
    pub captures: Vec<Instruction>,
}

/// A rough cost, in cheap operations.
pub(crate) fn own_weight(op: Op) -> u32 {
    match op {
        Op::Loop(_) => 40 * HEAVY,
        Op::Draw { .. } => 2 * HEAVY,
        Op::Function(_) | Op::Function2(_) | Op::Lookup { .. } | Op::Table(_) | Op::Mapping(_) => HEAVY,
        Op::Binary(BinaryOp::Power) | Op::Exact(BinaryOp::Power) => HEAVY,
        Op::Binary(BinaryOp::Divide | BinaryOp::FloorDivide | BinaryOp::Remainder | BinaryOp::Modulo)
        | Op::Exact(_) => 3,
        _ => 1,
    }
}

impl Emitter<'_> {
    pub(super) fn weight(&self, id: NodeId) -> u32 {
        if self.is_own(id) { self.nodes[id.index()].weight } else { 0 }
    }

    pub(super) fn is_steady(&self, id: NodeId) -> bool {
        matches!(self.graph[id].op, Op::Time | Op::Constant(_)) || self.is_own(id) && self.nodes[id.index()].is_steady
    }

    fn stays_steady(&self, id: NodeId) -> bool {
        let node = &self.graph[id];
        let keeps = match node.op {
            Op::Key { .. } | Op::Lookup { .. } | Op::Window(_) | Op::Variable { .. } => false,
            _ if self.schedule.lanes == LanesAre::Members => true,
            Op::Choose | Op::Cue(_) => true,
            Op::Binary(BinaryOp::Remainder | BinaryOp::Modulo | BinaryOp::FloorDivide) => {
                self.graph.constant(node.inputs[1]).is_some_and(|period| period >= LONG_PERIOD)
            }
            Op::Binary(op) => {
                op.is_comparison() && node.inputs.iter().any(|&input| self.graph.constant(input).is_some())
            }
            _ => false,
        };
        keeps && node.inputs.iter().all(|&input| self.is_steady(input))
    }

    /// Where lanes are runs, they choose at random, so only work that skipping the arm would spare counts.
    fn is_heavy(&self, arm: NodeId) -> bool {
        if self.schedule.lanes == LanesAre::Steps {
            return self.weight(arm) >= HEAVY;
        }
        let (mut reached, mut weight) = (BTreeMap::from([(arm, 1)]), 0);
        while let Some((id, uses)) = reached.pop_last().filter(|_| weight < HEAVY) {
            if self.is_own(id) && uses == self.nodes[id.index()].users {
                weight += own_weight(self.graph[id].op);
                self.graph[id].inputs.iter().for_each(|&input| *reached.entry(input).or_default() += 1);
            }
        }
        weight >= HEAVY
    }

    /// The innermost loop around a region, if a node does not depend on it.
    pub(super) fn loop_to_leave(&self, id: NodeId, region: usize) -> Option<usize> {
        self.regions[region]
            .round
            .filter(|&(_, level)| usize::from(self.levels[id.index()]) < level)
            .map(|(round, _)| round)
    }

    pub(super) fn find_regions(&mut self) {
        let (graph, group) = (self.graph, &self.schedule.groups[self.group]);
        for &id in &group.nodes {
            let inputs = graph[id].inputs.iter().map(|&input| self.weight(input));
            self.nodes[id.index()].weight = inputs.fold(own_weight(graph[id].op), u32::saturating_add);
            self.nodes[id.index()].is_steady = !group.is_cycle && self.stays_steady(id);
        }
        let inputs = group.nodes.iter().flat_map(|&id| &graph[id].inputs);
        for &id in inputs.chain(group.writes.iter().map(|(node, _)| node)) {
            self.nodes[id.index()].users += u32::from(self.is_own(id));
        }
        self.regions = vec![Region::default()];
        group.writes.iter().for_each(|&(node, _)| self.note_use(node, 0));
        for &id in group.nodes.iter().rev() {
            let (inputs, Usage { region, is_early, .. }) = (&graph[id].inputs[..], self.nodes[id.index()]);
            if is_early {
                self.regions[region].early.push(id);
            }
            let (inner, Region { depth, round, .. }) = (self.regions.len(), &self.regions[region]);
            let (depth, round) = (depth + 1, *round);
            // A steady condition skips an arm for free.
            let is_heavy = |&arm: &NodeId| {
                let is_free = self.is_steady(inputs[0]) && !self.is_steady(arm) && self.weight(arm) > 0;
                // What the condition compares has been computed anyway.
                let is_compared =
                    matches!(graph[inputs[0]].op, Op::Binary(_)) && graph[inputs[0]].inputs.contains(&arm);
                (is_free || !is_compared && self.is_heavy(arm)) && depth <= MAX_DEPTH
            };
            let (outside, groups, round) = match graph[id].op {
                Op::Variable { .. } => continue,
                Op::Choose if inputs.len() > 3 || inputs[1..].iter().any(is_heavy) => (1, 1, round),
                Op::Loop(of) => (inputs.len() / 2, inputs.len(), Some((inner, graph.loop_levels[of as usize]))),
                _ => (inputs.len(), 1, round),
            };
            inputs[..outside].iter().for_each(|&input| self.note_use(input, region));
            for inputs in inputs[outside..].chunks(groups) {
                self.nodes[id.index()].inner = Some(inner);
                self.regions.push(Region { parent: region, depth, round, ..Region::default() });
                inputs.iter().for_each(|&input| self.note_use(input, self.regions.len() - 1));
            }
        }
    }

    fn note_use(&mut self, id: NodeId, used_in: usize) {
        if !self.is_own(id) || matches!(self.graph[id].op, Op::Variable { .. }) || self.is_read_anew(id) {
            return;
        }
        let mut region = used_in;
        while let Some(round) = self.loop_to_leave(id, region) {
            region = self.regions[round].parent;
        }
        let usage = &mut self.nodes[id.index()];
        if usage.uses == 0 {
            usage.region = region;
        }
        usage.uses += 1;
        usage.is_early |= usage.region != used_in;
        while usage.region != region {
            // A region is numbered after its parent.
            let inner = if usage.region > region { &mut usage.region } else { &mut region };
            *inner = self.regions[*inner].parent;
        }
    }
}
