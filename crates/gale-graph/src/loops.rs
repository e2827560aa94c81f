//! Loops in a graph.
//!
//! A loop has numbered *slots*: its round, whether the limit stopped it, and then its variables. Inside the loop,
//! [`Op::Variable`] reads a slot. Afterwards, [`Op::Outcome`] does. A loop runs while its condition holds and its round is
//! below its limit, and all its variables change together.

use crate::{Graph, LoopId, NodeId, Op};

/// The most loops inside each other. Each level can double the checker's work, as it settles the kinds of its variables.
pub const LOOP_DEPTH: usize = 10;

pub const ROUND: u32 = 0;
pub const STUCK: u32 = 1;
pub const FIRST_VARIABLE: u32 = 2;

/// A loop of no more rounds than this is harmless where it is not needed: in a branch that is not taken, or after a failure.
pub const FEW_ROUNDS: f64 = 10_000.0;

/// The inputs of an [`Op::Loop`], which are laid out in this order.
pub struct Parts<'a> {
    pub limit: NodeId,
    pub starts: &'a [NodeId],
    pub goes_on: NodeId,
    pub nexts: &'a [NodeId],
}

impl Parts<'_> {
    pub fn of(inputs: &[NodeId]) -> Parts<'_> {
        let (before, each_round) = inputs.split_at(inputs.len() / 2);
        Parts { limit: before[0], starts: &before[1..], goes_on: each_round[0], nexts: &each_round[1..] }
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        [&[self.limit], self.starts, &[self.goes_on], self.nexts].concat()
    }
}

impl Graph {
    /// Numbers a new loop. Its level is 1 more than the number of loops around it.
    pub fn new_loop(&mut self, level: usize) -> LoopId {
        self.loop_levels.push(level);
        self.loop_levels.len() as LoopId - 1
    }

    /// Roughly how many nodes each loop has: those from its first variable to itself.
    pub fn loop_sizes(&self) -> Vec<usize> {
        let mut starts = vec![None; self.loop_levels.len()];
        let mut sizes = vec![0; starts.len()];
        for (position, node) in self.nodes.iter().enumerate() {
            match node.op {
                Op::Variable { of, .. } => _ = starts[of as usize].get_or_insert(position),
                Op::Loop(of) => {
                    sizes[of as usize] = node.inputs.len() + position - starts[of as usize].unwrap_or(position)
                }
                _ => {}
            }
        }
        sizes
    }

    /// For each node, the level of the innermost loop whose variables it depends on, or 0.
    pub fn levels(&self) -> Vec<u8> {
        let mut masks: Vec<u32> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let inherited = node.inputs.iter().fold(1, |mask, input| mask | masks[input.index()]);
            masks.push(match node.op {
                Op::Variable { of, .. } => inherited | 1 << self.loop_levels[of as usize],
                Op::Loop(id) => inherited & !(1 << self.loop_levels[id as usize]),
                _ => inherited,
            });
        }
        masks.into_iter().map(|mask| mask.ilog2() as u8).collect()
    }
}

/// Tells a pass when what it has remembered of a node is stale: once the loop that the node depends on has moved on.
pub struct Stamps {
    levels: Vec<u8>,
    current: [u64; LOOP_DEPTH + 1],
    clock: u64,
}

impl Stamps {
    pub fn new(graph: &Graph) -> Stamps {
        Stamps { levels: graph.levels(), current: [1; LOOP_DEPTH + 1], clock: 1 }
    }

    /// A node's present stamp, which is never 0.
    #[inline]
    pub fn of(&self, node: NodeId) -> u64 {
        self.current[usize::from(self.levels[node.index()])]
    }

    /// Makes the nodes of a level stale, and gives the stamp that they had.
    #[inline]
    pub fn renew(&mut self, level: usize) -> u64 {
        self.clock += 1;
        std::mem::replace(&mut self.current[level], self.clock)
    }

    /// A loop may first be needed in the middle of another of its level, whose stamp it must then put back.
    pub fn restore(&mut self, level: usize, stamp: u64) {
        self.current[level] = stamp;
    }
}
