//! What follows from a model: where its inputs reach, its bounds, and how much of its past it needs.

use std::ops::Range;

use super::{Model, Series};
use crate::bounds::{ALL_TIME, Bounds};
use crate::history::Keep;
use crate::mapping::Mapping;
use crate::{BinaryOp, Kind, Node, NodeId, Op};

impl Model {
    /// Whether an input is read at the step, or a fixed distance from it.
    pub fn follows_input(&self) -> bool {
        self.graph
            .nodes
            .iter()
            .any(|node| self.is_input(node) && self.bounds[node.inputs[0].index()].fixed_lag().is_some())
    }

    fn is_input(&self, node: &Node) -> bool {
        matches!(node.op, Op::Mapping(mapping) if self.graph.mappings[mapping as usize].is_input())
    }

    /// Marks the channels that an input can reach.
    fn follow_inputs(&mut self) {
        if !self.graph.mappings.iter().any(Mapping::is_input) {
            return;
        }
        let formulas = self.formulas.iter().flat_map(|formulas| &formulas.graph.nodes);
        let are_cues_reached = formulas.into_iter().any(|node| self.is_input(node));
        let (mut users, mut reached) = (vec![Vec::new(); self.graph.nodes.len()], Vec::new());
        for (id, node) in self.graph.ids().zip(&self.graph.nodes) {
            let read = match node.op {
                Op::Present(series) | Op::Lookup { series, .. } => Some(self.series[series as usize].root),
                _ => None,
            };
            node.inputs.iter().chain(&read).for_each(|input| users[input.index()].push(id));
            reached.extend((self.is_input(node) || are_cues_reached && matches!(node.op, Op::Cue(_))).then_some(id));
        }
        let mut is_reached = vec![false; users.len()];
        while let Some(id) = reached.pop() {
            is_reached[id.index()] = true;
            reached.append(&mut users[id.index()]);
        }
        for channel in self.channels.iter_mut().filter(|channel| channel.kind != Kind::Condition) {
            let mut roots = self.columns[channel.columns()].iter().map(|&series| self.series[series as usize].root);
            channel.traits.may_be_missing = roots.any(|root| is_reached[root.index()]);
        }
    }

    /// Works out `bounds`, `has_lookups`, what each series keeps, and which channels may be missing.
    pub fn analyse(&mut self) {
        self.follow_inputs();
        self.bounds = vec![Bounds::ANY; self.graph.nodes.len()];
        for id in self.series.iter().flat_map(Series::ids) {
            let node = &self.graph[id];
            self.bounds[id.index()] = match node.op {
                Op::Present(series) => {
                    let series = &self.series[series as usize];
                    self.bounds[series.root.index()].held(series.interval)
                }
                _ => Bounds::of(&self.graph, node, &self.bounds, ALL_TIME),
            };
        }
        // A power of integers counts as one, though a negative exponent makes it a fraction.
        let may_divide =
            |node: &Node| node.op == Op::Binary(BinaryOp::Power) && self.bounds[node.inputs[1].index()].range[0] < 0.0;
        if self.graph.nodes.iter().any(may_divide) {
            for channel in &mut self.channels {
                channel.traits.is_whole &=
                    self.bounds[self.series[self.columns[channel.columns.start] as usize].root.index()].is_whole;
            }
        }
        for id in self.graph.ids() {
            if let Op::Lookup { series, .. } = self.graph[id].op {
                let keep = self.keep_for(self.graph[id].inputs[0]);
                self.series[series as usize].keep.include(keep);
                self.has_lookups = true;
            } else if let Op::Window(window) = self.graph[id].op {
                let longest = self.bounds[self.graph[id].inputs[1].index()].range[1];
                self.graph.windows[window as usize].longest = longest.clamp(1.0, ALL_TIME[1]) as u64;
            }
            self.has_lookups |= self.graph.has_state(id);
        }
    }

    /// The part of a series that an index can reach.
    pub fn keep_for(&self, index: NodeId) -> Keep {
        self.keep_by_branch(index, 8)
    }

    /// `depth` limits how many branches deep the index is examined.
    fn keep_by_branch(&self, index: NodeId, depth: u32) -> Keep {
        let (node, bounds) = (&self.graph[index], &self.bounds[index.index()]);
        let keep = Keep::either(bounds.range[1] + 1.0, -bounds.lead(ALL_TIME)[0]);
        let parts = match node.op {
            Op::Require => &node.inputs[..],
            Op::Choose => &node.inputs[1..],
            _ => return keep,
        };
        if keep != Keep::ALL || depth == 0 || parts.len() > 2 {
            return keep;
        }
        let mut keep = Keep::default();
        parts.iter().for_each(|&part| keep.include(self.keep_by_branch(part, depth - 1)));
        keep
    }

    /// The steps that must be computed to go on from step `from`.
    pub fn steps_before(&self, from: u64) -> Vec<Range<u64>> {
        match if self.has_lookups { None } else { self.steps_held_at(from) } {
            Some(steps) => steps.into_iter().map(|step| step..step + 1).collect(),
            None => Vec::from_iter((from > 0).then_some(0..from)),
        }
    }

    /// The steps before `from` that decide the values held at `from`, ascending, for a program without lookups.
    /// Series with many different intervals can need more than are worth listing.
    fn steps_held_at(&self, from: u64) -> Option<Vec<u64>> {
        let mut needed = vec![Vec::new(); self.series.len()];
        let (mut steps, mut allowance) = (Vec::new(), 1usize << 22);
        for (id, series) in self.series.iter().enumerate().rev() {
            let mut own: Vec<u64> = needed[id].iter().chain([&from]).map(|at| at - at % series.interval).collect();
            own.sort_unstable();
            own.dedup();
            own.retain(|&step| step < from);
            if own.is_empty() {
                continue;
            }
            let reads = series.ids().filter_map(|node| {
                if let Op::Present(read) = self.graph[node].op { Some(read as usize) } else { None }
            });
            for read in reads.chain(series.has_sibling.then(|| id - 1)) {
                allowance = allowance.checked_sub(own.len())?;
                needed[read].extend(&own);
            }
            steps.extend(own);
        }
        steps.sort_unstable();
        steps.dedup();
        Some(steps)
    }
}
