//! What an expression stands for while it is being checked.

use std::rc::Rc;

use gale_syntax::{Span, tree};

use super::builtins::Function;
use super::colour::Colour;
use super::complex::Complex;
use super::names::Scope;
use super::term::Term;
use super::text::Piece;
use super::units::Measured;

#[derive(Clone)]
pub(crate) enum Value<'a> {
    Scalar(Scalar<'a>),
    Complex(Complex<'a>),
    Colour(Colour<'a>),
    /// What `text(…)` gives. It has at least one piece.
    Joined(Rc<[Piece<'a>]>),
    Measured(Rc<Measured<'a>>),
    List(List<'a>),
    Function(Callee<'a>),
    /// The result of an `iterate`, while it is only being named or passed on.
    Orbit(Rc<Orbit<'a>>),
}

#[derive(Clone)]
pub(crate) struct List<'a> {
    pub items: Rc<[Value<'a>]>,
    /// How many lists deep it goes, and how many values it holds at all depths.
    pub depth: usize,
    pub size: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Callee<'a> {
    Builtin(&'static Function),
    Declared { function: &'a tree::Function, scope: Scope },
}

pub(crate) struct Orbit<'a> {
    pub result: Value<'a>,
    pub rounds: Term<'a>,
    pub stuck: Term<'a>,
}

/// A value, and where it was written.
#[derive(Clone)]
pub(crate) struct Spanned<'a> {
    pub value: Value<'a>,
    pub span: Span,
}

impl<'a> From<Scalar<'a>> for Value<'a> {
    fn from(scalar: Scalar<'a>) -> Value<'a> {
        Value::Scalar(scalar)
    }
}

impl<'a> Value<'a> {
    pub(super) fn at(self, span: Span) -> Spanned<'a> {
        Spanned { value: self, span }
    }

    /// The value without the record of its loop.
    pub(super) fn plain(&self) -> &Value<'a> {
        if let Value::Orbit(orbit) = self { &orbit.result } else { self }
    }

    pub(super) fn is_unknown(&self) -> bool {
        matches!(self.plain(), Value::Scalar(Scalar { sort: Sort::Unknown, .. }))
    }

    /// How many values it holds, itself included.
    pub(super) fn size(&self) -> usize {
        if let Value::List(list) = self.plain() { 1 + list.size } else { 1 }
    }

    pub(super) fn described(&self) -> String {
        match self {
            Value::Scalar(scalar) => scalar.sort.described().to_owned(),
            Value::Complex(_) => "a complex number".to_owned(),
            Value::Colour(_) => "a colour".to_owned(),
            Value::Joined(_) => "text".to_owned(),
            Value::Measured(measured) => format!("in {}", gale_syntax::shorten(&measured.unit.to_string())),
            Value::List(list) => format!("a list of {}", list.items.len()),
            Value::Function(_) => "a function".to_owned(),
            Value::Orbit(orbit) => orbit.result.described(),
        }
    }

    /// The same value with each of its terms replaced, in order.
    pub(super) fn map_terms(&self, replace: &mut dyn FnMut(Term<'a>, Sort) -> Term<'a>) -> Value<'a> {
        match self {
            Value::Scalar(scalar) => Scalar { term: replace(scalar.term, scalar.sort), ..*scalar }.into(),
            Value::List(list) => {
                Value::List(List { items: list.items.iter().map(|item| item.map_terms(replace)).collect(), ..*list })
            }
            Value::Complex(number) => {
                number.map_parts(|term, is_real| replace(term, if is_real { Sort::Real } else { Sort::Part })).into()
            }
            Value::Colour(parts) => Value::Colour(parts.map(|term| replace(term, Sort::Part))),
            Value::Joined(pieces) => {
                Value::Joined(pieces.iter().map(|piece| piece.map(|term| replace(term, Sort::Part))).collect())
            }
            Value::Measured(measured) => measured.number.map_terms(replace).with_unit(&measured.unit),
            Value::Function(_) => self.clone(),
            Value::Orbit(orbit) => Value::Orbit(Rc::new(Orbit {
                result: orbit.result.map_terms(replace),
                rounds: replace(orbit.rounds, Sort::Integer),
                stuck: replace(orbit.stuck, Sort::Condition),
            })),
        }
    }
}

impl<'a> List<'a> {
    pub(super) fn new(items: Vec<Value<'a>>) -> List<'a> {
        let depth = |item: &Value| if let Value::List(list) = item.plain() { list.depth } else { 0 };
        let (depth, size) = (1 + items.iter().map(depth).max().unwrap_or(0), items.iter().map(Value::size).sum());
        List { items: items.into(), depth, size }
    }
}

/// The kind of a scalar. The numeric kinds are in order: each counts as the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    /// A mistake that has been reported, or the past of a series whose kind is still being worked out. It fits anywhere.
    Unknown,
    Condition,
    Integer,
    Real,
    Text,
    /// A term of a larger value. With no branch taken, or out of bounds, it is 0.
    Part,
}

impl Sort {
    /// The kind that holds both, if there is one.
    pub(super) fn join(self, other: Sort) -> Option<Sort> {
        let (low, high) = (self.min(other), self.max(other));
        (high != Sort::Text || low == Sort::Text || low == Sort::Unknown).then_some(high)
    }

    pub(super) fn described(self) -> &'static str {
        match self {
            Sort::Unknown | Sort::Part => "a value",
            Sort::Condition => "a condition",
            Sort::Integer => "an integer",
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
}

impl Cause {
    pub(super) fn label(self) -> &'static str {
        match self {
            Cause::Division => "`/` can give a fraction",
            Cause::Fraction => "this counts as a real number",
            Cause::NegativeExponent => "a negative exponent gives a fraction",
            Cause::Function => "this function gives a real number",
            Cause::Conversion => "converting its unit can give a fraction",
            Cause::Duration => "this is not a whole number of steps",
            Cause::Default => "with no branch taken this is the default, which is not whole",
        }
    }

    pub(super) fn help(self) -> &'static str {
        match self {
            Cause::Division => "use `//`, which divides and rounds down, as in `$t//2`",
            Cause::Fraction => "write a whole number with no point, or wrap the calculation in `round(…)`",
            Cause::NegativeExponent | Cause::Function | Cause::Duration | Cause::Conversion => {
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
    /// The power of time in it: 1 for a duration, and -1 for a frequency, whose period is what `@` takes.
    pub time: i8,
    /// It has `$t` as a factor. That is a plain count, but it cancels a duration: `$t/1s` is no rate.
    pub counts_steps: bool,
}

impl<'a> Scalar<'a> {
    pub(super) fn new(sort: Sort, term: Term<'a>) -> Scalar<'a> {
        Scalar { sort, term, real_because: None, time: 0, counts_steps: false }
    }

    pub(super) fn real(term: Term<'a>, cause: Cause) -> Scalar<'a> {
        Scalar { real_because: Some((term.builder.origin().span, cause)), ..Scalar::new(Sort::Real, term) }
    }

    pub(super) fn integer(term: Term<'a>) -> Scalar<'a> {
        Scalar::new(Sort::Integer, term)
    }

    /// A constant that is an integer if it is whole.
    pub(super) fn literal(term: Term<'a>) -> Scalar<'a> {
        let is_whole = term.known.is_some_and(|value| value.fract() == 0.0);
        if is_whole { Scalar::integer(term) } else { Scalar::real(term, Cause::Fraction) }
    }

    pub(super) fn condition(term: Term<'a>) -> Scalar<'a> {
        Scalar::new(Sort::Condition, term)
    }

    /// The result of an operation that keeps integers whole.
    pub(super) fn like(inputs: &[Scalar<'a>], term: Term<'a>) -> Scalar<'a> {
        let sort = inputs.iter().fold(Sort::Integer, |sort, input| sort.max(input.sort));
        Scalar {
            sort,
            term,
            real_because: inputs.iter().find_map(|input| input.real_because),
            time: inputs.iter().map(|input| input.time).find(|&time| time != 0).unwrap_or(0),
            counts_steps: inputs.iter().any(|input| input.counts_steps) && inputs.iter().all(|input| input.time == 0),
        }
    }

    /// This length of time in steps, or the period of this frequency.
    pub(super) fn as_steps(self) -> Term<'a> {
        let steps = if self.time == -1 { 1.0 / self.term } else { self.term };
        match steps.known {
            // A frequency or a fraction has been rounded, so what is made of it can miss a whole number by a hair.
            Some(near) if self.time != 0 && (near - near.round()).abs() <= near * 1e-15 => steps.round(),
            _ => steps,
        }
    }

    /// A power is an integer unless its exponent is a negative constant.
    pub(super) fn pow(self, exponent: Scalar<'a>) -> Scalar<'a> {
        let term = self.term.pow(exponent.term);
        match exponent.term.known {
            Some(known) if known < 0.0 => Scalar::real(term, Cause::NegativeExponent),
            _ => Scalar::like(&[self, exponent], term),
        }
    }
}
