//! Adds nodes to the optimised graph: folds constants, applies exact identities, and shares equal subexpressions.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use gale_math::random::UNIFORM;
use hashbrown::HashTable;

use super::Lowered;
use gale_graph::arithmetic::truth;
use gale_graph::bounds::{Bounds, Interval};
use gale_graph::table::Table;
use gale_graph::{BinaryOp, Bits, Graph, Node, NodeId, Op, UnaryOp};

pub(super) struct Simplifier {
    pub lowered: Lowered,
    /// The stride of the series being lowered.
    pub stride: u64,
    /// Every node, with its hash, found by its operation, inputs and stride.
    made: HashTable<(NodeId, u32)>,
    hasher: RandomState,
}

impl Simplifier {
    pub(super) fn new(time: Interval) -> Simplifier {
        let graph = Graph::default();
        let lowered =
            Lowered { graph, bounds: Vec::new(), strides: Vec::new(), time, roots: Vec::new(), faults: Vec::new() };
        Simplifier { lowered, stride: 1, made: HashTable::new(), hasher: RandomState::default() }
    }

    pub(super) fn known(&self, id: NodeId) -> Option<f64> {
        self.lowered.graph.constant(id)
    }

    pub(super) fn constant(&mut self, value: f64) -> NodeId {
        self.intern(Op::Constant(Bits::of(value)), &[])
    }

    pub(super) fn binary(&mut self, op: BinaryOp, a: NodeId, b: NodeId) -> NodeId {
        self.node(Op::Binary(op), &[a, b])
    }

    pub(super) fn choose(&mut self, condition: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
        self.node(Op::Choose, &[condition, otherwise, then])
    }

    pub(super) fn or(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let always = self.constant(1.0);
        if a == b { a } else { self.choose(a, always, b) }
    }

    pub(super) fn node(&mut self, op: Op, inputs: &[NodeId]) -> NodeId {
        if let Some(value) = self.lowered.graph.fold(op, |position| self.known(inputs[position])) {
            return self.constant(value);
        }
        let bounds = |position: usize| self.lowered.bounds[inputs[position].index()];
        match op {
            Op::Unary(UnaryOp::Whole) if bounds(0).is_exact_integer() => inputs[0],
            Op::Unary(UnaryOp::Floor | UnaryOp::Ceil) if bounds(0).is_whole => inputs[0],
            Op::Exact(op) if bounds(0).is_surely_exact(op, bounds(1), self.lowered.time) => {
                self.node(Op::Binary(op), inputs)
            }
            Op::Binary(op) => self.simplified(op, inputs[0], inputs[1]),
            Op::Choose => match (self.known(inputs[0]), &inputs[1..]) {
                (Some(arm), arms) => arms[arm as usize],
                (_, arms) if arms.iter().all(|&arm| arm == arms[0]) => arms[0],
                (_, &[otherwise, then]) if self.is(otherwise, 0.0) && self.is(then, 1.0) => inputs[0],
                (_, arms @ [_, _, _, ..]) if let Some(values) = arms.iter().map(|&arm| self.known(arm)).collect() => {
                    self.table(Table::new(Vec::new(), values), inputs[0])
                }
                _ => self.intern(op, inputs),
            },
            _ => self.intern(op, inputs),
        }
    }

    pub(super) fn table(&mut self, table: Table, subject: NodeId) -> NodeId {
        self.lowered.graph.tables.push(table);
        self.node(Op::Table(self.lowered.graph.tables.len() as u32 - 1), &[subject])
    }

    fn is(&self, id: NodeId, value: f64) -> bool {
        self.lowered.graph[id].op == Op::Constant(Bits::of(value))
    }

