//! Builds the checked tree. A [`Term`] is a handle to a node, with operators, so that formulas read as formulas.

use std::cell::{Cell, Ref, RefCell};
use std::ops::{Add, Div, Mul, Neg, Not, Sub};

use foldhash::{HashMap, HashSet};
use gale_graph::arithmetic::EXACT_LIMIT;
use gale_graph::calendar::Field;
use gale_graph::cue::Cue;
use gale_graph::mapping::{Input, Mapping};
use gale_graph::table::{Table, rank};
use gale_graph::window::{Plan, Statistic};
use gale_graph::{BinaryOp, Bits, Graph, LoopId, NodeId, Op, Origin, UnaryOp};
use gale_math::random::{UNIFORM, call_key};
use gale_math::{Binary, Unary};
use gale_syntax::Span;

use crate::fraction::{Fraction, rounded};
use crate::source::is_in_library;

#[derive(Default)]
pub(crate) struct Builder {
    nodes: RefCell<Nodes>,
    /// The source that new nodes are credited to.
    origin: Cell<Origin>,
}

/// What the checker knows of a node besides its operation.
#[derive(Clone)]
pub(crate) enum Note {
    /// A constant, before it was rounded.
    Exactly(Fraction),
    /// A name for the value of that node.
    Names(NodeId),
    /// What `$t` is in a segment or a `restart`.
    Step,
    /// The time since a cycle began.
    Clock,
    /// The step times a frequency, written there, that bends.
    Swept(Span),
    /// `missing` itself.
    Missing,
    Read(Read),
}

/// An input's value at the step of some clock.
#[derive(Clone, Copy)]
pub(crate) struct Read {
    pub column: (usize, usize),
    pub step: NodeId,
    pub mapping: Op,
    /// For text, the table of its codes.
    pub codes: Option<Op>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum MappingKey {
    Missing,
    Input(usize),
    Field(Field),
    Date,
}

/// The nodes made so far, used or not.
#[derive(Default)]
pub(crate) struct Nodes {
    pub graph: Graph,
    pub origins: Vec<Origin>,
    pub knowns: Vec<Option<f64>>,
    /// Whether each is made of keys and constants alone, and so is the same at every step.
    pub are_steady: Vec<bool>,
    pub notes: HashMap<NodeId, Note>,
    mappings: HashMap<MappingKey, u32>,
    /// For each loop, how many variables it has, and which are integers.
    pub loop_variables: Vec<(usize, Vec<usize>)>,
}

impl Nodes {
    /// The guard around a guard, which is always `outer.and(condition)` unless it is known.
    pub(crate) fn outer_guard(&self, guard: NodeId) -> Option<NodeId> {
        self.graph[guard].inputs.first().copied().filter(|outer| self.knowns[outer.index()].is_none())
    }

    /// Whether any of these depends on a variable of a loop that is still being checked, the first of which starts at `start`.
    pub(crate) fn depend_on_round(&self, mut ids: Vec<NodeId>, start: usize) -> bool {
        let mut seen = HashSet::default();
        while let Some(id) = ids.pop() {
            match self.graph[id].op {
                _ if id.index() < start || !seen.insert(id) => {}
                Op::Variable { of, .. } if self.is_unfinished(of) => return true,
                _ => ids.extend(&self.graph[id].inputs),
            }
        }
        false
    }

    /// Whether a loop is still being checked.
    pub(crate) fn is_unfinished(&self, of: LoopId) -> bool {
        self.loop_variables[of as usize].0 == 0
    }

