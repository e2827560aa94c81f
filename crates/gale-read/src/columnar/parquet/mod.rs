//! Parquet, through its column readers, whose texts stay in their page however many rows repeat them.

mod claims;
mod thrift;
mod types;

use std::sync::Arc;

use arrow_buffer::i256;
use arrow_schema::DataType;
use bytes::Bytes;
use gale::DataError;
use gale_graph::data::Sheet;
use parquet::basic::Compression;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::AsBytes;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaDataReader};
use parquet::file::reader::SerializedPageReader;

use super::gathering::{Cell, Gathering};
use super::pandas;
use super::tally::Tally;
use crate::numbers::of_half;

/// The most rows that are decoded at a time, and about the most bytes, as each text could be as long as its page.
const BATCH_ROWS: u64 = 1024;
const BATCH_BYTES: u64 = 64 << 20;

pub(super) fn read(file: &Bytes, tally: &Tally) -> Result<Sheet, DataError> {
    claims::check_footer(file, tally)?;
    let metadata = ParquetMetaDataReader::new().parse_and_finish(file).map_err(|error| explained(error, tally))?;
    let (leaves, hints) =
        (metadata.file_metadata().schema_descr().columns(), types::hints(metadata.file_metadata(), tally)?);
    let types: Vec<DataType> = leaves.iter().map(|leaf| types::of(leaf, hints.get(&leaf.path().string()))).collect();
    let rows = metadata.row_groups().iter().fold(0u64, |rows, group| rows.saturating_add(group.num_rows() as u64));
    tally.keeps_rows(rows, types.iter().filter(|holds| Gathering::new(holds).is_supported()).count())?;
    let column = |(position, holds): (usize, &DataType)| {
        let mut column = Gathering::new(holds);
        let groups = if column.is_supported() { metadata.row_groups() } else { &[] };
        for group in groups.iter().filter(|group| group.num_rows() > 0) {
            gather(file, group.column(position), group.num_rows() as usize, holds, &mut column, tally)?;
        }
        Ok(column.into_column(leaves[position].path().string(), tally.name))
    };
    let columns = types.iter().enumerate().map(column).collect::<Result<_, DataError>>()?;
    let note = metadata.file_metadata().key_value_metadata().into_iter().flatten().find(|own| own.key == pandas::KEY);
    pandas::sheet(columns, note.and_then(|entry| entry.value.as_deref()), tally)
}

fn explained(error: ParquetError, tally: &Tally) -> DataError {
    match error {
        ParquetError::General(cause) if cause.contains("CRC") => tally.damaged("a page does not match its checksum"),
        ParquetError::General(cause) | ParquetError::EOF(cause) => tally.damaged(cause),
        ParquetError::NYI(cause) => tally.unsupported(&format!("cannot be read: {}", gale_syntax::shorten(&cause))),
        other => tally.damaged(other),
    }
}

/// Where the values of a chunk go.
struct Sink<'a> {
    column: &'a mut Gathering,
    tally: &'a Tally<'a>,
    rows: usize,
    batch: usize,
    /// A row has a value if its level is this: the number of fields on its path that can be null.
    present: i16,
}

