//! `text`: one step a line, channels separated by tabs, no header.

use std::io::Write;

use gale::{Block, Kind};
use gale_math::decimal::Printer;

use crate::parallel::Printers;
use crate::rounding::round;
use crate::{Encoder, Error, Settings};

pub(crate) struct Text {
    decimals: Option<u32>,
    printers: Printers,
}

impl Text {
    pub(crate) fn new(settings: &Settings) -> Text {
        Text { decimals: settings.decimals, printers: Printers::new(settings.threads) }
    }
}

impl Encoder for Text {
    fn block_steps(&self) -> Option<usize> {
        self.printers.block_steps()
    }

    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        self.printers.write(block, out, |block, bytes| print(block, self.decimals, bytes))
    }
}

fn print(block: &Block, decimals: Option<u32>, bytes: &mut Vec<u8>) {
    let mut printer = Printer::new();
    let channels = block.channels().iter().map(|channel| (channel.kind(), block.column(channel.columns().start)));
    let channels: Vec<(Kind, &[f64])> = channels.collect();
    if let ([(Kind::Real, column)], None) = (&channels[..], decimals) {
        // The commonest case, with nothing to decide for each value.
        for &number in *column {
            bytes.extend_from_slice(printer.shortest(number).as_bytes());
            bytes.push(b'\n');
        }
        return;
    }
    for row in 0..block.rows() {
        for (position, &(kind, column)) in channels.iter().enumerate() {
            match kind {
                Kind::Text => bytes.extend_from_slice(block.text(position, row).as_bytes()),
                Kind::Condition => bytes.extend_from_slice(if column[row] != 0.0 { b"true" } else { b"false" }),
                _ => bytes.extend_from_slice(printer.shortest(round(column[row], decimals)).as_bytes()),
            }
            bytes.push(if position + 1 == channels.len() { b'\n' } else { b'\t' });
        }
    }
}
