//! The pages of one column of one row group: perhaps a dictionary, and then rows, each with a level that tells a null.

use std::cell::OnceCell;

use super::integers::Runs;
use super::schema::Leaf;
use super::thrift::Record;
use super::values::{GARBLED, Values};
use crate::codes::parquet::{data, data_2, encoding, kind, page};
use crate::read::bytes::Cursor;
use crate::read::codecs::Codec;
use crate::read::room::Room;
use crate::read::{Cell, Error, Outcome, Sink, pour};

const BAD_HEADER: Error = Error::Damaged("the header of a page cannot be read");

pub(super) struct Pages<'a, 'b> {
    leaf: Leaf,
    codec: Codec,
    rows_left: usize,
    dictionary: Option<Values<'a>>,
    room: Room<'a>,
    sink: &'a mut Sink<'b>,
}

impl Pages<'_, '_> {
    pub(super) fn read(
        mut bytes: Cursor,
        rows: usize,
        leaf: Leaf,
        codec: Codec,
        room: Room,
        sink: &mut Sink,
    ) -> Outcome<()> {
        let dictionary_page = OnceCell::new();
        let mut own = Pages { leaf, codec, rows_left: rows, dictionary: None, room, sink };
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
                kind::DICTIONARY if own.dictionary.is_some() => {
                    return Err(Error::Damaged("a column has two dictionaries"));
                }
                kind::DICTIONARY => {
                    let about = about(page::DICTIONARY)?;
                    let is_plain =
                        matches!(about.integer(data::ENCODING), Some(encoding::PLAIN | encoding::OLD_DICTIONARY));
                    let count = about.integer(data::COUNT).filter(|_| is_plain).ok_or(BAD_HEADER)?;
                    let unpacked = codec.unpack(packed, size, &mut own.room)?;
                    let page = dictionary_page.get_or_init(|| unpacked);
                    own.dictionary = Some(Values::decode(page, count, encoding::PLAIN, leaf.stored, &mut own.room)?);
                }
                kind::DATA => own.first_version(&about(page::DATA)?, packed, size)?,
                kind::DATA_2 => own.second_version(&about(page::DATA_2)?, packed, size)?,
                // The format lets a reader pass over other kinds. If one had rows, there will be too few.
                _ => {}
            }
        }
        Ok(())
    }

    /// Its levels come after their size, and are compressed with its values.
    fn first_version(&mut self, about: &Record, packed: &[u8], size: usize) -> Outcome<()> {
        let mut room = self.room;
        let unpacked = self.codec.unpack(packed, size, &mut room)?;
        let mut bytes = Cursor(&unpacked);
        let levels = match about.integer(data::LEVELS_ENCODING) {
            _ if self.leaf.level == 0 => &[],
            Some(encoding::RUNS) => bytes.sized().ok_or(GARBLED)?,
            // Writers disagreed on the order of the bits in the only other.
            _ => return Err(Error::Unsupported("marks its nulls in an encoding that has been withdrawn")),
        };
        let (rows, encoding) = about.integer(data::COUNT).zip(about.integer(data::ENCODING)).ok_or(BAD_HEADER)?;
        self.rows(rows, encoding, levels, bytes.0, room)
    }

    /// Its levels are never compressed, and their size is in its header.
    fn second_version(&mut self, about: &Record, packed: &[u8], size: usize) -> Outcome<()> {
        let mut bytes = Cursor(packed);
        let mut part = |field| about.integer(field).and_then(|size| bytes.take(size)).ok_or(BAD_HEADER);
        let (repeats, levels) = (part(data_2::REPEATS_SIZE)?, part(data_2::LEVELS_SIZE)?);
        let size = size.checked_sub(repeats.len() + levels.len()).ok_or(BAD_HEADER)?;
        let codec = if about.flag(data_2::IS_COMPRESSED) == Some(false) { Codec::None } else { self.codec };
        let mut room = self.room;
        let values = codec.unpack(bytes.0, size, &mut room)?;
        let (rows, encoding) = about.integer(data_2::COUNT).zip(about.integer(data_2::ENCODING)).ok_or(BAD_HEADER)?;
        self.rows(rows, encoding, levels, &values, room)
    }

    fn rows(&mut self, rows: usize, encoding: i32, levels: &[u8], bytes: &[u8], mut room: Room) -> Outcome<()> {
        self.rows_left = self.rows_left.checked_sub(rows).ok_or(Error::Damaged("a column has too many rows"))?;
        let full = u64::from(self.leaf.level);
        let mut levels = Runs::new(levels, rows, (64 - full.leading_zeros()) as u8);
        let count = if full == 0 { rows } else { count_present(levels.clone(), full).ok_or(GARBLED)? };
        let mut is_null = || Some(count < rows && levels.one()? < full);
        match encoding {
            // A page of nulls may have no bytes at all.
            _ if count == 0 => pour(rows, self.sink, |_| Some(Cell::Null)),
            encoding::DICTIONARY | encoding::OLD_DICTIONARY => {
                let values = self.dictionary.as_ref().ok_or(Error::Damaged("a column lacks its dictionary"))?;
                let mut keys =
                    bytes.split_first().map(|(&width, rest)| Runs::new(rest, count, width)).ok_or(GARBLED)?;
                pour(rows, self.sink, |_| if is_null()? { Some(Cell::Null) } else { values.cell(keys.one()? as usize) })
            }
            _ => {
                let (values, mut positions) =
                    (Values::decode(bytes, count, encoding, self.leaf.stored, &mut room)?, 0..count);
                if count == rows {
                    return pour(rows, self.sink, |row| values.cell(row));
                }
                pour(rows, self.sink, |_| if is_null()? { Some(Cell::Null) } else { values.cell(positions.next()?) })
            }
        }
    }
}

/// How many of the levels are full. None may be more than that.
fn count_present(mut levels: Runs, full: u64) -> Option<usize> {
    let mut count = 0;
    loop {
        match levels.some().filter(|some| some.iter().all(|&level| level <= full))? {
            [] => return Some(count),
            some => count += some.iter().filter(|&&level| level == full).count(),
        }
    }
}
