//! One column as its cells come. A cell that cannot be read spoils its own column, and no other.

use std::borrow::Cow;
use std::sync::Arc;

use gale::DataError;
use gale_graph::data::{Cells, Column, Holds, Texts};
use gale_syntax::shorten;

use super::cells::{self, decoded};
use super::dates::Dates;
use super::decimals::Numbers;
use super::records::Cell;
use super::rows::{self, Kind};
use crate::{DecimalMark, Reading};

pub(super) const EMPTY: Cell = Cell { bytes: &[], is_quoted: false };

pub(super) enum Gathered {
    /// This many cells, which are all missing.
    Nothing(usize),
    Numbers(Numbers),
    Conditions(Vec<f64>),
    /// With the line and the text of the first cell that is in some other encoding.
    Texts(Texts, Vec<f64>, Option<(u64, String)>),
    Times(Dates),
    /// What it would have held, the line and the text of the cell, and the cause and the cure.
    Spoilt(Holds, (u64, String), [&'static str; 2]),
}

impl Gathered {
    pub(super) fn new(kind: Option<Kind>, reading: &Reading) -> Gathered {
        match kind {
            None => Gathered::Nothing(0),
            Some(Kind::Number | Kind::Percentage) => {
                let mut numbers = Numbers::default();
                numbers.mark = reading.decimal;
                Gathered::Numbers(numbers)
            }
            Some(Kind::Condition) => Gathered::Conditions(Vec::new()),
            Some(Kind::Text | Kind::LikeTime) => Gathered::Texts(Texts::default(), Vec::new(), None),
            Some(Kind::Time) => Gathered::Times(Dates::new(reading.dates)),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, cell: Cell, line: u64, reading: &Reading) {
        let (holds, outcome) = match self {
            Gathered::Numbers(numbers) => (Holds::Reals, numbers.push(cell.bytes, line)),
            Gathered::Times(dates) => (Holds::Times, dates.push(cell.bytes, line)),
            Gathered::Conditions(values) => {
                let text = decoded(cell.bytes);
                let value =
                    cells::condition(text.trim()).map(f64::from).or(cells::is_missing(text.trim()).then_some(f64::NAN));
                (
                    Holds::Conditions,
                    value.map(|value| values.push(value)).ok_or(["is neither true nor false", "write one of those"]),
                )
            }
            Gathered::Texts(texts, positions, garbled) => {
                let text = decoded(cell.bytes);
                if matches!(text, Cow::Owned(_)) && garbled.is_none() && cells::is_garbled(cell.bytes) {
                    *garbled = Some((line, text.to_string()));
                }
                return positions.push(texts.position(text_of(&text, cell)));
            }
            &mut Gathered::Nothing(count) => return self.begin(count, cell, line, reading),
            Gathered::Spoilt(..) => return,
        };
        if let Err(words) = outcome {
            *self = Gathered::Spoilt(holds, (line, decoded(cell.bytes).into_owned()), words);
        }
    }

    /// The first cell that is not missing decides.
    fn begin(&mut self, count: usize, cell: Cell, line: u64, reading: &Reading) {
        let Some(kind) = rows::kind(cell.bytes) else { return *self = Gathered::Nothing(count + 1) };
        *self = Gathered::new(Some(kind), reading);
        std::iter::repeat_n(EMPTY, count).chain([cell]).for_each(|cell| self.push(cell, line, reading));
    }

    /// The memory that it takes besides 8 bytes a row.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Gathered::Numbers(numbers) => numbers.bytes(),
            Gathered::Times(dates) => dates.bytes(),
            Gathered::Texts(texts, ..) => texts.bytes,
            _ => 0,
        }
    }

    /// `shared` is the decimal mark that the other columns have shown. With `doubts_points`, `1.234` draws a warning.
    pub(super) fn into_column(
        self,
        (position, name): (usize, String),
        file: &str,
        shared: Option<DecimalMark>,
        doubts_points: bool,
    ) -> Column {
        let about = |(line, text): (u64, String), [cause, cure]: [&str; 2]| {
            let column = if name.is_empty() { position.to_string() } else { format!("`{}`", shorten(&name)) };
            DataError::new(format!("in line {line} of {file}, `{}` in column {column} {cause}", shorten(&text)), cure)
        };
        let cells = match self {
            Gathered::Nothing(count) => Cells::Reals(Arc::new(vec![f64::NAN; count])),
            Gathered::Conditions(values) => Cells::Conditions(Arc::new(values)),
            Gathered::Texts(texts, positions, garbled) => {
                let words = ["is read as Windows-1252, and may be in another encoding", "save the file as UTF-8"];
                return Column {
                    caution: garbled.map(|cell| about(cell, words)),
                    ..Column::new(name, texts.into_cells(positions))
                };
            }
            Gathered::Spoilt(holds, cell, words) => Cells::Unreadable(holds, about(cell, words)),
            Gathered::Times(Dates { doubt: Some(cell), .. }) => {
                let words = [
                    "is ambiguous, as no day there is above 12",
                    "say `--dates dmy` if the day comes first, or `--dates mdy`",
                ];
                Cells::Unreadable(Holds::Times, about(cell, words))
            }
            Gathered::Times(dates) => {
                let words = [
                    "has another offset than the first time, whose offset is used throughout",
                    "for local hours and days, name the zone, as in `--tz Europe/Berlin`",
                ];
                let caution = dates.shift.map(|cell| about(cell, words));
                return Column { caution, ..Column::new(name, Cells::Times(Arc::new(dates.times))) };
            }
            Gathered::Numbers(mut numbers) => {
                const CURE: &str = "say `--decimal point` or `--decimal comma`, whichever comes before the decimals";
                shared.filter(|_| numbers.mark.is_none()).into_iter().for_each(|mark| numbers.settle(mark));
                match numbers.doubts {
                    [_, Some(cell)] => Cells::Unreadable(
                        Holds::Reals,
                        about(cell, ["is ambiguous: its comma may mark decimals or thousands", CURE]),
                    ),
                    [with_point, None] => {
                        let doubt = with_point.filter(|_| doubts_points);
                        let caution = doubt
                            .map(|cell| about(cell, ["is read with a decimal point, which may mark thousands", CURE]));
                        let column = numbers.reals.into_column(name.clone(), file);
                        return Column { caution: caution.or(column.caution), ..column };
                    }
                }
            }
        };
        Column::new(name, cells)
    }
}

/// Among texts, `NA` may be a country and `None` an answer. Only the marks that are no words are taken for one.
fn text_of<'a>(text: &'a str, cell: Cell) -> &'a str {
    match text.strip_prefix('\'') {
        _ if !cell.is_quoted && matches!(text, "null" | "NULL" | "#N/A" | "<NA>" | "\\N") => "",
        // Gale puts this before what a spreadsheet would run as a formula.
        Some(rest) if cell.is_quoted && gale_graph::escape::could_be_formula(rest) => rest,
        _ => text,
    }
}
