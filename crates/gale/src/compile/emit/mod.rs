//! Writes the nodes of one stage as bytecode.
//!
//! A node with several users is computed once, into a local. A costly arm of a choice is a *region* that runs only for
//! the steps that take it, so each node is computed in the innermost region that holds all its users.

use gale_syntax::with_stack;

use super::bytecode::{Code, Instruction};
use super::formula::Formula;
use super::operation::{Fused, Operation, Tables};
use super::schedule::Schedule;
use crate::graph::{BinaryOp, Graph, NodeId, Op};

/// An arm of this weight is worth skipping.
const HEAVY: u32 = 6;
/// Two-armed choices nested deeper than this compute both arms.
const MAX_REGION_DEPTH: u32 = 64;

pub(super) struct Emitter<'a> {
    pub graph: &'a Graph,
    pub tables: Tables,
    schedule: &'a Schedule,
    nodes: Vec<Usage>,
    group: usize,
    regions: Vec<Region>,
    code: Code,
    free_locals: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    /// The uses that are still to be written.
    uses: u32,
    region: usize,
    /// It is used in a region inside its own, so it must be ready before that one starts.
    is_early: bool,
    /// A rough cost, with its inputs.
    weight: u32,
    /// For a choice whose arms are regions, the first of them.
    arms: Option<usize>,
    local: Option<u32>,
    is_written: bool,
}

