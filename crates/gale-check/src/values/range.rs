//! A range that has not been made into a list.

use super::{Scalar, Term, Unit, Value};

#[derive(Clone)]
pub(crate) struct Progression<'a> {
    /// The first item, and the distance to the next.
    pub first: Scalar<'a>,
    pub stride: Term<'a>,
    pub unit: Unit,
    /// Those two again, and how many items there are.
    pub start: f64,
    pub step: f64,
    pub count: f64,
}

impl<'a> Progression<'a> {
    pub(crate) fn item(&self, position: f64) -> Value<'a> {
        let builder = self.stride.builder;
        match builder.rationals {
            Some(_) => self.at(builder.constant(position)),
            None => self.like_items(builder.constant(self.start + position * self.step)),
        }
    }

    pub(crate) fn at(&self, position: Term<'a>) -> Value<'a> {
        self.like_items(self.first.term + position * self.stride)
    }

    pub(crate) fn sum(&self) -> Value<'a> {
        let count = self.stride.builder.constant(self.count);
        self.like_items((self.first.term * 2.0 + (count - 1.0) * self.stride) * (count / 2.0))
    }

    /// `count` items, from the one at `from` and `step` positions apart.
    pub(crate) fn slice(&self, from: f64, step: f64, count: f64) -> Progression<'a> {
        let first = Scalar { term: self.first.term + from * self.stride, ..self.first };
        let (stride, unit) = (self.stride * step, self.unit.clone());
        Progression { first, stride, unit, start: self.start + from * self.step, step: self.step * step, count }
    }

    pub(crate) fn like_items(&self, term: Term<'a>) -> Value<'a> {
        Value::from(Scalar { term, ..self.first }).with_unit(&self.unit)
    }
}
