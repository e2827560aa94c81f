//! `table`: aligned columns for people, with numbers to the right and words to the left.
//!
//! Widths are settled before the first line. A short run is measured, and a long one leaves room for any number.

use gale::Block;
use unicode_width::UnicodeWidthStr;

use super::{Style, cells, escape};
use crate::columns::{Layout, Type};
use crate::rows::Rows;
use crate::{Encoder, NumberType, Output};

const MEASURED_ROWS: usize = 4096;
const GAP: usize = 2;
/// Text has no greatest width, so this is a guess at the rows that were not measured.
const TEXT_ROOM: usize = 16;
/// Enough for months of an endless run at 1 kHz.
const STEP_ROOM: u64 = 9_999_999_999;

struct Table {
    steps: Option<u64>,
    last_step: u64,
    /// One for each column, from `t` on.
    places: Vec<Place>,
}

struct Place {
    width: usize,
    is_number: bool,
}

pub(crate) fn table(output: &Output, layout: Layout) -> Box<dyn Encoder> {
    let (steps, window) = (output.steps(), &output.window);
    let last_step = if steps.is_some() { window.end.saturating_sub(1) } else { window.start + STEP_ROOM };
    super::encoder(Table { steps, last_step, places: Vec::new() }, output, layout)
}

fn room(holds: Type) -> usize {
    match holds {
        Type::Number(dtype) => match dtype.limits() {
            Some((least, greatest)) => least.to_string().len().max(greatest.to_string().len()),
            None if dtype == NumberType::F32 => "-0.00000123456789".len(),
            None => "-2.2250738585072014e-308".len(),
        },
        Type::Condition => "false".len(),
        Type::Text => TEXT_ROOM,
        Type::Timestamp(decimals) => "2000-01-01T00:00:00+00:00".len() + usize::from(decimals + u8::from(decimals > 0)),
    }
}

fn width(cell: &[u8]) -> usize {
    if cell.is_ascii() { cell.len() } else { String::from_utf8_lossy(cell).width() }
}

/// Prints the cell at a position in the line, counted from `t`.
fn cell(rows: &Rows, row: usize, position: usize, bytes: &mut Vec<u8>) {
    match (position, rows.layout.times()) {
        (0, _) => cells::step(rows.step(row), bytes),
        (1, Some(clock)) => clock.print(rows.step(row), bytes),
        (_, clock) => cells::value(rows, position - 1 - usize::from(clock.is_some()), row, bytes, escape::plain),
    }
}

impl Table {
    fn line(&self, scratch: &mut Vec<u8>, bytes: &mut Vec<u8>, print: impl Fn(usize, &mut Vec<u8>)) {
        // Spaces wait for something to follow them, so that no line ends in padding.
        let mut spaces = 0;
        for (position, place) in self.places.iter().enumerate() {
            scratch.clear();
            print(position, scratch);
            let padding = place.width.saturating_sub(width(scratch));
            let (before, after) = if place.is_number { (padding, 0) } else { (0, padding) };
            spaces += before;
            if !scratch.is_empty() {
                bytes.resize(bytes.len() + std::mem::take(&mut spaces), b' ');
                bytes.extend_from_slice(scratch);
            }
            spaces += after + GAP;
        }
        bytes.push(b'\n');
    }
}

impl Style for Table {
    const FIRST_BLOCK: Option<usize> = Some(MEASURED_ROWS);

    fn header(&mut self, layout: &Layout, first: Option<&Block>) -> Vec<u8> {
        let measured = first.map_or(0, |block| block.rows().min(MEASURED_ROWS));
        let is_whole =
            self.steps.map(|steps| steps.saturating_mul(layout.members.unwrap_or(1) as u64)) == Some(measured as u64);
        self.places = vec![Place { width: self.last_step.to_string().len(), is_number: true }];
        self.places.extend(layout.times().map(|_| Place { width: 0, is_number: false }));
        self.places.extend(layout.columns.iter().map(|column| Place {
            width: if is_whole || column.is_key && layout.members <= Some(measured) { 0 } else { room(column.holds) },
            is_number: matches!(column.holds, Type::Number(_)),
        }));

        let heading = |(position, name): (usize, &str)| match layout.unit_at(position) {
            Some(unit) => format!("{name} ({unit})"),
            None => name.to_owned(),
        };
        let names: Vec<String> = layout.names().enumerate().map(heading).collect();
        let rows = first.map(|block| layout.rows(block, 0..measured).0);
        let (mut scratch, mut bytes) = (Vec::new(), Vec::new());
        for (position, place) in self.places.iter_mut().enumerate() {
            place.width = place.width.max(names[position].width());
            let Some(rows) = &rows else { continue };
            for row in rows.kept() {
                scratch.clear();
                cell(rows, row, position, &mut scratch);
                place.width = place.width.max(width(&scratch));
            }
        }
        self.line(&mut scratch, &mut bytes, |position, bytes| escape::plain(&names[position], bytes));
        bytes
    }

    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        let mut scratch = Vec::new();
        for row in rows.kept() {
            self.line(&mut scratch, bytes, |position, bytes| cell(rows, row, position, bytes));
        }
    }
}
