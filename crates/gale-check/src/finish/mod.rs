//! The checker's last pass: copies what the channels need into the [`Model`], and makes integers exact where they must be.
//!
//! Outside an index or an integer channel, an integer is a plain double. So the same expression can be needed in two
//! forms. In its exact form each operation gives NaN rather than a wrong number, and the [`Op::Require`] above turns
//! that NaN into an error. A series or a loop variable that is read from an exact place gets an exact twin.

mod scripts;

use foldhash::{HashMap, HashSet};
use gale_graph::history::Keep;
use gale_graph::loops::{FIRST_VARIABLE, Parts, Stamps};
use gale_graph::{BinaryOp, Bits, LoopId, Model, NodeId, Op, Series, SeriesId, UnaryOp};
use gale_syntax::{Problem, with_stack};
use smallvec::SmallVec;

use crate::drafts::Drafts;
use crate::limits;
use crate::script::ScriptDraft;
use crate::values::term::Nodes;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Form {
    Plain,
    Exact,
}

/// Fills in the nodes and series of `model`, whose columns refer to `drafts`.
pub(crate) fn finish(nodes: Nodes, drafts: &Drafts, model: &mut Model) -> Result<(), Problem> {
    model.graph.cues.clone_from(&nodes.graph.cues);
    let mut siblings = vec![Vec::new(); drafts.declarations.len()];
    (0..).zip(&drafts.terms).for_each(|(series, &(declaration, _))| siblings[declaration].push(series));
    let mut copier = Copier::new(&nodes, drafts, model);
    for column in 0..copier.model.columns.len() {
        copier.model.columns[column] = copier.want(copier.model.columns[column], Form::Plain);
    }
    drafts.tests.iter().for_each(|&test| _ = copier.want(test, Form::Plain));
    let mut copied: HashMap<SeriesId, _> = HashMap::default();
    for next in 0.. {
        let Some(&(series, form)) = copier.wanted.get(next as usize) else { break };
        if copied.contains_key(&next) {
            continue;
        }
        // The terms of one declaration are copied together, so that what they share is computed once.
        let declaration = drafts.terms[series as usize].0;
        let (draft, group) = (
            &drafts.declarations[declaration],
            if form == Form::Plain { &siblings[declaration][..] } else { &[series] },
        );
        copier.stamps.renew(0);
        copier.assumed = std::iter::successors(draft.guard, |&guard| nodes.outer_guard(guard)).collect();
        // A lookup in a function that is never called can name a term that does not exist.
        let roots =
            group.iter().filter_map(|&series| Some((series, draft.roots.get(drafts.terms[series as usize].1)?)));
        for (position, (series, &(root, missing))) in roots.enumerate() {
            let start = copier.model.graph.nodes.len() as u32;
            let root = copier.copy(root, form);
            let (name, nodes) = (draft.name.clone(), start..copier.model.graph.nodes.len() as u32);
            let made = Series {
                name,
                root,
                nodes,
                has_sibling: position > 0,
                interval: draft.interval,
                missing,
                keep: Keep::default(),
            };
            copied.insert(copier.want(series, form), ((draft.order, copied.len()), made));
        }
        if copier.is_too_large() {
            return Err(limits::too_large());
        }
    }

    // Series were numbered as they were found. Put them back in the order of their declarations.
    let mut order: Vec<_> = copied.into_iter().collect();
    order.sort_by_key(|(_, (place, _))| *place);
    let mut renumbered = vec![0; order.len()];
    (0..).zip(&order).for_each(|(position, (found, _))| renumbered[*found as usize] = position);
    model.series = order.into_iter().map(|(_, (_, series))| series).collect();
    model.columns.iter_mut().for_each(|series| *series = renumbered[*series as usize]);
    for node in &mut model.graph.nodes {
        if let Op::Present(series) | Op::Lookup { series, .. } = &mut node.op {
            *series = renumbered[*series as usize];
        }
    }
    if model.graph.cues.is_empty() { Ok(()) } else { scripts::finish(&nodes, drafts, model) }
}

struct Copier<'a> {
    nodes: &'a Nodes,
    drafts: &'a Drafts,
    /// The sequence whose formulas are being copied, if it is not series that are.
    script: Option<&'a ScriptDraft>,
    model: &'a mut Model,
    wanted: Vec<(SeriesId, Form)>,
    numbers: HashMap<(SeriesId, Form), SeriesId>,
    /// The copy of each node in each form, and the stamp under which it was made.
    copies: Vec<[(u64, NodeId); 2]>,
    stamps: Stamps,
    /// The guards that hold for the draft being copied.
    assumed: HashSet<NodeId>,
    /// The copy of each loop that is being made, and its form.
    loops: Vec<(LoopId, Form)>,
}

