//! Lists: literals, ranges, indices and slices. Their lengths are known before running.

use std::rc::Rc;

use gale_syntax::tree::{Arithmetic, Expr, ExprKind, Range};
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::limits;
use crate::values::{List, Scalar, Sort, Spanned, Value, both_sides};

/// A range that has not been made into a list.
pub(super) struct Progression<'a> {
    /// A number of the kind of its items.
    like: Scalar<'a>,
    pub start: f64,
    pub step: f64,
    pub count: f64,
}

impl<'a> Progression<'a> {
    pub(super) fn item(&self, position: f64) -> Value<'a> {
        Scalar { term: self.like.term.builder.constant(self.start + position * self.step), ..self.like }.into()
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn list_literal(&mut self, items: &'a [Expr], span: Span) -> Value<'a> {
        let items = items.iter().map(|item| self.expression(item)).collect();
        self.list(items, span)
    }

    pub(crate) fn list(&mut self, items: Vec<Value<'a>>, span: Span) -> Value<'a> {
        let list = List::new(items);
        if list.depth > limits::LIST_DEPTH {
            let problem = Problem::error(format!("lists go more than {} deep", limits::LIST_DEPTH));
            return self.refuse(problem.at(span, "the limit is passed here"));
        }
        if self.has_room(list.size as f64, span) && self.afford(list.items.len(), span) {
            Value::List(list)
        } else {
            self.unknown()
        }
    }

    pub(crate) fn has_room(&mut self, length: f64, span: Span) -> bool {
        if length > limits::LIST_LENGTH as f64 {
            self.report(
                Problem::error(format!("a list can hold at most {} items", limits::LIST_LENGTH))
                    .at(span, format!("this would hold {}", gale_graph::Value::Real(length)))
                    .help("a loop has no such limit: `sum(k: 1, 1e6) { … }`"),
            );
        }
        length <= limits::LIST_LENGTH as f64
    }

    pub(crate) fn range(&mut self, range: &'a Range, length: Option<usize>, span: Span) -> Value<'a> {
        let Some(even) = self.progression(range, length, span).filter(|even| self.has_room(even.count, span)) else {
            return self.unknown();
        };
        self.builder.point_at(span);
        self.list((0..even.count as usize).map(|position| even.item(position as f64)).collect(), span)
    }

    /// In a slice of a list of `length` items, a bound below 0 counts from the list's end, and none goes past it.
    pub(super) fn progression(
        &mut self,
        range: &'a Range,
        length: Option<usize>,
        span: Span,
    ) -> Option<Progression<'a>> {
        let mut bound = |expr: &'a Expr| {
            let number = self.number(expr);
            let known = number.term.known.filter(|known| known.is_finite());
            if known.is_none() && number.sort != Sort::Unknown {
                self.report(
                    Problem::error("a range must have constant, finite bounds")
                        .at(expr.span, "this is not one")
                        .help("a list's length is fixed before running; a loop's can vary: `sum(k: 1, $t) { k }`"),
                );
            }
            Some((number, known?))
        };
        let (start, end, step) = (bound(&range.start), bound(&range.end), range.step.as_ref().map(&mut bound));
        let one = (Scalar::integer(self.builder.constant(1.0)), 1.0);
        let ((first, start), (_, end), (stride, step)) = (start?, end?, step.unwrap_or(Some(one))?);
        if step == 0.0 {
            let problem = Problem::error("a range cannot go by 0").at(span, "this would never end");
            self.report(problem.help("write it as in `0..10 by 2`"));
            return None;
        }
        let within = |bound: f64, length: f64| if bound < 0.0 { bound + length } else { bound }.clamp(0.0, length);
        let (start, end) = match length.map(|length| length as f64) {
            // `list[-2..0]` runs up to the end.
            Some(length) if step > 0.0 => {
                (within(start, length), if end == 0.0 && start < 0.0 { length } else { within(end, length) })
            }
            // `list[2..-1 by -1]` runs down to the start.
            Some(length) => {
                let within = |bound: f64| if bound < 0.0 { bound + length } else { bound }.clamp(-1.0, length - 1.0);
                (within(start), if end == -1.0 && start >= 0.0 { end } else { within(end) })
            }
            None => (start, end),
        };
        // `1..1.3 by 0.1` has 3 items, although rounding makes the quotient a little more.
        let count = ((end - start) / step * (1.0 - 1e-12)).ceil().max(0.0);
        Some(Progression { like: Scalar::like(&[first, stride], first.term), start, step, count })
    }

    /// `+ - * /` where a side is a list.
    pub(crate) fn item_by_item(
        &mut self,
        operator: Arithmetic,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
        span: Span,
    ) -> Value<'a> {
        let [ours, theirs] = [left, right]
            .map(|side| if let Value::List(list) = side.value.plain() { Some(list.items.clone()) } else { None });
        let length = match (&ours, &theirs) {
            (Some(a), Some(b)) if a.len() != b.len() => {
                return self.refuse(
                    both_sides("these lists differ in length", left, right)
                        .help("arithmetic works item by item, or between a list and a number"),
                );
            }
            (Some(items), _) | (_, Some(items)) => items.len(),
            (None, None) => 0,
        };
        if !self.afford(length, span) {
            return self.unknown();
        }
        let item = |side: &Spanned<'a>, items: &Option<Rc<[Value<'a>]>>, at: usize| {
            items.as_ref().map_or(&side.value, |items| &items[at]).clone().at(side.span)
        };
        let items = (0..length)
            .map(|at| self.operate_at(span, operator, &item(left, &ours, at), &item(right, &theirs, at)))
            .collect();
        self.list(items, span)
    }

    /// A number once for each item of `like`, if that is a list.
    pub(crate) fn spread_like(&self, value: Value<'a>, like: &Value<'a>) -> Value<'a> {
        match (value.plain(), like.plain()) {
            (Value::List(_), _) => value,
            (_, Value::List(list)) => {
                Value::List(List::new(list.items.iter().map(|item| self.spread_like(value.clone(), item)).collect()))
            }
            _ => value,
        }
    }

    /// `target[index]`, where the target is no series.
    pub(crate) fn index(&mut self, target: &Spanned<'a>, index: &'a Expr, span: Span) -> Value<'a> {
        if let Some(read) = self.input_lookup(&target.value, index) {
            return read;
        }
        let list = if let Value::List(list) = target.value.plain() { Some(list) } else { None };
        let position = match &index.kind {
            ExprKind::Range(range) => self.range(range, list.map(|list| list.items.len()), index.span),
            _ => self.expression(index),
        };
        match (list, position) {
            (None, _) if target.value.is_unknown() => self.unknown(),
            (None, _) => self.refuse(
                Problem::error("only a list or a name can be indexed")
                    .at(target.span, format!("this is {}, with no past", target.value.described()))
                    .help("for its past, name it with `let` or write `prev(…)`; to multiply, use `( )`"),
            ),
            (Some(list), Value::List(positions)) => {
                let items = positions
                    .items
                    .iter()
                    .map(|position| self.item(list, target.span, &position.clone().at(index.span)))
                    .collect();
                self.list(items, span)
            }
            (Some(list), position) => self.item(list, target.span, &position.at(index.span)),
        }
    }

    fn item(&mut self, list: &List<'a>, span: Span, position: &Spanned<'a>) -> Value<'a> {
        let (number, length) = (self.as_number(position), list.items.len());
        if length == 0 && self.is_never_reached() {
            return self.unknown();
        }
        if length == 0 {
            return self.refuse(Problem::error("an empty list has no items to pick").at(span, "this list is empty"));
        }
        let wrapped = self.required(number, position.span, "a position in a list").modulo(length as f64);
        if let Some(known) = wrapped.known.filter(|_| !wrapped.may_be_rounded) {
            return list.items[known as usize].clone();
        }
        if !self.afford(length / 4, span) || number.sort == Sort::Unknown && self.context.is_trial {
            return self.unknown();
        }
        // A position that has failed must still pick something, as the VM computes on until it reports the error.
        let selector = wrapped.equals(wrapped).choose(wrapped, 0.0);
        let items: Vec<Spanned> = list.items.iter().map(|item| item.clone().at(span)).collect();
        self.term_by_term(items, "a list whose index varies", |terms| selector.pick(terms))
    }
}
