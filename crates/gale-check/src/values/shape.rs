//! The shape of a value: everything about it but its terms.
//!
//! Where values meet, in the branches of an `if`, the rounds of a loop or the steps of a series, they are widened to one
//! shape and then handled term by term. That is all that branches, loops and lookups need to know of any kind of value.

use super::term::Builder;
use super::{Complex, List, Scalar, Sort, Term, Time, Unit, Value};
use crate::limits::{LIST_LENGTH, VARYING_LENGTH};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Scalar(Sort, Time),
    Complex,
    Colour,
    /// Text of this many pieces.
    Joined(usize),
    Timestamp(u8),
    Measured(Box<Shape>, Unit),
    List(Vec<Shape>),
    /// That of each item, and the most items.
    Varying(Box<Shape>, usize),
    /// Or a range too long for a list, which likewise exists only in the checker.
    Function,
}

impl Shape {
    pub(crate) const UNKNOWN: Shape = Shape::Scalar(Sort::Unknown, Time::PLAIN);

    pub(crate) fn of(value: &Value) -> Shape {
        match value {
            Value::Scalar(scalar) => Shape::Scalar(scalar.sort, scalar.time.kept()),
            Value::Complex(_) => Shape::Complex,
            Value::Colour(_) => Shape::Colour,
            Value::Joined(pieces) => Shape::Joined(pieces.len()),
            Value::Timestamp(_, decimals) => Shape::Timestamp(*decimals),
            Value::Measured(measured) => Shape::Measured(Box::new(Shape::of(&measured.number)), measured.unit.clone()),
            Value::List(list) => Shape::List(list.items.iter().map(Shape::of).collect()),
            Value::Varying(_, slots) => Shape::Varying(Box::new(Shape::of(&slots.items[0])), slots.items.len()),
            Value::Function(_) | Value::Range(_) => Shape::Function,
            Value::Orbit(orbit) => Shape::of(&orbit.result),
        }
    }

    /// The shape that holds both, if there is one. A function cannot be chosen while running, so none holds that.
    pub(crate) fn join(&self, other: &Shape) -> Option<Shape> {
        use Shape::{Colour, Complex, Function, Joined, List, Measured, Scalar, Timestamp, Varying};
        match (self, other) {
            (Function, _) | (_, Function) => None,
            (Scalar(a, time), Scalar(b, other)) => Some(Scalar(a.join(*b)?, time.meeting(*other))),
            (Scalar(Sort::Unknown, _), known) | (known, Scalar(Sort::Unknown, _)) => known.join(known),
            (Joined(a), Joined(b)) => Some(Joined(*a.max(b))),
            (Joined(pieces), Scalar(Sort::Text, _)) | (Scalar(Sort::Text, _), Joined(pieces)) => {
                Some(Joined(*pieces.max(&1)))
            }
            (Scalar(Sort::Text, _), _) | (_, Scalar(Sort::Text, _)) => None,
            (Complex, Complex | Scalar(..)) | (Scalar(..), Complex) => Some(Complex),
            (Colour, Colour) => Some(Colour),
            (Timestamp(a), Timestamp(b)) => Some(Timestamp(*a.max(b))),
            (Measured(a, unit), Measured(b, other)) if unit.measures_like(other) => {
                // Converting can give a fraction.
                let least = Scalar(if unit == other { Sort::Integer } else { Sort::Real }, Time::PLAIN);
                Some(Measured(Box::new(a.join(b)?.join(&least)?), unit.clone()))
            }
            (List(a), List(b)) if a.len() == b.len() => {
                a.iter().zip(b).map(|(a, b)| a.join(b)).collect::<Option<_>>().map(List)
            }
            _ => {
                let ((ours, most), (theirs, other)) = (self.items()?, other.items()?);
                let (first, mut rest) = (ours.first().or(theirs.first())?, ours.iter().chain(theirs).skip(1));
                let item = first.join(rest.next().unwrap_or(first))?;
                let item = rest.try_fold(item, |all, item| all.join(item))?;
                Some(Varying(Box::new(item), most.max(other)))
            }
        }
    }

    /// For a list, the shapes of its items, and the most that it can have.
    fn items(&self) -> Option<(&[Shape], usize)> {
        match self {
            Shape::List(items) => Some((items, items.len())),
            Shape::Varying(item, most) => Some((std::slice::from_ref(item), *most)),
            _ => None,
        }
    }

    /// The next guess at a shape that depends on itself, given what this one led to.
    ///
    /// A list that keeps growing gains room in leaps, so that a few guesses reach its limit.
    pub(crate) fn improved(&self, found: &Shape) -> Option<Shape> {
        let joined = self.join(found)?;
        let roomy = joined.roomy();
        Some(if joined != *self && roomy.size() <= LIST_LENGTH { roomy } else { joined })
    }

    fn roomy(&self) -> Shape {
        match self {
            Shape::List(items) => Shape::List(items.iter().map(Shape::roomy).collect()),
            &Shape::Varying(ref item, most) => {
                let leap = [32, 128, VARYING_LENGTH].into_iter().find(|&leap| (9..=leap).contains(&most));
                Shape::Varying(Box::new(item.roomy()), leap.unwrap_or(most))
            }
            other => other.clone(),
        }
    }

    /// How many values it holds, itself included.
    pub(crate) fn size(&self) -> usize {
        match self {
            Shape::List(items) => items.iter().map(Shape::size).fold(1, usize::saturating_add),
            Shape::Varying(item, most) => item.size().saturating_mul(*most).saturating_add(1),
            _ => 1,
        }
    }

