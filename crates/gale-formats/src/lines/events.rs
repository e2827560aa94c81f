//! `events`: CSV with only the first step and those at which a value changes, as it would be written.
//!
//! A member's row is compared with its own at the step before. The first after a row that `keep` drops is a change.

use std::ops::Range;

use gale::Block;

use super::Style;
use super::csv::Csv;
use crate::changes::{State, states};
use crate::columns::Layout;
use crate::rows::Rows;
use crate::{Encoder, Error, Output};

struct Events {
    csv: Csv,
    /// The last step of the block before, row after row. It is empty at first.
    previous: Vec<State<'static>>,
}

pub(crate) fn events(output: &Output, layout: Layout) -> Box<dyn Encoder> {
    super::encoder(Events { csv: Csv { is_terminal: output.is_terminal }, previous: Vec::new() }, output, layout)
}

impl Style for Events {
    fn header(&mut self, layout: &Layout, first: Option<&Block>) -> Vec<u8> {
        self.csv.header(layout, first)
    }

    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        self.csv.print(rows, bytes);
    }

    fn print_part(&self, layout: &Layout, block: &Block, part: Range<usize>, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let (members, width, (rows, outcome)) = (
            block.members(),
            layout.columns.len() + usize::from(!layout.has_own_time),
            layout.rows(block, part.clone()),
        );
        let first = part.start.saturating_sub(members);
        let (earlier, _) = layout.rows(block, first..part.end.saturating_sub(members));
        for (row, place) in (0..rows.count).zip(part) {
            let is_same = match place.checked_sub(members) {
                // Past a value that does not fit, nothing is written.
                Some(before) => {
                    before - first >= earlier.count || states(&rows, row).eq(states(&earlier, before - first))
                }
                None => self
                    .previous
                    .get(place * width..(place + 1) * width)
                    .is_some_and(|before| states(&rows, row).zip(before).all(|(own, before)| own == *before)),
            };
            if !is_same && rows.is_kept(row) {
                self.csv.print_row(&rows, row, bytes);
            }
        }
        outcome
    }

    fn remember(&mut self, layout: &Layout, block: &Block) {
        let (last, _) = layout.rows(block, block.rows().saturating_sub(block.members())..block.rows());
        self.previous = (0..last.count).flat_map(|row| states(&last, row)).map(State::into_owned).collect();
    }
}