fn gather(
    file: &Bytes,
    chunk: &ColumnChunkMetaData,
    rows: usize,
    holds: &DataType,
    column: &mut Gathering,
    tally: &Tally,
) -> Result<(), DataError> {
    match chunk.compression() {
        Compression::LZO => return Err(tally.unsupported("is compressed with LZO")),
        _ if chunk.file_path().is_some_and(|path| !path.is_empty()) => {
            return Err(tally.unsupported("keeps its rows in other files"));
        }
        _ if chunk.num_values() != rows as i64 => return Err(tally.damaged("a column has too many rows or too few")),
        _ => {}
    }
    // For a dictionary that is not there, some writers give 0.
    let dictionary = chunk.dictionary_page_offset().filter(|&start| start > 0);
    let chunk = &chunk.clone().into_builder().set_dictionary_page_offset(dictionary).build();
    let chunk = chunk.as_ref().map_err(|error| tally.damaged(error))?;
    let largest_page = claims::check_pages(file, chunk, tally)?;
    let pages = SerializedPageReader::new(Arc::new(file.clone()), chunk, rows, None)
        .map_err(|error| explained(error, tally))?;
    let (present, is_unsigned) = (chunk.column_descr().max_def_level(), *holds == DataType::UInt64);
    let batch =
        if *holds == DataType::Utf8 { (BATCH_BYTES / largest_page.max(1)).clamp(1, BATCH_ROWS) } else { BATCH_ROWS };
    let sink = Sink { column, tally, rows, batch: batch as usize, present };
    let is_narrow = chunk.column_type() == parquet::basic::Type::INT32;
    let pages = claims::Pages { pages, rows, has_levels: present > 0, is_narrow };
    match get_column_reader(chunk.column_descr_ptr(), Box::new(pages)) {
        ColumnReader::BoolColumnReader(own) => sink.drain(own, |&holds| Cell::Integer(holds.into())),
        ColumnReader::Int32ColumnReader(own) => {
            sink.drain(own, |&n| Cell::Integer(if is_unsigned { (n as u32).into() } else { n.into() }))
        }
        ColumnReader::Int64ColumnReader(own) => {
            sink.drain(own, |&n| Cell::Integer(if is_unsigned { (n as u64).into() } else { n.into() }))
        }
        ColumnReader::Int96ColumnReader(own) => sink.drain(own, |time| Cell::Integer(time.to_micros().into())),
        ColumnReader::FloatColumnReader(own) => sink.drain(own, |&value| Cell::Real(value.into())),
        ColumnReader::DoubleColumnReader(own) => sink.drain(own, |&value| Cell::Real(value)),
        ColumnReader::ByteArrayColumnReader(own) => sink.drain(own, |bytes| of_bytes(bytes.as_bytes(), holds)),
        ColumnReader::FixedLenByteArrayColumnReader(own) => sink.drain(own, |bytes| of_bytes(bytes.as_bytes(), holds)),
    }
}

fn of_bytes<'a>(bytes: &'a [u8], holds: &DataType) -> Cell<'a> {
    match (holds, bytes) {
        (DataType::Utf8, _) => Cell::Text(str::from_utf8(bytes).unwrap_or("\u{fffd}").as_bytes()),
        (DataType::Float16, &[low, high]) => Cell::Real(of_half(u16::from_le_bytes([low, high]))),
        (&DataType::Decimal256(_, scale), [first, ..]) => {
            let (mut wide, count) = ([if *first < 0x80 { 0 } else { 0xff }; 32], bytes.len().min(32));
            wide[32 - count..].copy_from_slice(&bytes[bytes.len() - count..]);
            Cell::of_wide(i256::from_be_bytes(wide), scale)
        }
        // A decimal starts with its most significant byte, and 38 digits fill the last 16.
        _ => match &bytes[bytes.len().saturating_sub(16)..] {
            [first, rest @ ..] => {
                Cell::Integer(rest.iter().fold((*first as i8).into(), |high: i128, &byte| high << 8 | i128::from(byte)))
            }
            [] => Cell::Null,
        },
    }
}

impl Sink<'_> {
    fn drain<T: parquet::data_type::DataType>(
        mut self,
        mut reader: ColumnReaderImpl<T>,
        cell: impl Fn(&T::T) -> Cell,
    ) -> Result<(), DataError> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        while self.rows > 0 {
            levels.clear();
            values.clear();
            let read = reader.read_records(self.rows.min(self.batch), Some(&mut levels), None, &mut values);
            let count = read.map_err(|error| explained(error, self.tally))?.0;
            if count == 0 || levels.iter().any(|&level| level > self.present) {
                return Err(self.tally.damaged("a column has rows that cannot be read"));
            }
            self.rows -= count;
            levels.resize(count, self.present);
            let mut values = values.iter().map(&cell);
            let cells = levels.iter().map(|&level| (level == self.present).then(|| values.next()).flatten());
            self.column.take(&cells.map(|cell| cell.unwrap_or(Cell::Null)).collect::<Vec<_>>(), self.tally)?;
        }
        Ok(())
    }
}
