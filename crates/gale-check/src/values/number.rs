//! A value that is one term: a number, a condition or the code of a text.

use gale_syntax::Span;

use super::term::Term;
use super::time::Time;

/// The kind of a scalar. The numeric kinds are in order: each counts as the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    /// A mistake that has been reported, or the past of a series whose kind is still being worked out. It fits anywhere.
    Unknown,
    Condition,
    /// 1 or 0, which prints as a number and can stand as a condition.
    Flag,
    Integer,
    Real,
    Text,
    /// A term of a larger value. With no branch taken, or out of bounds, it is 0.
    Part,
}

impl Sort {
    /// The kind that holds both, if there is one.
    pub(crate) fn join(self, other: Sort) -> Option<Sort> {
        let (low, high) = (self.min(other), self.max(other));
        (high != Sort::Text || low == Sort::Text || low == Sort::Unknown).then_some(high)
    }

    pub(crate) fn described(self) -> &'static str {
        match self {
            Sort::Unknown | Sort::Part => "a value",
            Sort::Condition => "a condition",
            Sort::Flag | Sort::Integer => "an integer",
            Sort::Real => "a real number",
            Sort::Text => "text",
        }
    }
}

/// Why a number is real rather than an integer.
#[derive(Clone, Copy)]
pub(crate) enum Cause {
    Division,
    Fraction,
    NegativeExponent,
    Function,
    Default,
    Duration,
    Conversion,
    Input,
}

impl Cause {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Cause::Division => "`/` can give a fraction",
            Cause::Fraction => "this counts as a real number",
            Cause::NegativeExponent => "a negative exponent gives a fraction",
            Cause::Function => "this function gives a real number",
            Cause::Input => "the numbers of an input count as real",
            Cause::Conversion => "converting its unit can give a fraction",
            Cause::Duration => "this is not a whole number of steps",
            Cause::Default => "with no branch taken this is the default, which is not whole",
        }
    }

    pub(crate) fn help(self) -> &'static str {
        match self {
            Cause::Division => "use `//`, which divides and rounds down, as in `$t//2`",
            Cause::Fraction => "write a whole number with no point, or wrap the calculation in `round(…)`",
            Cause::NegativeExponent | Cause::Function | Cause::Duration | Cause::Conversion | Cause::Input => {
                "wrap the calculation in `floor(…)`, `round(…)` or `ceil(…)`"
            }
            Cause::Default => "add an `else:`, or choose a whole default",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Scalar<'a> {
    pub sort: Sort,
    pub term: Term<'a>,
    /// For a real, the first part that made it one.
    pub real_because: Option<(Span, Cause)>,
    pub time: Time,
    /// It is a gain just as it was written in decibels.
    pub is_level: bool,
}

impl<'a> Scalar<'a> {
    pub(crate) fn new(sort: Sort, term: Term<'a>) -> Scalar<'a> {
        Scalar { sort, term, real_because: None, time: Time::PLAIN, is_level: false }
    }

    pub(crate) fn timed(self, time: Time) -> Scalar<'a> {
        Scalar { time, ..self }
    }

    pub(crate) fn real(term: Term<'a>, cause: Cause) -> Scalar<'a> {
        Scalar { real_because: Some((term.builder.origin().span, cause)), ..Scalar::new(Sort::Real, term) }
    }

    pub(crate) fn integer(term: Term<'a>) -> Scalar<'a> {
        Scalar::new(Sort::Integer, term)
    }

    /// A constant that is an integer if it is whole.
    pub(crate) fn literal(term: Term<'a>) -> Scalar<'a> {
        let is_whole = term.known.is_some_and(|value| value.fract() == 0.0);
        if is_whole { Scalar::integer(term) } else { Scalar::real(term, Cause::Fraction) }
    }

    pub(crate) fn condition(term: Term<'a>) -> Scalar<'a> {
        Scalar::new(Sort::Condition, term)
    }

    /// The result of an operation that keeps integers whole.
    pub(crate) fn like(inputs: &[Scalar<'a>], term: Term<'a>) -> Scalar<'a> {
        let sort = inputs.iter().fold(Sort::Integer, |sort, input| sort.max(input.sort));
        Scalar {
            sort,
            term,
            real_because: inputs.iter().find_map(|input| input.real_because),
            time: inputs.iter().fold(Time::PLAIN, |time, input| time.meeting(input.time)),
            is_level: false,
        }
    }

    /// A power is an integer unless its exponent is a negative constant.
    pub(crate) fn pow(self, exponent: Scalar<'a>) -> Scalar<'a> {
        let term = self.term.pow(exponent.term);
        match exponent.term.known {
            Some(known) if known < 0.0 => Scalar::real(term, Cause::NegativeExponent),
            _ => Scalar::like(&[self, exponent], term),
        }
    }
}
