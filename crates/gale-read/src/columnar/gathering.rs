//! A column of Arrow or Parquet as it is gathered, a few rows at a time.

use std::sync::Arc;

use gale::Zone;
use gale_columnar::read::{Cell, Error, Holds, Limits};
use gale_graph::calendar::Times;
use gale_graph::data::{Cells, Column, Texts};

use crate::numbers::{Reals, of_half, of_integer, unsupported};

/// Looking through a text takes no memory and little time, so it counts for this much less than unpacking it.
const LOOKS_PER_UNPACKING: u64 = 64;

enum Meaning {
    Numbers,
    /// Integers, of which this many make 1.
    Scaled(f64),
    Conditions,
    Texts(Texts),
    Times(Times),
    Unsupported(&'static str),
}

pub(super) struct Gathering<'a> {
    meaning: Meaning,
    reals: Reals,
    limits: &'a dyn Limits,
    /// The memory that the table takes, but for this column's texts.
    kept: u64,
}

impl<'a> Gathering<'a> {
    pub(super) fn new(holds: &Holds, limits: &'a dyn Limits, kept: u64) -> Gathering<'a> {
        let meaning = match *holds {
            Holds::Numbers => Meaning::Numbers,
            Holds::Decimals(scale) => Meaning::Scaled(10f64.powi(scale)),
            Holds::Conditions => Meaning::Conditions,
            Holds::Texts => Meaning::Texts(Texts::default()),
            Holds::Times { tick_nanoseconds, ref zone } => {
                let zone = zone.as_ref().map(|zone| zone.parse().unwrap_or(Zone::UTC));
                Meaning::Times(Times { ticks: Vec::new(), tick_nanoseconds, zone })
            }
            Holds::Other(kind) => Meaning::Unsupported(kind),
        };
        Gathering { meaning, reals: Reals::default(), limits, kept }
    }

    /// The memory that the table takes, with this column's distinct texts.
    pub(super) fn kept(&self) -> u64 {
        self.kept + if let Meaning::Texts(texts) = &self.meaning { texts.bytes as u64 } else { 0 }
    }

    pub(super) fn take(&mut self, cells: &[Cell]) -> Result<(), Error> {
        let (Reals { values, rounded }, integers) = (&mut self.reals, cells.iter().map(Cell::integer));
        match &mut self.meaning {
            Meaning::Numbers => values.extend(cells.iter().map(|cell| match *cell {
                Cell::Real(value) => value,
                Cell::Integer(integer) => of_integer(integer, rounded),
                Cell::Half(bits) => of_half(bits),
                Cell::Null | Cell::Text(_) => f64::NAN,
            })),
            Meaning::Scaled(one) => values.extend(integers.map(|own| own.map_or(f64::NAN, |own| own as f64 / *one))),
            Meaning::Conditions => values.extend(integers.map(|own| own.map_or(f64::NAN, |own| f64::from(own != 0)))),
            Meaning::Times(times) => {
                times.ticks.extend(integers.map(|own| own.and_then(|own| own.try_into().ok()).unwrap_or(Times::NONE)));
            }
            Meaning::Texts(texts) => {
                // Any number of rows can name one long text, and each must look through it.
                let length = |cell: &Cell| if let Cell::Text(text) = cell { text.len() as u64 } else { 0 };
                self.limits.unpacks(cells.iter().map(length).sum::<u64>() / LOOKS_PER_UNPACKING)?;
                for cell in cells {
                    let before = texts.bytes;
                    values.push(if let Cell::Text(text) = cell { texts.position(text) } else { 0.0 });
                    // Rows of a few bytes can name long texts that overlap, so each new one is counted at once.
                    if texts.bytes > before {
                        self.limits.holds(self.kept + texts.bytes as u64)?;
                    }
                }
            }
            Meaning::Unsupported(_) => {}
        }
        Ok(())
    }

    pub(super) fn into_column(self, name: String, file: &str) -> Column {
        let cells = match self.meaning {
            Meaning::Numbers | Meaning::Scaled(_) => return self.reals.into_column(name, file),
            Meaning::Unsupported(kind) => return unsupported(name, kind, file),
            Meaning::Conditions => Cells::Conditions(Arc::new(self.reals.values)),
            Meaning::Texts(texts) => texts.into_cells(self.reals.values),
            Meaning::Times(times) => Cells::Times(Arc::new(times)),
        };
        Column::new(name, cells)
    }
}
