//! Parquet, through its column readers. The bridge to Arrow would add a sixth to the time of a build.

use std::sync::Arc;

use arrow_schema::{DataType, Schema, TimeUnit};
use base64::prelude::{BASE64_STANDARD, Engine};
use bytes::Bytes;
use gale::DataError;
use gale_graph::data::Column;
use parquet::basic::{self, ConvertedType, LogicalType, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::AsBytes;
use parquet::errors::{ParquetError, Result as Outcome};
use parquet::file::metadata::{ColumnChunkMetaData, FileMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length, SerializedPageReader};
use parquet::schema::types::ColumnDescriptor;

use super::gathering::{Cell, Gathering};
use crate::allowance::Allowance;
use crate::numbers::of_half;

const BATCH: usize = 1024;

pub(super) fn read(file: Bytes, allowance: &Allowance) -> Result<Vec<Column>, DataError> {
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).map_err(|error| allowance.damaged(error))?;
    let (schema, hints) = (metadata.file_metadata().schema_descr(), arrow_schema(metadata.file_metadata()));
    let rows = metadata.row_groups().iter().fold(0u64, |rows, group| rows.saturating_add(group.num_rows() as u64));
    let mut kept = rows.saturating_mul(8 * schema.num_columns() as u64);
    allowance.claims(kept)?;
    let mut columns = Vec::new();
    for (position, leaf) in schema.columns().iter().enumerate() {
        let hint = hints.as_ref().and_then(|hints| hints.field_with_name(leaf.name()).ok());
        let holds = data_type(leaf, hint.map(|field| field.data_type()));
        let mut column = Gathering::new(&holds);
        for group in metadata.row_groups().iter().filter(|_| Gathering::new(&holds).is_supported()) {
            let (chunk, rows) = (group.column(position), group.num_rows() as usize);
            allowance.claims(chunk.uncompressed_size() as u64)?;
            let room = |column: &Gathering| allowance.claims(kept + column.text_bytes());
            gather(&file, chunk, rows, &holds, &mut column, &room).map_err(|error| match error {
                ParquetError::External(cause) => {
                    cause.downcast().map_or_else(|cause| allowance.damaged(cause), |own| *own)
                }
                ParquetError::General(cause) if cause.contains("Disabled feature") => DataError::new(
                    format!("{} is compressed with Brotli", allowance.name),
                    "save it with Snappy, Zstandard, gzip or LZ4",
                ),
                other => allowance.damaged(other),
            })?;
        }
        kept += column.text_bytes();
        columns.push(column.into_column(leaf.path().parts().join("."), allowance.name));
    }
    Ok(columns)
}

/// What a writer of Arrow has noted. Only that tells a time's zone, and a duration from an integer.
fn arrow_schema(metadata: &FileMetaData) -> Option<Schema> {
    let noted = metadata.key_value_metadata()?.iter().find(|entry| entry.key == "ARROW:schema")?;
    arrow_ipc::convert::try_schema_from_ipc_buffer(&BASE64_STANDARD.decode(noted.value.as_ref()?).ok()?).ok()
}

/// An Arrow type that means the same.
fn data_type(leaf: &ColumnDescriptor, hint: Option<&DataType>) -> DataType {
    let zone = |is_utc: bool| match hint {
        Some(DataType::Timestamp(_, Some(zone))) if is_utc => Some(zone.clone()),
        _ => is_utc.then(|| "UTC".into()),
    };
    match (leaf.logical_type_ref(), leaf.converted_type(), leaf.physical_type()) {
        _ if leaf.max_rep_level() > 0 => DataType::new_list(DataType::Null, true),
        (Some(LogicalType::Timestamp(own)), ..) => {
            let unit = match own.unit {
                basic::TimeUnit::MILLIS => TimeUnit::Millisecond,
                basic::TimeUnit::MICROS => TimeUnit::Microsecond,
                basic::TimeUnit::NANOS => TimeUnit::Nanosecond,
            };
            DataType::Timestamp(unit, zone(own.is_adjusted_to_u_t_c))
        }
        (Some(LogicalType::Time(_)), ..) | (_, ConvertedType::TIME_MILLIS | ConvertedType::TIME_MICROS, _) => {
            DataType::Time64(TimeUnit::Microsecond)
        }
        (Some(LogicalType::Float16), ..) => DataType::Float16,
        (_, ConvertedType::TIMESTAMP_MILLIS, _) => DataType::Timestamp(TimeUnit::Millisecond, zone(true)),
        (_, ConvertedType::TIMESTAMP_MICROS, _) | (.., Physical::INT96) => {
            DataType::Timestamp(TimeUnit::Microsecond, zone(true))
        }
        (_, ConvertedType::DATE, _) => DataType::Date32,
        (_, ConvertedType::DECIMAL, _) if leaf.type_precision() <= 38 => {
            DataType::Decimal128(38, leaf.type_scale() as i8)
        }
        (_, ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON, _) => DataType::Utf8,
        (_, ConvertedType::UINT_32 | ConvertedType::UINT_64, _) => DataType::UInt64,
        (.., Physical::INT64) if let Some(duration @ DataType::Duration(_)) = hint => duration.clone(),
        (.., Physical::BOOLEAN) => DataType::Boolean,
        (.., Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY) => DataType::Binary,
        _ => DataType::Float64,
    }
}

