//! What a name means, and what to say when it means nothing.

use std::f64::consts::{E, PI, TAU};

use gale_syntax::{Problem, Span, shorten};

use super::value::{Cause, Scalar};
use super::{Checker, builtins, suggest};

const CONSTANTS: &[(&str, f64)] = &[
    ("pi", PI),
    ("π", PI),
    ("tau", TAU),
    ("τ", TAU),
    ("e", E),
    ("inf", f64::INFINITY),
    ("Infinity", f64::INFINITY),
    ("∞", f64::INFINITY),
    ("NaN", f64::NAN),
];

impl<'a> Checker<'a> {
    pub(super) fn name(&mut self, name: &str, span: Span) -> Scalar<'a> {
        if let Some(&(_, value)) = CONSTANTS.iter().find(|(known, _)| *known == name) {
            return Scalar::real(self.builder.constant(value), Cause::Fraction);
        }
        match (name, builtins::find(name)) {
            ("t", _) => Scalar::integer(self.builder.time()),
            ("true", _) => Scalar::condition(self.builder.constant(1.0)),
            ("false", _) => Scalar::condition(self.builder.constant(0.0)),
            (_, Some(function)) => self.refuse(
                Problem::error(format!("`{name}` is a function, and needs something to work on"))
                    .at(span, "its arguments are missing")
                    .help(format!("write `{}`", function.signature())),
            ),
            _ => {
                let values = CONSTANTS.iter().map(|&(name, _)| name).chain(["t", "true", "false"]);
                let help = match suggest::nearest(name, values.chain(builtins::names())) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "the step is `$t`, and text goes between double quotes".to_owned(),
                };
                self.refuse(
                    Problem::error(format!("`{}` is not a known name", shorten(name))).at(span, "not known").help(help),
                )
            }
        }
    }

    pub(super) fn dollar(&mut self, name: &str, span: Span) -> Scalar<'a> {
        match name {
            "t" => Scalar::integer(self.builder.time()),
            "" => self.refuse(
                Problem::error("`$` means nothing on its own")
                    .at(span, "something must follow this")
                    .help("write `$t` for the step, or `$[$t - 1]` for the value one step ago"),
            ),
            _ => self.refuse(
                Problem::error(format!("`${}` is not a known name", shorten(name)))
                    .at(span, "not known")
                    .help("the step is `$t`, with a small t"),
            ),
        }
    }
}
