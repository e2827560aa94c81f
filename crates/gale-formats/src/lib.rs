//! Writes blocks of values in the formats that other tools read. Every format streams, in flat memory.

mod parallel;
mod raw;
mod rounding;
mod text;

use std::fmt;
use std::io::{self, Write};

use gale::{Block, Channel};

/// A way of writing a series.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// One step a line, with tabs between channels.
    #[default]
    Text,
    /// Little-endian doubles.
    Raw,
}

/// What to write, and how.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The format.
    pub format: Format,
    /// The number of decimals to round to.
    pub decimals: Option<u32>,
    /// The most threads to print on, or 0 for all cores.
    pub threads: usize,
}

/// Why a series could not be written.
#[derive(Debug)]
pub enum Error {
    /// The destination failed.
    Io(io::Error),
    /// The values do not suit the format.
    Unsuited {
        /// What is wrong.
        message: String,
        /// What to do about it.
        help: String,
    },
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Io(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Io(error) => error.fmt(f),
            Error::Unsuited { message, .. } => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

/// Writes one series, block by block.
pub trait Encoder {
    /// The number of steps in a block that suits it best, if it has one.
    fn block_steps(&self) -> Option<usize> {
        None
    }

    /// Writes the next block.
    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error>;
}

/// The encoder for a series with these channels.
pub fn encoder(settings: &Settings, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    Ok(match settings.format {
        Format::Text => Box::new(text::Text::new(settings)),
        Format::Raw => Box::new(raw::Raw::new(settings, channels)?),
    })
}