#[derive(Default)]
struct Region {
    parent: usize,
    depth: u32,
    /// Its early nodes that have not been written yet, descending.
    early: Vec<NodeId>,
    /// Its locals whose last use is in the choice being written. Arms run in any order, so none may reuse these.
    spent: Vec<u32>,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(graph: &'a Graph, schedule: &'a Schedule) -> Emitter<'a> {
        let nodes = vec![Usage::default(); graph.nodes.len()];
        let (regions, code, free_locals) = Default::default();
        Emitter { graph, tables: Tables::default(), schedule, nodes, group: 0, regions, code, free_locals }
    }

    pub(super) fn stage(&mut self, group: usize) -> Code {
        self.group = group;
        self.free_locals.clear();
        self.find_regions();
        let mut main = Vec::new();
        for &(node, track) in &self.schedule.groups[group].writes {
            self.push(node, 0, &mut main);
            main.push(Instruction::Write(track));
        }
        Code { main, ..std::mem::take(&mut self.code) }.verified()
    }

    /// The one instruction that pushes a node which this stage does not compute.
    pub(super) fn leaf(&self, id: NodeId) -> Option<Instruction> {
        match self.graph[id].op {
            Op::Constant(bits) => Some(Instruction::Constant(bits.value())),
            Op::Time => Some(Instruction::Time),
            Op::Recall { series, lag } => Some(Instruction::Recall { track: series, lag }),
            _ if self.is_own(id) => None,
            _ => self.schedule.track_of[id.index()].map(|track| Instruction::Recall { track, lag: 0 }),
        }
    }

    fn is_own(&self, id: NodeId) -> bool {
        self.schedule.group_of[id.index()] == Some(self.group)
    }

    /// Whether a node has only one user, whose instruction may then take it in.
    fn is_private(&self, id: NodeId) -> bool {
        self.is_own(id) && self.nodes[id.index()].uses == 1 && self.nodes[id.index()].local.is_none()
    }

    fn weight(&self, id: NodeId) -> u32 {
        if self.is_own(id) { self.nodes[id.index()].weight } else { 0 }
    }

    fn find_regions(&mut self) {
        let (graph, group) = (self.graph, &self.schedule.groups[self.group]);
        for &id in &group.nodes {
            let inputs = graph[id].inputs.iter().map(|&input| self.weight(input));
            self.nodes[id.index()].weight = inputs.fold(own_weight(graph[id].op), u32::saturating_add);
        }
        self.regions = vec![Region::default()];
        group.writes.iter().for_each(|&(node, _)| self.note_use(node, 0));
        for &id in group.nodes.iter().rev() {
            let (node, Usage { region, is_early, .. }) = (&graph[id], self.nodes[id.index()]);
            if is_early {
                self.regions[region].early.push(id);
            }
            let depth = self.regions[region].depth + 1;
            let is_heavy = |arm: &NodeId| self.weight(*arm) >= HEAVY && depth <= MAX_REGION_DEPTH;
            let has_regions = node.op == Op::Choose && (node.inputs.len() > 3 || node.inputs[1..].iter().any(is_heavy));
            self.nodes[id.index()].arms = has_regions.then_some(self.regions.len());
            for (position, &input) in node.inputs.iter().enumerate() {
                if has_regions && position > 0 {
                    self.regions.push(Region { parent: region, depth, ..Region::default() });
                    self.note_use(input, self.regions.len() - 1);
                } else {
                    self.note_use(input, region);
                }
            }
        }
    }

    fn note_use(&mut self, id: NodeId, mut region: usize) {
        if !self.is_own(id) {
            return;
        }
        let usage = &mut self.nodes[id.index()];
        if usage.uses == 0 {
            usage.region = region;
        }
        usage.uses += 1;
        while usage.region != region {
            usage.is_early = true;
            // A region is numbered after its parent.
            let inner = if usage.region > region { &mut usage.region } else { &mut region };
            *inner = self.regions[*inner].parent;
        }
    }

    /// Writes one use of a node.
    fn push(&mut self, id: NodeId, region: usize, out: &mut Vec<Instruction>) {
        if let Some(leaf) = self.leaf(id) {
            return out.push(leaf);
        }
        let usage = self.nodes[id.index()];
        if self.is_private(id) {
            return self.compute(id, region, out);
        }
        let local = usage.local.unwrap_or_else(|| self.store(id, region, out));
        out.push(Instruction::Load(local));
        self.nodes[id.index()].uses -= 1;
        // Inside a cycle a load is only an address, so the local must not change while the stack holds it.
        if self.nodes[id.index()].uses == 0 && !self.schedule.groups[self.group].is_cycle {
            if usage.region == region { &mut self.free_locals } else { &mut self.regions[usage.region].spent }
                .push(local);
        }
    }

    fn store(&mut self, id: NodeId, region: usize, out: &mut Vec<Instruction>) -> u32 {
        self.compute(id, region, out);
        let local = self.free_locals.pop().unwrap_or_else(|| {
            self.code.locals += 1;
            self.code.locals as u32 - 1
        });
        self.nodes[id.index()].local = Some(local);
        out.push(Instruction::Store(local));
        local
    }

    fn compute(&mut self, id: NodeId, region: usize, out: &mut Vec<Instruction>) {
        self.nodes[id.index()].is_written = true;
        with_stack(|| match self.nodes[id.index()].arms {
            Some(first_arm) => self.choice(id, region, first_arm, out),
            None => {
                let (inputs, instruction) = self.select(id);
                inputs.into_iter().for_each(|input| self.push(input, region, out));
                if let Instruction::Lookup { .. } = instruction {
                    out.push(Instruction::Time);
                }
                out.push(instruction);
            }
        });
    }

    fn choice(&mut self, id: NodeId, region: usize, first_arm: usize, out: &mut Vec<Instruction>) {
        // Whatever the arms use was made before the choice itself.
        while let Some(early) = self.regions[region].early.pop_if(|early| *early < id) {
            if !self.nodes[early.index()].is_written {
                self.store(early, region, out);
            }
        }
        let inputs = &self.graph[id].inputs;
        self.push(inputs[0], region, out);
        let mut arms = vec![Vec::new(); inputs.len() - 1];
        for (position, arm) in arms.iter_mut().enumerate() {
            self.push(inputs[1 + position], first_arm + position, arm);
        }
        out.push(Instruction::Choose(self.code.choices.len() as u32));
        self.code.choices.push(arms);
        self.free_locals.append(&mut self.regions[region].spent);
    }

    /// The instruction for a node, and its inputs in the order in which they are pushed.
    fn select(&mut self, id: NodeId) -> (Vec<NodeId>, Instruction) {
        let node = &self.graph[id];
        let mut inputs = node.inputs.to_vec();
        let operation = match node.op {
            Op::Lookup { series, sees_present } => {
                return (inputs, Instruction::Lookup { track: series, sees_present });
            }
            Op::Binary(op) => {
                if !self.schedule.groups[self.group].is_cycle
                    && let Some((formula, inputs)) = Formula::recognise(self.graph, id, &|node| self.is_private(node))
                {
                    let operation =
                        Operation::Formula { formula: self.tables.formulas.len() as u32, inputs: inputs.len() as u8 };
                    self.tables.formulas.push(formula);
                    return (inputs, Instruction::Compute(operation));
                }
                // The heavier input first keeps the stack shallow.
                if op.commutes() && self.weight(inputs[1]) > self.weight(inputs[0]) {
                    inputs.swap(0, 1);
                }
                self.fuse(op, &mut inputs).map_or(Operation::Binary(op), Operation::Fused)
            }
            Op::Choose => {
                inputs.rotate_left(1);
                Operation::Fused(Fused::Select)
            }
            Op::Draw { sampler, key } => {
                self.tables.draws.push((sampler, key));
                Operation::Draw(self.tables.draws.len() as u32 - 1)
            }
            Op::Unary(op) => Operation::Unary(op),
            Op::Exact(op) => Operation::Exact(op),
            Op::Function(kernel) => Operation::Function(kernel),
            Op::Function2(kernel) => Operation::Function2(kernel),
            Op::Piecewise(table) => Operation::Piecewise(table),
            Op::Constant(_) | Op::Time | Op::Recall { .. } | Op::Present(_) | Op::Require => {
                unreachable!("this is a leaf, or the optimiser has removed it")
            }
        };
        (inputs, Instruction::Compute(operation))
    }

    /// Takes an input that nothing else uses into its user's instruction.
    fn fuse(&self, outer: BinaryOp, inputs: &mut Vec<NodeId>) -> Option<Fused> {
        use BinaryOp::{Add, Divide, Max, Min, Multiply};
        const PAIRS: &[(BinaryOp, usize, BinaryOp, Fused)] = &[
            (Add, 0, Multiply, Fused::MultiplyAdd),
            (Add, 1, Multiply, Fused::AddProduct),
            (Add, 0, Divide, Fused::DivideAdd),
            (Multiply, 0, Add, Fused::AddMultiply),
            (Divide, 0, Multiply, Fused::MultiplyDivide),
            (Max, 0, Min, Fused::MinMax),
        ];
        // A cycle has steps of its own for only the first two.
        let pairs = if self.schedule.groups[self.group].is_cycle { &PAIRS[..2] } else { PAIRS };
        let &(_, position, _, fused) = pairs.iter().find(|&&(op, position, inner, _)| {
            op == outer && self.graph[inputs[position]].op == Op::Binary(inner) && self.is_private(inputs[position])
        })?;
        let parts = self.graph[inputs[position]].inputs.iter().copied();
        inputs.splice(position..=position, parts);
        Some(fused)
    }
}

/// A rough cost, in cheap operations.
pub(super) fn own_weight(op: Op) -> u32 {
    match op {
        Op::Draw { .. } => 2 * HEAVY,
        Op::Function(_) | Op::Function2(_) | Op::Lookup { .. } | Op::Piecewise(_) => HEAVY,
        Op::Binary(BinaryOp::Power) | Op::Exact(BinaryOp::Power) => HEAVY,
        Op::Binary(BinaryOp::Divide | BinaryOp::FloorDivide | BinaryOp::Remainder | BinaryOp::Modulo)
        | Op::Exact(_) => 3,
        _ => 1,
    }
}
