//! The pages of one column of one row group: perhaps a dictionary, and then rows, each with a level that tells a null.

use super::integers::runs;
use super::schema::{Leaf, Stored};
use super::thrift::Record;
use super::values::{GARBLED, Values};
use crate::codes::parquet::{data, data_2, encoding, kind, page};
use crate::read::bytes::Cursor;
use crate::read::codecs::Codec;
use crate::read::{Cell, Error, Outcome, Sink, pour};

const BAD_HEADER: Error = Error::Damaged("the header of a page cannot be read");

pub(super) struct Pages<'a> {
    leaf: Leaf,
    codec: Codec,
    rows_left: usize,
    dictionary: Option<Values<'static>>,
    sink: &'a mut dyn Sink,
}

impl Pages<'_> {
    pub(super) fn read(mut bytes: Cursor, rows: usize, leaf: Leaf, codec: Codec, sink: &mut dyn Sink) -> Outcome<()> {
        let mut own = Pages { leaf, codec, rows_left: rows, dictionary: None, sink };
        while own.rows_left > 0 {
            if bytes.0.is_empty() {
                return Err(Error::Damaged("a column has too few rows"));
            }
            let header = Record::take(&mut bytes).ok_or(BAD_HEADER)?;
            let packed = header.integer(page::SIZE).and_then(|size| bytes.take(size)).ok_or(BAD_HEADER)?;
            if header.integer(page::CHECKSUM).is_some_and(|sum: i64| sum as u32 != crc32fast::hash(packed)) {
                return Err(Error::Damaged("a page does not match its checksum"));
            }
            let size = header.integer(page::UNPACKED_SIZE).ok_or(BAD_HEADER)?;
            let about = |field| header.record(field).ok_or(BAD_HEADER);
            match header.integer(page::KIND).ok_or(BAD_HEADER)? {
                kind::DICTIONARY => own.dictionary(&about(page::DICTIONARY)?, packed, size)?,
                kind::DATA => own.first_version(&about(page::DATA)?, packed, size)?,
                kind::DATA_2 => own.second_version(&about(page::DATA_2)?, packed, size)?,
                // The format lets a reader pass over other kinds. If one had rows, there will be too few.
                _ => {}
            }
        }
        Ok(())
    }

    /// Asks for the words that decoding so many rows takes: a level, and a value or the two ends and lengths of one.
    fn ask_for(&self, rows: usize) -> Outcome<()> {
        let words = u64::from(self.leaf.level > 0) + if let Stored::Word(_) = self.leaf.stored { 1 } else { 4 };
        self.sink.allows((rows as u64).saturating_mul(8 * words))
    }

    fn dictionary(&mut self, about: &Record, packed: &[u8], size: usize) -> Outcome<()> {
        let (count, bytes) =
            (about.integer(data::COUNT).ok_or(BAD_HEADER)?, self.codec.unpack(packed, size, self.sink)?);
        if !matches!(about.integer(data::ENCODING), Some(encoding::PLAIN | encoding::OLD_DICTIONARY)) {
            return Err(BAD_HEADER);
        }
        self.ask_for(count)?;
        self.dictionary =
            Some(Values::decode(&bytes, count, encoding::PLAIN, self.leaf.stored, self.sink)?.into_owned());
        Ok(())
    }

    /// Its levels come after their size, and are compressed with its values.
    fn first_version(&mut self, about: &Record, packed: &[u8], size: usize) -> Outcome<()> {
        let unpacked = self.codec.unpack(packed, size, self.sink)?;
        let mut bytes = Cursor(&unpacked);
        let levels = match about.integer(data::LEVELS_ENCODING) {
            _ if self.leaf.level == 0 => &[],
            Some(encoding::RUNS) => bytes.sized().ok_or(GARBLED)?,
            // Writers disagreed on the order of the bits in the only other.
            _ => return Err(Error::Unsupported("marks its nulls in an encoding that has been withdrawn")),
        };
        self.rows(about.integer(data::COUNT), about.integer(data::ENCODING), levels, bytes.0)
    }

    /// Its levels are never compressed, and their size is in its header.
    fn second_version(&mut self, about: &Record, packed: &[u8], size: usize) -> Outcome<()> {
        let mut bytes = Cursor(packed);
        let mut part = |field| about.integer(field).and_then(|size| bytes.take(size)).ok_or(BAD_HEADER);
        let (repeats, levels) = (part(data_2::REPEATS_SIZE)?, part(data_2::LEVELS_SIZE)?);
        let size = size.checked_sub(repeats.len() + levels.len()).ok_or(BAD_HEADER)?;
        let codec = if about.flag(data_2::IS_COMPRESSED) == Some(false) { Codec::None } else { self.codec };
        let values = codec.unpack(bytes.0, size, self.sink)?;
        self.rows(about.integer(data_2::COUNT), about.integer(data_2::ENCODING), levels, &values)
    }

    fn rows(&mut self, rows: Option<usize>, encoding: Option<i32>, levels: &[u8], bytes: &[u8]) -> Outcome<()> {
        let (rows, encoding) = rows.zip(encoding).ok_or(BAD_HEADER)?;
        self.rows_left = self.rows_left.checked_sub(rows).ok_or(Error::Damaged("a column has too many rows"))?;
        self.ask_for(rows)?;
        let full = u64::from(self.leaf.level);
        let levels = if full == 0 { Some(Vec::new()) } else { runs(Cursor(levels), rows, full.ilog2() as u8 + 1) };
        let levels = levels.filter(|levels| levels.iter().all(|&level| level <= full)).ok_or(GARBLED)?;
        let count = rows - levels.iter().filter(|&&level| level < full).count();
        let own;
        let (values, keys) = match encoding {
            // A page of nulls may have no bytes at all.
            _ if count == 0 => return pour(rows, self.sink, |_| Some(Cell::Null)),
            encoding::DICTIONARY | encoding::OLD_DICTIONARY => {
                let keys = bytes.split_first().and_then(|(&width, rest)| runs(Cursor(rest), count, width));
                (self.dictionary.as_ref().ok_or(Error::Damaged("a column lacks its dictionary"))?, keys.ok_or(GARBLED)?)
            }
            _ => {
                own = Values::decode(bytes, count, encoding, self.leaf.stored, self.sink)?;
                (&own, Vec::new())
            }
        };
        if count == rows && keys.is_empty() {
            return pour(rows, self.sink, |row| values.cell(row));
        }
        let mut next = 0;
        pour(rows, self.sink, |row| {
            if levels.get(row).is_some_and(|&level| level < full) {
                return Some(Cell::Null);
            }
            next += 1;
            values.cell(keys.get(next - 1).map_or(next - 1, |&key| key as usize))
        })
    }
}
