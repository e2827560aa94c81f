//! `hex`: the bytes of `raw` as pairs of hexadecimal digits, one step a line, with a space between channels.

use super::Style;
use crate::columns::Layout;
use crate::packed::Packing;
use crate::rows::Rows;
use crate::{Encoder, NumberType, Output};

struct Hex(Packing);

pub(crate) fn hex(output: &Output, layout: Layout) -> Box<dyn Encoder> {
    super::encoder(Hex(Packing::new(output)), output, layout)
}

impl Style for Hex {
    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        let digits = |byte: &u8| [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]);
        let sizes: Vec<usize> = Packing::types(rows).map(NumberType::bytes).collect();
        let mut scratch = Vec::new();
        for mut row in self.0.pack(rows, &mut scratch).chunks(sizes.iter().sum()) {
            for &size in &sizes {
                bytes.extend(row.split_off(..size).into_iter().flatten().flat_map(digits));
                bytes.push(if row.is_empty() { b'\n' } else { b' ' });
            }
        }
    }
}