    /// The node that a name, or a name for a name, stands for.
    pub(crate) fn behind_names(&self, mut id: NodeId) -> NodeId {
        while let Some(&Note::Names(named)) = self.notes.get(&id) {
            id = named;
        }
        id
    }
}

impl Builder {
    pub(crate) fn node<'a>(&'a self, op: Op, inputs: &[Term<'a>]) -> Term<'a> {
        let mut nodes = self.nodes.borrow_mut();
        let known = nodes.graph.fold(op, |position| inputs[position].known);
        let may_be_rounded = known.is_some_and(|value| {
            value.is_nan() || value.abs() >= EXACT_LIMIT || inputs.iter().any(|input| input.may_be_rounded)
        });
        let ids: smallvec::SmallVec<[NodeId; 4]> = inputs.iter().map(|input| input.id).collect();
        let is_pure = op.is_arithmetic() || matches!(op, Op::Choose | Op::Table(_) | Op::Key { .. } | Op::Constant(_));
        let is_steady = is_pure && ids.iter().all(|id| nodes.are_steady[id.index()]);
        nodes.are_steady.push(is_steady);
        nodes.knowns.push(known);
        nodes.origins.push(self.origin.get());
        Term { builder: self, id: nodes.graph.push(op, &ids), known, may_be_rounded }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.borrow().origins.len()
    }

    pub(crate) fn origin(&self) -> Origin {
        self.origin.get()
    }

    pub(crate) fn point_at(&self, span: Span) {
        // What the library computes is credited to the user's call of it.
        let outer = self.origin.get();
        self.origin.set(if is_in_library(span) {
            Origin { is_internal: true, ..outer }
        } else {
            Origin { span, is_internal: false, ..outer }
        });
    }

    pub(crate) fn pointing_at<R>(&self, span: Span, build: impl FnOnce() -> R) -> R {
        let outer = self.origin.get();
        self.point_at(span);
        let result = build();
        self.origin.set(outer);
        result
    }

    /// Notes that a function is being called, and gives what [`leave_call`](Self::leave_call) needs.
    pub(crate) fn enter_call(&self, span: Span) -> Origin {
        let outer = self.origin.get();
        if !is_in_library(span) {
            self.origin.set(Origin { span, call: outer.call.or(Some(span)), is_internal: false });
        }
        outer
    }

    pub(crate) fn leave_call(&self, outer: Origin) {
        self.origin.set(outer);
    }

    pub(crate) fn new_loop(&self, level: usize) -> LoopId {
        let mut nodes = self.nodes.borrow_mut();
        nodes.loop_variables.push(Default::default());
        nodes.graph.new_loop(level)
    }

    pub(crate) fn finish_loop<'a>(&'a self, id: LoopId, are_integers: &[bool], inputs: &[Term<'a>]) -> Term<'a> {
        let integers = (0..are_integers.len()).filter(|&position| are_integers[position]).collect();
        self.nodes.borrow_mut().loop_variables[id as usize] = (are_integers.len(), integers);
        self.node(Op::Loop(id), inputs)
    }

    pub(crate) fn constant(&self, value: f64) -> Term<'_> {
        self.node(Op::Constant(Bits::of(value)), &[])
    }

    pub(crate) fn key(&self, number: u32, range: [f64; 2], is_whole: bool) -> Term<'_> {
        self.node(Op::Key { number, is_whole }, &range.map(|end| self.constant(end)))
    }

    pub(crate) fn fraction(&self, exact: Fraction) -> Term<'_> {
        self.constant(rounded(&exact)).noted(Note::Exactly(exact))
    }

    /// The operation of a mapping. Those with one key are the same, so that the optimiser can share their nodes.
    pub(crate) fn mapping(&self, key: Option<MappingKey>, mapping: Mapping) -> Op {
        let Nodes { graph, mappings, .. } = &mut *self.nodes.borrow_mut();
        let next = graph.mappings.len() as u32;
        let number = key.map_or(next, |key| *mappings.entry(key).or_insert(next));
        graph.mappings.extend((number == next).then_some(mapping));
        Op::Mapping(number)
    }

