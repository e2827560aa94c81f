//! Reads CSV and its relatives, JSON lines, Parquet, Arrow, NPY and WAV, plain or compressed, as [`Data`] for a Gale program.
//!
//! The bytes tell the format. What is ambiguous is an error, which counts only if the program uses that column.
//!
//! ```
//! let file = "Datum;Umsatz\n30.01.2024;1.234,5\n01.02.2024;987,25\n";
//! let data = gale_read::read("sales.csv", file.as_bytes(), &gale_read::Reading::default())?;
//! let program = gale::check("umsatz", &gale::Options::new().input(data))?.compile();
//! assert_eq!(program.runner().value_at(1)?, gale::Value::Real(987.25));
//! assert_eq!(program.start().unwrap().to_string(), "2024-01-30T00:00:00");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allowance;
#[cfg(feature = "arrow")]
mod columnar;
mod npy;
mod numbers;
mod periods;
mod text;
mod time;
mod wav;

use std::io::{Cursor, Read};

use gale::{Data, DataError};
use gale_graph::data::Sheet;

use allowance::Allowance;
pub use time::TimeColumn;

/// What a file does not say for itself.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The most bytes that the data may take (half of the machine's memory). Without it, a compressed file may also unpack
    /// to no more than 128 MB, or 500 times its size if that is more.
    pub max_memory: Option<u64>,
    /// How to read `01/02/2024` (by the other dates in its column).
    pub dates: Option<DateOrder>,
    /// How to read `1,234` (by the other numbers in the file).
    pub decimal: Option<DecimalMark>,
}

/// What comes first in a date that ends with its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// `31/01/2024`
    DayFirst,
    /// `01/31/2024`
    MonthFirst,
}

/// What stands before the decimals of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DateOrder {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        if self == DateOrder::DayFirst { "dmy" } else { "mdy" }
    }
}

impl DecimalMark {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        if self == DecimalMark::Point { "point" } else { "comma" }
    }
}

/// Reads all of a file. `name` is what messages call it.
pub fn read(name: &str, mut bytes: impl Read, reading: &Reading) -> Result<Data, DataError> {
    read_any(name, &mut bytes, reading)
}

/// Were it generic, every reader would be compiled again in the caller's crate, for each kind of source.
fn read_any(name: &str, bytes: &mut dyn Read, reading: &Reading) -> Result<Data, DataError> {
    let allowance = Allowance::new(name, reading.max_memory);
    let (magic, stored) = peek(allowance.counted(bytes), 4, &allowance)?;
    let unpacked: Box<dyn Read> = match magic[..] {
        [0x1f, 0x8b, ..] => Box::new(allowance.limited(flate2::read::MultiGzDecoder::new(stored))),
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            #[cfg(target_family = "wasm")]
            return Err(DataError::new(
                format!("{name} is packed with zstd, which cannot be read here"),
                "unpack it first",
            ));
            #[cfg(not(target_family = "wasm"))]
            Box::new(allowance.limited(zstd::Decoder::new(stored).map_err(|error| allowance.failed(error))?))
        }
        _ => Box::new(stored),
    };
    let mut sheet = Sheet { name: name.to_owned(), ..by_magic(unpacked, reading, &allowance)? };
    if sheet.columns.iter().all(|column| column.rows() == Some(0)) {
        return Err(DataError::new(format!("{name} has no rows"), ""));
    }
    text::find_times(&mut sheet.columns, reading.dates);
    Ok(sheet.into())
}

/// Up to `count` bytes from the start, and a reader that still has them.
fn peek<R: Read>(mut bytes: R, count: u64, allowance: &Allowance) -> Result<(Vec<u8>, impl Read + use<R>), DataError> {
    let mut head = Vec::new();
    bytes.by_ref().take(count).read_to_end(&mut head).map_err(|error| allowance.failed(error))?;
    Ok((head.clone(), Cursor::new(head).chain(bytes)))
}

fn by_magic(bytes: impl Read, reading: &Reading, allowance: &Allowance) -> Result<Sheet, DataError> {
    let (magic, bytes) = peek(bytes, 12, allowance)?;
    let other = |what: &str| {
        let help = "Gale reads CSV, TSV, JSON lines, Parquet, Arrow, NPY and WAV; save it as one of those";
        Err(DataError::new(format!("{} is {what}", allowance.name), help))
    };
    match &magic[..] {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => npy::read(&allowance.whole(bytes)?, allowance),
        [.., b'W', b'A', b'V', b'E']
            if [b"RIFF", b"RIFX", b"RF64", b"BW64"].iter().any(|known| magic.starts_with(*known)) =>
        {
            wav::read(allowance.whole(bytes)?, allowance)
        }
        #[cfg(feature = "arrow")]
        [b'P', b'A', b'R', b'1', 0x15 | 0, ..] => columnar::parquet(allowance.whole(bytes)?, allowance),
        #[cfg(feature = "arrow")]
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] | [0xff, 0xff, 0xff, 0xff, ..] => {
            columnar::arrow(allowance.whole(bytes)?, allowance)
        }
        #[cfg(not(feature = "arrow"))]
        [b'P', b'A', b'R', b'1', 0x15, ..] | [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => {
            other("Arrow or Parquet, which this build cannot read")
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => other("a spreadsheet or a ZIP archive"),
        [b'[', b'{', ..] => other("one JSON list"),
        _ => text::read(bytes, reading, allowance),
    }
}
