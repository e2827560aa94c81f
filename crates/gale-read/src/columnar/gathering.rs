//! A column of Arrow or Parquet as it is gathered, a batch at a time.

use std::sync::Arc;

use arrow_schema::{DataType, TimeUnit};
use gale::Zone;
use gale_graph::calendar::{DAY, SECOND, Times};
use gale_graph::data::{Cells, Column, Texts};

use crate::numbers::{Reals, unsupported};

pub(super) enum Cell<'a> {
    Null,
    Real(f64),
    /// What it counts depends on the column.
    Integer(i128),
    Text(&'a str),
}

enum Meaning {
    Numbers,
    /// Integers, of which this many make 1.
    Scaled(f64),
    Conditions,
    Texts(Texts),
    Times(Times),
    Unsupported(String),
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
        let times = |tick_nanoseconds, zone| Meaning::Times(Times { ticks: Vec::new(), tick_nanoseconds, zone });
        let meaning = match holds {
            DataType::Dictionary(_, values) if !matches!(**values, DataType::Dictionary(..)) => {
                return Gathering::new(values);
            }
            DataType::Boolean => Meaning::Conditions,
            DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => Meaning::Texts(Texts::default()),
            DataType::Date32 => times(DAY, None),
            DataType::Date64 => times(1_000_000, None),
            DataType::Timestamp(unit, zone) => {
                times(nanoseconds(*unit), zone.as_ref().map(|zone| zone.parse().unwrap_or(Zone::UTC)))
            }
            DataType::Duration(unit) => Meaning::Scaled((SECOND / nanoseconds(*unit)) as f64),
            DataType::Decimal32(_, scale) | DataType::Decimal64(_, scale) | DataType::Decimal128(_, scale) => {
                Meaning::Scaled(10f64.powi((*scale).into()))
            }
            plain if plain.is_integer() || plain.is_floating() || plain.is_null() => Meaning::Numbers,
            nested if nested.is_nested() => Meaning::Unsupported("lists or records".to_owned()),
            other => Meaning::Unsupported(format!("values of the type {other}")),
        };
        Gathering { meaning, reals: Reals::default() }
    }

    pub(super) fn is_supported(&self) -> bool {
        !matches!(self.meaning, Meaning::Unsupported(_))
    }

    /// The memory that its distinct texts take.
    pub(super) fn text_bytes(&self) -> u64 {
        if let Meaning::Texts(texts) = &self.meaning { texts.bytes as u64 } else { 0 }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, cell: Cell) {
        let value = match (&mut self.meaning, cell) {
            (Meaning::Times(times), Cell::Integer(ticks)) => {
                return times.ticks.push(ticks.try_into().unwrap_or(Times::NONE));
            }
            (Meaning::Times(times), _) => return times.ticks.push(Times::NONE),
            (Meaning::Texts(texts), Cell::Text(text)) => texts.position(text),
            (Meaning::Texts(_), _) => 0.0,
            (Meaning::Conditions, Cell::Integer(holds)) => f64::from(holds != 0),
            (Meaning::Scaled(one), Cell::Integer(integer)) => integer as f64 / *one,
            (Meaning::Numbers, Cell::Integer(integer)) => self.reals.of_integer(integer),
            (Meaning::Numbers, Cell::Real(value)) => value,
            _ => f64::NAN,
        };
        self.reals.values.push(value);
    }

    pub(super) fn into_column(self, name: String, file: &str) -> Column {
        let cells = match self.meaning {
            Meaning::Numbers | Meaning::Scaled(_) => return self.reals.into_column(name, file),
            Meaning::Unsupported(kind) => return unsupported(name, &kind, file),
            Meaning::Conditions => Cells::Conditions(Arc::new(self.reals.values)),
            Meaning::Texts(texts) => texts.into_cells(self.reals.values),
            Meaning::Times(times) => Cells::Times(Arc::new(times)),
        };
        Column::new(name, cells)
    }
}
