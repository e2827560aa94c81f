//! The optimiser: rewrites the checked tree, for one stretch of steps, into one graph for all series.
//!
//! Every rewrite keeps the bits of every value. It never reassociates, never fuses roundings, and never merges two
//! draws, which differ in their keys. Errors become values too: each series that can fail gets a condition that holds
//! where the walker would stop, so the VM can compute any node on any step without harm.

mod layout;
mod lower;
mod period;
mod phases;
mod simplify;
mod tables;

pub(crate) use layout::{Layout, lay_out};
pub(crate) use lower::lower;
pub(crate) use period::period;
pub(crate) use phases::phases;

use gale_graph::bounds::{Bounds, Interval};
use gale_graph::{Graph, NodeId, SeriesId};

/// The program as it is within one phase.
pub(crate) struct Lowered {
    pub graph: Graph,
    pub bounds: Vec<Bounds>,
    /// The steps between evaluations of each node. A node and its inputs have the same one, constants aside.
    pub strides: Vec<u64>,
    /// The first and last step of the phase.
    pub time: Interval,
    /// The value of each series.
    pub roots: Vec<NodeId>,
    /// What the series can flag, and the condition under which each does.
    pub faults: Vec<(Flag, NodeId)>,
}

/// An error of a series, or one of the model's cautions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flag {
    pub series: SeriesId,
    pub caution: Option<u32>,
}
