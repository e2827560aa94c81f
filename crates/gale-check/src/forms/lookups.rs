//! `name[index]`: the past of a top-level series, of a local, or of an argument.

use gale_graph::Op;
use gale_syntax::ast::Expr;
use gale_syntax::{Problem, Span, shorten};

use crate::checker::Checker;
use crate::scope::{ClockId, Part};
use crate::values::{Shape, Term, Value};

impl<'a> Checker<'a> {
    /// The series that `$[…]` means where it is written.
    pub(crate) fn own_series(&mut self, span: Span) -> Option<usize> {
        let own = self.scope.global.filter(|&id| self.globals.all[id].part == Part::Out);
        let result = Some(self.globals.all.len() - 1).filter(|&last| self.globals.all[last].part == Part::Result);
        if own.or(result).is_none() {
            self.problems.push(
                Problem::error("`$[…]` has no series to look up here")
                    .at(span, "outside an `out` it means the final expression, and there is none")
                    .help("name the series, as in `level[$t - 1]`"),
            );
        }
        own.or(result)
    }

    /// An index, as it counts on the present clock.
    pub(super) fn step_to_look_up(&mut self, index: &'a Expr) -> (Term<'a>, Span) {
        let step = self.number(index);
        self.required(step, index.span, "the step to look up");
        (step.term, index.span)
    }

    /// A draft's value at an index, where its past starts afresh with a clock.
    pub(crate) fn past_on(
        &mut self,
        clock: Option<ClockId>,
        draft: usize,
        shape: &Shape,
        (index, written): (Term<'a>, Span),
        sees_present: bool,
    ) -> Value<'a> {
        let step = self.builder.pointing_at(written, || self.unshifted(index).required());
        let past = self.past(draft, shape, step, sees_present);
        let is_before = match clock.filter(|_| !self.is_never_reached()) {
            None => return past,
            Some(_) if clock == self.context.clock => index.below(0.0),
            Some(outer) => step.below(self.clocks[outer].beginning),
        };
        past.map_terms(&mut |term, sort| is_before.choose(self.missing(sort), term))
    }

    /// A draft's value at a step.
    pub(crate) fn past(&mut self, draft: usize, shape: &Shape, step: Term<'a>, sees_present: bool) -> Value<'a> {
        if self.is_never_reached() {
            return shape.build(&mut |_| self.builder.constant(0.0));
        }
        let (builder, drafts, mut components) = (self.builder, &mut self.globals.drafts, 0..);
        let past = shape.build(&mut |_| {
            builder.node(
                Op::Lookup { series: drafts.series(draft, components.next().unwrap_or(0)), sees_present },
                &[step],
            )
        });
        if sees_present { past } else { past.running() }
    }

    /// `name[index]`, for the declaration `id`.
    pub(crate) fn lookup(&mut self, id: usize, index: &'a Expr, span: Span) -> Value<'a> {
        if let Some(read) = self.globals.all[id].value.clone().and_then(|value| self.input_lookup(&value, index)) {
            return read;
        }
        let step = self.step_to_look_up(index);
        self.globals.all[id].value.clone().into_iter().for_each(|value| self.warn_of_past_text(&value, span));
        let is_earlier = id < self.context.global;
        let global = &mut self.globals.all[id];
        global.is_guessed |= !is_earlier && !self.context.is_trial;
        let shape = global.value.as_ref().map_or_else(|| self.globals.guesses[id].clone(), Shape::of);
        if matches!(shape, Shape::List(_) | Shape::Varying(..) | Shape::Function) {
            let (name, declared) = (global.name, global.span);
            return self.list_ahead(name, &shape, span, declared, index);
        }
        self.builder.point_at(span);
        self.past_on(None, id, &shape, step, is_earlier || self.context.delays > 0)
    }

    fn list_ahead(&mut self, name: &str, shape: &Shape, span: Span, declared: Span, index: &'a Expr) -> Value<'a> {
        if self.scope.sees_ahead.is_some() && matches!(shape, Shape::List(_) | Shape::Varying(..)) {
            let list = self.name(name, span, false).at(span);
            return self.index(&list, index, span);
        }
        let problem = Problem::error(format!("`{}` is used before it is declared", shorten(name)));
        let problem = problem.at(span, "it is needed here").at(declared, "it is declared here");
        self.refuse(problem.help("move it up, or for a list as it was one step ago write `prev(list)[i]`"))
    }

    /// `name[index]`, if the name is that of a local and not of a list.
    pub(crate) fn local_lookup(&mut self, name: &str, index: &'a Expr, span: Span) -> Option<Value<'a>> {
        let nearest = self.find_any_local(name)?;
        // Outside `prev`, a local hides an outer name only from its own declaration on.
        let (frame, position) = match self.find_foreseen_local(name) {
            None if self.globals.find(name, self.scope).is_some() => {
                self.problems.push(
                    Problem::warning(format!("this looks up the outer `{}`, not the one in this block", shorten(name)))
                        .at(span, "the inner one is not declared yet")
                        .help(format!("rename one of them, or write `prev({})` for the inner one", shorten(name))),
                );
                return None;
            }
            declared => declared.unwrap_or(nearest),
        };
        if let Some(local) = self.frames[frame].locals.get_mut(position) {
            local.is_used = true;
            let value = local.value.clone();
            if value.is_unknown() || value.is_composite() {
                return Some(self.index(&value.at(span), index, span));
            }
            if let Some(read) = self.input_lookup(&value, index) {
                return Some(read);
            }
            let step = self.step_to_look_up(index);
            self.warn_of_past_text(&value, span);
            self.builder.point_at(span);
            let clock = self.frames[frame].clock;
            let draft = self.on_clock(clock, |checker| checker.memory(value.plain(), span));
            return Some(
                draft.map_or(self.unknown(), |draft| self.past_on(clock, draft, &Shape::of(&value), step, true)),
            );
        }
        let (step, ahead) = (self.step_to_look_up(index), self.ahead(frame, position));
        if matches!(ahead.guess, Shape::List(_) | Shape::Varying(..) | Shape::Function) {
            return Some(self.list_ahead(name, &ahead.guess, span, span, index));
        }
        self.builder.point_at(span);
        Some(self.past_on(self.frames[frame].clock, ahead.draft, &ahead.guess, step, self.is_foreseeable(frame)))
    }
}
