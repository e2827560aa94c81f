//! Recognises the common families of recurrence, which then run as one fused loop with the last value in a local.
//!
//! A scan is a *head* in the last value `Y`, plus any number of terms that are an input or a product of two, and is
//! optionally clamped. An input is a constant, an earlier stage's result, or an older value of the series itself.
//! So one head serves many programs: `Multiply<Y, A>` is every autoregression, of any order, with any driving signal.

mod run;

use std::marker::PhantomData;

use super::{Address, Memory};
use crate::compile::bytecode::Instruction;
use crate::compile::emit::Emitter;
use crate::compile::schedule::Group;
use gale_graph::{BinaryOp, NodeId, Op};
use run::{Runner, run};

#[derive(Debug)]
pub(crate) struct Scan {
    pub family: &'static str,
    pub run: Runner,
    pub head: [Address; 3],
    /// The two factors of each term, in the order in which the terms are added.
    pub terms: Vec<[Address; 2]>,
    pub clamp: Option<[f64; 2]>,
    pub output: Address,
}

/// The shape of a head: one type says both how to recognise it and how to compute it.
pub(crate) trait Shape {
    fn bind(matcher: &mut Matcher, node: NodeId) -> bool;
    fn value(last: f64, inputs: [f64; 3]) -> f64;
}

macro_rules! families {
    ($($family:literal: $($shape:ty),*;)*) => {
        const HEADS: &[(&str, fn(&mut Matcher, NodeId) -> bool, Runner)] =
            &[$($(($family, <$shape>::bind, run::<$shape>)),*),*];
    };
}

// Sums and products match in either order, and `y - constant` has already become a sum.
families! {
    "linear": Y, Multiply<Y, A>, Divide<Y, A>, Subtract<A, Y>, Subtract<A, Multiply<Y, B>>,
        Multiply<Add<Y, A>, B>, Divide<Add<Y, A>, B>, Multiply<Subtract<A, Y>, B>,
        Add<Y, Multiply<Y, A>>, Subtract<Y, Multiply<Y, A>>,
        Add<Y, Multiply<Subtract<A, Y>, B>>, Add<Y, Divide<Subtract<A, Y>, B>>,
        Add<Y, Multiply<Add<Y, A>, B>>, Subtract<Y, Multiply<Add<Y, A>, B>>;
    "polynomial": Square, Multiply<Square, A>, Multiply<Multiply<Y, A>, Y>,
        Subtract<A, Multiply<Square, B>>, Subtract<A, Multiply<Multiply<Y, B>, Y>>,
        Logistic<Y>, Logistic<C>, Multiply<Multiply<Y, Subtract<B, Y>>, A>, Add<Y, Logistic<Y>>, Add<Y, Logistic<Divide<Y, C>>>,
        Multiply<Add<Multiply<Y, A>, B>, Y>, Add<Multiply<Square, A>, Multiply<Y, B>>, Logistic<Square>,
        Multiply<Add<Multiply<Add<Multiply<Y, A>, B>, Y>, C>, Y>;
}

type Square = Multiply<Y, Y>;
type Logistic<Crowding> = Multiply<Multiply<Y, A>, Subtract<B, Crowding>>;
type A = Input<0>;
type B = Input<1>;
type C = Input<2>;

struct Y;

impl Shape for Y {
    fn bind(matcher: &mut Matcher, node: NodeId) -> bool {
        matcher.is_last(node)
    }

    #[inline(always)]
    fn value(last: f64, _: [f64; 3]) -> f64 {
        last
    }
}

struct Input<const N: usize>;

impl<const N: usize> Shape for Input<N> {
    fn bind(matcher: &mut Matcher, node: NodeId) -> bool {
        matcher.input(node).map(|input| matcher.inputs[N] = input).is_some()
    }

    #[inline(always)]
    fn value(_: f64, inputs: [f64; 3]) -> f64 {
        inputs[N]
    }
}

macro_rules! operators {
    ($($op:ident $symbol:tt),*) => {$(
        struct $op<Left, Right>(PhantomData<(Left, Right)>);

        impl<Left: Shape, Right: Shape> Shape for $op<Left, Right> {
            fn bind(matcher: &mut Matcher, node: NodeId) -> bool {
                let mut orders = matcher.orders(node, BinaryOp::$op).into_iter().flatten();
                orders.any(|[a, b]| Left::bind(matcher, a) && Right::bind(matcher, b))
            }

            #[inline(always)]
            fn value(last: f64, inputs: [f64; 3]) -> f64 {
                Left::value(last, inputs) $symbol Right::value(last, inputs)
            }
        }
    )*};
}

