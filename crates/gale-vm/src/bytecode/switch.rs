//! One instruction for a value whose gain and offset switch between constants, as in `x * (if c: 2 else: 1) + 5`.

use std::fmt;

use gale_graph::{BinaryOp, Graph, NodeId, Op};
use gale_math::{Cpu, Operand, map2};

use super::formula::Scaling;
use super::within::Within;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch {
    range: Within,
    outside: Scaling,
    inside: Scaling,
}

/// What [`Switch::recognise`] has found.
pub(crate) struct Found {
    pub switch: Switch,
    /// The value to scale, and the value to test.
    pub inputs: [NodeId; 2],
    pub condition: NodeId,
    /// Both the gain and the offset switch, so the instruction stands for two uses of the condition.
    pub is_double: bool,
}

impl Switch {
    /// `is_private` tells the nodes that have no other user.
    pub(crate) fn recognise(graph: &Graph, root: NodeId, is_private: &dyn Fn(NodeId) -> bool) -> Option<Found> {
        let (mut input, mut conditions) = (root, Vec::new());
        // A part's constants for when the condition fails and holds.
        let mut peel = |op, neutral: f64| {
            let arms = |part: NodeId| match (graph[part].op, &graph[part].inputs[..]) {
                (Op::Choose, &[condition, otherwise, then]) if is_private(part) => {
                    let arms = [graph.constant(otherwise)?, graph.constant(then)?];
                    conditions.iter().all(|&other| other == condition).then_some((arms, Some(condition)))
                }
                _ => graph.constant(part).map(|constant| ([constant; 2], None)),
            };
            let node = &graph[input];
            let found = (node.op == Op::Binary(op) && (input == root || is_private(input)))
                .then(|| [1, 0].into_iter().find_map(|at| Some((arms(node.inputs[at])?, node.inputs[1 - at]))));
            found.flatten().map_or([neutral; 2], |((arms, condition), rest)| {
                input = rest;
                conditions.extend(condition);
                arms
            })
        };
        let offsets = peel(BinaryOp::Add, Scaling::NONE.offset);
        let factors = peel(BinaryOp::Multiply, Scaling::NONE.factor);
        let condition = *conditions.first()?;
        let comparison = Within::of(graph, condition).filter(|_| is_private(condition));
        let (range, subject, is_inverted) = comparison.unwrap_or((Within::ZERO, condition, true));
        let [outside, inside] = [is_inverted, !is_inverted]
            .map(|holds| Scaling { factor: factors[usize::from(holds)], offset: offsets[usize::from(holds)] });
        let switch = Switch { range, outside, inside };
        Some(Found { switch, inputs: [input, subject], condition, is_double: conditions.len() == 2 })
    }

    #[inline(always)]
    pub(crate) fn one(self, value: f64, subject: f64) -> f64 {
        self.range.one(self.outside.of(value), self.inside.of(value), subject)
    }

    pub(crate) fn block(self, cpu: Cpu, values: Operand, subjects: Operand, out: &mut [f64]) {
        map2(cpu, values, subjects, out, move |value, subject| self.one(value, subject));
    }
}

impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} within {}, else {}", self.inside.written("x"), self.range, self.outside.written("x"))
    }
}
