//! `text`: one step a line, channels separated by tabs, no header.

use std::io::Write;

use gale::{Block, Kind};
use gale_math::decimal::Printer;

use crate::rounding::round;
use crate::{Encoder, Error, Settings};

pub(crate) struct Text {
    decimals: Option<u32>,
    bytes: Vec<u8>,
}

impl Text {
    pub(crate) fn new(settings: &Settings) -> Text {
        Text { decimals: settings.decimals, bytes: Vec::new() }
    }
}

impl Encoder for Text {
    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        let mut printer = Printer::new();
        self.bytes.clear();
        for row in 0..block.rows() {
            for (position, channel) in block.channels().iter().enumerate() {
                let number = block.column(channel.columns().start)[row];
                match channel.kind() {
                    Kind::Text => self.bytes.extend_from_slice(block.text(position, row).as_bytes()),
                    Kind::Condition => self.bytes.extend_from_slice(if number != 0.0 { b"true" } else { b"false" }),
                    _ => self.bytes.extend_from_slice(printer.shortest(round(number, self.decimals)).as_bytes()),
                }
                self.bytes.push(if position + 1 == block.channels().len() { b'\n' } else { b'\t' });
            }
        }
        Ok(out.write_all(&self.bytes)?)
    }
}
