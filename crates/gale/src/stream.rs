//! A run that hands out its values a block at a time.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use gale_graph::engine::Advance;
use gale_graph::{Model, colour};

use crate::{Channel, Error, Kind, Program, Value};

/// The doubles in a block, over all its columns: a part of the second-level cache, or enough to share among threads.
const BLOCK: usize = 1 << 14;
const THREADED_BLOCK: usize = 1 << 19;

/// A run in progress, made by [`Runner::stream`](crate::Runner::stream).
pub struct Stream {
    program: Program,
    engine: Box<dyn Advance>,
    remaining: Range<u64>,
    has_started: bool,
    block_steps: usize,
    columns: Vec<Vec<f64>>,
    /// An error that waits until the values before it have been handed out.
    error: Option<Error>,
}

impl Stream {
    pub(crate) fn new(program: Program, engine: Box<dyn Advance>, window: Range<u64>, is_threaded: bool) -> Stream {
        let columns = vec![Vec::new(); program.model().columns.len()];
        let block_steps = (if is_threaded { THREADED_BLOCK } else { BLOCK } / columns.len()).max(256);
        Stream { program, engine, remaining: window, has_started: false, block_steps, columns, error: None }
    }

    /// Sets the number of steps in each block but the last. It changes no value.
    #[must_use]
    pub fn block_steps(self, steps: usize) -> Stream {
        Stream { block_steps: steps.max(1), ..self }
    }

    /// The next block, or none after the last.
    ///
    /// When a run stops at a step, every value before that step is handed out first, and then the error, once.
    pub fn next_block(&mut self) -> Result<Option<Block<'_>>, Error> {
        let first_step = self.remaining.start;
        let mut rows = (self.remaining.end - first_step).min(self.block_steps as u64) as usize;
        if rows > 0 {
            self.remaining.start += rows as u64;
            if let Err(error) = self.compute(first_step..self.remaining.start) {
                rows = error.step().map_or(0, |step| step.saturating_sub(first_step) as usize);
                (self.remaining.start, self.error) = (self.remaining.end, Some(error));
            }
        }
        if rows == 0 {
            return self.error.take().map_or(Ok(None), Err);
        }
        Ok(Some(Block { model: self.program.model(), columns: &self.columns, first_step, rows: 0..rows }))
    }

    fn compute(&mut self, steps: Range<u64>) -> Result<(), Error> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.engine.reach(self.program.model(), steps.start).map_err(|fault| self.program.stopped(fault))?;
        }
        self.columns.iter_mut().for_each(|column| column.resize((steps.end - steps.start) as usize, 0.0));
        let mut columns: Vec<&mut [f64]> = self.columns.iter_mut().map(Vec::as_mut_slice).collect();
        self.engine.advance(steps, &mut columns).map_err(|fault| self.program.stopped(fault))
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}

/// Some consecutive steps of every channel. Its methods panic on a channel, column or row that it does not have.
#[derive(Clone, Debug)]
pub struct Block<'a> {
    model: &'a Model,
    columns: &'a [Vec<f64>],
    first_step: u64,
    rows: Range<usize>,
}

impl<'a> Block<'a> {
    /// The steps that it holds, of which there is at least one.
    pub fn steps(&self) -> Range<u64> {
        self.first_step..self.first_step + self.rows() as u64
    }

    /// How many steps it holds.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The program's channels.
    pub fn channels(&self) -> &'a [Channel] {
        &self.model.channels
    }

    /// One [column](Channel::columns) of numbers. A condition is 1 or 0. Read text with [`text`](Self::text).
    pub fn column(&self, column: usize) -> &'a [f64] {
        &self.columns[column][self.rows.clone()]
    }

    /// A text channel's value in one row. Any other channel has the empty text.
    pub fn text(&self, channel: usize, row: usize) -> Cow<'a, str> {
        self.model.text(channel, |column| self.column(column)[row])
    }

    /// A channel's value in one row.
    pub fn value(&self, channel: usize, row: usize) -> Value {
        self.model.value(channel, |column| self.column(column)[row])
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
        let first_step = self.first_step + rows.start as u64;
        Block { first_step, rows: self.rows.start + rows.start..self.rows.start + rows.end, ..*self }
    }

    /// Cuts it into blocks of at most `rows` steps, say to share among threads.
    pub fn split(&self, rows: usize) -> impl Iterator<Item = Block<'a>> + use<'a> {
        let (whole, rows) = (self.clone(), rows.max(1));
        (0..self.rows()).step_by(rows).map(move |start| whole.part(start..start.saturating_add(rows).min(whole.rows())))
    }
}
