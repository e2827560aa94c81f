//! Periods. Whatever wants one takes a frequency too, and a constant one puts its edges where exact fractions do.

use gale_syntax::ast::Arithmetic;
use num_traits::Signed;

use crate::checker::Checker;
use crate::fraction::{TURN, rounded};
use crate::values::cycle::Cycle;
use crate::values::term::Note;
use crate::values::{Cause, Scalar, Sort, Spanned, Term, Time, Value};

impl<'a> Checker<'a> {
    /// The cycles in a step, if this is a frequency.
    pub(crate) fn frequency(&self, found: &Spanned<'a>) -> Option<Term<'a>> {
        let Some(unit) = found.value.unit() else {
            return found.value.scalar().filter(|number| number.time.power == -1).map(|number| number.term);
        };
        let rate = (unit.as_power_of_time() == Some(-1)).then(|| self.without_unit(found).value.scalar())??.term;
        Some(if unit.rotation().angles == 1 { rate / self.builder.fraction(TURN.clone()) } else { rate })
    }

    /// A length of time in steps, or the period of a frequency.
    pub(crate) fn period(&mut self, found: &Spanned<'a>) -> Scalar<'a> {
        let Some(frequency) = self.frequency(found) else {
            let number = self.as_number(found);
            return if number.time.power == 1 { self.rounded_once(number) } else { number };
        };
        let period = self.rounded_once(Scalar::real(1.0 / frequency, Cause::Duration));
        let is_whole = self.lines.constant(period.term).is_some_and(|exact| exact.is_integer());
        (if is_whole { Scalar::integer(period.term) } else { period }).timed(Time::DURATION)
    }

    /// A real constant as the double nearest to its exact value, whatever the roundings on the way there.
    fn rounded_once(&mut self, number: Scalar<'a>) -> Scalar<'a> {
        match (number.sort == Sort::Real).then(|| self.lines.constant(number.term)).flatten() {
            Some(exact) if Some(rounded(&exact)) != number.term.known => {
                Scalar { term: self.builder.fraction(exact), ..number }
            }
            _ => number,
        }
    }

    /// The right side of `%`, as a period unless the left side is a frequency too.
    pub(crate) fn divisor(&mut self, left: &Spanned<'a>, right: &Spanned<'a>) -> Spanned<'a> {
        if let (Some(clock), Some(period)) = (left.value.scalar(), right.value.scalar()) {
            self.warn_of_drawn_period(clock.term, period.term, right.span);
        }
        let is_duration =
            right.value.unit().is_none() && right.value.scalar().is_some_and(|number| number.time.power == 1);
        let is_period = is_duration || self.frequency(right).is_some() && self.frequency(left).is_none();
        if is_period { Value::from(self.period(right)).at(right.span) } else { right.clone() }
    }

    /// One side of a comparison with `other`.
    pub(crate) fn bound(&mut self, side: &Spanned<'a>, other: &Spanned<'a>) -> Spanned<'a> {
        self.warn_of_plain_frequency(side, other);
        let Some(duration) = side.value.scalar().filter(|number| number.time.power == 1) else { return side.clone() };
        let duration = self.rounded_once(duration);
        self.warn_of_field(other, side.span);
        if other.value.scalar().is_some_and(|other| self.is_clock(other)) {
            self.warn_if_brief(duration.term, side.span);
        }
        Value::from(duration).at(side.span)
    }

    /// `%` or `//` of the step by a constant duration that is not whole. Doubles would put some edges a step late.
    pub(crate) fn by_duration(
        &mut self,
        operator: Arithmetic,
        clock: Scalar<'a>,
        period: Scalar<'a>,
    ) -> Option<Scalar<'a>> {
        if !matches!(operator, Arithmetic::Remainder | Arithmetic::FloorDivide) {
            return None;
        }
        let length = self.lines.constant(period.term).filter(|length| length.is_positive() && !length.is_integer())?;
        let line = self.lines.line(clock.term).filter(|line| line.slope.is_positive())?;
        let turns = line.times(&length.recip());
        let mut rest = Cycle::new(self.builder, &turns).passed(&length);
        if line.offset.is_negative() {
            // Like any remainder, it has the sign of its left side.
            let backwards = Cycle::new(self.builder, &line.times(&-length.recip())).passed(&length);
            rest =
                line.step(self.builder).below(rounded(&(-&line.offset / &line.slope).ceil())).choose(-backwards, rest);
        }
        Some(match operator {
            Arithmetic::Remainder => Scalar::like(&[clock, period], rest.noted(Note::Clock)),
            _ => {
                let count = ((clock.term - rest) / period.term).round();
                Scalar::like(&[clock, period], rest.below(0.0).choose(count - 1.0, count)).timed(Time::PLAIN)
            }
        })
    }
}