    pub(crate) fn missing(&self) -> Term<'_> {
        let op = self.mapping(Some(MappingKey::Missing), Mapping::Input(Input::missing()));
        self.node(op, &[self.constant(0.0)]).noted(Note::Missing)
    }

    /// Whether a term is one of some whole numbers.
    pub(crate) fn is_among<'a>(&'a self, term: Term<'a>, numbers: &[f64]) -> Term<'a> {
        let edges = numbers.iter().flat_map(|&number| [(rank(number), 1.0), (rank(number + 0.5), 0.0)]);
        let pieces: std::collections::BTreeMap<u64, f64> = edges.chain([(0, 0.0)]).collect();
        let (starts, values) = pieces.into_iter().unzip();
        self.node(self.add_table(Table::new(starts, values)), &[term])
    }

    /// The operation that picks one of some constants by its position.
    pub(crate) fn table(&self, values: Vec<f64>) -> Op {
        self.add_table(Table::new(Vec::new(), values))
    }

    fn add_table(&self, table: Table) -> Op {
        let tables = &mut self.nodes.borrow_mut().graph.tables;
        tables.push(table);
        Op::Table(tables.len() as u32 - 1)
    }

    pub(crate) fn cue<'a>(&'a self, cue: Cue, inputs: [Term<'a>; 2]) -> Term<'a> {
        let number = self.nodes().graph.cues.len() as u32;
        self.nodes.borrow_mut().graph.cues.push(cue);
        self.node(Op::Cue(number), &inputs)
    }

    /// Ends, before a segment, the scope of each of a sequence's cues from `first` on that is still open.
    pub(crate) fn close_cues(&self, first: usize, sequence: u32, end: u32) {
        for cue in self.nodes.borrow_mut().graph.cues[first..].iter_mut().filter(|cue| cue.sequence == sequence) {
            cue.segments.end = cue.segments.end.min(end);
        }
    }

    /// A node that has been made already.
    pub(crate) fn term(&self, id: NodeId) -> Term<'_> {
        let known = self.nodes().knowns[id.index()];
        Term {
            builder: self,
            id,
            known,
            may_be_rounded: known.is_some_and(|known| known.is_nan() || known.abs() >= EXACT_LIMIT),
        }
    }

    pub(crate) fn window<'a>(&'a self, statistic: Statistic, value: Term<'a>, length: Term<'a>) -> Term<'a> {
        let number = self.nodes().graph.windows.len() as u32;
        self.nodes.borrow_mut().graph.windows.push(Plan { statistic, longest: 0 });
        self.node(Op::Window(number), &[value, length, self.time()])
    }

    /// Makes nodes that no warning is about.
    pub(crate) fn internally<R>(&self, build: impl FnOnce() -> R) -> R {
        let outer = self.origin.replace(Origin { is_internal: true, ..self.origin.get() });
        let result = build();
        self.origin.set(outer);
        result
    }

    pub(crate) fn nodes(&self) -> Ref<'_, Nodes> {
        self.nodes.borrow()
    }

    pub(crate) fn time(&self) -> Term<'_> {
        self.node(Op::Time, &[])
    }

    pub(crate) fn take(&self) -> Nodes {
        self.nodes.take()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    pub builder: &'a Builder,
    pub id: NodeId,
    /// Its value, if that is the same at every step. The tree itself is not folded.
    pub known: Option<f64>,
    /// It is known, but its exact form might fail, so the number cannot stand in for it.
    pub may_be_rounded: bool,
}

/// A term, or a number that stands for one.
pub(crate) trait IntoTerm<'a> {
    fn into_term(self, builder: &'a Builder) -> Term<'a>;
}

impl<'a> IntoTerm<'a> for Term<'a> {
    fn into_term(self, _: &'a Builder) -> Term<'a> {
        self
    }
}

impl<'a> IntoTerm<'a> for f64 {
    fn into_term(self, builder: &'a Builder) -> Term<'a> {
        builder.constant(self)
    }
}

macro_rules! methods {
    (unary { $($unary:ident $unary_op:ident),* } binary { $($binary:ident $binary_op:ident),* }) => {
        $(pub(crate) fn $unary(self) -> Term<'a> {
            self.unary(UnaryOp::$unary_op)
        })*

        $(pub(crate) fn $binary(self, other: impl IntoTerm<'a>) -> Term<'a> {
            self.binary(BinaryOp::$binary_op, other)
        })*
    };
}

impl<'a> Term<'a> {
    /// This term, which has the same value as another.
    pub(crate) fn known_as(self, other: Term<'a>) -> Term<'a> {
        self.builder.nodes.borrow_mut().knowns[self.id.index()] = other.known;
        Term { id: self.id, ..other }
    }

    pub(crate) fn noted(self, note: Note) -> Term<'a> {
        self.builder.nodes.borrow_mut().notes.insert(self.id, note);
        self
    }

    /// The note on the node that it stands for.
    pub(crate) fn note(self) -> Option<Note> {
        let nodes = self.builder.nodes();
        nodes.notes.get(&nodes.behind_names(self.id)).cloned()
    }

