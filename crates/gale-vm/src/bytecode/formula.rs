//! One instruction for a piece of arithmetic such as `(a*x + b) * (c*y + d) + e*z`, in a single pass over memory.
//!
//! A pass is bound by its loads and stores, so scaling and shifting each input by constants comes free. An input that
//! has neither is multiplied by 1 and has -0 added, which changes no bit. Every part rounds on its own.

use std::fmt;

use gale_math::Operand::Varying;
use gale_math::{Cpu, map2, map3};

use gale_graph::Value;
use gale_graph::{BinaryOp, Graph, NodeId, Op};

/// `(x first y) second z`, or just `x first y`, where each input is first multiplied by a constant and added to one.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    first: BinaryOp,
    second: Option<BinaryOp>,
    scalings: [Scaling; 3],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scaling {
    pub factor: f64,
    pub offset: f64,
}

impl Scaling {
    pub(super) const NONE: Scaling = Scaling { factor: 1.0, offset: -0.0 };

    #[inline(always)]
    pub(super) fn of(self, input: f64) -> f64 {
        input * self.factor + self.offset
    }

    pub(super) fn written(self, name: &str) -> String {
        let Scaling { factor, offset } = self;
        let scaled = if factor == 1.0 { name.to_owned() } else { format!("{}{name}", Value::Real(factor)) };
        if offset == 0.0 { scaled } else { format!("({scaled} + {})", Value::Real(offset)) }
    }
}

/// Names the closure of an arithmetic operation, so that each gets a loop of its own.
macro_rules! with_operation {
    ($op:expr, $name:ident => $body:expr) => {
        with_operation!($op, $name, $body, Add +, Subtract -, Multiply *)
    };
    ($op:expr, $name:ident, $body:expr, $($variant:ident $symbol:tt),*) => {
        match $op {
            $(BinaryOp::$variant => {
                let $name = |a: f64, b: f64| a $symbol b;
                $body
            })*
            _ => {
                let $name = |a: f64, b: f64| a / b;
                $body
            }
        }
    };
}

impl Formula {
    /// The formula that computes `root`, and its inputs, if it saves more than fusing a pair would.
    /// `is_private` tells the nodes that have no other user.
    pub(crate) fn recognise(
        graph: &Graph,
        root: NodeId,
        is_private: &dyn Fn(NodeId) -> bool,
    ) -> Option<(Formula, Vec<NodeId>)> {
        let (outer, [left, right]) = between_variables(graph, root)?;
        let inner = |node| between_variables(graph, node).filter(|_| is_private(node));
        let (first, second, inputs) = match (inner(left), inner(right)) {
            (Some((first, [x, y])), _) => (first, Some(outer), vec![x, y, right]),
            (_, Some((first, [x, y]))) if outer.commutes() => (first, Some(outer), vec![x, y, left]),
            _ => (outer, None, vec![left, right]),
        };
        let mut formula = Formula { first, second, scalings: [Scaling::NONE; 3] };
        let mut operations = inputs.len() - 1;
        let inputs = inputs.into_iter().zip(&mut formula.scalings).map(|(mut input, scaling)| {
            let mut peel = |op, constant_at: usize| {
                let node = &graph[input];
                let constant = graph.constant(*node.inputs.get(constant_at)?)?;
                (node.op == Op::Binary(op) && is_private(input)).then(|| {
                    (input, operations) = (node.inputs[1 - constant_at], operations + 1);
                    constant
                })
            };
            let (sign, offset) = match peel(BinaryOp::Subtract, 0) {
                Some(minuend) => (-1.0, minuend),
                None => (1.0, peel(BinaryOp::Add, 1).unwrap_or(-0.0)),
            };
            *scaling = Scaling { factor: sign * peel(BinaryOp::Multiply, 1).unwrap_or(1.0), offset };
            input
        });
        let inputs = inputs.collect();
        (operations > 2).then_some((formula, inputs))
    }

    pub(crate) fn one(&self, inputs: [f64; 3]) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|position| self.scalings[position].of(inputs[position]));
        let inner = with_operation!(self.first, first => first(x, y));
        self.second.map_or(inner, |second| with_operation!(second, second => second(inner, z)))
    }

    /// Each input first has its shift added. Without a second operation, the last is ignored.
    #[inline(always)]
    pub(crate) fn block(&self, cpu: Cpu, [x, y, z]: [&[f64]; 3], [p, q, r]: [f64; 3], out: &mut [f64]) {
        let ([a, b, c], [x, y, z]) = (self.scalings, [Varying(x), Varying(y), Varying(z)]);
        with_operation!(self.first, first => {
            let inner = move |x: f64, y: f64| first(a.of(x + p), b.of(y + q));
            match self.second {
                None => map2(cpu, x, y, out, inner),
                Some(second) => with_operation!(second, second => map3(cpu, [x, y, z], out, move |x, y, z| second(inner(x, y), c.of(z + r)))),
            }
        });
    }
}

/// The operation and inputs of a node that does arithmetic on two values, neither of them constant.
fn between_variables(graph: &Graph, id: NodeId) -> Option<(BinaryOp, [NodeId; 2])> {
    use BinaryOp::{Add, Divide, Multiply, Subtract};
    match (graph[id].op, &graph[id].inputs[..]) {
        (Op::Binary(op @ (Add | Subtract | Multiply | Divide)), &[a, b]) => {
            (graph.constant(a).is_none() && graph.constant(b).is_none()).then_some((op, [a, b]))
        }
        _ => None,
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let symbol = |op| match op {
            BinaryOp::Add => '+',
            BinaryOp::Subtract => '-',
            BinaryOp::Multiply => '*',
            _ => '/',
        };
        let input = |position: usize| self.scalings[position].written(["x", "y", "z"][position]);
        let inner = format!("{} {} {}", input(0), symbol(self.first), input(1));
        match self.second {
            Some(second) => write!(f, "({inner}) {} {}", symbol(second), input(2)),
            None => f.write_str(&inner),
        }
    }
}
