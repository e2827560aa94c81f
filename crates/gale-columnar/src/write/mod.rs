//! Writes a table a batch of rows at a time. Nothing seeks, and the same batches give the same bytes.

mod arrow;
mod bits;
mod parquet;

use std::io::{self, Write};

pub use arrow::Arrow;
pub use parquet::Parquet;

/// What a column holds, and so what the [words](Array::words) of its rows are.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// 1 or 0.
    Condition,
    /// The bits of an `i64`, which must fit.
    Integer {
        /// 1, 2, 4, or with a sign 8.
        bytes: usize,
        /// Whether it can be negative.
        is_signed: bool,
    },
    /// The bits of an `f32`.
    Single,
    /// The bits of an `f64`.
    Double,
    /// Where the row ends in the [text](Array::text).
    Text,
    /// The bits of an `i64`, which counts from 1970 in UTC.
    Timestamp {
        /// Otherwise it counts microseconds.
        in_nanoseconds: bool,
        /// The name of the zone to show it in.
        zone: String,
    },
}

impl Type {
    /// The bytes of a value, for the types that have a whole and fixed number.
    fn width(&self) -> usize {
        match *self {
            Type::Integer { bytes, .. } => bytes,
            Type::Single => 4,
            Type::Double | Type::Timestamp { .. } => 8,
            Type::Condition | Type::Text => 0,
        }
    }
}

/// Keys and their values.
pub type Metadata = Vec<(String, String)>;

/// The heading of a column.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its type.
    pub holds: Type,
    /// Whether a row may be null.
    pub has_nulls: bool,
    /// It is likely to rise evenly, so that its differences take almost no room. Only for integers of 8 bytes, and times.
    pub rises: bool,
    /// What else there is to say of it.
    pub metadata: Metadata,
}

/// The headings of a table.
#[derive(Clone, Debug)]
pub struct Schema {
    /// One for each column.
    pub fields: Vec<Field>,
    /// What else there is to say of it.
    pub metadata: Metadata,
}

/// Some rows of one column.
#[derive(Clone, Debug, Default)]
pub struct Array {
    /// One for each row, even a null. Its meaning is that of the column's [`Type`].
    pub words: Vec<u64>,
    /// The texts of all the rows, one after another.
    pub text: String,
    /// Which rows are not null. It stays empty in a column that has no nulls.
    pub present: Vec<bool>,
}

impl Array {
    /// Adds a row to a column of text.
    pub fn push_text(&mut self, text: &str) {
        self.text.push_str(text);
        self.words.push(self.text.len() as u64);
    }

    /// Removes the rows and keeps their memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.text.clear();
        self.present.clear();
    }

    fn texts(&self) -> impl Iterator<Item = &[u8]> {
        let mut start = 0;
        self.words
            .iter()
            .map(move |&end| &self.text.as_bytes()[std::mem::replace(&mut start, end as usize)..end as usize])
    }
}

/// Writes one table.
pub trait Writer {
    /// Writes a record batch or a row group: an array for each field, all of one length, which is not 0.
    fn write(&mut self, arrays: &[Array], out: &mut dyn Write) -> io::Result<()>;

    /// Ends the table.
    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()>;
}

/// Both formats give many sizes as 32 bits with a sign.
fn small(size: usize) -> io::Result<i32> {
    size.try_into().map_err(|_| io::Error::other("a part of the file would be over 2 GB"))
}
