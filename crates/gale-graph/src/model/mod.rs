//! A checked program: its series, in the order in which each step computes them, and the channels that show them.

mod analysis;

use std::ops::Range;

use gale_syntax::{Problem, Span};

use crate::bounds::Bounds;
use crate::history::Keep;
use crate::script::Script;
use crate::{Channel, Graph, Kind, NodeId, SeriesId, Traits};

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
    /// Each `in`. In a live run, their columns follow those of the channels, and otherwise they have none.
    pub ins: Vec<Channel>,
    /// The value of each of the channels' columns that a rig is sent last, if it is sent any.
    pub rest: Option<Vec<f64>>,
    /// One more column comes last: the condition of `keep`.
    pub has_keep: bool,
    /// A text value is its position in this list. The first is empty.
    pub texts: Vec<String>,
    /// Whether any series reads a past, so that a run must start at step 0.
    pub has_lookups: bool,
    pub scripts: Vec<Script>,
    /// The graph of those scripts' formulas.
    pub formulas: Option<Box<Model>>,
    pub assertions: Vec<Assertion>,
    /// The warnings that a run may give.
    pub cautions: Vec<Problem>,
    /// The length of a step in nanoseconds, as a fraction, for messages. Months have none.
    pub step: Option<(u64, u64)>,
    /// The width and the height that `pixel` has given.
    pub image: Option<[u64; 2]>,
}

/// What there is to say when an `assert` fails, or a test that the checker has put in.
#[derive(Clone, Debug)]
pub struct Assertion {
    pub span: Span,
    pub message: Option<String>,
    /// Only the checker's own tests have one.
    pub help: Option<&'static str>,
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
        let channel = self.with_columns(name, kind, traits, series);
        self.channels.push(channel);
    }

    /// The same for an `in`, after all the channels.
    pub fn add_in(&mut self, name: &str, kind: Kind, traits: Traits, series: Option<SeriesId>) {
        let channel = self.with_columns(name, kind, traits, series);
        self.ins.push(channel);
    }

    fn with_columns(
        &mut self,
        name: &str,
        kind: Kind,
        traits: Traits,
        series: impl IntoIterator<Item = SeriesId>,
    ) -> Channel {
        let first = self.columns.len();
        self.columns.extend(series);
        Channel { name: name.to_owned(), kind, traits, columns: first..self.columns.len(), key_length: None }
    }
}
