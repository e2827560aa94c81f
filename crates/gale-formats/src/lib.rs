//! Writes blocks of values in the formats that other tools read. Every format streams, in flat memory, and none seeks.
//!
//! ```
//! use gale_formats::{Format, Settings, encoder};
//!
//! let program = gale::compile("$t / 2")?;
//! let settings = Settings { format: Format::Csv, window: 0..2, ..Settings::default() };
//! let (mut encoder, mut out) = (encoder(&settings, program.channels())?, Vec::new());
//! let mut stream = program.runner().stream(settings.window)?;
//! while let Some(block) = stream.next_block()? {
//!     encoder.write(&block, &mut out)?;
//! }
//! encoder.finish(&mut out)?;
//! assert_eq!(out, b"t,value\n0,0.0\n1,0.5\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A block becomes rows of typed columns in `columns` and `rows`, and then bytes in `lines`, `packed`, `columnar` or `image`.
mod clock;
#[cfg(feature = "arrow")]
mod columnar;
mod columns;
mod fitting;
mod image;
mod lines;
mod narrowing;
mod packed;
mod rounding;
mod rows;
mod settings;
mod summary;

use std::fmt;
use std::io::{self, Write};

use gale::{Block, Channel};

pub use gale::Start;
pub use narrowing::Narrowing;
pub use rounding::round;
pub use settings::{Dtype, Endian, Extras, Format, Settings};
pub use summary::{Statistics, Summary};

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

/// The encoder for a series with these channels. Whatever is known not to work is refused here, before any output.
pub fn encoder(settings: &Settings, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    encoder_with(settings, &Extras::default(), channels)
}

/// An encoder that writes nothing, but refuses whatever that of [`encoder_with`] would.
pub fn rehearsal(settings: &Settings, extras: &Extras, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    struct Rehearsal(columns::Layout);

    impl Encoder for Rehearsal {
        fn write(&mut self, block: &Block, _: &mut dyn Write) -> Result<(), Error> {
            block.split(4096).try_for_each(|part| self.0.rows(&part, 0..part.rows()).1)
        }

        fn finish(&mut self, _: &mut dyn Write) -> Result<(), Error> {
            Ok(())
        }
    }

    encoder_with(settings, extras, channels)?;
    Ok(Box::new(Rehearsal(columns::Layout::new(&settings.with_own_types(channels)?, extras, channels)?)))
}

/// As [`encoder`], with more to ask for.
pub fn encoder_with(settings: &Settings, extras: &Extras, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    let settings = &settings.with_own_types(channels)?;
    settings.check(extras, channels)?;
    let layout = columns::Layout::new(settings, extras, channels)?;
    Ok(match settings.format {
        Format::Text if let Some(measurement) = &extras.measurement => lines::influx(settings, layout, measurement)?,
        Format::Text => lines::text(settings, layout),
        Format::Table => lines::table(settings, layout),
        Format::Hex => lines::hex(settings, layout),
        Format::Csv => lines::csv(settings, layout),
        Format::Jsonl => lines::jsonl(settings, layout),
        Format::Events => lines::events(settings, layout),
        Format::Raw => packed::raw(settings, layout),
        Format::Npy => packed::npy(settings, layout, channels),
        Format::Png => image::png(settings, layout, channels)?,
        Format::Wav => packed::wav(settings, layout)?,
        #[cfg(feature = "arrow")]
        Format::Arrow | Format::Parquet => columnar::encoder(settings, layout),
        #[cfg(not(feature = "arrow"))]
        Format::Arrow | Format::Parquet => {
            let message = format!("this build cannot write `{}`", settings.format.name());
            return Err(Error::unsuited(message, "build it with the feature `arrow`, or write `-f csv` or `-f npy`"));
        }
    })
}
