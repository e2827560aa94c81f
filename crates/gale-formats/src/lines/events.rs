//! `events`: CSV with only the first step and those at which a value changes, as it would be written.

use std::borrow::Cow;
use std::ops::Range;

use gale::Block;

use super::Style;
use super::csv::Csv;
use crate::columns::{Layout, Rows, Type};
use crate::fitting::to_f64;
use crate::{Encoder, Error, Settings};

struct Events {
    csv: Csv,
    /// The last row of the block before. It is empty at first, and so differs from any row.
    previous: Vec<State<'static>>,
}

pub(crate) fn events(settings: &Settings, layout: Layout) -> Box<dyn Encoder> {
    super::encoder(Events { csv: Csv { is_terminal: settings.is_terminal }, previous: Vec::new() }, settings, layout)
}

/// A value for comparing, in which NaN equals NaN, and -0 equals 0.
#[derive(PartialEq)]
enum State<'a> {
    Bits(u64),
    Text(Cow<'a, str>),
}

fn states<'a>(rows: &'a Rows, row: usize) -> impl Iterator<Item = State<'a>> {
    rows.layout.columns.iter().enumerate().map(move |(position, column)| match column.holds {
        Type::Text => State::Text(rows.text(position, row)),
        Type::Number(_) | Type::Condition => State::Bits(to_f64(rows.numbers(position)[row] + 0.0).to_bits()),
    })
}

impl Style for Events {
    fn header(&mut self, layout: &Layout, first: Option<&Block>) -> Vec<u8> {
        self.csv.header(layout, first)
    }

    /// Prints the rows that differ from the one above, which leaves out the first.
    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        let changes = (1..rows.count).filter(|&row| states(rows, row).ne(states(rows, row - 1)));
        changes.for_each(|row| self.csv.print_row(rows, row, bytes));
    }

    fn print_part(&self, layout: &Layout, block: &Block, part: Range<usize>, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let (rows, outcome) = layout.rows(block, part.start.saturating_sub(1)..part.end);
        if part.start == 0 && rows.count > 0 && states(&rows, 0).collect::<Vec<_>>() != self.previous {
            self.csv.print_row(&rows, 0, bytes);
        }
        self.print(&rows, bytes);
        outcome
    }

    fn remember(&mut self, layout: &Layout, block: &Block) {
        let (last, _) = layout.rows(block, block.rows() - 1..block.rows());
        let keep = |state| match state {
            State::Bits(bits) => State::Bits(bits),
            State::Text(text) => State::Text(Cow::Owned(text.into_owned())),
        };
        self.previous = states(&last, 0).map(keep).collect();
    }
}
