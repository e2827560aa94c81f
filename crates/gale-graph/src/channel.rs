//! Channels, their kinds, and single values.

use std::fmt;
use std::ops::Range;

use crate::text;

/// The kind of value in a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A double. A whole number is one too, unless integers were asked for.
    Real,
    /// An exact integer within ±2^53.
    Integer,
    /// True or false.
    Condition,
    /// Text.
    Text,
    /// A complex number, in two columns: the real part, then the imaginary.
    Complex,
    /// A colour, in three columns: red, green and blue, from 0 to 1.
    Colour,
}

/// One named output of a program.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) unit: Option<String>,
    pub(crate) is_whole: bool,
    pub(crate) columns: Range<usize>,
    pub(crate) key_length: Option<u64>,
}

impl Channel {
    /// Its name. That of a final expression is `value`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its kind.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The unit that its numbers are in, such as `m/s^2`.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// Whether it is made of integers alone, so that it has no fraction at any step, even if its kind is real.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Whether it is a key, made by `each`, and so tells the members apart. Keys come before the other channels, but
    /// their columns come after.
    pub fn is_key(&self) -> bool {
        self.key_length.is_some()
    }

    /// For a key, how many values it goes through. The product of these is the number of members.
    pub fn key_length(&self) -> Option<u64> {
        self.key_length
    }

    /// Which of the program's columns of doubles hold it.
    pub fn columns(&self) -> Range<usize> {
        self.columns.clone()
    }
}

/// One channel's value at one step.
///
/// A real is displayed as the shortest number that reads back to the same double, with no `.0`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A double.
    Real(f64),
    /// An exact integer.
    Integer(i64),
    /// True or false.
    Condition(bool),
    /// Text.
    Text(String),
    /// The real and the imaginary part.
    Complex(f64, f64),
    /// Red, green and blue, from 0 to 1.
    Colour([f64; 3]),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Real(number) => f.pad(gale_math::decimal::Printer::new().shortest(*number)),
            Value::Integer(number) => number.fmt(f),
            Value::Condition(holds) => holds.fmt(f),
            Value::Text(text) => text.fmt(f),
            &Value::Complex(re, im) => {
                f.pad(&(text::joined(&[], [(text::NUMBER, re), (text::SIGNED_NUMBER, im)].into_iter()) + "i"))
            }
            Value::Colour(parts) => {
                f.pad(&format!("rgb({})", parts.map(|part| Value::Real(part).to_string()).join(", ")))
            }
        }
    }
}
