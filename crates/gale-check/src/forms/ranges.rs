//! Ranges, and the positions that one picks out in a slice.

use std::rc::Rc;

use gale_syntax::ast::{Expr, ExprKind, Range};
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::limits;
use crate::values::{Progression, Scalar, Sort, Spanned, Term, Unit, Value};

/// The positions in a slice.
pub(super) struct Slice<'a> {
    pub first: Term<'a>,
    pub step: f64,
    pub count: Term<'a>,
    /// The most that there can be, whatever the length.
    pub most: f64,
}

fn is_open(bound: &Expr) -> bool {
    matches!(bound.kind, ExprKind::Open)
}

impl<'a> Checker<'a> {
    pub(crate) fn range(&mut self, range: &'a Range, span: Span) -> Value<'a> {
        let Some(even) = self.progression(range, span) else { return self.unknown() };
        self.of_progression(even, span)
    }

    /// It is built only if a list can hold it.
    pub(super) fn of_progression(&mut self, even: Progression<'a>, span: Span) -> Value<'a> {
        if even.count > limits::LIST_LENGTH as f64 {
            return Value::Range(Rc::new(even));
        }
        self.builder.point_at(span);
        self.list((0..even.count as usize).map(|position| even.item(position as f64)).collect(), span)
    }

    pub(super) fn progression(&mut self, range: &'a Range, span: Span) -> Option<Progression<'a>> {
        let written = [Some(&range.start), Some(&range.end), range.step.as_ref()].into_iter().flatten();
        let bounds: Vec<Spanned> = written.map(|bound| self.spanned(bound)).collect();
        if let Some(level) = bounds.iter().find(|bound| bound.value.scalar().is_some_and(|own| own.is_level)) {
            let problem = Problem::error("a range cannot go through levels").at(level.span, "this is a factor");
            self.report(problem.help("count the decibels, and convert them: `transform(-40..0 by 10, db)`"));
            return None;
        }
        // Time counts steps, as it does without its dot.
        let plain: Vec<Spanned> = bounds.iter().map(|bound| self.without_unit(bound)).collect();
        let has_unit = plain.iter().any(|bound| bound.value.unit().is_some());
        let (unit, bounds) = if has_unit { self.in_one_unit(&bounds)? } else { (Unit::default(), plain) };
        let bounds: Vec<_> = bounds.iter().map(|bound| self.constant_bound(bound)).collect();
        let one = (Scalar::integer(self.builder.constant(1.0)), 1.0);
        let ((first, start), (_, end), (stride, step)) =
            (bounds[0]?, bounds[1]?, bounds.get(2).copied().unwrap_or(Some(one))?);
        self.check_step(step, span)?;
        let ratio = (end - start) / step;
        if ratio < 0.0 && !self.scope.is_library {
            let help = if step > 0.0 { "to count down, add `by -1`" } else { "to count up, go by a number above 0" };
            self.warn(Problem::warning("this range is empty").at(span, "it leads away from its end").help(help));
        }
        // `1..1.3 by 0.1` has 3 items, although rounding makes the quotient a little more.
        let count = (ratio * (1.0 - 1e-12)).max(ratio - 1e-3).ceil().max(0.0);
        Some(Progression {
            first: Scalar::like(&[first, stride], first.term),
            stride: stride.term,
            unit,
            start,
            step,
            count,
        })
    }

    fn constant_bound(&mut self, bound: &Spanned<'a>) -> Option<(Scalar<'a>, f64)> {
        let number = self.as_number(bound);
        let known = number.term.known.filter(|known| known.is_finite());
        if known.is_none() && number.sort != Sort::Unknown {
            self.report(
                Problem::error("a range must have constant, finite bounds")
                    .at(bound.span, "this is not one")
                    .help("a loop's can vary, as in `sum(k: 1, $t) { k }`, and so can the test of `remove`"),
            );
        }
        Some((number, known?))
    }

    fn check_step(&mut self, step: f64, span: Span) -> Option<()> {
        if step == 0.0 {
            let problem = Problem::error("a range cannot go by 0").at(span, "this would never end");
            self.report(problem.help("write it as in `0..10 by 2`"));
        }
        (step != 0.0).then_some(())
    }

    pub(super) fn open_bound(&mut self, span: Span) -> Value<'a> {
        let problem =
            Problem::error("only a slice can leave out a bound").at(span, "this range has no start, or no end");
        self.refuse(problem.help("write it as in `0..10`, or slice a list, as in `list[2..]`"))
    }

    /// A bound below 0 counts from the end, and none goes past it.
    pub(super) fn slice(&mut self, range: &'a Range, length: Term<'a>, span: Span) -> Option<Slice<'a>> {
        let mut bound = |bound: Option<&'a Expr>, must_be_whole: bool| {
            let Some(bound) = bound.filter(|bound| !is_open(bound)) else { return Some(None) };
            let found = self.spanned(bound);
            let (number, known) = self.constant_bound(&found)?;
            must_be_whole.then(|| self.required(number, found.span, "a position in a list"));
            (!must_be_whole || known.fract() == 0.0).then_some(Some(known))
        };
        let (start, end, step) =
            (bound(Some(&range.start), true), bound(Some(&range.end), false), bound(range.step.as_ref(), true));
        let (start, end, step) = (start?, end?, step?.unwrap_or(1.0));
        self.check_step(step, span)?;
        let constant = |value: f64| self.builder.constant(value);
        let [lowest, highest] = if step > 0.0 { [constant(0.0), length] } else { [constant(-1.0), length - 1.0] };
        let within = |bound: f64| if bound < 0.0 { length + bound } else { constant(bound) }.min(highest).max(lowest);
        let [near, far] = if step > 0.0 { [lowest, highest] } else { [highest, lowest] };
        // `list[-2..0]` runs up to the end, and `list[2..-1 by -1]` down to the start.
        let is_from_end = start.map_or(step < 0.0, |start| start < 0.0);
        let is_far = |&end: &f64| if step > 0.0 { end == 0.0 && is_from_end } else { end == -1.0 && !is_from_end };
        let (first, last) = (start.map_or(near, within), end.filter(|end| !is_far(end)).map_or(far, within));
        // Bounds that count from the same end are a fixed distance apart.
        let from = start.unwrap_or(if step > 0.0 { 0.0 } else { -1.0 });
        let to = end
            .filter(|end| !is_far(end))
            .map_or((step > 0.0, if step > 0.0 { 0.0 } else { -1.0 }), |end| (end < 0.0, end));
        let most = if to.0 == is_from_end { ((to.1 - from) / step).ceil().max(0.0) } else { f64::INFINITY };
        Some(Slice { first, step, count: ((last - first) / step).ceil().max(0.0), most })
    }
}
