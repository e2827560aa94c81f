//! `arrow` and `parquet`: rows become record batches, which either writer takes.
//!
//! The writers must own their destination, so they write to a vector that is emptied after every batch.

mod parquet;

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use arrow_array::types::{
    Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type, UInt16Type, UInt32Type,
};
use arrow_array::{
    ArrayRef, ArrowPrimitiveType, BooleanArray, Int64Array, PrimitiveArray, RecordBatch, StringArray,
    TimestampMicrosecondArray, TimestampNanosecondArray,
};
use arrow_ipc::writer::{FileWriter, StreamWriter};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef, TimeUnit};
use gale::Block;

use crate::clock::Clock;
use crate::columns::{Layout, Rows, Type};
use crate::fitting::{to_f32, to_f64};
use crate::{Dtype, Encoder, Error, Format, Settings};
use parquet::ParquetWriter;

const BATCH_VALUES: usize = 1 << 17;
/// Long texts end a batch early, well before its 32-bit offsets would overflow.
const BATCH_TEXT_BYTES: usize = 16 << 20;
/// Some readers know no zone that is only an offset.
const ZONE: &str = "UTC";

enum Writer {
    File(FileWriter<Vec<u8>>),
    /// An endless run never reaches the footer that makes a file readable, and the stream format needs none.
    Stream(StreamWriter<Vec<u8>>),
    Parquet(ParquetWriter),
}

struct Columnar {
    layout: Layout,
    schema: SchemaRef,
    writer: Writer,
}

pub(crate) fn encoder(settings: &Settings, layout: Layout) -> Result<Box<dyn Encoder>, Error> {
    let time_type = layout.clock.as_ref().map(|clock| DataType::Timestamp(time_unit(clock), Some(ZONE.into())));
    let value_types = layout.columns.iter().map(|column| data_type(column.holds));
    let types = [DataType::Int64].into_iter().chain(time_type).chain(value_types);
    let field = |(position, (name, holds)): (usize, (&str, DataType))| {
        let unit = layout.unit_at(position).map(|unit| ("unit".to_owned(), unit.to_owned()));
        Field::new(name, holds, false).with_metadata(unit.into_iter().collect::<HashMap<_, _>>())
    };
    let fields: Vec<Field> = layout.names().zip(types).enumerate().map(field).collect();
    let metadata: HashMap<String, String> = settings.metadata.iter().cloned().collect();
    let schema = Arc::new(Schema::new_with_metadata(fields, metadata));
    let writer = Writer::new(settings, &layout, &schema).map_err(io::Error::other)?;
    Ok(Box::new(Columnar { layout, schema, writer }))
}

impl Writer {
    fn new(settings: &Settings, layout: &Layout, schema: &SchemaRef) -> Result<Writer, ArrowError> {
        Ok(match (settings.format, settings.steps()) {
            (Format::Parquet, _) => Writer::Parquet(ParquetWriter::new(settings, layout, schema)?),
            (_, Some(_)) => Writer::File(FileWriter::try_new(Vec::new(), schema)?),
            (_, None) => Writer::Stream(StreamWriter::try_new(Vec::new(), schema)?),
        })
    }

    fn write(&mut self, batch: &RecordBatch) -> Result<(), ArrowError> {
        match self {
            Writer::File(writer) => writer.write(batch),
            Writer::Stream(writer) => writer.write(batch),
            Writer::Parquet(writer) => writer.write(batch),
        }
    }

    fn finish(&mut self) -> Result<(), ArrowError> {
        match self {
            Writer::File(writer) => writer.finish(),
            Writer::Stream(writer) => writer.finish(),
            Writer::Parquet(writer) => writer.finish(),
        }
    }

    /// The writers count their own offsets, so taking bytes away does not disturb them.
    fn drain(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        let bytes = match self {
            Writer::File(writer) => writer.get_mut(),
            Writer::Stream(writer) => writer.get_mut(),
            Writer::Parquet(writer) => match writer.get_mut() {
                Some(bytes) => bytes,
                None => return Ok(()),
            },
        };
        out.write_all(bytes)?;
        bytes.clear();
        Ok(())
    }
}

impl Columnar {
    fn batch_rows(&self) -> usize {
        (BATCH_VALUES / self.layout.columns.len()).max(256)
    }