    /// Whether it is or holds a list whose length varies.
    pub(crate) fn varies(&self) -> bool {
        matches!(self, Shape::Varying(..)) || matches!(self, Shape::List(items) if items.iter().any(Shape::varies))
    }

    /// Whether two shapes are the same but for their powers of time, lengths that vary, and whether an integer can be a condition.
    pub(crate) fn is_like(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Scalar(Sort::Flag | Sort::Integer, _), Shape::Scalar(Sort::Flag | Sort::Integer, _)) => true,
            (Shape::Scalar(a, _), Shape::Scalar(b, _)) => a == b,
            (Shape::Measured(a, unit), Shape::Measured(b, other)) => unit == other && a.is_like(b),
            (Shape::List(a), Shape::List(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_like(b)),
            (Shape::Varying(..), _) | (_, Shape::Varying(..)) => true,
            _ => self == other,
        }
    }

    /// The terms of a value, widened to this shape.
    pub(crate) fn terms<'a>(&self, builder: &'a Builder, value: &Value<'a>, out: &mut Vec<Term<'a>>) {
        let zero = || builder.constant(0.0);
        match (self, value.plain()) {
            (Shape::List(shapes), Value::List(list)) => {
                shapes.iter().zip(&*list.items).for_each(|(shape, item)| shape.terms(builder, item, out))
            }
            (Shape::List(shapes), unknown) => shapes.iter().for_each(|shape| shape.terms(builder, unknown, out)),
            (Shape::Varying(shape, most), value) => {
                let (length, items) = match value {
                    Value::Varying(length, slots) => (*length, &slots.items[..]),
                    Value::List(list) => (builder.constant(list.items.len() as f64), &list.items[..]),
                    _ => (zero(), &[][..]),
                };
                let nothing = shape.build(&mut |_| zero());
                out.push(length);
                items
                    .iter()
                    .chain(std::iter::repeat(&nothing))
                    .take(*most)
                    .for_each(|item| shape.terms(builder, item, out));
            }
            (Shape::Measured(shape, unit), value) => shape.terms(builder, &value.number_in(unit), out),
            (Shape::Colour, Value::Scalar(unknown)) => out.extend([unknown.term; 3]),
            (Shape::Complex, Value::Scalar(real)) => out.extend([real.term, zero()]),
            (&Shape::Joined(count), Value::Scalar(text)) => {
                out.extend([text.term].into_iter().chain(vec![zero(); 2 * count - 1]))
            }
            (&Shape::Joined(count), Value::Joined(pieces)) => {
                out.extend(pieces.as_flattened().iter().copied().chain(vec![zero(); 2 * (count - pieces.len())]));
            }
            (_, value) => _ = value.map_terms(&mut |term, _| *out.push_mut(term)),
        }
    }

    /// A value of this shape, with its terms made in order.
    pub(crate) fn build<'a>(&self, next: &mut dyn FnMut(Sort) -> Term<'a>) -> Value<'a> {
        match self {
            Shape::Scalar(sort, time) => Scalar::new(*sort, next(*sort)).timed(*time).into(),
            Shape::Complex => Complex::new(next(Sort::Real), next(Sort::Part)).into(),
            Shape::Colour => Value::Colour([(); 3].map(|()| next(Sort::Part))),
            Shape::Joined(count) => Value::Joined((0..*count).map(|_| [(); 2].map(|()| next(Sort::Part))).collect()),
            Shape::Timestamp(decimals) => Value::Timestamp(next(Sort::Part), *decimals),
            Shape::Measured(shape, unit) => shape.build(next).with_unit(unit),
            Shape::List(shapes) => Value::List(List::new(shapes.iter().map(|shape| shape.build(next)).collect())),
            Shape::Varying(shape, most) => {
                Value::Varying(next(Sort::Part), List::new((0..*most).map(|_| shape.build(next)).collect()))
            }
            Shape::Function => Shape::UNKNOWN.build(next),
        }
    }

    /// A value in this shape, which must hold it.
    pub(crate) fn widened<'a>(&self, builder: &'a Builder, value: &Value<'a>) -> Value<'a> {
        let mut terms = Vec::new();
        self.terms(builder, value, &mut terms);
        let mut positions = 0..;
        self.build(&mut |_| terms[positions.next().unwrap_or(0)])
    }
}

/// The guesses that must change, given each with its number and the shape that it led to.
///
/// With `takes_any`, a first guess can be even a shape that has no past, so that its lookups can be refused for that.
pub(crate) fn improved_guesses<'s>(
    all: impl Iterator<Item = (usize, &'s Shape, Shape)> + Clone,
    takes_any: bool,
) -> Vec<(usize, Shape)> {
    let improved = all.clone().filter_map(|(number, guess, found)| {
        let better = if takes_any && *guess == Shape::UNKNOWN { Some(found) } else { guess.improved(&found) };
        Some((number, better.filter(|better| better != guess)?))
    });
    let mut improved: Vec<_> = improved.collect();
    if improved.is_empty() {
        // What depends on nothing but its own past holds only the out-of-bounds value.
        let unknown = all.filter(|(_, guess, _)| **guess == Shape::UNKNOWN);
        improved.extend(unknown.map(|(number, ..)| (number, Shape::Scalar(Sort::Integer, Time::PLAIN))));
    }
    improved
}
