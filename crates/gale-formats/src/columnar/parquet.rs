//! Writes record batches through parquet's column writers. Its own bridge from Arrow is a sixth of the time of a build.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_ipc::writer::StreamWriter;
use arrow_schema::{ArrowError, DataType, Field, Schema};
use base64::prelude::{BASE64_STANDARD, Engine};
use bytemuck::{Pod, cast_slice};
use bytes::Bytes;
use parquet::basic::{Compression, Encoding, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::column::writer::{ColumnWriter, ColumnWriterImpl};
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use crate::Settings;
use crate::columns::{Layout, STEP_NAME, TIME_NAME};

/// A row group is held in memory until it ends, at either of these.
const ROW_GROUP_BYTES: usize = 32 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;

pub(super) struct ParquetWriter {
    /// It is begun with the first row group, whose values decide how each column is encoded.
    file: Option<SerializedFileWriter<Vec<u8>>>,
    root: Arc<Type>,
    properties: WriterPropertiesBuilder,
    /// The batches of the next row group, and the rows and bytes in them.
    batches: Vec<RecordBatch>,
    rows: usize,
    bytes: usize,
}

fn failed(error: ParquetError) -> ArrowError {
    ArrowError::ExternalError(error.into())
}

impl ParquetWriter {
    pub(super) fn new(settings: &Settings, layout: &Layout, schema: &Schema) -> Result<ParquetWriter, ArrowError> {
        // Readers of Arrow take the fields' units and zones from the first message of a stream, under this key.
        let message = BASE64_STANDARD.encode(StreamWriter::try_new(Vec::new(), schema)?.get_ref());
        let metadata =
            settings.metadata.iter().cloned().chain(layout.units()).chain([("ARROW:schema".into(), message)]);
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_key_value_metadata(Some(metadata.map(|(key, value)| KeyValue::new(key, value)).collect()));
        // Steps and times rise evenly, so their differences take almost no room.
        for name in [STEP_NAME].into_iter().chain(settings.start.as_ref().map(|_| TIME_NAME)) {
            properties = properties
                .set_column_dictionary_enabled(name.into(), false)
                .set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
        }
        let columns = schema.fields().iter().map(|field| column(field).map(Arc::new)).collect::<Result<_, _>>();
        let root = columns.and_then(|columns| Type::group_type_builder("arrow_schema").with_fields(columns).build());
        Ok(ParquetWriter {
            file: None,
            root: Arc::new(root.map_err(failed)?),
            properties,
            batches: Vec::new(),
            rows: 0,
            bytes: 0,
        })
    }

    pub(super) fn write(&mut self, batch: &RecordBatch) -> Result<(), ArrowError> {
        if self.rows + batch.num_rows() > ROW_GROUP_ROWS || self.bytes > ROW_GROUP_BYTES {
            self.end_row_group().map_err(failed)?;
        }
        self.rows += batch.num_rows();
        self.bytes += batch.get_array_memory_size();
        self.batches.push(batch.clone());
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Result<(), ArrowError> {
        self.end_row_group().and_then(|file| file.finish()).map(drop).map_err(failed)
    }

    pub(super) fn get_mut(&mut self) -> Option<&mut Vec<u8>> {
        self.file.as_mut().map(SerializedFileWriter::inner_mut)
    }

    fn begin(&self) -> Result<SerializedFileWriter<Vec<u8>>, ParquetError> {
        let fields = self.root.get_fields().iter().enumerate();
        let noisy = fields.filter(|&(position, _)| is_noise(self.batches.iter().map(|batch| batch.column(position))));
        let properties = noisy.fold(self.properties.clone(), |properties, (_, field)| {
            properties.set_column_dictionary_enabled(field.name().into(), false)
        });
        SerializedFileWriter::new(Vec::new(), self.root.clone(), Arc::new(properties.build()))
    }

    fn end_row_group(&mut self) -> Result<&mut SerializedFileWriter<Vec<u8>>, ParquetError> {
        let file = self.file.take().map_or_else(|| self.begin(), Ok)?;
        let file = self.file.insert(file);
        if self.rows == 0 {
            return Ok(file);
        }
        let mut group = file.next_row_group()?;
        for position in 0.. {
            let Some(mut column) = group.next_column()? else { break };
            for batch in &self.batches {
                write_array(batch.column(position), column.untyped())?;
            }
            column.close()?;
        }
        (self.batches, self.rows, self.bytes) = Default::default();
        group.close()?;
        Ok(file)
    }
}

/// Whether a column of reals has so few repeats that a dictionary would only cost time, which is most of a writer's.
fn is_noise<'a>(arrays: impl Iterator<Item = &'a ArrayRef>) -> bool {
    /// A dictionary is given up at this many doubles.
    const SAMPLE: usize = 1 << 17;
    let mut bits: Vec<u64> = Vec::new();
    for array in arrays {
        let room = SAMPLE - bits.len();
        let (doubles, singles) = (array.as_primitive_opt::<Float64Type>(), array.as_primitive_opt::<Float32Type>());
        bits.extend(doubles.iter().flat_map(|own| own.values().iter().take(room)).map(|value| value.to_bits()));
        bits.extend(
            singles.iter().flat_map(|own| own.values().iter().take(room)).map(|value| u64::from(value.to_bits())),
        );
    }
    let count = bits.len();
    bits.sort_unstable();
    bits.dedup();
    bits.len() * 10 > count * 9
}

fn column(field: &Field) -> Result<Type, ParquetError> {
    let (physical, logical) = match field.data_type() {
        DataType::Boolean => (Physical::BOOLEAN, None),
        DataType::Utf8 => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        DataType::Float64 => (Physical::DOUBLE, None),
        DataType::Float32 => (Physical::FLOAT, None),
        DataType::Int64 => (Physical::INT64, None),
        DataType::Int32 => (Physical::INT32, None),
        DataType::Timestamp(unit, _) => {
            let unit = if *unit == arrow_schema::TimeUnit::Nanosecond { TimeUnit::NANOS } else { TimeUnit::MICROS };
            (Physical::INT64, Some(LogicalType::timestamp(true, unit)))
        }
        narrow => {
            let bits = 8 * narrow.primitive_width().unwrap_or(4) as i8;
            (Physical::INT32, Some(LogicalType::integer(bits, narrow.is_signed_integer())))
        }
    };
    let repetition = if field.is_nullable() { Repetition::OPTIONAL } else { Repetition::REQUIRED };
    let column = Type::primitive_type_builder(field.name(), physical);
    column.with_logical_type(logical).with_repetition(repetition).build()
}

fn write_array(array: &ArrayRef, column: &mut ColumnWriter) -> Result<usize, ParquetError> {
    fn widened<T: Pod + Into<i32>>(bytes: &[u8]) -> Vec<i32> {
        cast_slice::<u8, T>(bytes).iter().map(|&value| value.into()).collect()
    }
    // No batch is a slice of another, so an array is the whole of its buffer.
    let data = array.to_data();
    let bytes = data.buffers().last().map_or(&[][..], |buffer| buffer.as_slice());
    match (column, array.data_type()) {
        _ if array.is_empty() => Ok(0),
        (ColumnWriter::DoubleColumnWriter(column), _) => write(column, cast_slice(bytes), array),
        (ColumnWriter::FloatColumnWriter(column), _) => write(column, cast_slice(bytes), array),
        (ColumnWriter::Int64ColumnWriter(column), _) => write(column, cast_slice(bytes), array),
        (ColumnWriter::Int32ColumnWriter(column), narrow) => {
            let values = match narrow {
                DataType::Int8 => widened::<i8>(bytes),
                DataType::UInt8 => widened::<u8>(bytes),
                DataType::Int16 => widened::<i16>(bytes),
                DataType::UInt16 => widened::<u16>(bytes),
                // Parquet holds a `u32` as the `i32` with its bits.
                _ => widened::<i32>(bytes),
            };
            write(column, &values, array)
        }
        (ColumnWriter::BoolColumnWriter(column), _) => {
            write(column, &array.as_boolean().values().iter().collect::<Vec<_>>(), array)
        }
        (ColumnWriter::ByteArrayColumnWriter(column), _) => {
            let (all, offsets) = (Bytes::copy_from_slice(bytes), array.as_string::<i32>().value_offsets());
            let texts = offsets.windows(2).map(|ends| all.slice(ends[0] as usize..ends[1] as usize).into());
            write(column, &texts.collect::<Vec<ByteArray>>(), array)
        }
        _ => unreachable!("no column has another type"),
    }
}

/// A column that may have nulls is a level for each row, which is 0 for a null, and the values of the others.
fn write<T: parquet::data_type::DataType>(
    column: &mut ColumnWriterImpl<T>,
    values: &[T::T],
    array: &ArrayRef,
) -> Result<usize, ParquetError> {
    match array.nulls() {
        _ if column.get_descriptor().max_def_level() == 0 => column.write_batch(values, None, None),
        None => column.write_batch(values, Some(&vec![1; values.len()]), None),
        Some(nulls) => {
            let (bits, first) = (nulls.validity(), nulls.offset());
            let levels: Vec<i16> =
                (first..first + values.len()).map(|row| i16::from(bits[row / 8] >> (row % 8) & 1)).collect();
            let present = values.iter().zip(&levels).filter(|&(_, &level)| level == 1).map(|(value, _)| value.clone());
            column.write_batch(&present.collect::<Vec<_>>(), Some(&levels), None)
        }
    }
}