    /// Where the batch that starts at a row of the block ends.
    fn batch_end(&self, block: &Block, start: usize) -> usize {
        let (end, columns) = (block.rows().min(start + self.batch_rows()), &self.layout.columns);
        if columns.iter().all(|column| column.holds != Type::Text) {
            return end;
        }
        let (rows, _) = self.layout.rows(block, start..end);
        let mut bytes = 0;
        let last = (0..rows.count).find(|&row| {
            bytes += (0..columns.len()).map(|column| rows.text(column, row).len()).sum::<usize>();
            bytes > BATCH_TEXT_BYTES
        });
        last.map_or(end, |last| start + last + 1)
    }
}

impl Encoder for Columnar {
    /// The same on any number of threads, so that the file's bytes are too.
    fn block_steps(&self) -> Option<usize> {
        Some(self.batch_rows())
    }

    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        let mut start = 0;
        while start < block.rows() {
            let end = self.batch_end(block, start);
            let (rows, outcome) = self.layout.rows(block, start..end);
            let batch = RecordBatch::try_new(self.schema.clone(), arrays(&rows));
            batch.and_then(|batch| self.writer.write(&batch)).map_err(io::Error::other)?;
            if outcome.is_err() {
                // The rows before the misfit could not be read without a footer.
                return self.finish(out).and(outcome);
            }
            self.writer.drain(out)?;
            start = end;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.writer.finish().map_err(io::Error::other)?;
        self.writer.drain(out)
    }
}

/// Microseconds reach every year and suit most readers, so nanoseconds are only for times that need them.
fn time_unit(clock: &Clock) -> TimeUnit {
    if clock.decimals > 6 { TimeUnit::Nanosecond } else { TimeUnit::Microsecond }
}

fn data_type(holds: Type) -> DataType {
    match holds {
        Type::Number(dtype) => numbers(&[], dtype).data_type().clone(),
        Type::Condition => DataType::Boolean,
        Type::Text => DataType::Utf8,
    }
}

fn arrays(rows: &Rows) -> Vec<ArrayRef> {
    let steps = (0..rows.count).map(|row| rows.step(row));
    let mut arrays: Vec<ArrayRef> = vec![Arc::new(Int64Array::from_iter_values(steps.clone().map(|step| step as i64)))];
    if let Some(clock) = &rows.layout.clock {
        let ticks = |nanoseconds: i128| steps.clone().map(move |step| (clock.nanoseconds(step) / nanoseconds) as i64);
        arrays.push(match time_unit(clock) {
            TimeUnit::Nanosecond => Arc::new(TimestampNanosecondArray::from_iter_values(ticks(1)).with_timezone(ZONE)),
            _ => Arc::new(TimestampMicrosecondArray::from_iter_values(ticks(1000)).with_timezone(ZONE)),
        });
    }
    for (position, column) in rows.layout.columns.iter().enumerate() {
        let values = rows.numbers(position);
        arrays.push(match column.holds {
            Type::Number(dtype) => numbers(values, dtype),
            Type::Condition => Arc::new(BooleanArray::new(values.iter().map(|&value| value != 0.0).collect(), None)),
            Type::Text => Arc::new(StringArray::from_iter_values((0..rows.count).map(|row| rows.text(position, row)))),
        });
    }
    arrays
}

fn numbers(numbers: &[f64], dtype: Dtype) -> ArrayRef {
    fn cast<T: ArrowPrimitiveType>(numbers: &[f64], cast: impl Fn(f64) -> T::Native) -> ArrayRef {
        Arc::new(PrimitiveArray::<T>::from_iter_values(numbers.iter().copied().map(cast)))
    }
    match dtype {
        Dtype::F64 => cast::<Float64Type>(numbers, to_f64),
        Dtype::F32 => cast::<Float32Type>(numbers, to_f32),
        Dtype::I64 => cast::<Int64Type>(numbers, |number| number as i64),
        Dtype::I32 => cast::<Int32Type>(numbers, |number| number as i32),
        Dtype::I16 => cast::<Int16Type>(numbers, |number| number as i16),
        Dtype::I8 => cast::<Int8Type>(numbers, |number| number as i8),
        Dtype::U32 => cast::<UInt32Type>(numbers, |number| number as u32),
        Dtype::U16 => cast::<UInt16Type>(numbers, |number| number as u16),
        Dtype::U8 => cast::<UInt8Type>(numbers, |number| number as u8),
    }
}
