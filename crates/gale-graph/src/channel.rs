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
    /// A date and time. Its column holds its step, which may have a fraction.
    Timestamp,
}

/// One named output of a program.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) traits: Traits,
    pub(crate) columns: Range<usize>,
    pub(crate) key_length: Option<u64>,
}

/// What the checker knows of a channel besides its kind.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Traits {
    pub unit: Option<String>,
    /// 1 for a duration in steps, and -1 for a frequency in cycles per step.
    pub time_power: i8,
    pub is_whole: bool,
    pub may_be_missing: bool,
    pub is_shown: bool,
    pub dtype: Option<&'static str>,
    /// For a timestamp, its decimals of a second.
    pub decimals: u8,
    pub full_scale: Option<f64>,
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
        self.traits.unit.as_deref()
    }

    /// For numbers with no unit, 1 if they are a duration in steps, -1 if a frequency in cycles per step, and mostly 0.
    pub fn time_power(&self) -> i8 {
        self.traits.time_power
    }

    /// Whether it is made of integers alone, so that it has no fraction at any step, even if its kind is real.
    pub fn is_whole(&self) -> bool {
        self.traits.is_whole
    }

    /// Whether `missing` or an input can reach it. Its NaN, or its empty text, then stands for a missing value.
    pub fn may_be_missing(&self) -> bool {
        self.traits.may_be_missing
    }

    /// Whether it is a list, a function or an exact number, which a calculator has turned into text.
    pub fn is_shown(&self) -> bool {
        self.traits.is_shown
    }

    /// The type of number that it asks to be written as, such as the `i32` of `out n: i32 = …`.
    pub fn dtype(&self) -> Option<&'static str> {
        self.traits.dtype
    }

    /// For a timestamp, the decimals of a second to which it is rounded: 0, 3, 6 or 9.
    pub fn decimals(&self) -> u8 {
        self.traits.decimals
    }

    /// The value, in its own unit, that the greatest integer stands for when it is written, if one has been given.
    pub fn full_scale(&self) -> Option<f64> {
        self.traits.full_scale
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
    /// A date and time in RFC 3339, or the empty text if its step is none in the calendar.
    Timestamp(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Real(number) => f.pad(gale_math::decimal::Printer::new().shortest(*number)),
            Value::Integer(number) => number.fmt(f),
            Value::Condition(holds) => holds.fmt(f),
            Value::Text(text) | Value::Timestamp(text) => text.fmt(f),
            &Value::Complex(re, im) => {
                f.pad(&(text::joined(&[], [(text::NUMBER, re), (text::SIGNED_NUMBER, im)].into_iter()) + "i"))
            }
            Value::Colour(parts) => {
                f.pad(&format!("rgb({})", parts.map(|part| Value::Real(part).to_string()).join(", ")))
            }
        }
    }
}
