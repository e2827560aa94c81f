//! Reads a table from the bytes of a file, a column at a time.
//!
//! No size that a file states is trusted. Memory that the bytes themselves do not account for is first asked of the [`Limits`].

mod arrow;
mod bytes;
mod codecs;
mod parquet;
mod room;

pub use arrow::Arrow;
pub use parquet::Parquet;
pub use room::Limits;

/// Why a table could not be read.
#[derive(Debug)]
pub enum Error {
    /// What is wrong with the file, as a clause.
    Damaged(&'static str),
    /// What is true of the file and cannot be read, such as "is compressed with Brotli".
    Unsupported(&'static str),
    /// The caller's own reason.
    Refused(Box<dyn std::error::Error + Send + Sync>),
}

type Outcome<T> = Result<T, Error>;

/// What the values of a column mean.
#[derive(Clone, Debug, PartialEq)]
pub enum Holds {
    /// Integers or reals.
    Numbers,
    /// Integers, of which 10 to this power make 1. Durations are read so, as seconds.
    Decimals(i32),
    /// Integers, which are 1 or 0.
    Conditions,
    /// Texts.
    Texts,
    /// Integers that count from 1970.
    Times {
        /// The length of what they count.
        tick_nanoseconds: i64,
        /// With none, they are local times.
        zone: Option<String>,
    },
    /// Something that cannot be read, in the plural.
    Other(&'static str),
}

impl Holds {
    const NESTED: Holds = Holds::Other("lists or records");
    const BYTES: Holds = Holds::Other("bytes that are not marked as text");
    const TIMES_OF_DAY: Holds = Holds::Other("times of day");
    const LONG_DECIMALS: Holds = Holds::Other("decimals of over 38 digits");
    const DATES: Holds = Holds::Times { tick_nanoseconds: 86_400_000_000_000, zone: None };

    /// Times with this many decimals of a second.
    fn times(decimals: u32, zone: Option<&str>) -> Holds {
        Holds::Times { tick_nanoseconds: 10i64.pow(9 - decimals), zone: zone.map(str::to_owned) }
    }
}

/// The heading of a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Heading {
    /// In Parquet, the parts of a record are columns, with names such as `place.height`.
    pub name: String,
    /// What its values mean.
    pub holds: Holds,
}

/// The value in one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// None.
    Null,
    /// A real.
    Real(f64),
    /// The bits of a real of half precision.
    Half(u16),
    /// What it counts depends on the column.
    Integer(i128),
    /// A text.
    Text(&'a str),
}

impl Cell<'_> {
    /// Its integer, if it is one.
    #[inline]
    pub fn integer(&self) -> Option<i128> {
        if let Cell::Integer(integer) = *self { Some(integer) } else { None }
    }
}

/// Takes the next rows of a column.
pub type Sink<'a> = dyn FnMut(&[Cell]) -> Result<(), Error> + 'a;

/// A file whose headings have been read.
pub trait Table {
    /// One for each column.
    fn headings(&self) -> &[Heading];

    /// How many rows the file claims. A column that is read has just so many.
    fn rows(&self) -> u64;

    /// Reads the column at a position. One that holds [something else](Holds::Other) gives no rows.
    fn read(&self, column: usize, sink: &mut Sink) -> Result<(), Error>;
}

/// Hands the sink the cell of each row, a few at a time.
fn pour<'a>(rows: usize, sink: &mut Sink, mut cell: impl FnMut(usize) -> Option<Cell<'a>>) -> Outcome<()> {
    const FEW: usize = 256;
    let mut cells = [Cell::Null; FEW];
    for start in (0..rows).step_by(FEW) {
        let cells = &mut cells[..FEW.min(rows - start)];
        for (own, row) in cells.iter_mut().zip(start..) {
            *own = cell(row).ok_or(Error::Damaged("a column has a value that cannot be read"))?;
        }
        sink(cells)?;
    }
    Ok(())
}
