//! `hex`: the bytes of `raw` as pairs of hexadecimal digits, one step a line, with a space between channels.

use super::Style;
use crate::columns::{Layout, Rows};
use crate::packed::Packing;
use crate::{Encoder, Settings};

struct Hex(Packing);

pub(crate) fn hex(settings: &Settings, layout: Layout) -> Box<dyn Encoder> {
    super::encoder(Hex(Packing::new(settings)), settings, layout)
}

impl Style for Hex {
    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        let digits = |byte: &u8| [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]);
        let (size, columns, mut scratch) =
            (rows.layout.extras.bytes(self.0.dtype), rows.layout.columns.len(), Vec::new());
        for row in self.0.pack(rows, &mut scratch).chunks(size * columns) {
            for (column, number) in row.chunks(size).enumerate() {
                bytes.extend(number.iter().flat_map(digits));
                bytes.push(if column + 1 == columns { b'\n' } else { b' ' });
            }
        }
    }
}