    fn simplified(&mut self, op: BinaryOp, a: NodeId, b: NodeId) -> NodeId {
        use BinaryOp::{Add, Divide, Equal, FloorDivide, Modulo, Multiply, NotEqual, Power, Subtract};
        // One order for commuting inputs, with a constant last, makes more subexpressions equal.
        let swaps = op.commutes() && (self.known(a).is_some(), a) > (self.known(b).is_some(), b);
        let (a, b) = if swaps { (b, a) } else { (a, b) };
        let is_never_nan = !self.lowered.bounds[a.index()].may_be_nan;
        match (op, self.known(b)) {
            (Multiply | Power, Some(1.0)) => a,
            (Add, _) if self.is(b, -0.0) => a,
            (Add, Some(0.0)) if self.has_plus_sign(a, 3) => a,
            (Modulo, Some(divisor))
                if self.has_plus_sign(a, 3) && self.lowered.bounds[a.index()].range[1] < divisor =>
            {
                a
            }
            (Power, Some(2.0)) => self.binary(Multiply, a, a),
            (Subtract, Some(value)) => self.with_constant(Add, a, -value),
            (Divide, Some(value)) if has_exact_reciprocal(value) => self.with_constant(Multiply, a, value.recip()),
            // A large divisor is left, as the VM then mostly divides once for a whole block.
            (FloorDivide, Some(value)) if has_exact_reciprocal(value) && value < 512.0 => {
                let quotient = self.binary(Divide, a, b);
                self.node(Op::Unary(UnaryOp::Floor), &[quotient])
            }
            (Equal, Some(1.0)) if matches!(self.lowered.graph[a].op, Op::Binary(own) if own.is_comparison()) => a,
            (Equal | NotEqual, _) if a == b && is_never_nan => self.constant(truth(op == Equal)),
            _ => self.intern(Op::Binary(op), &[a, b]),
        }
    }

    /// Whether a node is surely 0 or more, and never -0 or NaN, as far as `depth` levels of choices show.
    fn has_plus_sign(&self, id: NodeId, depth: u32) -> bool {
        let node = &self.lowered.graph[id];
        match node.op {
            Op::Constant(bits) => bits.value().is_sign_positive() && !bits.value().is_nan(),
            Op::Binary(op) => op.is_comparison(),
            Op::Draw { sampler, .. } => *sampler == UNIFORM,
            Op::Choose if depth > 0 && node.inputs.len() == 3 => {
                node.inputs[1..].iter().all(|&arm| self.has_plus_sign(arm, depth - 1))
            }
            _ => false,
        }
    }

    fn with_constant(&mut self, op: BinaryOp, a: NodeId, value: f64) -> NodeId {
        let constant = self.constant(value);
        self.binary(op, a, constant)
    }

    fn intern(&mut self, op: Op, inputs: &[NodeId]) -> NodeId {
        let node = Node { op, inputs: inputs.into() };
        let is_constant = matches!(op, Op::Constant(_));
        let stride = if is_constant { 0 } else { self.stride };
        let Lowered { graph, bounds, strides, time, .. } = &mut self.lowered;
        let (hash, widened) =
            (self.hasher.hash_one((&node, stride)) as u32, |hash: u32| u64::from(hash) << 32 | u64::from(hash));
        let is_same =
            |&(id, known): &(NodeId, u32)| known == hash && graph[id] == node && strides[id.index()] == stride;
        if let Some(&(id, _)) = self.made.find(widened(hash), is_same) {
            return id;
        }
        let own = Bounds::of(graph, &node, bounds, *time);
        // A range of one value settles it, unless that value is a zero of unknown sign. The step is left as it is,
        // so that lags can still be recognised in a phase of one step.
        let [low, high] = own.range;
        let is_settled = low == high && low != 0.0 && !own.may_be_nan && own.trend.slope == 0.0;
        if let Some(value) = own.constant.or(is_settled.then_some(low)).filter(|_| !is_constant) {
            return self.constant(value);
        }
        bounds.push(own);
        strides.push(stride);
        let id = graph.push(op, inputs);
        self.made.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
        id
    }
}

/// Whether dividing by this is exactly multiplying by its reciprocal.
fn has_exact_reciprocal(divisor: f64) -> bool {
    divisor.is_normal() && divisor.recip().is_normal() && divisor.to_bits().trailing_zeros() >= 52
}
