//! The checked tree: scalar operations on doubles. The checker makes one, the walker evaluates it, and the optimiser
//! rewrites it into another.
//!
//! Nodes live in one list, and a node's inputs come before it, so most passes are plain loops. A node may have several
//! users. No operation has an effect, except that [`Op::Require`], [`Op::Assert`] and a cue can stop a run,
//! and [`Op::Caution`] can warn.

use std::ops::Index;

use gale_math::random::Sampler;
use gale_math::{Binary, Cpu, Unary};
use smallvec::SmallVec;

use crate::arithmetic::{BinaryOp, UnaryOp};
use crate::cue::{Cue, Field};
use crate::mapping::Mapping;
use crate::table::Table;
use crate::window;

pub type SeriesId = u32;
pub type LoopId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A double that is compared by its bits, so that 0 and -0 differ and NaN equals itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits(u64);

impl Bits {
    pub fn of(value: f64) -> Bits {
        Bits(value.to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// What a node does. Its inputs are listed in brackets. A condition is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(Bits),
    /// The step being computed.
    Time,
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// The operation on two integers, or NaN if its result would not be exact.
    Exact(BinaryOp),
    Function(&'static Unary),
    Function2(&'static Binary),
    /// `[selector, arm 0, arm 1, …]`. Only the chosen arm counts as evaluated. An `if` is `[condition, else, then]`.
    Choose,
    /// `[subject]`: the value that one of the graph's tables gives it.
    Table(u32),
    /// `[x]`: the value that one of the graph's [`Mapping`]s gives it.
    Mapping(u32),
    /// `[least, greatest]`, which only bound it: one of the member's [constants](crate::Family::constants).
    Key {
        number: u32,
        is_whole: bool,
    },
    /// `[step, round, parameter, parameter]`. A member's own draw has its salt first, and the step in its round.
    Draw {
        sampler: &'static Sampler,
        key: u64,
    },
    /// `[value, length, step]`: one of the graph's windows. It is always the root of a series that changes at every step,
    /// and its inputs cannot fail.
    Window(u32),
    /// One of the graph's [`Cue`]s, which says what its inputs are.
    Cue(u32),
    /// The value at this step of a series that comes earlier.
    Present(SeriesId),
    /// `[index]`: a series' value at that step. It may be this step if the series comes earlier.
    Lookup {
        series: SeriesId,
        sees_present: bool,
    },
    /// A series' value a fixed number of its points ago. Only the optimiser makes it.
    Recall {
        series: SeriesId,
        lag: u32,
    },
    /// One of a loop's slots, within it. The round has the input `[limit]`, which bounds it.
    Variable {
        of: LoopId,
        slot: u32,
    },
    /// Its inputs are its [`Parts`](crate::loops::Parts). Only an `Outcome` uses it.
    Loop(LoopId),
    /// `[loop]`: one of its slots, once it has ended.
    Outcome(u32),
    /// `[integer]`: that integer. If it is NaN, the run stops with an error.
    Require,
    /// `[condition, compared, …]`: 0. If the condition fails, the run stops with one of the model's assertions.
    Assert(u32),
    /// `[condition]`: 0. Where the condition holds, the run notes one of the model's cautions, and goes on.
    Caution(u32),
}

impl Op {
    /// Whether it is a function of its inputs alone, which always needs them all.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Op::Unary(_) | Op::Binary(_) | Op::Function(_) | Op::Function2(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    pub inputs: SmallVec<[NodeId; 4]>,
}

#[derive(Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub tables: Vec<Table>,
    pub mappings: Vec<Mapping>,
    pub cues: Vec<Cue>,
    pub windows: Vec<window::Plan>,
    pub loop_levels: Vec<usize>,
}

impl Graph {
    pub fn push(&mut self, op: Op, inputs: &[NodeId]) -> NodeId {
        self.nodes.push(Node { op, inputs: inputs.into() });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// Whether a node remembers its inputs, and so must see each step once, in order.
    pub fn has_state(&self, id: NodeId) -> bool {
        match self[id].op {
            Op::Cue(cue) => self.cues[cue as usize].field == Field::Respond,
            op => matches!(op, Op::Window(_)),
        }
    }

    pub fn constant(&self, id: NodeId) -> Option<f64> {
        match self[id].op {
            Op::Constant(bits) => Some(bits.value()),
            _ => None,
        }
    }

    /// The chain of first operands below an arithmetic operation, down to one that `is_done`, deepest first. A pass that
    /// handles those in order need not recurse along a sum of a million terms.
    pub fn left_spine(&self, id: NodeId, is_done: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let left = |&id: &NodeId| self[id].op.is_arithmetic().then(|| self[id].inputs[0]);
        let below =
            std::iter::successors(left(&id), left).take_while(|&id| self[id].op.is_arithmetic() && !is_done(id));
        let mut spine: Vec<NodeId> = below.collect();
        spine.reverse();
        spine
    }

    /// The value of an operation, if the inputs that are known before running decide it.
    pub fn fold(&self, op: Op, known: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        let cpu = Cpu::best();
        match op {
            Op::Constant(bits) => Some(bits.value()),
            Op::Unary(op) => Some(op.one(known(0)?)),
            Op::Binary(op) => Some(op.one(cpu, known(0)?, known(1)?)),
            Op::Exact(op) => Some(op.exact(cpu, known(0)?, known(1)?)),
            Op::Function(kernel) => Some((kernel.one)(cpu, known(0)?)),
            Op::Function2(kernel) => Some((kernel.one)(cpu, known(0)?, known(1)?)),
            Op::Choose => known(1 + known(0)? as usize),
            Op::Table(table) => Some(self.tables[table as usize].one(known(0)?)),
            Op::Mapping(mapping) => match &self.mappings[mapping as usize] {
                // An input stays a node, so that the channels which it reaches can be found. The texts are known last.
                Mapping::Input(_) | Mapping::Live(..) | Mapping::Letters(_) => None,
                mapping => Some(mapping.one(known(0)?)),
            },
            Op::Require => known(0),
            Op::Time | Op::Draw { .. } | Op::Present(_) | Op::Lookup { .. } | Op::Recall { .. } => None,
            Op::Variable { .. } | Op::Loop(_) | Op::Outcome(_) | Op::Window(_) => None,
            Op::Cue(_) | Op::Assert(_) | Op::Caution(_) | Op::Key { .. } => None,
        }
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

/// The step that a lookup made at `step` reads, unless it is out of bounds.
#[inline(always)]
pub fn visible_step(index: f64, step: f64, sees_present: bool) -> Option<u64> {
    (index >= 0.0 && (index < step || sees_present && index == step)).then_some(index as i64 as u64)
}