impl<'a> Copier<'a> {
    fn new(nodes: &'a Nodes, drafts: &'a Drafts, model: &'a mut Model) -> Copier<'a> {
        model.graph.mappings.clone_from(&nodes.graph.mappings);
        model.graph.tables.clone_from(&nodes.graph.tables);
        Copier {
            stamps: Stamps::new(&nodes.graph),
            copies: vec![[(0, NodeId(0)); 2]; nodes.graph.nodes.len()],
            loops: vec![(0, Form::Plain); nodes.graph.loop_levels.len()],
            nodes,
            drafts,
            script: None,
            model,
            wanted: Vec::new(),
            assumed: HashSet::default(),
            numbers: HashMap::default(),
        }
    }

    fn is_too_large(&self) -> bool {
        self.model.graph.nodes.len() > limits::EXPANDED_SIZE
    }

    fn want(&mut self, series: SeriesId, form: Form) -> SeriesId {
        *self.numbers.entry((series, form)).or_insert_with(|| {
            self.wanted.push((series, form));
            self.wanted.len() as SeriesId - 1
        })
    }

    fn copy(&mut self, id: NodeId, form: Form) -> NodeId {
        let (stamp, copy) = self.copies[id.index()][form as usize];
        if stamp == self.stamps.of(id) || self.is_too_large() {
            return copy;
        }
        // The library works out its coefficients at length, and each of its series would copy all of that.
        if let (Form::Plain, Some(known), true) =
            (form, self.nodes.knowns[id.index()], self.nodes.origins[id.index()].is_internal)
        {
            return self.add(id, Op::Constant(Bits::of(known)), &[]);
        }
        // A formula cannot read a series, even one that is known.
        if let (Some(_), Some(known)) = (self.script, self.nodes.knowns[id.index()]) {
            let known = if form == Form::Exact { UnaryOp::Whole.one(known) } else { known };
            return self.add(id, Op::Constant(Bits::of(known)), &[]);
        }
        if let Some(&slot) = self.script.and_then(|script| script.slots.get(&id)) {
            let read = self.add(id, Op::Present(slot), &[]);
            let read = if form == Form::Exact { self.add(id, Op::Unary(UnaryOp::Whole), &[read]) } else { read };
            self.copies[id.index()][form as usize] = (self.stamps.of(id), read);
            return read;
        }
        if let Some(&definition) = self.script.and_then(|script| script.inlined.get(&id)) {
            return with_stack(|| self.copy(definition, form));
        }
        if form == Form::Plain {
            let is_done = |id: NodeId| {
                self.copies[id.index()][form as usize].0 == self.stamps.of(id)
                    || self.script.is_some_and(|script| script.slots.contains_key(&id))
            };
            self.nodes.graph.left_spine(id, is_done).into_iter().for_each(|left| _ = self.copy(left, form));
        }
        let copy = with_stack(|| match (self.nodes.graph[id].op, form) {
            (Op::Loop(of), _) => self.repetition(id, of, form),
            (_, Form::Plain) => self.plain(id),
            (_, Form::Exact) => self.exact(id),
        });
        self.copies[id.index()][form as usize] = (self.stamps.of(id), copy);
        copy
    }

    fn plain(&mut self, id: NodeId) -> NodeId {
        let op = match self.nodes.graph[id].op {
            _ if self.assumed.contains(&id) => return self.add(id, Op::Constant(Bits::of(1.0)), &[]),
            Op::Window(window) => {
                self.model.graph.windows.push(self.nodes.graph.windows[window as usize]);
                Op::Window(self.model.graph.windows.len() as u32 - 1)
            }
            op @ Op::Cue(cue) => {
                let script = &self.drafts.scripts[self.nodes.graph.cues[cue as usize].sequence as usize];
                let follows = script.response.is_some() && !self.nodes.graph.has_state(id);
                let more = if follows { script.response.as_slice() } else { &script.captured };
                let inputs = self.nodes.graph[id].inputs.iter().chain(more);
                let inputs: Vec<NodeId> = inputs.map(|&input| self.copy(input, Form::Plain)).collect();
                return self.add(id, op, &inputs);
            }
            Op::Require => return self.push(id, Op::Require, |_| Form::Exact),
            Op::Variable { of, slot } => Op::Variable { of: self.loops[of as usize].0, slot },
            op => self.reading(op, Form::Plain),
        };
        self.push(id, op, |_| Form::Plain)
    }

    fn exact(&mut self, id: NodeId) -> NodeId {
        use BinaryOp::{Add, FloorDivide, Max, Min, Modulo, Multiply, Power, Remainder, Subtract};
        let node = &self.nodes.graph[id];
        match node.op {
            Op::Binary(op @ (Add | Subtract | Multiply | FloorDivide | Remainder | Modulo | Power)) => {
                self.push(id, Op::Exact(op), |_| Form::Exact)
            }
            op @ (Op::Binary(Min | Max) | Op::Unary(UnaryOp::Negate | UnaryOp::Abs)) => {
                self.push(id, op, |_| Form::Exact)
            }
            Op::Choose => self.push(id, Op::Choose, |input| if input == 0 { Form::Plain } else { Form::Exact }),
            Op::Time | Op::Require => self.copy(id, Form::Plain),
            Op::Constant(bits) if !UnaryOp::Whole.one(bits.value()).is_nan() => self.copy(id, Form::Plain),
            op @ Op::Present(_) => {
                let op = self.reading(op, Form::Exact);
                self.push(id, op, |_| Form::Plain)
            }
            op @ Op::Lookup { .. } => {
                // The out-of-bounds value need not be whole.
                let op = self.reading(op, Form::Exact);
                let lookup = self.push(id, op, |_| Form::Plain);
                self.add(id, Op::Unary(UnaryOp::Whole), &[lookup])
            }
            Op::Variable { of, slot }
                if let ((copy, Form::Exact), Some(twin)) = (self.loops[of as usize], self.twin(of, slot)) =>
            {
                self.add(id, Op::Variable { of: copy, slot: twin }, &[])
            }
            Op::Outcome(slot)
                if let Op::Loop(of) = self.nodes.graph[node.inputs[0]].op
                    && let Some(twin) = self.twin(of, slot) =>
            {
                self.push(id, Op::Outcome(twin), |_| Form::Exact)
            }
            _ => {
                let plain = self.copy(id, Form::Plain);
                self.add(id, Op::Unary(UnaryOp::Whole), &[plain])
            }
        }
    }

    /// The slot of an integer variable's twin. In a loop's exact form, the twins come after all the plain variables.
    fn twin(&self, of: LoopId, slot: u32) -> Option<u32> {
        let (variables, integers) = &self.nodes.loop_variables[of as usize];
        let position = integers.binary_search(&(slot.checked_sub(FIRST_VARIABLE)? as usize)).ok()?;
        Some(FIRST_VARIABLE + (variables + position) as u32)
    }

    fn repetition(&mut self, id: NodeId, of: LoopId, form: Form) -> NodeId {
        let (parts, level) = (Parts::of(&self.nodes.graph[id].inputs), self.nodes.graph.loop_levels[of as usize]);
        let twins = if form == Form::Exact { &self.nodes.loop_variables[of as usize].1[..] } else { &[] };
        let with_twins = |copier: &mut Self, plain: &[NodeId]| -> Vec<NodeId> {
            let forms =
                plain.iter().map(|&node| (node, Form::Plain)).chain(twins.iter().map(|&at| (plain[at], Form::Exact)));
            forms.map(|(node, form)| copier.copy(node, form)).collect()
        };
        let (limit, starts) = (self.copy(parts.limit, Form::Plain), with_twins(self, parts.starts));
        let copy = self.model.graph.new_loop(level);
        self.loops[of as usize] = (copy, form);
        let outer = self.stamps.renew(level);
        let (goes_on, nexts) = (self.copy(parts.goes_on, Form::Plain), with_twins(self, parts.nexts));
        self.stamps.restore(level, outer);
        self.add(id, Op::Loop(copy), &Parts { limit, starts: &starts, goes_on, nexts: &nexts }.inputs())
    }

    /// Points an operation that reads a series at the given form of it.
    fn reading(&mut self, mut op: Op, form: Form) -> Op {
        if let Op::Present(series) | Op::Lookup { series, .. } = &mut op {
            *series = self.want(*series, form);
        }
        op
    }

    fn push(&mut self, original: NodeId, op: Op, form_of_input: fn(usize) -> Form) -> NodeId {
        let inputs = self.nodes.graph[original].inputs.iter().enumerate();
        let inputs: SmallVec<[NodeId; 4]> =
            inputs.map(|(position, &input)| self.copy(input, form_of_input(position))).collect();
        self.add(original, op, &inputs)
    }

    fn add(&mut self, original: NodeId, op: Op, inputs: &[NodeId]) -> NodeId {
        self.model.origins.push(self.nodes.origins[original.index()]);
        self.model.graph.push(op, inputs)
    }
}
