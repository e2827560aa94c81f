//! The rows that a stream hands out at one time.

use std::borrow::Cow;
use std::ops::Range;

use gale_graph::{Outline, colour};

use crate::{Channel, Kind, Value};

/// Some consecutive rows of every channel. A row is a step, or with members one member at one step: rows come by step,
/// and then by member. Its methods panic on a channel, column or row that it does not have.
#[derive(Clone, Debug)]
pub struct Block<'a> {
    pub(crate) outline: &'a Outline,
    pub(crate) columns: &'a [Vec<f64>],
    /// The step and the member of the columns' first row.
    pub(crate) first_step: u64,
    pub(crate) first_member: u64,
    pub(crate) members: usize,
    pub(crate) rows: Range<usize>,
}

impl<'a> Block<'a> {
    /// The steps that it holds, of which there is at least one.
    pub fn steps(&self) -> Range<u64> {
        self.step(0)..self.step(self.rows() - 1) + 1
    }

    /// How many rows it holds.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// How many rows each step has.
    pub fn members(&self) -> usize {
        self.members
    }

    /// The step of a row.
    #[inline]
    pub fn step(&self, row: usize) -> u64 {
        let row = self.rows.start + row;
        self.first_step + if self.members > 1 { row / self.members } else { row } as u64
    }

    /// The member of a row, counted from 0 among all of the program's.
    pub fn member(&self, row: usize) -> u64 {
        self.first_member + ((self.rows.start + row) % self.members) as u64
    }

    /// The program's channels.
    pub fn channels(&self) -> &'a [Channel] {
        &self.outline.channels
    }

    /// One [column](Channel::columns) of numbers. A condition is 1 or 0. Read text with [`text`](Self::text).
    pub fn column(&self, column: usize) -> &'a [f64] {
        &self.columns[column][self.rows.clone()]
    }

    /// A text channel's value in one row. Any other channel has the empty text.
    pub fn text(&self, channel: usize, row: usize) -> Cow<'a, str> {
        self.outline.text(channel, |column| self.column(column)[row])
    }

    /// A channel's value in one row.
    pub fn value(&self, channel: usize, row: usize) -> Value {
        self.outline.value(channel, |column| self.column(column)[row])
    }

    /// A timestamp channel's nanoseconds since 1970 in one row, unless its step is none in the calendar.
    pub fn instant(&self, channel: usize, row: usize) -> Option<i128> {
        self.outline.instant(channel, self.column(self.channels()[channel].columns().start)[row])
    }

    /// If the program has a `keep`, 1 for each row that is to be written and 0 for the others.
    pub fn kept(&self) -> Option<&'a [f64]> {
        self.outline.keep.map(|column| self.column(column))
    }

    /// The red, green and blue that `domain` gives each row of a channel, or none if the channel is not complex.
    ///
    /// ```
    /// let mut stream = gale::compile("$t * i")?.runner().stream(0..1)?;
    /// let block = stream.next_block()?.unwrap();
    /// assert_eq!(block.domain_colours(0), Some([vec![0.0], vec![0.0], vec![0.0]]));
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn domain_colours(&self, channel: usize) -> Option<[Vec<f64>; 3]> {
        let first = Some(&self.channels()[channel]).filter(|channel| channel.kind() == Kind::Complex)?.columns().start;
        Some(colour::domain_of(self.column(first), self.column(first + 1)))
    }

    /// Some of its rows, of which there must be at least one.
    pub fn part(&self, rows: Range<usize>) -> Block<'a> {
        assert!(rows.start < rows.end && rows.end <= self.rows(), "a block has no rows {rows:?}");
        Block { rows: self.rows.start + rows.start..self.rows.start + rows.end, ..*self }
    }

    /// Cuts it into blocks of at most `rows` rows, say to share among threads.
    pub fn split(&self, rows: usize) -> impl Iterator<Item = Block<'a>> + use<'a> {
        let (whole, rows) = (self.clone(), rows.max(1));
        (0..self.rows()).step_by(rows).map(move |start| whole.part(start..start.saturating_add(rows).min(whole.rows())))
    }
}
