//! Tells whether a row differs from an earlier one, as the two would be written.

use std::borrow::Cow;

use gale::{Block, Channel};

use crate::columns::{Layout, Type};
use crate::fitting::to_f64;
use crate::rows::Rows;
use crate::{Error, Output};

/// A value for comparing, in which NaN equals NaN, and -0 equals 0.
#[derive(PartialEq)]
pub(crate) enum State<'a> {
    Bits(u64),
    Text(Cow<'a, str>),
}

impl State<'_> {
    pub(crate) fn into_owned(self) -> State<'static> {
        match self {
            State::Bits(bits) => State::Bits(bits),
            State::Text(text) => State::Text(Cow::Owned(text.into_owned())),
        }
    }
}

pub(crate) fn states<'a>(rows: &'a Rows, row: usize) -> impl Iterator<Item = State<'a>> {
    let columns = rows.layout.columns.iter().enumerate().skip(rows.layout.has_own_time.into());
    let values = columns.map(move |(position, column)| match column.holds {
        Type::Text => State::Text(rows.text(position, row)),
        _ => State::Bits(to_f64(rows.numbers(position)[row] + 0.0).to_bits()),
    });
    [State::Bits(rows.is_kept(row).into())].into_iter().chain(values)
}

/// Finds the rows of a run that differ from the row before, once they are rounded and fitted to their types.
pub struct Changes {
    layout: Layout,
    last: Vec<State<'static>>,
}

impl Output {
    /// The finder of changes for a series with these channels.
    pub fn changes(&self, channels: &[Channel]) -> Result<Changes, Error> {
        Ok(Changes { layout: Layout::new(&self.with_own_types(channels)?, channels)?, last: Vec::new() })
    }
}

impl Changes {
    /// Those of the next block. The run's first row is among them, and so is one that cannot be written.
    pub fn of(&mut self, block: &Block) -> Vec<usize> {
        let ((rows, outcome), mut found) = (self.layout.rows(block, 0..block.rows()), Vec::new());
        // Most rows have the very bits of the row before, which is quick to see.
        let mut is_new: Vec<bool> = (0..rows.count).map(|row| row == 0).collect();
        let columns = block.channels().iter().flat_map(Channel::columns).map(|column| block.column(column));
        for column in columns.chain(block.kept()) {
            for (is_new, pair) in is_new.iter_mut().skip(1).zip(column.windows(2)) {
                *is_new |= pair[0].to_bits() != pair[1].to_bits();
            }
        }
        for row in (0..rows.count).filter(|&row| is_new[row]) {
            if self.last.is_empty() || states(&rows, row).zip(&self.last).any(|(own, last)| own != *last) {
                self.last = states(&rows, row).map(State::into_owned).collect();
                found.push(row);
            }
        }
        found.extend(outcome.is_err().then_some(rows.count));
        found
    }
}
