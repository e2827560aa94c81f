//! `out name: type = …`, which says how a channel's numbers are written.

use gale_syntax::forms::Form;
use gale_syntax::tree::Expr;
use gale_syntax::{Problem, Span, shorten};

use crate::checker::Checker;
use crate::values::{Shape, Sort, Value};

const DTYPES: [&str; 9] = ["f64", "f32", "i64", "i32", "i16", "i8", "u32", "u16", "u8"];

/// The type of number that a declaration with this body asks for.
pub(super) fn dtype(body: &Expr) -> Option<&'static str> {
    let Some(Form::Typed((written, _), _)) = Form::of(body) else { return None };
    DTYPES.into_iter().find(|&known| known == written)
}

impl<'a> Checker<'a> {
    pub(super) fn typed(&mut self, whole: &'a Expr, (written, span): (&str, Span), body: &'a Expr) -> Value<'a> {
        let value = self.expression(body);
        let global = &self.globals.all[self.context.global];
        let is_channel = global.part == crate::scope::Part::Out && std::ptr::eq(&global.series.body, whole);
        match Shape::of(&value) {
            _ if dtype(whole).is_none() => self.problems.push(
                Problem::error(format!("there is no type `{}`", shorten(written)))
                    .at(span, "not known")
                    .help(format!("a channel can be written as {}", DTYPES.join(", "))),
            ),
            Shape::Scalar(Sort::Text, _) | Shape::Joined(_) | Shape::Timestamp(_) => self.report(
                Problem::error(format!("only numbers can be written as `{written}`"))
                    .at(body.span, format!("this is {}", value.described()))
                    .help("leave out the type"),
            ),
            _ if !is_channel && self.options.warns_of_unused => self.problems.push(
                Problem::warning(format!("`{written}` has no effect here"))
                    .at(span, "this says only how an `out` is written")
                    .help("to make a value whole, write `round(…)`"),
            ),
            _ => {}
        }
        value
    }
}
