//! A column of Arrow or Parquet as it is gathered, a batch at a time.

use std::sync::Arc;

use arrow_buffer::i256;
use arrow_schema::{DataType, TimeUnit};
use gale::{DataError, Zone};
use gale_graph::calendar::{DAY, SECOND, Times};
use gale_graph::data::{Cells, Column, Texts};

use super::tally::Tally;
use crate::numbers::{Reals, of_decimal, of_integer, unsupported};

/// Looking through a text takes no memory and little time, so it counts for this much less than unpacking it.
const LOOKS_PER_UNPACKING: u64 = 64;

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Null,
    Real(f64),
    /// What it counts depends on the column.
    Integer(i128),
    Text(&'a [u8]),
}

impl Cell<'_> {
    /// A decimal of up to 76 digits.
    pub(super) fn of_wide(digits: i256, scale: i8) -> Cell<'static> {
        digits.to_i128().map_or_else(|| Cell::Real(of_decimal(digits, scale)), Cell::Integer)
    }
}

enum Meaning {
    Numbers,
    /// Integers, of which this many make 1.
    Scaled(f64),
    /// Integers, with this many of their digits after the point.
    Decimals(i8),
    Conditions,
    Texts(Texts),
    Times(Times),
    Unsupported(&'static str),
}

pub(super) struct Gathering {
    meaning: Meaning,
    reals: Reals,
}

fn nanoseconds(unit: TimeUnit) -> i64 {
    match unit {
        TimeUnit::Second => SECOND,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1000,
        TimeUnit::Nanosecond => 1,
    }
}

impl Gathering {
    pub(super) fn new(holds: &DataType) -> Gathering {
        use DataType::*;
        let is_encoded = |holds: &DataType| matches!(holds, Dictionary(..) | RunEndEncoded(..));
        let times = |tick_nanoseconds, zone| Meaning::Times(Times { ticks: Vec::new(), tick_nanoseconds, zone });
        let meaning = match holds {
            Dictionary(_, values) if !is_encoded(values) => return Gathering::new(values),
            RunEndEncoded(_, values) if !is_encoded(values.data_type()) => return Gathering::new(values.data_type()),
            Dictionary(..) | RunEndEncoded(..) => Meaning::Unsupported("values that are encoded twice"),
            Boolean => Meaning::Conditions,
            Utf8 | LargeUtf8 | Utf8View => Meaning::Texts(Texts::default()),
            Date32 => times(DAY, None),
            Date64 => times(1_000_000, None),
            Timestamp(unit, zone) => {
                let zone = zone.as_ref().filter(|zone| !zone.is_empty());
                times(nanoseconds(*unit), zone.map(|zone| zone.parse().unwrap_or(Zone::UTC)))
            }
            Duration(unit) => Meaning::Scaled((SECOND / nanoseconds(*unit)) as f64),
            Decimal32(_, 0) | Decimal64(_, 0) | Decimal128(_, 0) | Decimal256(_, 0) => Meaning::Numbers,
            Decimal32(_, scale) | Decimal64(_, scale) | Decimal128(_, scale) | Decimal256(_, scale) => {
                Meaning::Decimals(*scale)
            }
            plain if plain.is_integer() || plain.is_floating() || plain.is_null() => Meaning::Numbers,
            Time32(_) | Time64(_) => Meaning::Unsupported("times of day"),
            Interval(_) => Meaning::Unsupported("intervals of the calendar"),
            nested if nested.is_nested() => Meaning::Unsupported("lists or records"),
            _ => Meaning::Unsupported("bytes that are not marked as text"),
        };
        Gathering { meaning, reals: Reals::default() }
    }

    pub(super) fn is_supported(&self) -> bool {
        !matches!(self.meaning, Meaning::Unsupported(_))
    }

    pub(super) fn take(&mut self, cells: &[Cell], tally: &Tally) -> Result<(), DataError> {
        let Reals { values, rounded } = &mut self.reals;
        let integers = cells.iter().map(|cell| if let Cell::Integer(integer) = *cell { Some(integer) } else { None });
        match &mut self.meaning {
            Meaning::Numbers => values.extend(cells.iter().map(|cell| match *cell {
                Cell::Real(value) => value,
                Cell::Integer(integer) => of_integer(integer, rounded),
                Cell::Null | Cell::Text(_) => f64::NAN,
            })),
            Meaning::Scaled(one) => values.extend(integers.map(|own| own.map_or(f64::NAN, |own| own as f64 / *one))),
            &mut Meaning::Decimals(scale) => {
                let one = 10u128.pow(scale.clamp(0, 22) as u32) as f64;
                values.extend(cells.iter().map(|cell| match *cell {
                    // Where both are exact as doubles, so is the rounding of their quotient.
                    Cell::Integer(digits) if digits.unsigned_abs() <= 1 << 53 && (0..=22).contains(&scale) => {
                        digits as i64 as f64 / one
                    }
                    Cell::Integer(digits) => of_decimal(digits, scale),
                    Cell::Real(value) => value,
                    Cell::Null | Cell::Text(_) => f64::NAN,
                }));
            }
            Meaning::Conditions => values.extend(integers.map(|own| own.map_or(f64::NAN, |own| f64::from(own != 0)))),
            Meaning::Times(times) => {
                times.ticks.extend(integers.map(|own| own.and_then(|own| own.try_into().ok()).unwrap_or(Times::NONE)));
            }
            Meaning::Texts(texts) => {
                let all = cells.iter().map(|cell| if let Cell::Text(text) = *cell { text } else { &[] });
                // Any number of rows can name one long text, and each must look through it.
                tally.works_through(all.clone().map(|text| text.len() as u64).sum::<u64>() / LOOKS_PER_UNPACKING)?;
                for text in all {
                    let before = texts.bytes;
                    let text = str::from_utf8(text).map_err(|_| tally.damaged("a text is not UTF-8"))?;
                    values.push(texts.position(text));
                    // Rows of a few bytes can name long texts that overlap, so each new one is counted at once.
                    if texts.bytes > before {
                        tally.keeps((texts.bytes - before) as u64)?;
                    }
                }
            }
            Meaning::Unsupported(_) => {}
        }
        Ok(())
    }

    pub(super) fn into_column(self, name: String, file: &str) -> Column {
        let cells = match self.meaning {
            Meaning::Numbers | Meaning::Scaled(_) | Meaning::Decimals(_) => return self.reals.into_column(name, file),
            Meaning::Unsupported(kind) => return unsupported(name, kind, file),
            Meaning::Conditions => Cells::Conditions(Arc::new(self.reals.values)),
            Meaning::Texts(texts) => texts.into_cells(self.reals.values),
            Meaning::Times(times) => Cells::Times(Arc::new(times)),
        };
        Column::new(name, cells)
    }
}
