//! `raw`: the numbers' bytes, step by step, with no header.

use std::io::Write;

use gale::{Block, Channel, Kind};

use crate::rounding::round;
use crate::{Encoder, Error, Settings};

pub(crate) struct Raw {
    decimals: Option<u32>,
    numbers: Vec<[u8; 8]>,
}

impl Raw {
    pub(crate) fn new(settings: &Settings, channels: &[Channel]) -> Result<Raw, Error> {
        match channels.iter().find(|channel| channel.kind() == Kind::Text) {
            Some(text) => Err(Error::Unsuited {
                message: format!("`{}` is text, and this format holds only numbers", text.name()),
                help: "write it with `-f text`".to_owned(),
            }),
            None => Ok(Raw { decimals: settings.decimals, numbers: Vec::new() }),
        }
    }
}

impl Encoder for Raw {
    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        // NaNs differ in their bits from one engine to another, so they are all written as the same one.
        let bytes = |number: f64| if number.is_nan() { f64::NAN } else { number }.to_le_bytes();
        let columns: Vec<&[f64]> =
            block.channels().iter().flat_map(Channel::columns).map(|column| block.column(column)).collect();
        self.numbers.clear();
        match columns[..] {
            [only] => self.numbers.extend(only.iter().map(|&number| bytes(round(number, self.decimals)))),
            _ => (0..block.rows()).for_each(|row| {
                self.numbers.extend(columns.iter().map(|column| bytes(round(column[row], self.decimals))))
            }),
        }
        Ok(out.write_all(self.numbers.as_flattened())?)
    }
}
