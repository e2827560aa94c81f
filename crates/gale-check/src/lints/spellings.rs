//! Things that mean something else than they look like: dates, decibels and radians.

use gale_syntax::ast::{Arithmetic, Chain, Expr, ExprKind};
use gale_syntax::{Problem, Span};

use super::tracing::choices;
use crate::checker::Checker;
use crate::values::term::Note;
use crate::values::{Scalar, Spanned, Unit, Value};

impl<'a> Checker<'a> {
    pub(crate) fn warn_of_date(&mut self, chain: &Chain<Arithmetic>) {
        let is_within = |expr: &Expr, low, high| matches!(expr.kind, ExprKind::Number(number) if number.is_integer && (low..=high).contains(&number.value));
        let firsts = [&*chain.first].into_iter().chain(chain.links.iter().map(|link| &link.operand));
        for (year, [month, day]) in firsts.zip(chain.links.array_windows()) {
            let span = year.span.to(day.operand.span);
            let is_tight =
                year.span.end + 1 == month.operand.span.start && month.operand.span.end + 1 == day.operand.span.start;
            let is_date = is_within(year, 1600.0, 2999.0)
                && is_within(&month.operand, 1.0, 12.0)
                && is_within(&day.operand, 1.0, 31.0);
            if is_tight && is_date && [month, day].iter().all(|link| link.operator == Arithmetic::Subtract) {
                let help = "write `date(\"2024-12-25\")`; to subtract, put spaces round the signs";
                self.problems
                    .push(Problem::warning("this is a subtraction, not a date").at(span, "three numbers").help(help));
            }
        }
    }

    /// `x = missing`.
    pub(crate) fn warn_of_missing(&mut self, left: &Spanned<'a>, right: &Spanned<'a>) {
        let is_missing = |side: &&Spanned| side.value.scalar().is_some_and(|number| number.term.is_missing());
        if let Some(side) = [left, right].into_iter().find(is_missing).filter(|_| !self.scope.is_library) {
            self.warn(
                Problem::warning("nothing equals `missing`, not even a missing value")
                    .at(side.span, "this is NaN")
                    .help("x is missing where `x ≠ x`, and `fill(x, value)` replaces it"),
            );
        }
    }

    /// A signal times `-20.dB`.
    pub(crate) fn warn_of_label(&mut self, operator: Arithmetic, left: &Spanned<'a>, right: &Spanned<'a>) {
        for (label, signal) in [(left, right), (right, left)] {
            if operator == Arithmetic::Multiply
                && label.value.unit() == Some(&Unit::base("dB"))
                && let (Some(size), Some(signal)) =
                    (label.value.scalar().and_then(|number| number.term.known), signal.value.scalar())
                && size != 1.0
                && signal.term.known.is_none()
                && !self.lines.follows_step(signal.term)
            {
                self.warn(
                    Problem::warning("`.dB` is only a label, not a gain")
                        .at(label.span, format!("this multiplies by {size}"))
                        .help(format!("leave out the dot, as in `{size}dB`, or write `db(x)` for a level that varies")),
                );
            }
        }
    }

    /// A conversion between hertz and an angle per time.
    pub(crate) fn warn_of_radians(&mut self, found: &Spanned<'a>, target: &Spanned<'a>) {
        let [ours, theirs] = [found, target].map(|side| side.value.unit().map(Unit::rotation).unwrap_or_default());
        if (ours.cycles - theirs.cycles) * (theirs.angles - ours.angles) > 0 {
            self.warn(
                Problem::warning("between hertz and an angle per time there is no factor of 2π")
                    .at(found.span, "a hertz is taken as one radian a second")
                    .help("if a cycle is a turn of 2π, convert by way of `.rpm`, as in `f in .rpm in .rad/.s`"),
            );
        }
    }

    /// `1/2 x`
    pub(crate) fn warn_of_long_divisor(&mut self, chain: &Chain<Arithmetic>) {
        for link in chain.links.iter().filter(|link| link.operator == Arithmetic::Divide && !self.scope.is_library) {
            if let ExprKind::Juxtaposition(items) = &link.operand.kind
                && let [number @ Expr { kind: ExprKind::Number(_), .. }, factor, ..] = &items[..]
                && number.span.end < factor.span.start
                && !self.sources.text(factor.span).is_some_and(|text| text.starts_with('.'))
            {
                self.problems.push(
                    Problem::warning("this divides by the whole product, not just by the number")
                        .at(link.operand.span, "all of this is the divisor")
                        .help("write `1/2 * x` for half of x, or `1/(2 x)` if that is meant"),
                );
            }
        }
    }

    /// `3kHz > 2000`. A plain number below 1 can well be meant as cycles in a step.
    pub(crate) fn warn_of_plain_frequency(&mut self, plain: &Spanned<'a>, frequency: &Spanned<'a>) {
        if let (Value::Scalar(own), Value::Scalar(other)) = (plain.value.plain(), frequency.value.plain())
            && (own.time.power, other.time.power, self.scope.is_library) == (0, -1, false)
            && !(other.time.is_ratio || other.time.is_angle)
            && choices(own.term).iter().any(|size| size.is_finite() && size.abs() > 1.0)
        {
            self.warn(
                Problem::warning("a frequency meets a plain number, which counts cycles in each step")
                    .at(plain.span, "this has no unit")
                    .at(frequency.span, "but this is a frequency")
                    .help("give the number its unit, as in `2000Hz`, or take the frequency's away, as in `f / 1Hz`"),
            );
        }
    }

    /// `expR(5s)`
    pub(crate) fn warn_of_duration_as_rate(&mut self, rate: Scalar<'a>, span: Span) {
        if rate.time.power == 1 {
            let problem =
                Problem::warning("this is a duration, where a rate belongs").at(span, "the mean is 1 over this");
            self.warn(problem.help("for a mean of 5 s, write `expR(1/5s)`"));
        }
    }

    /// `unifR(60, 120s)`
    pub(crate) fn warn_of_bare_steps(&mut self, pair: &[Spanned<'a>]) {
        let [a, b, ..] = pair else { return };
        for (plain, timed) in [(a, b), (b, a)] {
            self.warn_of_plain_frequency(plain, timed);
            if let (Some(own), Some(other)) = (plain.value.scalar(), timed.value.scalar())
                && (own.time.power, other.time.power, self.scope.is_library) == (0, 1, false)
                && own.term.known.is_some_and(|steps| steps != 0.0 && steps != 1.0)
            {
                let problem = Problem::warning("this plain number counts steps").at(plain.span, "it has no unit");
                self.warn(
                    problem
                        .at(timed.span, "but this is a duration")
                        .help("give each its own, as in `unifR(60s, 120s)`"),
                );
            }
        }
    }

    /// `hour($t) < 7h`
    pub(crate) fn warn_of_field(&mut self, field: &Spanned<'a>, duration: Span) {
        if matches!(field.value.scalar().and_then(|own| own.term.note()), Some(Note::Field)) {
            let problem =
                Problem::warning("a part of a date is compared with a duration").at(duration, "this counts steps");
            self.warn(
                problem.at(field.span, "this is a plain number").help("leave out the unit, as in `hour($t) < 7`"),
            );
        }
    }
}
