//! The demands that a form can make of a value, and what to say when it is of another kind.

use gale_graph::calendar::Start;
use gale_syntax::ast::Expr;
use gale_syntax::{Problem, SHELL_HINT};

use super::functions;
use crate::checker::Checker;
use crate::limits;
use crate::values::complex::REAL_PARTS;
use crate::values::measured::needs_plain;
use crate::values::{Complex, Scalar, Sort, Spanned, Term, Value};

impl<'a> Checker<'a> {
    /// An expression that must be a number, or a condition that counts as one.
    pub(crate) fn number(&mut self, expr: &'a Expr) -> Scalar<'a> {
        let found = self.spanned(expr);
        self.as_number(&found)
    }

    pub(crate) fn as_number(&mut self, found: &Spanned<'a>) -> Scalar<'a> {
        let problem = match found.value.plain() {
            Value::Scalar(scalar) if scalar.sort != Sort::Text => return *scalar,
            Value::Measured(_) => match self.without_unit(found) {
                plain if plain.value.unit().is_none() => return self.as_number(&plain),
                _ => needs_plain(found),
            },
            Value::Complex(_) => {
                Problem::error("a real number is needed here").at(found.span, "this is complex").help(REAL_PARTS)
            }
            Value::Colour(_) => Problem::error("a colour cannot be used as a number")
                .at(found.span, "this is a colour")
                .help("work out the numbers first, and make the colour last, with `rgb` or `hsv`"),
            Value::Function(callee) => functions::not_called(*callee, found.span),
            Value::List(list) => Problem::error("a list cannot be used as a number")
                .at(found.span, "this is a list")
                .help(match list.items.len() {
                    1 => format!("group with `( )`, or write `$[$t - 1]` for a lookup; {SHELL_HINT}"),
                    _ => "pick an item with `list[i]`, or work on each with `transform(list, x -> 2x)`".to_owned(),
                }),
            Value::Varying(..) => Problem::error("a list cannot be used as a number")
                .at(found.span, "this is a list whose length varies")
                .help("pick an item with `list[i]`, or work on each with `transform(list, x -> 2x)`"),
            Value::Range(range) => limits::list_too_long(range.count, found.span),
            Value::Timestamp(..) => Problem::error("a timestamp cannot be used as a number")
                .at(found.span, "this is a timestamp")
                .help("work out the step first, and put `timestamp(…)` around it last"),
            text => {
                let help = match self.known_text(text).filter(|own| own.parse::<Start>().is_ok()) {
                    Some(date) => {
                        format!("for the step of that date, write `date(\"{}\")`", gale_syntax::shorten(&date))
                    }
                    None => self.why_text(text).unwrap_or(
                        "write numbers without quotes; text can be chosen with `if` or joined with `text(…)`"
                            .to_owned(),
                    ),
                };
                Problem::error("text cannot be used as a number").at(found.span, "this is text").help(help)
            }
        };
        self.report(problem);
        self.unknown_scalar()
    }

    pub(crate) fn as_complex(&mut self, found: &Spanned<'a>) -> Complex<'a> {
        match self.without_unit(found).value.plain() {
            Value::Complex(number) => *number,
            other => self.as_number(&other.clone().at(found.span)).term.into(),
        }
    }

    pub(crate) fn condition(&mut self, expr: &'a Expr) -> Term<'a> {
        let found = self.spanned(expr);
        self.as_condition(&found)
    }

    pub(crate) fn as_condition(&mut self, found: &Spanned<'a>) -> Term<'a> {
        let (what, help) = match found.value.plain() {
            Value::Scalar(Scalar { sort: Sort::Condition | Sort::Unknown, term, .. }) => return *term,
            Value::Scalar(Scalar { sort: Sort::Flag, term, .. }) => return term.above(0.0),
            Value::Scalar(Scalar { sort: Sort::Integer | Sort::Real, .. }) => {
                ("a number".to_owned(), "compare it with something: add `!= 0` for \"is not zero\"")
            }
            Value::Scalar(_) => ("text".to_owned(), "compare it with something, as in `… = \"on\"`"),
            Value::Measured(_) => ("a quantity".to_owned(), "compare it with something, as in `x > 0`"),
            other => (other.described(), "a condition is a comparison, such as `x > 0`"),
        };
        let problem = Problem::error(format!("{what} is not a condition"));
        self.report(problem.at(found.span, format!("this is {what}, not true or false")).help(help));
        self.unknown_scalar().term
    }
}
