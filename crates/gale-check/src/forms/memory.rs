//! Memory. Whatever has a past becomes a series of its own, which runs at every step, so the engines see nothing new.

use gale_graph::arithmetic::truth;
use gale_graph::{NodeId, Op};
use gale_syntax::ast::Expr;
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::drafts::Draft;
use crate::scope::Ahead;
use crate::values::term::Note;
use crate::values::{Shape, Sort, Spanned, Term, Value};

pub(super) fn ids(value: &Value) -> Vec<NodeId> {
    let mut ids = Vec::new();
    value.map_terms(&mut |term, _| {
        ids.push(term.id);
        term
    });
    ids
}

impl<'a> Checker<'a> {
    /// The value of a lookup that is out of bounds.
    pub(super) fn missing(&self, sort: Sort) -> f64 {
        let out_of_bounds = if self.scope.is_library { 0.0 } else { self.options.out_of_bounds };
        match sort {
            Sort::Text | Sort::Part => 0.0,
            Sort::Condition => truth(out_of_bounds != 0.0),
            _ => out_of_bounds,
        }
    }

    /// Makes a series of each term of a value, and gives the value as others then read it.
    pub(crate) fn draft(&mut self, number: usize, value: &Value<'a>, interval: u64) -> Value<'a> {
        let playing = self.clock().and_then(|clock| clock.playing);
        let (builder, mut roots) = (self.builder, Vec::new());
        let named = value.map_terms(&mut |term, sort| {
            // In a segment, it rests while that is not playing.
            roots.push((playing.map_or(term, |playing| playing.choose(term, 0.0)).id, self.missing(sort)));
            if term.is_of_keys() {
                return term;
            }
            let drafts = &mut self.globals.drafts;
            let named = match term.known {
                Some(constant) if !term.may_be_rounded => builder.constant(constant),
                _ => builder.node(Op::Present(drafts.series(number, roots.len() - 1)), &[]).known_as(term),
            };
            if interval == 1 || term.known.is_some() { named.noted(Note::Names(term.id)) } else { named }
        });
        let owner = &self.globals.all[self.context.global];
        let name = if number == self.context.global {
            owner.name.to_owned()
        } else {
            format!("{}/{}", owner.name, number + 1 - self.globals.all.len())
        };
        let guard = self.context.guard.filter(|guard| guard.known.is_none()).map(|guard| guard.id);
        // Each draft makes a node, so the count of those tells which came first.
        let order = (self.context.delays, builder.constant(0.0).id.index());
        self.globals.drafts.declarations[number] = Draft { name, interval, roots, order, guard };
        named
    }

    /// Whether a value can have a series of its own.
    pub(crate) fn can_remember(&mut self, value: &Value<'a>, span: Span) -> bool {
        let problem = match Shape::of(value) {
            _ if let Value::Range(range) = value.plain() => crate::limits::list_too_long(range.count, span),
            shape if shape.join(&shape).is_none() => Problem::error("a function has no past")
                .at(span, "this needs one")
                .help("call it, so that its result is remembered"),
            _ if self.context.loops > 0
                && self.builder.nodes().depend_on_round(ids(value), self.context.loop_start) =>
            {
                Problem::error("a memory cannot depend on a loop's variable, or on a draw in a loop")
                    .at(span, "this would need a past for each round")
                    .help("name it with `let` outside the loop or `ode`, or give each round its own, as in `sum(transform(1..4, k -> cumsum(k)))`")
            }
            _ => return self.afford(8 + value.size(), span),
        };
        self.report(problem);
        false
    }

    /// The draft that holds the past of a value.
    pub(crate) fn memory(&mut self, value: &Value<'a>, span: Span) -> Option<usize> {
        let key = (ids(value), self.context.delays, self.context.clock, self.scope.is_library);
        if let Some(&draft) = self.memories.get(&key) {
            return Some(draft);
        }
        if !self.can_remember(value, span) {
            return None;
        }
        let draft = self.globals.drafts.reserve();
        self.draft(draft, value, 1);
        Some(*self.memories.entry(key).or_insert(draft))
    }

    /// A value as it is read from a series of its own, which is computed every `interval` steps.
    pub(crate) fn sampled(&mut self, value: &Value<'a>, interval: u64, span: Span) -> Option<Value<'a>> {
        let draft = self.can_remember(value, span).then(|| self.globals.drafts.reserve())?;
        Some(self.draft(draft, value, interval))
    }

    /// A value as it was when a condition last held. That must be at step 0, or else before anything reads it.
    pub(crate) fn held(&mut self, value: &Value<'a>, condition: Term<'a>, span: Span) -> Option<Value<'a>> {
        let (builder, draft, mut components) = (self.builder, self.globals.drafts.reserve(), 0..);
        let held = value.map_terms(&mut |term, _| {
            let series = self.globals.drafts.series(draft, components.next().unwrap_or(0));
            let last = || builder.node(Op::Lookup { series, sees_present: false }, &[builder.time() - 1.0]);
            if term.known.is_some() { term } else { condition.choose(term, last()) }
        });
        self.can_remember(&held, span).then(|| self.draft(draft, &held, 1))
    }

    /// Checks what `prev` is given.
    pub(super) fn delayed(&mut self, expr: &'a Expr) -> Spanned<'a> {
        let outer = self.scope.sees_ahead.replace(self.frames.len());
        self.context.delays += 1;
        let found = self.spanned(expr);
        self.context.delays -= 1;
        self.scope.sees_ahead = outer;
        found
    }

    /// `prev(value, start)`. The value's series comes after all that it can name, since only its past is read.
    pub(crate) fn previous(&mut self, value: &Spanned<'a>, start: Spanned<'a>, span: Span) -> Value<'a> {
        if value.value.is_unknown() {
            return start.value.running();
        }
        let (builder, shape, terms) = (self.builder, Shape::of(&value.value), ids(&value.value));
        builder.point_at(span);
        let before = (builder.time() - 1.0).required();
        let series =
            |id: &NodeId| if let Op::Present(series) = builder.nodes().graph[*id].op { Some(series) } else { None };
        let past = match terms.iter().map(series).collect::<Option<Vec<_>>>() {
            // A name has its series already.
            Some(series) if !self.is_never_reached() && shape != Shape::Function => {
                let mut series = series.into_iter();
                shape.build(&mut |_| {
                    builder.node(Op::Lookup { series: series.next().unwrap_or(0), sees_present: false }, &[before])
                })
            }
            _ => {
                self.context.delays += 1;
                let draft = self.memory(value.value.plain(), span);
                self.context.delays -= 1;
                let Some(draft) = draft else { return self.unknown() };
                self.past(draft, &shape, before, false)
            }
        };
        let is_later: Term = self.time().above(0.0);
        let start = self.spread_like(start.value, &past).at(start.span);
        self.first_of(&[is_later], vec![past.at(value.span), start], "`prev`").running()
    }

    /// The record of a local that is used before its declaration.
    pub(super) fn ahead(&mut self, frame: usize, position: usize) -> Ahead {
        let drafts = &mut self.globals.drafts;
        self.frames[frame]
            .ahead
            .entry(position)
            .or_insert_with(|| Ahead { guess: Shape::UNKNOWN, draft: drafts.reserve() })
            .clone()
    }

    /// The present value of a name that is declared later, or is being declared, for the use of `prev`.
    pub(super) fn foreseen(&mut self, name: &str, span: Span) -> Option<Value<'a>> {
        let (draft, shape) = match self.find_foreseen_local(name) {
            _ if name.starts_with('.') => return None,
            Some((frame, position)) if let Some(local) = self.frames[frame].locals.get_mut(position) => {
                local.is_used = true;
                return Some(local.value.clone());
            }
            Some((frame, position)) => {
                let Ahead { draft, guess } = self.ahead(frame, position);
                (draft, guess)
            }
            None => {
                let id = self.globals.find(name, self.scope).filter(|&id| Some(id) >= self.scope.global)?;
                let global = &mut self.globals.all[id];
                global.is_used |= Some(id) != self.scope.global;
                if global.value.is_some() {
                    return global.value.clone();
                }
                (global.is_guessed, global.is_foreseen) = (global.is_guessed || !self.context.is_trial, true);
                (id, self.globals.guesses[id].clone())
            }
        };
        if shape.join(&shape).is_none() {
            let problem = Problem::error("a function is used before it is declared").at(span, "it is needed here");
            return Some(self.refuse(problem.help("move its declaration up")));
        }
        let (builder, drafts, mut components) = (self.builder, &mut self.globals.drafts, 0..);
        Some(
            shape
                .build(&mut |_| builder.node(Op::Present(drafts.series(draft, components.next().unwrap_or(0))), &[]))
                .running(),
        )
    }

    /// A value in a shape that also holds the one that its past was taken to have.
    pub(super) fn settled(&mut self, guess: &Shape, value: Value<'a>, span: Span) -> Value<'a> {
        let own = Shape::of(&value);
        match guess.join(&own) {
            Some(joined) if joined != own && !matches!(joined, Shape::Scalar(..)) => {
                joined.widened(self.builder, &value)
            }
            None if own.join(&own).is_some() => self.refuse(
                Problem::error("this would change its kind from step to step")
                    .at(span, format!("this is {}, and its past is not", value.described()))
                    .help("keep one kind, one unit and one length, and give `prev` a start like that"),
            ),
            _ => value,
        }
    }
}
