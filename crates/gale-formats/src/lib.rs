//! Writes blocks of values in the formats that other tools read. None seeks, and all but `h` stream in flat memory.
//!
//! ```
//! use gale_formats::{Output, OutputFormat};
//!
//! let program = gale::compile("$t / 2")?;
//! let output = Output::new(OutputFormat::Csv, 0..2).of_program(&program);
//! let (mut encoder, mut out) = (output.encoder(program.channels())?, Vec::new());
//! let mut stream = program.runner().stream(0..2)?;
//! while let Some(block) = stream.next_block()? {
//!     encoder.write(&block, &mut out)?;
//! }
//! encoder.finish(&mut out)?;
//! assert_eq!(out, b"t,value\n0,0.0\n1,0.5\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A block becomes rows of typed columns in `columns` and `rows`, and then bytes in `lines`, `packed`, `columnar`, `image`
// or `instruments`.
mod changes;
mod clock;
#[cfg(feature = "arrow")]
mod columnar;
mod columns;
mod encoders;
mod fitting;
mod format;
mod image;
mod instruments;
mod lines;
mod narrowing;
mod number;
mod output;
mod packed;
mod pool;
mod released;
mod rounding;
mod rows;
mod summary;
mod trials;

use std::fmt;
use std::io::{self, Write};

use gale::Block;

pub use changes::Changes;
pub use format::OutputFormat;
pub use gale::Start;
pub use instruments::{Loss, Survey};
pub use narrowing::Narrowing;
pub use number::{Endian, NumberType};
pub use output::Output;
pub use released::{Dtype, Extras, Format, Settings, encoder, encoder_with, rehearsal};
pub use rounding::round;
pub use summary::{Statistics, Summary};
pub use trials::{TrialFormat, TrialWriter};

/// The nanoseconds in the unit of a table's times that have this many [decimals](gale::Channel::decimals) of a second.
///
/// Microseconds reach every year and suit most readers, so nanoseconds are only for times that need them.
pub fn tick_nanoseconds(decimals: u8) -> i64 {
    if decimals > 6 { 1 } else { 1000 }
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

impl Error {
    fn unsuited(message: impl Into<String>, help: impl Into<String>) -> Error {
        Error::Unsuited { message: message.into(), help: help.into() }
    }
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
    /// The number of rows in a block that suits it best, if it has one. See [`gale::Stream::block_rows`].
    fn block_steps(&self) -> Option<usize> {
        None
    }

    /// Writes the next block. If a value does not fit, the rows before it are written, and then comes the error.
    /// An image is left unfinished.
    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error>;

    /// Ends the file. Call it once, after the last block, even if there was none, and never after an error.
    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error>;
}