operators!(Add +, Subtract -, Multiply *, Divide /);

pub(crate) struct Matcher<'a> {
    emitter: &'a Emitter<'a>,
    own_last: Op,
    inputs: [Instruction; 3],
}

impl Matcher<'_> {
    fn is_last(&self, node: NodeId) -> bool {
        self.emitter.graph[node].op == self.own_last
    }

    fn input(&self, node: NodeId) -> Option<Instruction> {
        self.emitter.leaf(node).filter(|_| !self.is_last(node))
    }

    /// The inputs of a node that this stage computes with `op`, in each order that gives the same result.
    fn orders(&self, node: NodeId, op: BinaryOp) -> [Option<[NodeId; 2]>; 2] {
        match (&self.emitter.graph[node], self.emitter.leaf(node)) {
            (node, None) if node.op == Op::Binary(op) => {
                let (a, b) = (node.inputs[0], node.inputs[1]);
                [Some([a, b]), op.commutes().then_some([b, a])]
            }
            _ => [None; 2],
        }
    }

    /// A term times `sign`, as two factors. Multiplying by 1 or -1 is exact.
    fn term(&self, node: NodeId, sign: f64) -> Option<[Instruction; 2]> {
        if let Some(input) = self.input(node) {
            return Some([input, Instruction::Constant(sign)]);
        }
        let [a, b] = self.orders(node, BinaryOp::Multiply)[0]?;
        match (self.input(a)?, self.input(b)?) {
            (a, Instruction::Constant(factor)) => Some([a, Instruction::Constant(sign * factor)]),
            (a, b) => (sign == 1.0).then_some([a, b]),
        }
    }

    /// Takes the last term off a sum.
    fn without_term(&self, node: NodeId) -> Option<(NodeId, [Instruction; 2])> {
        let signed = |op, sign| self.orders(node, op).into_iter().flatten().map(move |order| (order, sign));
        let mut orders = signed(BinaryOp::Add, 1.0).chain(signed(BinaryOp::Subtract, -1.0));
        orders.find_map(|([rest, term], sign)| Some((rest, self.term(term, sign)?)))
    }

    /// Takes off limits that are constant and in order, as then it does not matter which applies first.
    fn without_clamp(&self, mut node: NodeId) -> (NodeId, Option<[f64; 2]>) {
        let mut clamp = None;
        loop {
            let [low, high] = clamp.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
            let limit = |op| {
                let [inner, limit] = self.orders(node, op)[0]?;
                let limit = self.emitter.graph.constant(limit)?;
                (low < limit && limit < high).then_some((inner, limit))
            };
            (node, clamp) = match (limit(BinaryOp::Max), limit(BinaryOp::Min)) {
                (Some((inner, low)), _) => (inner, Some([low, high])),
                (_, Some((inner, high))) => (inner, Some([low, high])),
                _ => return (node, clamp),
            };
        }
    }
}

impl Scan {
    pub(super) fn recognise(emitter: &Emitter, group: &Group, memory: &mut Memory) -> Option<Scan> {
        let [(root, track)] = group.writes[..] else { return None };
        let own_last = Op::Recall { series: track, lag: 1 };
        let mut matcher = Matcher { emitter, own_last, inputs: [Instruction::Constant(1.0); 3] };
        let (mut node, clamp) = matcher.without_clamp(root);
        let mut terms = Vec::new();
        loop {
            if let Some(&(family, _, run)) = HEADS.iter().find(|(_, bind, _)| bind(&mut matcher, node)) {
                let mut address = |input| memory.leaf(input).expect("an input only pushes");
                let head = matcher.inputs.map(&mut address);
                let terms = terms.into_iter().rev().map(|term: [Instruction; 2]| term.map(&mut address)).collect();
                return Some(Scan { family, run, head, terms, clamp, output: memory.last_output() });
            }
            let (rest, term) = matcher.without_term(node)?;
            terms.push(term);
            node = rest;
        }
    }
}
