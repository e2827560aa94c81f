//! Lengths, items and slices: of lists, of ranges too long to be lists, and of text.

use gale_syntax::ast::{Expr, ExprKind, Range};
use gale_syntax::{Problem, Span};

use crate::checker::{Checker, Demand};
use crate::values::{List, Spanned, Term, Value};

impl<'a> Checker<'a> {
    /// The length of anything that has one.
    pub(crate) fn length(&mut self, value: &Value<'a>) -> Option<Term<'a>> {
        match value.plain() {
            Value::Range(range) => Some(self.builder.constant(range.count)),
            text if text.is_text() => Some(self.text_length(text)),
            other => self.slots(other).map(|(length, _)| length),
        }
    }

    /// `target[index]`, where the target is no series.
    pub(crate) fn index(&mut self, target: &Spanned<'a>, index: &'a Expr, span: Span) -> Value<'a> {
        let is_slice = matches!(index.kind, ExprKind::Range(_));
        if !is_slice && let Some(read) = self.input_lookup(&target.value, index) {
            return read;
        }
        let Some(length) = self.length(&target.value) else {
            match &index.kind {
                ExprKind::Range(range) => _ = self.slice(range, self.builder.constant(0.0), index.span),
                _ => _ = self.expression(index),
            }
            let (problem, help) = match is_slice {
                true => (
                    Problem::error("only a list or a text can be sliced"),
                    "for the past of a series, see `moving_mean` and its like",
                ),
                false => (
                    Problem::error("only a list, a text or a name can be indexed"),
                    "for its past, name it with `let` or write `prev(…)`; to multiply, use `( )`",
                ),
            };
            let problem = problem.at(target.span, format!("this is {}", target.value.described())).help(help);
            return if target.value.is_unknown() { self.unknown() } else { self.refuse(problem) };
        };
        if let ExprKind::Range(range) = &index.kind {
            return self.sliced(target, length, range, index.span, span).unwrap_or_else(|| self.unknown());
        }
        match self.expression(index) {
            Value::List(positions) => {
                let items =
                    positions.items.iter().map(|position| self.item(target, length, &position.clone().at(index.span)));
                let items = items.collect();
                self.list(items, span)
            }
            position => {
                let position = position.at(index.span);
                self.warn_of_reshuffle(target, &position);
                self.item(target, length, &position)
            }
        }
    }

    fn sliced(
        &mut self,
        target: &Spanned<'a>,
        length: Term<'a>,
        range: &'a Range,
        at: Span,
        span: Span,
    ) -> Option<Value<'a>> {
        let slice = self.slice(range, length, at)?;
        let known = slice.first.known.zip(slice.count.known);
        let positions =
            |(first, count): (f64, f64)| (0..count as usize).map(move |at| (first + at as f64 * slice.step) as usize);
        Some(match (target.value.plain(), known) {
            (Value::List(list), Some(known)) => {
                self.list(positions(known).map(|at| list.items[at].clone()).collect(), span)
            }
            (Value::Range(range), Some((first, count))) => {
                self.of_progression(range.slice(first, slice.step, count), span)
            }
            (Value::Varying(_, slots), _) => self.varying_slice(slots, &slice, span),
            (text, Some(known)) if let Some(letters) = self.known_letters(text, span) => {
                self.text_literal(&positions(known).map(|at| letters[at]).collect::<String>()).into()
            }
            (text, _) => self.text_slice(text, &slice, span),
        })
    }

    /// The item at a position, which wraps around.
    fn item(&mut self, target: &Spanned<'a>, length: Term<'a>, position: &Spanned<'a>) -> Value<'a> {
        let number = self.as_number(position);
        if length.known == Some(0.0) {
            let what = if target.value.is_text() { "text" } else { "list" };
            let problem = Problem::error(format!("an empty {what} has no items to pick"))
                .at(target.span, format!("this {what} is empty"));
            return if self.is_never_reached() { self.unknown() } else { self.refuse(problem) };
        }
        self.warn_of_wrapping(number.term, length, position.span);
        let mut wrapped = self.required(number, position.span, "a position in a list").modulo(length.max(1.0));
        if length.known.is_none() {
            wrapped = wrapped + self.demand_an_item(length, target.span);
        }
        if number.sort == crate::values::Sort::Unknown && self.context.is_trial {
            return self.unknown();
        }
        self.item_at(target, wrapped)
    }

    /// The item at a position that must be within the list.
    pub(crate) fn item_within(&mut self, target: &Spanned<'a>, length: Term<'a>, position: &Spanned<'a>) -> Value<'a> {
        let number = self.as_number(position);
        let exact = self.required(number, position.span, "a position in a list");
        let size = length.known.map(|length| format!(" of {length}")).unwrap_or_default();
        let demand = Demand {
            holds: exact.at_least(0.0).and(exact.below(length)),
            message: format!("a position is outside a {}{size}", if target.value.is_text() { "text" } else { "list" }),
            help: "positions count from 0; `list[k]` wraps around instead",
        };
        let holds = demand.holds;
        let check = self.demand(demand, Some(exact), position.span);
        if holds.known == Some(0.0) || length.known == Some(0.0) {
            let problem = Problem::error("an empty list has no items to pick").at(target.span, "this list is empty");
            return if holds.known.is_some() || self.is_never_reached() {
                self.unknown()
            } else {
                self.refuse(problem)
            };
        }
        self.item_at(target, holds.choose(exact, 0.0) + check)
    }

    /// The position is a valid one, or else NaN.
    fn item_at(&mut self, target: &Spanned<'a>, position: Term<'a>) -> Value<'a> {
        // A position that has failed must still pick something, as the VM computes on until it reports the error.
        let selector = || position.equals(position).choose(position, 0.0);
        let known = position.known.filter(|_| !position.may_be_rounded);
        let list = match (target.value.plain(), known) {
            (Value::List(list), Some(known)) => return list.items[known as usize].clone(),
            (Value::Range(range), Some(known)) => return range.item(known),
            (Value::Range(range), None) => return range.at(position),
            (Value::List(list) | Value::Varying(_, list), _) => list.clone(),
            (text, _) => match (self.known_letters(text, target.span), known) {
                (Some(letters), Some(known)) => return self.text_literal(&letters[known as usize].to_string()).into(),
                (Some(letters), None) if self.afford(letters.len(), target.span) => {
                    List::new(letters.iter().map(|letter| self.text_literal(&letter.to_string()).into()).collect())
                }
                _ => return self.letter_as_text(text, selector()),
            },
        };
        if !self.afford(list.items.len() / 4, target.span) {
            return self.unknown();
        }
        let (selector, items) = (selector(), list.items.iter().map(|item| item.clone().at(target.span)).collect());
        self.term_by_term(items, "a list whose index varies", |terms| selector.pick(terms))
    }
}
