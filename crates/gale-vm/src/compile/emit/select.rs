//! Picks the instruction for a node, fusing in the inputs that nothing else uses.

use super::Emitter;
use crate::bytecode::Instruction;
use crate::bytecode::formula::Formula;
use crate::bytecode::operation::{Fused, Operation};
use crate::bytecode::switch::Switch;
use crate::bytecode::within::Within;
use crate::compile::schedule::LanesAre;
use gale_graph::{BinaryOp, NodeId, Op};

impl Emitter<'_> {
    /// The instruction for a node, and its inputs in the order in which they are pushed.
    pub(super) fn select(&mut self, id: NodeId) -> (Vec<NodeId>, Instruction) {
        let node = &self.graph[id];
        let mut inputs = node.inputs.to_vec();
        let is_block = !self.schedule.groups[self.group].is_cycle;
        let operation = match node.op {
            Op::Lookup { series, sees_present } => {
                return (inputs, Instruction::Lookup { track: series, sees_present });
            }
            Op::Cue(cue) => return (inputs, Instruction::Cue { cue, inputs: node.inputs.len() as u32 }),
            Op::Binary(_)
                if is_block
                    && let Some(found) = Switch::recognise(self.graph, id, &|node| self.is_private(node))
                    && !self.is_steady(found.condition) =>
            {
                let uses = &mut self.nodes[found.condition.index()].uses;
                *uses -= u32::from(found.is_double && *uses > 1);
                inputs = found.inputs.to_vec();
                self.tables.switches.push(found.switch);
                Operation::Switch(self.tables.switches.len() as u32 - 1)
            }
            Op::Binary(op) => {
                if is_block
                    && let Some((formula, inputs)) = Formula::recognise(self.graph, id, &|node| self.is_private(node))
                    && !(self.schedule.lanes == LanesAre::Members && inputs.iter().any(|&input| self.is_steady(input)))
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
            Op::Choose
                if is_block
                    && self.is_private(inputs[0])
                    && !self.is_steady(inputs[0])
                    && let Some((range, tested)) = Within::recognise(self.graph, id) =>
            {
                inputs = tested;
                self.tables.ranges.push(range);
                Operation::Within(self.tables.ranges.len() as u32 - 1)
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
            Op::Mapping(mapping) => {
                self.tables.mappings.push(self.graph.mappings[mapping as usize].clone());
                Operation::Mapping(self.tables.mappings.len() as u32 - 1)
            }
            Op::Key { number, .. } => Operation::Key(number),
            Op::Window(window) => Operation::Window(window),
            Op::Table(table) => Operation::Table(table),
            Op::Constant(_)
            | Op::Time
            | Op::Recall { .. }
            | Op::Present(_)
            | Op::Require
            | Op::Assert(_)
            | Op::Caution(_) => {
                unreachable!("this is a leaf, or the optimiser has removed it")
            }
            Op::Variable { .. } | Op::Loop(_) | Op::Outcome(_) => unreachable!("a loop is written as a whole"),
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
