//! The first rows of a file as one delimiter cuts them, and what each cell seems to hold.

use std::borrow::Cow;
use std::net::Ipv4Addr;

use gale_graph::calendar::looks_like_time;

use super::cells::{self, decoded};
use super::records::{Cell, Record};
use super::{dates, decimals};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    /// It is a kind of its own, since `50%` can head a column of numbers.
    Percentage,
    Condition,
    Time,
    /// A time of day, or a date in a rare spelling. It is gathered as text.
    LikeTime,
    Text,
}

/// What a cell holds, as far as it alone can tell. There is nothing in one that is missing.
pub(super) fn kind(bytes: &[u8]) -> Option<Kind> {
    Some(match decoded(bytes).trim() {
        text if cells::is_missing(text) => return None,
        text if text.parse::<Ipv4Addr>().is_ok() => Kind::Text,
        text if decimals::readings(text) != [None; 2] => {
            if text.contains('%') {
                Kind::Percentage
            } else {
                Kind::Number
            }
        }
        text if cells::condition(text).is_some() => Kind::Condition,
        text if dates::parse(text.as_bytes()).is_some() => Kind::Time,
        text if looks_like_time(text) => Kind::LikeTime,
        _ => Kind::Text,
    })
}

pub(super) fn is_value(kind: Option<Kind>) -> bool {
    kind.is_some_and(|kind| kind != Kind::Text)
}

/// A record with something in it.
pub(super) struct Row {
    pub record: Record,
    pub kinds: Vec<Option<Kind>>,
}

impl Row {
    pub(super) fn new(record: Record) -> Row {
        Row { kinds: record.cells().map(|cell| kind(cell.bytes)).collect(), record }
    }

    pub(super) fn has_value(&self) -> bool {
        !self.record.is_comment() && self.kinds.iter().any(|&kind| is_value(kind))
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = String> {
        self.record.cells().map(|cell| decoded(cell.bytes).trim().to_owned())
    }

    pub(super) fn first(&self) -> Cow<'_, str> {
        decoded(self.record.cells().next().map_or(&[], |cell| cell.bytes))
    }

    pub(super) fn starts_with_quote(&self) -> bool {
        self.record.cells().next().is_some_and(|cell| cell.is_quoted)
    }

    /// Whether another delimiter stands in the middle of a text that has no quotes.
    pub(super) fn has_delimiter_in_text(&self) -> bool {
        let has_one = |cell: Cell| cell.bytes.iter().rev().skip(1).any(|byte| b",;|".contains(byte)) && !cell.is_quoted;
        self.record.cells().zip(&self.kinds).any(|(cell, &kind)| kind == Some(Kind::Text) && has_one(cell))
    }

    pub(super) fn is_plain(&self, width: usize) -> bool {
        self.record.fits(width) && !self.record.is_comment()
    }

    /// A spreadsheet pads a title with empty cells.
    pub(super) fn is_title(&self, width: usize) -> bool {
        width > 1 && self.record.filled() == 1 && !self.has_value()
    }

    /// Of its cells in the columns of values, how many hold what they should, and how many something else.
    pub(super) fn agreement(&self, columns: &[Option<Kind>]) -> (usize, usize) {
        let pairs = || columns.iter().zip(&self.kinds).filter(|&(&column, own)| is_value(column) && own.is_some());
        let is_right = |&(&column, &own): &(&Option<Kind>, &Option<Kind>)| {
            column == own
                || matches!(
                    column.zip(own),
                    Some(
                        (Kind::Percentage, Kind::Number) | (Kind::Time, Kind::LikeTime) | (Kind::LikeTime, Kind::Time)
                    )
                )
        };
        let right = pairs().filter(is_right).count();
        (right, pairs().count() - right)
    }

    /// Whether it would be a row of those columns, but for one cell too few or too many.
    pub(super) fn is_one_cell_off(&self, columns: &[Option<Kind>]) -> bool {
        let (short, long) =
            if self.kinds.len() < columns.len() { (&self.kinds[..], columns) } else { (columns, &self.kinds[..]) };
        let is_alike = |(a, b): &(&Option<Kind>, &Option<Kind>)| a == b || a.is_none() || b.is_none();
        let from_start = short.iter().zip(long).take_while(is_alike).count();
        let from_end = short.iter().rev().zip(long.iter().rev()).take_while(is_alike).count();
        long.len() == short.len() + 1 && from_start + from_end >= short.len()
    }

    /// Whether its cells from one on are 0, 1, 2 and so on, which is how pandas names columns that have no names.
    pub(super) fn counts_from(&self, first: usize) -> bool {
        self.record.width() > first
            && self.texts().skip(first).enumerate().all(|(position, text)| text == position.to_string())
    }

    pub(super) fn digits(&self) -> impl Iterator<Item = f64> {
        self.record.cells().map(|cell| cell.bytes.iter().filter(|byte| byte.is_ascii_digit()).count() as f64)
    }

    /// What only looks like a time counts for less, and for nothing if it may be a time and then some numbers.
    pub(super) fn digits_in_values(&self) -> f64 {
        let has_numbers = |text: &str| {
            let after =
                text.split_whitespace().skip_while(|part| !part.contains([':', '-', '/', '.', 'T', 'Q'])).skip(1);
            let is_year = |part: &str| part.len() == 4 && part.starts_with("20");
            let is_offset = |part: &str| part.len() == 5 && part.starts_with(['+', '-']) && part.ends_with('0');
            after.filter(|part| !is_year(part) && !is_offset(part)).any(|part| decimals::readings(part) != [None; 2])
        };
        let weight = |(cell, &kind): (Cell, &Option<Kind>)| match kind {
            Some(Kind::LikeTime) => 0.9 * f64::from(!has_numbers(&decoded(cell.bytes))),
            _ => f64::from(is_value(kind)),
        };
        self.record
            .cells()
            .zip(&self.kinds)
            .map(weight)
            .zip(self.digits())
            .map(|(weight, digits)| weight * digits)
            .sum()
    }
}

/// All that are commonest, in the order in which they last occur.
pub(super) fn commonest<T: PartialEq + Copy>(all: impl Iterator<Item = T>) -> Vec<T> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for item in all {
        let count = counts.iter().position(|known| known.0 == item).map_or(0, |at| counts.remove(at).1);
        counts.push((item, count + 1));
    }
    let most = counts.iter().map(|known| known.1).max();
    counts.into_iter().filter(|known| Some(known.1) == most).map(|known| known.0).collect()
}

/// Whether the first cells rise by equal amounts, as those of a column that numbers the rows do.
pub(super) fn counts_evenly(data: &[&Row]) -> bool {
    let firsts: Vec<f64> = data.iter().map(|row| row.first().trim().parse().unwrap_or(f64::NAN)).collect();
    let [first, second, _, ..] = firsts[..] else { return false };
    second > first && firsts.windows(2).all(|pair| ((pair[1] - pair[0]) / (second - first) - 1.0).abs() < 0.01)
}