type Room<'a> = &'a dyn Fn(&Gathering) -> Result<(), DataError>;

fn gather(
    file: &Bytes,
    chunk: &ColumnChunkMetaData,
    rows: usize,
    holds: &DataType,
    column: &mut Gathering,
    room: Room,
) -> Outcome<()> {
    let checked = Arc::new(Checked { file: file.clone(), largest_page: chunk.uncompressed_size() as u64 });
    let pages = Pages { inner: SerializedPageReader::new(checked, chunk, rows, None)?, rows };
    let (is_unsigned, into) = (*holds == DataType::UInt64, (column, rows, chunk.column_descr().max_def_level(), room));
    match get_column_reader(chunk.column_descr_ptr(), Box::new(pages)) {
        ColumnReader::BoolColumnReader(own) => drain(own, into, |&holds| Cell::Integer(holds.into())),
        ColumnReader::Int32ColumnReader(own) => {
            drain(own, into, |&n| Cell::Integer(if is_unsigned { (n as u32).into() } else { n.into() }))
        }
        ColumnReader::Int64ColumnReader(own) => {
            drain(own, into, |&n| Cell::Integer(if is_unsigned { (n as u64).into() } else { n.into() }))
        }
        ColumnReader::Int96ColumnReader(own) => drain(own, into, |time| Cell::Integer(time.to_micros().into())),
        ColumnReader::FloatColumnReader(own) => drain(own, into, |&value| Cell::Real(value.into())),
        ColumnReader::DoubleColumnReader(own) => drain(own, into, |&value| Cell::Real(value)),
        ColumnReader::ByteArrayColumnReader(own) => drain(own, into, |bytes| of_bytes(bytes.as_bytes(), holds)),
        ColumnReader::FixedLenByteArrayColumnReader(own) => drain(own, into, |bytes| of_bytes(bytes.as_bytes(), holds)),
    }
}

fn of_bytes<'a>(bytes: &'a [u8], holds: &DataType) -> Cell<'a> {
    match (holds, bytes) {
        (DataType::Utf8, _) => Cell::Text(str::from_utf8(bytes).unwrap_or("\u{fffd}")),
        (DataType::Float16, &[low, high]) => Cell::Real(of_half(u16::from_le_bytes([low, high]))),
        (_, [first, rest @ ..]) => {
            Cell::Integer(rest.iter().fold((*first as i8).into(), |high: i128, &byte| high << 8 | i128::from(byte)))
        }
        _ => Cell::Null,
    }
}

fn drain<T: parquet::data_type::DataType>(
    mut reader: ColumnReaderImpl<T>,
    (column, mut rows, present, room): (&mut Gathering, usize, i16, Room),
    cell: impl Fn(&T::T) -> Cell,
) -> Outcome<()> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    while rows > 0 {
        levels.clear();
        values.clear();
        let (count, ..) = reader.read_records(rows.min(BATCH), Some(&mut levels), None, &mut values)?;
        rows = rows
            .checked_sub(count)
            .filter(|_| count > 0)
            .ok_or(ParquetError::EOF("a column has too few rows".to_owned()))?;
        levels.resize(count, present);
        let mut values = values.iter();
        for &level in &levels {
            column.push(if level == present { values.next().map_or(Cell::Null, &cell) } else { Cell::Null });
        }
        room(column).map_err(|error| ParquetError::External(error.into()))?;
    }
    Ok(())
}

fn too_large() -> ParquetError {
    ParquetError::General("a page claims to be larger than its column".to_owned())
}

/// The file as a reader of pages sees it, which asks for a reader at the header of each.
struct Checked {
    file: Bytes,
    largest_page: u64,
}

impl Length for Checked {
    fn len(&self) -> u64 {
        self.file.len() as u64
    }
}

impl ChunkReader for Checked {
    type T = <Bytes as ChunkReader>::T;

    fn get_read(&self, start: u64) -> Outcome<Self::T> {
        // In Thrift's compact form, a header starts with the page's type and then twice its unpacked size.
        let Some([0x15, _, 0x15, size @ ..]) = self.file.get(start as usize..) else { return Err(too_large()) };
        let digits = size.iter().take(5).position(|byte| byte & 0x80 == 0).ok_or_else(too_large)?;
        let size = size[..=digits].iter().rev().fold(0, |high, byte| high << 7 | u64::from(byte & 0x7f)) / 2;
        if size > self.largest_page { Err(too_large()) } else { self.file.get_read(start) }
    }

    fn get_bytes(&self, start: u64, length: usize) -> Outcome<Bytes> {
        self.file.get_bytes(start, length)
    }
}

/// Refuses a page that claims more values than it can have.
struct Pages {
    inner: SerializedPageReader<Checked>,
    rows: usize,
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Outcome<Option<Page>> {
        let most = |page: &Page| if page.is_dictionary_page() { page.buffer().len() + 1 } else { self.rows };
        match self.inner.get_next_page()? {
            Some(page) if page.num_values() as usize > most(&page) => Err(too_large()),
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Outcome<Option<PageMetadata>> {
        self.inner.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Outcome<()> {
        self.inner.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Outcome<Page>;

    fn next(&mut self) -> Option<Outcome<Page>> {
        self.get_next_page().transpose()
    }
}
