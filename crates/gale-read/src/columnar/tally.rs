//! Counts memory and work before they are spent, as a few bytes of a table can ask for any amount of either.

use std::cell::Cell;
use std::ops::Deref;

use gale::DataError;

use crate::allowance::Allowance;

/// For each byte of a schema or a footer, this many are enough for what it is read into.
const GROWTH: u64 = 32;
/// What the names in any schema may come to, where each is stored once and used many times.
const SPARE_NAMES: u64 = 1 << 20;

pub(super) struct Tally<'a> {
    allowance: &'a Allowance<'a>,
    kept: Cell<u64>,
    unpacked: Cell<u64>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(allowance: &'a Allowance<'a>) -> Tally<'a> {
        Tally { allowance, kept: Cell::new(0), unpacked: Cell::new(0) }
    }

    /// These bytes are to be held to the end.
    pub(super) fn keeps(&self, bytes: u64) -> Result<(), DataError> {
        self.kept.update(|before| before.saturating_add(bytes));
        self.holds(self.kept.get())
    }

    /// So many more rows are to be kept of so many columns.
    pub(super) fn keeps_rows(&self, rows: u64, columns: usize) -> Result<(), DataError> {
        self.keeps(rows.saturating_mul(8 * columns as u64)).and_then(|()| self.unpacks_to(self.kept.get()))
    }

    /// These bytes are to be unpacked, and held for a while.
    pub(super) fn unpacks(&self, bytes: u64) -> Result<(), DataError> {
        self.holds(bytes).and_then(|()| self.works_through(bytes))
    }

    /// Some work is to be done that is worth as much as unpacking these bytes.
    pub(super) fn works_through(&self, bytes: u64) -> Result<(), DataError> {
        self.unpacked.update(|before| before.saturating_add(bytes));
        self.unpacks_to(self.unpacked.get())
    }

    /// A schema or a footer is to be read. It gives the bytes that its fields may come to.
    pub(super) fn reads_schema(&self, stored: &[u8]) -> Result<u64, DataError> {
        let grown = GROWTH * stored.len() as u64;
        self.holds(grown).map(|()| grown + SPARE_NAMES)
    }

    /// `fact` is true of the file, as in "is encrypted".
    pub(super) fn unsupported(&self, fact: &str) -> DataError {
        let help = "save it again with the usual settings, and with Snappy, Zstandard, gzip, Brotli or LZ4";
        DataError::new(format!("{} {fact}", self.name), help)
    }
}

impl<'a> Deref for Tally<'a> {
    type Target = Allowance<'a>;

    fn deref(&self) -> &Allowance<'a> {
        self.allowance
    }
}
