//! Numbers of other types as doubles.

use std::sync::Arc;

use gale::DataError;
use gale_graph::data::{Cells, Column, Holds};
use gale_syntax::shorten;

pub(crate) fn of_half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let size = match exponent {
        0 => libm::scalbn(fraction, -24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => libm::scalbn(1024.0 + fraction, exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// The double nearest to a decimal, whose digits are an integer with `scale` of them after the point.
#[cfg(feature = "arrow")]
pub(crate) fn of_decimal(digits: impl std::fmt::Display, scale: i8) -> f64 {
    fast_float2::parse(format!("{digits}e{}", -i32::from(scale))).unwrap_or(f64::NAN)
}

/// A column of numbers as it is gathered.
#[derive(Default)]
pub(crate) struct Reals {
    pub values: Vec<f64>,
    /// The first integer that no double equals.
    pub rounded: Option<i128>,
}

/// `rounded` keeps the first integer that no double equals.
#[inline]
pub(crate) fn of_integer(integer: i128, rounded: &mut Option<i128>) -> f64 {
    if let Ok(small) = i32::try_from(integer) {
        return small.into();
    }
    if integer as f64 as i128 != integer {
        rounded.get_or_insert(integer);
    }
    integer as f64
}

impl Reals {
    pub(crate) fn into_column(self, name: String, file: &str) -> Column {
        let caution = self.rounded.map(|integer| {
            let message =
                format!("in {file}, `{}` holds {integer}, which is read as {}", shorten(&name), integer as f64 as i128);
            DataError::new(message, "a number keeps 15 or 16 digits; store identifiers as text, and times as dates")
        });
        Column { name, cells: Cells::Reals(Arc::new(self.values)), caution }
    }
}

/// A column of a type that no series has.
pub(crate) fn unsupported(name: String, kind: &str, file: &str) -> Column {
    let message = format!("in {file}, `{}` holds {}, which cannot be a series", shorten(&name), shorten(kind));
    Column::new(
        name,
        Cells::Unreadable(Holds::Texts, DataError::new(message, "a column is numbers, conditions, text or times")),
    )
}
