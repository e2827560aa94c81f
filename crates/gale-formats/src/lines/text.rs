//! `text`: one step a line, channels separated by tabs, no header.

use gale_math::decimal::Printer;

use super::{Style, cells, escape};
use crate::columns::{Layout, Type};
use crate::rows::Rows;
use crate::{Encoder, NumberType, Output};

struct Text;

pub(crate) fn text(output: &Output, layout: Layout) -> Box<dyn Encoder> {
    super::encoder(Text, output, layout)
}

impl Style for Text {
    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        let (columns, clock) = (&rows.layout.columns, rows.layout.times());
        if columns.len() == 1
            && columns[0].holds == Type::Number(NumberType::F64)
            && clock.is_none()
            && rows.are_all_kept()
        {
            // The commonest case, with nothing to decide for each value.
            let mut printer = Printer::new();
            for &number in rows.numbers(0) {
                bytes.extend_from_slice(printer.shortest(number).as_bytes());
                bytes.push(b'\n');
            }
            return;
        }
        for row in rows.kept() {
            if let Some(clock) = clock {
                clock.print(rows.step(row), bytes);
                bytes.push(b'\t');
            }
            for column in 0..columns.len() {
                cells::value(rows, column, row, bytes, escape::plain);
                bytes.push(if column + 1 == columns.len() { b'\n' } else { b'\t' });
            }
        }
    }
}
