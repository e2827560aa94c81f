//! One instruction for a choice whose condition compares a value with a constant, as in `if u < 0.05: a else: b`.

use std::fmt;

use gale_graph::{BinaryOp, Graph, NodeId, Op, Value};
use gale_math::{Cpu, Operand, map3};

/// The values from `low` to `high`. Any comparison with a constant asks whether a value is among such, or is not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Within {
    low: f64,
    high: f64,
}

impl Within {
    /// What any condition asks, inverted.
    pub(super) const ZERO: Within = Within { low: 0.0, high: 0.0 };

    /// The range for a choice, and its inputs: the arm for outside it, the arm for inside it, and the value to test.
    pub(crate) fn recognise(graph: &Graph, choice: NodeId) -> Option<(Within, Vec<NodeId>)> {
        let &[condition, otherwise, then] = &graph[choice].inputs[..] else { return None };
        let (range, subject, is_inverted) = Within::of(graph, condition)?;
        Some((range, if is_inverted { vec![then, otherwise, subject] } else { vec![otherwise, then, subject] }))
    }

    /// The range for a condition, the value to test, and whether the condition holds outside the range.
    pub(super) fn of(graph: &Graph, condition: NodeId) -> Option<(Within, NodeId, bool)> {
        use BinaryOp::{Equal, Less, LessOrEqual, NotEqual};
        let (Op::Binary(op), &[left, right]) = (graph[condition].op, &graph[condition].inputs[..]) else { return None };
        let finite = |id| graph.constant(id).filter(|value| value.is_finite());
        let (subject, low, high) = match (op, finite(left), finite(right)) {
            (Equal | NotEqual, _, Some(value)) => (left, value, value),
            (Less, _, Some(limit)) => (left, f64::NEG_INFINITY, limit.next_down()),
            (LessOrEqual, _, Some(limit)) => (left, f64::NEG_INFINITY, limit),
            (Less, Some(limit), _) => (right, limit.next_up(), f64::INFINITY),
            (LessOrEqual, Some(limit), _) => (right, limit, f64::INFINITY),
            _ => return None,
        };
        Some((Within { low, high }, subject, op == NotEqual))
    }

    #[inline(always)]
    pub(crate) fn holds(self, value: f64) -> bool {
        (self.low <= value) & (value <= self.high)
    }

    #[inline(always)]
    pub(crate) fn one(self, outside: f64, inside: f64, value: f64) -> f64 {
        if self.holds(value) { inside } else { outside }
    }

    pub(crate) fn block(self, cpu: Cpu, inputs: [Operand; 3], out: &mut [f64]) {
        map3(cpu, inputs, out, move |outside, inside, value| self.one(outside, inside, value));
    }
}

impl fmt::Display for Within {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} to {}", Value::Real(self.low), Value::Real(self.high))
    }
}

#[test]
fn a_range_chooses_as_its_comparison_does() {
    use BinaryOp::{Equal, Less, LessOrEqual, NotEqual};
    let sizes = [0.0, 5e-324, 1.0, 1f64.next_up(), f64::MAX, f64::INFINITY, f64::NAN];
    let values = || sizes.into_iter().flat_map(|size| [size, -size]);
    let mut recognised = 0;
    for (op, limit) in
        [Equal, NotEqual, Less, LessOrEqual].into_iter().flat_map(|op| values().map(move |limit| (op, limit)))
    {
        for is_reversed in [false, true] {
            let mut graph = Graph::default();
            let [otherwise, then, constant] =
                [0.0, 1.0, limit].map(|value| graph.push(Op::Constant(gale_graph::Bits::of(value)), &[]));
            let subject = graph.push(Op::Time, &[]);
            let condition =
                graph.push(Op::Binary(op), &if is_reversed { [constant, subject] } else { [subject, constant] });
            let choice = graph.push(Op::Choose, &[condition, otherwise, then]);
            let Some((range, inputs)) = Within::recognise(&graph, choice) else { continue };
            let [outside, inside] = [0, 1].map(|at| graph.constant(inputs[at]).unwrap());
            for value in values() {
                let (a, b) = if is_reversed { (limit, value) } else { (value, limit) };
                assert_eq!(range.one(outside, inside, value), op.one(Cpu::PORTABLE, a, b), "{a} {op:?} {b}");
            }
            recognised += 1;
        }
    }
    assert_eq!(recognised, 60);
}
