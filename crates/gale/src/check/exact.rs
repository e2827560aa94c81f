//! The checker's last pass: copies what the channels need into the [`Model`], and makes integers exact where they must be.
//!
//! Outside an index or an integer channel, an integer is a plain double. So the same expression can be needed in two
//! forms. In its exact form each operation gives NaN rather than a wrong number, and the [`Op::Require`] above turns
//! that NaN into an error. A series that is read from an exact place gets an exact twin.

use foldhash::{HashMap, HashMapExt};
use gale_syntax::with_stack;
use smallvec::SmallVec;

use super::term::Draft;
use crate::graph::{BinaryOp, Model, NodeId, Op, Series, SeriesId, UnaryOp};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Form {
    Plain,
    Exact,
}

/// Fills in the nodes and series of `model`, whose columns refer to `drafted`.
pub(super) fn finish(draft: Draft, drafted: &[Series], model: &mut Model) {
    let mut copier =
        Copier { draft: &draft, model, wanted: Vec::new(), numbers: HashMap::new(), copies: HashMap::new() };
    for column in 0..copier.model.columns.len() {
        copier.model.columns[column] = copier.want(copier.model.columns[column], Form::Plain);
    }
    let mut copied = Vec::new();
    while let Some(&(id, form)) = copier.wanted.get(copied.len()) {
        let start = copier.model.graph.nodes.len() as u32;
        copier.copies = HashMap::new();
        let root = copier.copy(drafted[id as usize].root, form);
        let nodes = start..copier.model.graph.nodes.len() as u32;
        copied.push(Series { root, nodes, ..drafted[id as usize].clone() });
    }

    // Series were numbered as they were found. Put them back in the order of their declarations.
    let mut order: Vec<usize> = (0..copied.len()).collect();
    order.sort_by_key(|&found| copier.wanted[found]);
    let mut renumbered = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &found)| renumbered[found] = position as SeriesId);
    model.series = order.iter().map(|&found| copied[found].clone()).collect();
    model.columns.iter_mut().for_each(|series| *series = renumbered[*series as usize]);
    for node in &mut model.graph.nodes {
        if let Op::Present(series) | Op::Lookup { series, .. } = &mut node.op {
            *series = renumbered[*series as usize];
        }
    }
    model.graph.tables = draft.graph.tables;
}

struct Copier<'a> {
    draft: &'a Draft,
    model: &'a mut Model,
    wanted: Vec<(SeriesId, Form)>,
    numbers: HashMap<(SeriesId, Form), SeriesId>,
    /// The copies made for the current series.
    copies: HashMap<(NodeId, Form), NodeId>,
}

impl Copier<'_> {
    fn want(&mut self, series: SeriesId, form: Form) -> SeriesId {
        *self.numbers.entry((series, form)).or_insert_with(|| {
            self.wanted.push((series, form));
            self.wanted.len() as SeriesId - 1
        })
    }

    fn copy(&mut self, id: NodeId, form: Form) -> NodeId {
        if let Some(&copy) = self.copies.get(&(id, form)) {
            return copy;
        }
        let copy = with_stack(|| if form == Form::Exact { self.exact(id) } else { self.plain(id) });
        self.copies.insert((id, form), copy);
        copy
    }

    fn plain(&mut self, id: NodeId) -> NodeId {
        match self.draft.graph[id].op {
            Op::Require => self.push(id, Op::Require, |_| Form::Exact),
            op => {
                let op = self.reading(op, Form::Plain);
                self.push(id, op, |_| Form::Plain)
            }
        }
    }

    fn exact(&mut self, id: NodeId) -> NodeId {
        use BinaryOp::{Add, FloorDivide, Max, Min, Modulo, Multiply, Power, Remainder, Subtract};
        match self.draft.graph[id].op {
            Op::Binary(op @ (Add | Subtract | Multiply | FloorDivide | Remainder | Modulo | Power)) => {
                self.push(id, Op::Exact(op), |_| Form::Exact)
            }
            op @ (Op::Binary(Min | Max) | Op::Unary(UnaryOp::Negate | UnaryOp::Abs)) => {
                self.push(id, op, |_| Form::Exact)
            }
            Op::Choose => self.push(id, Op::Choose, |input| if input == 0 { Form::Plain } else { Form::Exact }),
            Op::Time | Op::Require => self.copy(id, Form::Plain),
            op @ Op::Present(_) => {
                let op = self.reading(op, Form::Exact);
                self.push(id, op, |_| Form::Plain)
            }
            op @ Op::Lookup { .. } => {
                // The out-of-bounds value need not be whole.
                let op = self.reading(op, Form::Exact);
                let lookup = self.push(id, op, |_| Form::Plain);
                self.whole(id, lookup)
            }
            Op::Constant(bits) if !UnaryOp::Whole.one(bits.value()).is_nan() => self.copy(id, Form::Plain),
            _ => {
                let plain = self.copy(id, Form::Plain);
                self.whole(id, plain)
            }
        }
    }

    /// Points an operation that reads a series at the given form of it.
    fn reading(&mut self, mut op: Op, form: Form) -> Op {
        if let Op::Present(series) | Op::Lookup { series, .. } = &mut op {
            *series = self.want(*series, form);
        }
        op
    }

    fn push(&mut self, original: NodeId, op: Op, form_of_input: fn(usize) -> Form) -> NodeId {
        let inputs = self.draft.graph[original].inputs.iter().enumerate();
        let inputs: SmallVec<[NodeId; 4]> =
            inputs.map(|(position, &input)| self.copy(input, form_of_input(position))).collect();
        self.model.spans.push(self.draft.spans[original.index()]);
        self.model.graph.push(op, &inputs)
    }

    fn whole(&mut self, original: NodeId, input: NodeId) -> NodeId {
        self.model.spans.push(self.draft.spans[original.index()]);
        self.model.graph.push(Op::Unary(UnaryOp::Whole), &[input])
    }
}
