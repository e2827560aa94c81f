//! The shape of a value: everything about it but its terms.
//!
//! Where values meet, in the branches of an `if`, the rounds of a loop or the steps of a series, they are widened to one
//! shape and then handled term by term. That is all that branches, loops and lookups need to know of any kind of value.

use super::{Complex, List, Scalar, Sort, Term, Time, Unit, Value};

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
            Value::Function(_) => Shape::Function,
            Value::Orbit(orbit) => Shape::of(&orbit.result),
        }
    }

    /// The shape that holds both, if there is one. A function cannot be chosen while running, so none holds that.
    pub(crate) fn join(&self, other: &Shape) -> Option<Shape> {
        use Shape::{Colour, Complex, Function, Joined, List, Measured, Scalar, Timestamp};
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
            _ => None,
        }
    }

    /// Whether two shapes are the same but for their powers of time, and for whether an integer can be a condition.
    pub(crate) fn is_like(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Scalar(Sort::Flag | Sort::Integer, _), Shape::Scalar(Sort::Flag | Sort::Integer, _)) => true,
            (Shape::Scalar(a, _), Shape::Scalar(b, _)) => a == b,
            (Shape::Measured(a, unit), Shape::Measured(b, other)) => unit == other && a.is_like(b),
            (Shape::List(a), Shape::List(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_like(b)),
            _ => self == other,
        }
    }

    /// The terms of a value, widened to this shape.
    pub(crate) fn terms<'a>(&self, value: &Value<'a>, out: &mut Vec<Term<'a>>) {
        let zero = |beside: Term<'a>| beside.builder.constant(0.0);
        match (self, value.plain()) {
            (Shape::List(shapes), Value::List(list)) => {
                shapes.iter().zip(&*list.items).for_each(|(shape, item)| shape.terms(item, out))
            }
            (Shape::List(shapes), unknown) => shapes.iter().for_each(|shape| shape.terms(unknown, out)),
            (Shape::Measured(shape, unit), value) => shape.terms(&value.number_in(unit), out),
            (Shape::Colour, Value::Scalar(unknown)) => out.extend([unknown.term; 3]),
            (Shape::Complex, Value::Scalar(real)) => out.extend([real.term, zero(real.term)]),
            (&Shape::Joined(count), Value::Scalar(text)) => {
                out.extend([text.term].into_iter().chain(vec![zero(text.term); 2 * count - 1]))
            }
            (&Shape::Joined(count), Value::Joined(pieces)) => {
                out.extend(
                    pieces.as_flattened().iter().copied().chain(vec![zero(pieces[0][0]); 2 * (count - pieces.len())]),
                );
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
            Shape::Function => Shape::UNKNOWN.build(next),
        }
    }

    /// A value in this shape, which must hold it.
    pub(crate) fn widened<'a>(&self, value: &Value<'a>) -> Value<'a> {
        let mut terms = Vec::new();
        self.terms(value, &mut terms);
        let mut positions = 0..;
        self.build(&mut |_| terms[positions.next().unwrap_or(0)])
    }
}
