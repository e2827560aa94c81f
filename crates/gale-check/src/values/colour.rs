//! Colours, as three terms each: red, green and blue, from 0 to 1.

use gale_graph::colour::{Real, pure};
use gale_graph::{BinaryOp, UnaryOp};
use gale_math::Unary;

use super::term::Term;

pub(crate) type Colour<'a> = [Term<'a>; 3];

pub(crate) const NAMED: &[(&str, [f64; 3])] = &[
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("black", [0.0; 3]),
    ("white", [1.0; 3]),
    ("grey", [0.5; 3]),
    ("gray", [0.5; 3]),
    ("orange", [1.0, 0.5, 0.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("purple", [0.5, 0.0, 0.5]),
    ("violet", [0.5, 0.0, 1.0]),
];

impl Real for Term<'_> {
    fn constant(self, value: f64) -> Self {
        self.builder.constant(value)
    }

    fn unary(self, op: UnaryOp) -> Self {
        Term::unary(self, op)
    }

    fn binary(self, op: BinaryOp, other: Self) -> Self {
        Term::binary(self, op, other)
    }

    fn apply(self, kernel: &'static Unary) -> Self {
        Term::apply(self, kernel)
    }

    fn choose(self, then: Self, otherwise: Self) -> Self {
        Term::choose(self, then, otherwise)
    }
}

pub(crate) fn from_hsv<'a>(hue: Term<'a>, saturation: Term<'a>, value: Term<'a>) -> Colour<'a> {
    pure(hue).map(|part| value * (1.0 - saturation * (1.0 - part)))
}