    pub(crate) fn is_missing(self) -> bool {
        matches!(self.note(), Some(Note::Missing))
    }

    /// Whether it differs between members, but not between steps.
    pub(crate) fn is_of_keys(self) -> bool {
        self.known.is_none() && self.builder.nodes().are_steady[self.id.index()]
    }

    /// One number that stands for both this round and the one around it.
    pub(crate) fn mixed_with(self, outer: Option<Term<'a>>) -> Term<'a> {
        let Some(outer) = outer else { return self };
        let zero = self.builder.constant(0.0);
        self.builder.node(Op::Draw { sampler: &UNIFORM, key: call_key("", 0) }, &[self, outer, zero, zero])
    }

    pub(crate) fn unary(self, op: UnaryOp) -> Term<'a> {
        self.builder.node(Op::Unary(op), &[self])
    }

    pub(crate) fn binary(self, op: BinaryOp, other: impl IntoTerm<'a>) -> Term<'a> {
        self.builder.node(Op::Binary(op), &[self, other.into_term(self.builder)])
    }

    pub(crate) fn apply(self, kernel: &'static Unary) -> Term<'a> {
        self.builder.node(Op::Function(kernel), &[self])
    }

    pub(crate) fn apply2(self, kernel: &'static Binary, other: Term<'a>) -> Term<'a> {
        self.builder.node(Op::Function2(kernel), &[self, other])
    }

    methods! {
        unary { abs Abs, sqrt Sqrt, floor Floor, ceil Ceil, round Round, sign Sign }
        binary {
            min Min, max Max, pow Power, modulo Modulo,
            equals Equal, differs NotEqual, below Less, at_most LessOrEqual
        }
    }

    pub(crate) fn above(self, other: impl IntoTerm<'a>) -> Term<'a> {
        other.into_term(self.builder).below(self)
    }

    pub(crate) fn at_least(self, other: impl IntoTerm<'a>) -> Term<'a> {
        other.into_term(self.builder).at_most(self)
    }

    /// `then` where this condition holds, and `otherwise` elsewhere.
    pub(crate) fn choose(self, then: impl IntoTerm<'a>, otherwise: impl IntoTerm<'a>) -> Term<'a> {
        self.builder.node(Op::Choose, &[self, otherwise.into_term(self.builder), then.into_term(self.builder)])
    }

    /// As [`choose`](Self::choose), but with no trace of the rare case if this is known to hold.
    pub(crate) fn settle(self, usual: Term<'a>, rare: impl FnOnce() -> Term<'a>) -> Term<'a> {
        if self.known == Some(1.0) { usual } else { self.choose(usual, rare()) }
    }

    /// The term at this position, which is always a valid one.
    pub(crate) fn pick(self, terms: &[Term<'a>]) -> Term<'a> {
        self.builder.node(Op::Choose, &[&[self], terms].concat())
    }

    /// `other` is evaluated only where it matters.
    pub(crate) fn and(self, other: Term<'a>) -> Term<'a> {
        self.choose(other, 0.0)
    }

    pub(crate) fn or(self, other: Term<'a>) -> Term<'a> {
        self.choose(1.0, other)
    }

    pub(crate) fn is_finite(self) -> Term<'a> {
        self.abs().below(f64::INFINITY)
    }

    /// This integer, computed exactly. The run stops where it cannot be.
    pub(crate) fn required(self) -> Term<'a> {
        self.builder.node(Op::Require, &[self])
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $op:ident),*) => {$(
        impl<'a, Other: IntoTerm<'a>> $operator<Other> for Term<'a> {
            type Output = Term<'a>;

            fn $method(self, other: Other) -> Term<'a> {
                self.binary(BinaryOp::$op, other)
            }
        }

        impl<'a> $operator<Term<'a>> for f64 {
            type Output = Term<'a>;

            fn $method(self, other: Term<'a>) -> Term<'a> {
                other.builder.constant(self).binary(BinaryOp::$op, other)
            }
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl<'a> Neg for Term<'a> {
    type Output = Term<'a>;

    fn neg(self) -> Term<'a> {
        self.unary(UnaryOp::Negate)
    }
}

impl<'a> Not for Term<'a> {
    type Output = Term<'a>;

    fn not(self) -> Term<'a> {
        self.equals(0.0)
    }
}
