//! `csv`: a header, then one step a record. Text is always quoted, so that an empty one is not a missing value.

use gale::Block;

use super::{Style, cells, escape};
use crate::columns::Layout;
use crate::rows::Rows;
use crate::{Encoder, Output};

pub(super) struct Csv {
    pub is_terminal: bool,
}

pub(crate) fn csv(output: &Output, layout: Layout) -> Box<dyn Encoder> {
    super::encoder(Csv { is_terminal: output.is_terminal }, output, layout)
}

impl Csv {
    #[inline]
    pub(super) fn print_row(&self, rows: &Rows, row: usize, bytes: &mut Vec<u8>) {
        cells::step(rows.step(row), bytes);
        if let Some(clock) = rows.layout.times() {
            bytes.push(b',');
            clock.print(rows.step(row), bytes);
        }
        for column in 0..rows.layout.columns.len() {
            bytes.push(b',');
            if !rows.is_null(column, row) {
                cells::typed_value(rows, column, row, bytes, |text, bytes| escape::csv(text, self.is_terminal, bytes));
            }
        }
        bytes.push(b'\n');
    }
}

impl Style for Csv {
    fn header(&mut self, layout: &Layout, _first: Option<&Block>) -> Vec<u8> {
        let mut bytes = Vec::new();
        for name in layout.names() {
            if name.chars().all(|character| character.is_alphanumeric() || character == '_') {
                bytes.extend_from_slice(name.as_bytes());
            } else {
                escape::csv(name, self.is_terminal, &mut bytes);
            }
            bytes.push(b',');
        }
        bytes.pop();
        bytes.push(b'\n');
        bytes
    }

    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        rows.kept().for_each(|row| self.print_row(rows, row, bytes));
    }
}
