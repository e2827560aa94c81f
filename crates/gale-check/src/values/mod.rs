//! What an expression stands for while it is being checked. Nothing here needs the checker.
//!
//! A new kind of value is a module here, a variant of [`Value`], and a variant of [`Shape`], which is all that branches,
//! loops and lookups need to know of it.

pub(crate) mod colour;
pub(crate) mod complex;
pub(crate) mod cycle;
pub(crate) mod line;
pub(crate) mod measured;
mod number;
mod range;
pub(crate) mod rational;
mod shape;
pub(crate) mod term;
mod time;
pub(crate) mod unit;

use std::rc::Rc;

use gale_graph::NodeId;
use gale_syntax::{Problem, Span, ast};

use colour::Colour;
pub(crate) use complex::Complex;
use measured::Measured;
pub(crate) use number::{Cause, Scalar, Sort};
pub(crate) use range::Progression;
pub(crate) use shape::{Shape, improved_guesses};
pub(crate) use term::Term;
pub(crate) use time::Time;
pub(crate) use unit::Unit;

/// A piece of joined text: a code, and the number that it may say how to print.
pub(crate) type Piece<'a> = [Term<'a>; 2];

#[derive(Clone)]
pub(crate) enum Value<'a> {
    Scalar(Scalar<'a>),
    Complex(Complex<'a>),
    Colour(Colour<'a>),
    /// What `text(…)` gives. It has at least one piece.
    Joined(Rc<[Piece<'a>]>),
    /// A step that is written as a time, and the decimals of a second that it needs.
    Timestamp(Term<'a>, u8),
    Measured(Rc<Measured<'a>>),
    List(List<'a>),
    /// A list whose length varies: that length, and room for the most items. Those have one shape, and there is at least
    /// one. What lies past the length is of no account, but cannot fail.
    Varying(Term<'a>, List<'a>),
    /// A range that is too long for a list.
    Range(Rc<Progression<'a>>),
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
    /// By its usual name.
    Builtin(&'static str),
    Declared {
        function: &'a ast::Function,
        scope: Scope,
    },
}

/// A place in the program, as far as names go.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope {
    /// The declaration that it stands in. A parameter's setting stands in none.
    pub global: Option<usize>,
    /// The innermost frame, and how many of its locals have been declared by here.
    pub frame: Option<(usize, usize)>,
    /// Within `prev(…)`, how many frames there were outside it. A name of those, or a top-level one, can be used there
    /// before its declaration.
    pub sees_ahead: Option<usize>,
    pub is_library: bool,
}

pub(crate) struct Orbit<'a> {
    pub result: Value<'a>,
    pub rounds: Term<'a>,
    pub stuck: Term<'a>,
    /// The node that warns where it is stuck, until something asks about that.
    pub caution: Option<NodeId>,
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

impl<'a> From<Complex<'a>> for Value<'a> {
    fn from(number: Complex<'a>) -> Value<'a> {
        Value::Complex(number)
    }
}

impl<'a> Value<'a> {
    pub(crate) fn at(self, span: Span) -> Spanned<'a> {
        Spanned { value: self, span }
    }

    /// The value without the record of its loop.
    pub(crate) fn plain(&self) -> &Value<'a> {
        if let Value::Orbit(orbit) = self { &orbit.result } else { self }
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self.plain(), Value::Scalar(Scalar { sort: Sort::Unknown, .. }))
    }

    /// The real number in it, with any unit left aside.
    pub(crate) fn scalar(&self) -> Option<Scalar<'a>> {
        if let Value::Scalar(scalar) = self.number() { Some(*scalar) } else { None }
    }

    /// The same value, known to carry on a series' own past.
    pub(crate) fn running(self) -> Value<'a> {
        match self {
            Value::Scalar(own) => own.timed(own.time.running()).into(),
            other => other,
        }
    }

    /// How many values it holds, itself included.
    pub(crate) fn size(&self) -> usize {
        if let Value::List(list) | Value::Varying(_, list) = self.plain() { 1 + list.size } else { 1 }
    }

    /// Whether it is a list of any kind or a function. Their names have no past for `[…]` to look up.
    pub(crate) fn is_composite(&self) -> bool {
        matches!(self.plain(), Value::List(_) | Value::Varying(..) | Value::Range(_) | Value::Function(_))
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.plain(), Value::Joined(_) | Value::Scalar(Scalar { sort: Sort::Text, .. }))
    }

    /// Whether it is the same at every step.
    pub(crate) fn is_known(&self) -> bool {
        let mut is_known = true;
        self.map_terms(&mut |term, _| {
            is_known &= term.known.is_some();
            term
        });
        is_known
    }

    pub(crate) fn described(&self) -> String {
        match self {
            Value::Scalar(scalar) => scalar.sort.described().to_owned(),
            Value::Complex(_) => "a complex number".to_owned(),
            Value::Colour(_) => "a colour".to_owned(),
            Value::Joined(_) => "text".to_owned(),
            Value::Timestamp(..) => "a timestamp".to_owned(),
            Value::Measured(measured) => format!("in {}", gale_syntax::shorten(&measured.unit.to_string())),
            Value::List(list) => format!("a list of {}", list.items.len()),
            Value::Varying(..) => "a list whose length varies".to_owned(),
            Value::Range(_) => format!("a range of over {} items, too long for a list", crate::limits::LIST_LENGTH),
            Value::Function(_) => "a function".to_owned(),
            Value::Orbit(orbit) => orbit.result.described(),
        }
    }

    /// The same value with each of its terms replaced, in order.
    pub(crate) fn map_terms(&self, replace: &mut dyn FnMut(Term<'a>, Sort) -> Term<'a>) -> Value<'a> {
        match self {
            Value::Scalar(scalar) => Scalar { term: replace(scalar.term, scalar.sort), ..*scalar }.into(),
            Value::List(list) => Value::List(list.map_terms(replace)),
            Value::Varying(length, slots) => Value::Varying(replace(*length, Sort::Part), slots.map_terms(replace)),
            Value::Complex(number) => {
                number.map_parts(|term, is_real| replace(term, if is_real { Sort::Real } else { Sort::Part })).into()
            }
            Value::Colour(parts) => Value::Colour(parts.map(|term| replace(term, Sort::Part))),
            Value::Joined(pieces) => {
                Value::Joined(pieces.iter().map(|piece| piece.map(|term| replace(term, Sort::Part))).collect())
            }
            Value::Timestamp(step, decimals) => Value::Timestamp(replace(*step, Sort::Part), *decimals),
            Value::Measured(measured) => measured.number.map_terms(replace).with_unit(&measured.unit),
            Value::Function(_) | Value::Range(_) => self.clone(),
            Value::Orbit(orbit) => Value::Orbit(Rc::new(Orbit {
                result: orbit.result.map_terms(replace),
                rounds: replace(orbit.rounds, Sort::Integer),
                stuck: replace(orbit.stuck, Sort::Condition),
                caution: orbit.caution,
            })),
        }
    }
}

impl<'a> List<'a> {
    pub(crate) fn new(items: Vec<Value<'a>>) -> List<'a> {
        let depth =
            |item: &Value| if let Value::List(list) | Value::Varying(_, list) = item.plain() { list.depth } else { 0 };
        let (depth, size) = (1 + items.iter().map(depth).max().unwrap_or(0), items.iter().map(Value::size).sum());
        List { items: items.into(), depth, size }
    }

    fn map_terms(&self, replace: &mut dyn FnMut(Term<'a>, Sort) -> Term<'a>) -> List<'a> {
        List { items: self.items.iter().map(|item| item.map_terms(replace)).collect(), ..*self }
    }
}

/// An error that says what each of two values is.
pub(crate) fn both_sides(message: &str, a: &Spanned, b: &Spanned) -> Problem {
    [a, b].iter().fold(Problem::error(message), |problem, side| {
        problem.at(side.span, format!("this is {}", side.value.described()))
    })
}
