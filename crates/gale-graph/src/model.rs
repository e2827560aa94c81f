//! A checked program: its series, in the order in which each step computes them, and the channels that show them.

use std::ops::Range;

use gale_syntax::{Problem, Span};

use crate::bounds::{ALL_TIME, Bounds};
use crate::history::Keep;
use crate::mapping::Mapping;
use crate::script::Script;
use crate::{BinaryOp, Channel, Graph, Kind, Node, NodeId, Op, SeriesId, Traits};

#[derive(Debug, Default)]
pub struct Model {
    pub graph: Graph,
    /// The source of each node.
    pub origins: Vec<Origin>,
    /// What is known of each node over all steps.
    pub bounds: Vec<Bounds>,
    pub series: Vec<Series>,
    pub channels: Vec<Channel>,
    /// The series of each column of the output.
    pub columns: Vec<SeriesId>,
    /// One more column follows those of the channels: the condition of `keep`.
    pub has_keep: bool,
    /// A text value is its position in this list. The first is empty.
    pub texts: Vec<String>,
    /// Whether any series reads a past, so that a run must start at step 0.
    pub has_lookups: bool,
    pub scripts: Vec<Script>,
    /// The graph of those scripts' formulas.
    pub formulas: Option<Box<Model>>,
    pub assertions: Vec<Assertion>,
    /// The length of a step in nanoseconds, as a fraction, for messages.
    pub step: (u64, u64),
}

/// What there is to say when an `assert` fails.
#[derive(Clone, Debug)]
pub struct Assertion {
    pub span: Span,
    pub message: Option<String>,
    /// The place, the kind and the unit of each value that it compares.
    pub compared: Vec<(Span, Kind, Option<String>)>,
}

/// Where a node was written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    pub span: Span,
    /// If that is inside a function, the outermost call that led there.
    pub call: Option<Span>,
    /// Gale wrote it on the user's behalf, so no warning is about it.
    pub is_internal: bool,
}

impl Origin {
    pub fn with_call(self, problem: Problem) -> Problem {
        match self.call {
            Some(call) if !problem.labels.iter().any(|label| call.contains(label.span)) => {
                problem.at(call, "in this call")
            }
            _ => problem,
        }
    }
}

/// One double for each step.
#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub root: NodeId,
    /// The nodes under `root`, but for those that it shares with the series before it.
    pub nodes: Range<u32>,
    /// The series before it is part of the same value, and may share nodes with it.
    pub has_sibling: bool,
    /// It is evaluated at multiples of this step, and held between them.
    pub interval: u64,
    /// The value of a lookup that is out of bounds.
    pub missing: f64,
    pub keep: Keep,
}

impl Series {
    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.nodes.clone().map(NodeId)
    }
}

impl Model {
    /// Adds a channel, with the series of each of its columns.
    pub fn add_channel(&mut self, name: &str, kind: Kind, traits: Traits, series: impl Iterator<Item = SeriesId>) {
        let first = self.columns.len();
        self.columns.extend(series);
        let columns = first..self.columns.len();
        self.channels.push(Channel { name: name.to_owned(), kind, traits, columns, key_length: None });
    }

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
                self.has_lookups = true;
            }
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
