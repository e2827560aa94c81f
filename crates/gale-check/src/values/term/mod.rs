//! Builds the checked tree.

mod handle;

use std::cell::{Cell, Ref, RefCell};

use foldhash::{HashMap, HashSet};
use gale_graph::arithmetic::EXACT_LIMIT;
use gale_graph::calendar::Field;
use gale_graph::cue::Cue;
use gale_graph::mapping::{Input, Mapping};
use gale_graph::table::{Table, rank};
use gale_graph::text::Letters;
use gale_graph::window::{Plan, Statistic};
use gale_graph::{Bits, Graph, LoopId, NodeId, Op, Origin};
use gale_syntax::Span;

use super::rational::Rationals;
use crate::fraction::{Fraction, has_pi, rounded};
use crate::source::is_in_library;
pub(crate) use handle::Term;

pub(crate) struct Builder {
    nodes: RefCell<Nodes>,
    /// The source that new nodes are credited to.
    origin: Cell<Origin>,
    /// There are some only in exact mode.
    pub rationals: Option<RefCell<Rationals>>,
}

/// What the checker knows of a node besides its operation.
#[derive(Clone)]
pub(crate) enum Note {
    /// A constant, before it was rounded.
    Exactly(Fraction),
    /// A name for the value of that node.
    Names(NodeId),
    /// A sequence's slot, which is set to that node each time it is reached.
    Holds(NodeId),
    /// A field of the calendar.
    Field,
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
    Letters,
}

/// The nodes made so far, used or not.
#[derive(Default)]
pub(crate) struct Nodes {
    pub graph: Graph,
    pub origins: Vec<Origin>,
    pub knowns: Vec<Option<f64>>,
    /// Whether each is made of keys and constants alone, and so is the same at every step.
    pub are_steady: Vec<bool>,
    /// Only for WebAssembly: the longest chain of operations below each that is not known, and below any.
    heights: Vec<usize>,
    pub height: usize,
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
    pub(crate) fn new(is_exact: bool) -> Builder {
        Builder { nodes: RefCell::default(), origin: Cell::default(), rationals: is_exact.then(RefCell::default) }
    }

    pub(crate) fn node<'a>(&'a self, op: Op, inputs: &[Term<'a>]) -> Term<'a> {
        let term = self.plain_node(op, inputs);
        let Some(rationals) = &self.rationals else { return term };
        let ids: Vec<NodeId> = inputs.iter().map(|input| input.id).collect();
        let exact = rationals.borrow_mut().fold(op, &ids, term.known, self.origin.get());
        match exact {
            Some(exact) if inputs.is_empty() => term.being(Some(exact)),
            Some(exact) => self.double(rounded(&exact)).being(Some(exact)),
            None => term,
        }
    }

    /// A constant that is not exact, even if it is whole.
    pub(crate) fn double(&self, value: f64) -> Term<'_> {
        self.plain_node(Op::Constant(Bits::of(value)), &[])
    }

    fn plain_node<'a>(&'a self, op: Op, inputs: &[Term<'a>]) -> Term<'a> {
        let mut nodes = self.nodes.borrow_mut();
        let known = nodes.graph.fold(op, |position| inputs[position].known);
        let may_be_rounded = known.is_some_and(|value| {
            value.is_nan() || value.abs() >= EXACT_LIMIT || inputs.iter().any(|input| input.may_be_rounded)
        });
        let ids: smallvec::SmallVec<[NodeId; 4]> = inputs.iter().map(|input| input.id).collect();
        let is_pure = op.is_arithmetic() || matches!(op, Op::Choose | Op::Table(_) | Op::Key { .. } | Op::Constant(_));
        let is_steady = is_pure && ids.iter().all(|id| nodes.are_steady[id.index()]);
        nodes.are_steady.push(is_steady);
        if cfg!(target_family = "wasm") {
            let below = ids.iter().filter(|_| known.is_none()).map(|id| nodes.heights[id.index()] + 1);
            let height = below.max().unwrap_or(0);
            nodes.heights.push(height);
            nodes.height = nodes.height.max(height);
        }
        nodes.knowns.push(known);
        nodes.origins.push(self.origin.get());
        Term { builder: self, id: nodes.graph.push(op, &ids), known, may_be_rounded }
    }

    /// Makes a test the 0 that it gives, with no effect.
    pub(crate) fn call_off(&self, test: NodeId) {
        let node = &mut self.nodes.borrow_mut().graph.nodes[test.index()];
        (node.op, node.inputs) = (Op::Constant(Bits::of(0.0)), Default::default());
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
        let rationals = self.rationals.as_ref().filter(|_| !has_pi(&exact));
        let rational = rationals.and_then(|rationals| rationals.borrow_mut().kept(exact.clone()));
        self.double(rounded(&exact)).being(rational).noted(Note::Exactly(exact))
    }

    /// Gives the mapping of letters its texts, once those are all known.
    pub(crate) fn spell(&self, texts: &[String]) {
        let Nodes { graph, mappings, .. } = &mut *self.nodes.borrow_mut();
        if let Some(&number) = mappings.get(&MappingKey::Letters) {
            graph.mappings[number as usize] = Mapping::Letters(Letters::of(texts));
        }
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

    /// How many of some ascending numbers are at most a term.
    pub(crate) fn count_up_to<'a>(&'a self, term: Term<'a>, numbers: &[f64]) -> Term<'a> {
        let edges = numbers.iter().zip(1..).map(|(&number, count)| (rank(number), f64::from(count)));
        let pieces: std::collections::BTreeMap<u64, f64> = [(0, 0.0)].into_iter().chain(edges).collect();
        let (starts, values) = pieces.into_iter().unzip();
        self.node(self.add_table(Table::new(starts, values)), &[term])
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
