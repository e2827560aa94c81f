//! The shape of a value: everything about it but its terms.
//!
//! Where values meet, in the branches of an `if`, the rounds of a loop or the steps of a series, they are widened to one
//! shape and then handled term by term.

use super::term::Term;
use super::value::{List, Scalar, Sort, Value};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Scalar(Sort),
    List(Vec<Shape>),
    Function,
}

impl Shape {
    pub(super) const UNKNOWN: Shape = Shape::Scalar(Sort::Unknown);

    pub(super) fn of(value: &Value) -> Shape {
        match value {
            Value::Scalar(scalar) => Shape::Scalar(scalar.sort),
            Value::List(list) => Shape::List(list.items.iter().map(Shape::of).collect()),
            Value::Function(_) => Shape::Function,
            Value::Orbit(orbit) => Shape::of(&orbit.result),
        }
    }

    /// The shape that holds both, if there is one. A function cannot be chosen while running, so none holds that.
    pub(super) fn join(&self, other: &Shape) -> Option<Shape> {
        match (self, other) {
            (Shape::Function, _) | (_, Shape::Function) => None,
            (Shape::Scalar(a), Shape::Scalar(b)) => a.join(*b).map(Shape::Scalar),
            (Shape::List(a), Shape::List(b)) if a.len() == b.len() => {
                a.iter().zip(b).map(|(a, b)| a.join(b)).collect::<Option<_>>().map(Shape::List)
            }
            (Shape::Scalar(Sort::Unknown), list) | (list, Shape::Scalar(Sort::Unknown)) => list.join(list),
            _ => None,
        }
    }

    /// The terms of a value, widened to this shape.
    pub(super) fn terms<'a>(&self, value: &Value<'a>, out: &mut Vec<Term<'a>>) {
        match (self, value.plain()) {
            (Shape::List(shapes), Value::List(list)) => {
                shapes.iter().zip(&*list.items).for_each(|(shape, item)| shape.terms(item, out))
            }
            (Shape::List(shapes), unknown) => shapes.iter().for_each(|shape| shape.terms(unknown, out)),
            (_, Value::Scalar(scalar)) => out.push(scalar.term),
            _ => {}
        }
    }

    /// A value of this shape, with its terms made in order.
    pub(super) fn build<'a>(&self, next: &mut dyn FnMut(Sort) -> Term<'a>) -> Value<'a> {
        match self {
            Shape::Scalar(sort) => Scalar::new(*sort, next(*sort)).into(),
            Shape::List(shapes) => Value::List(List::new(shapes.iter().map(|shape| shape.build(next)).collect())),
            Shape::Function => Shape::UNKNOWN.build(next),
        }
    }
}

/// The message and the help for two shapes that cannot be joined.
pub(super) fn conflict(a: &Shape, b: &Shape, place: &str) -> (String, &'static str) {
    match (a, b) {
        (Shape::Scalar(_), Shape::Scalar(_)) => {
            (format!("text and numbers cannot meet in {place}"), "make them all text, or all numbers")
        }
        (Shape::Function, _) | (_, Shape::Function) => {
            (format!("a function cannot be a value of {place}"), "call the function, so that its result is the value")
        }
        _ => (
            format!("values of different shapes cannot meet in {place}"),
            "lists that meet must have the same length, and items of like kinds",
        ),
    }
}
