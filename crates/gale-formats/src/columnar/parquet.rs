//! Parquet with Snappy. Batches are gathered into a row group, whose columns are encoded side by side.

use std::io::{self, Write};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, Encoding};
use parquet::errors::Result as Outcome;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::{Writer, drain};
use crate::columns::{Layout, TIME_NAME};
use crate::{Output, pool};

/// A row group is held in memory until it ends, at either of these.
const ROW_GROUP_BYTES: usize = 32 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;
/// The values of a column that show whether a dictionary would pay. One is given up at about this many.
const SAMPLE: usize = 1 << 17;

pub(super) struct Parquet {
    schema: SchemaRef,
    properties: WriterPropertiesBuilder,
    threads: usize,
    /// It is begun with the first row group, whose values decide how each column is encoded.
    file: Option<File>,
    batches: Vec<RecordBatch>,
    rows: usize,
    bytes: usize,
}

struct File {
    writer: SerializedFileWriter<Vec<u8>>,
    columns: ArrowRowGroupWriterFactory,
    pool: Option<ThreadPool>,
}

impl Parquet {
    pub(super) fn new(output: &Output, layout: &Layout, schema: &SchemaRef) -> Parquet {
        // Only readers of Arrow see the metadata of the schema and of its fields.
        let metadata = output.metadata.iter().cloned().chain(layout.units());
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_key_value_metadata(Some(metadata.map(|(key, value)| KeyValue::new(key, value)).collect()));
        // Steps and times rise evenly, so their differences take almost no room.
        for (position, field) in schema.fields().iter().enumerate() {
            if position == 0 || field.name() == TIME_NAME && matches!(field.data_type(), DataType::Timestamp(..)) {
                properties = properties
                    .set_column_dictionary_enabled(field.name().as_str().into(), false)
                    .set_column_encoding(field.name().as_str().into(), Encoding::DELTA_BINARY_PACKED);
            }
        }
        let (schema, threads) = (schema.clone(), output.threads);
        Parquet { schema, properties, threads, file: None, batches: Vec::new(), rows: 0, bytes: 0 }
    }

    fn begin(&self, is_last: bool) -> Outcome<File> {
        let fields = self.schema.fields().iter().enumerate();
        let noisy = fields.filter(|&(position, _)| is_noise(self.batches.iter().map(|batch| batch.column(position))));
        let properties = noisy.fold(self.properties.clone(), |properties, (_, field)| {
            properties.set_column_dictionary_enabled(field.name().as_str().into(), false)
        });
        let writer = ArrowWriter::try_new(Vec::new(), Arc::clone(&self.schema), Some(properties.build()))?;
        let (writer, columns) = writer.into_serialized_writer()?;
        Ok(File { writer, columns, pool: if is_last { None } else { pool::start(self.threads) } })
    }

    fn end_row_group(&mut self, is_last: bool, out: &mut dyn Write) -> io::Result<()> {
        let file = self.file.take().map_or_else(|| self.begin(is_last), Ok)?;
        let File { writer, columns, pool } = self.file.insert(file);
        let (schema, batches) = (&self.schema, std::mem::take(&mut self.batches));
        (self.rows, self.bytes) = (0, 0);
        if !batches.is_empty() {
            let encode = |(position, mut column): (usize, ArrowColumnWriter)| -> Outcome<ArrowColumnChunk> {
                for batch in &batches {
                    column.write(&compute_leaves(schema.field(position), batch.column(position))?[0])?;
                }
                column.close()
            };
            let columns = columns.create_column_writers(writer.flushed_row_groups().len())?;
            let chunks: Outcome<Vec<_>> = match pool {
                Some(pool) => {
                    pool.install(|| columns.into_par_iter().enumerate().with_max_len(1).map(encode).collect())
                }
                None => columns.into_iter().enumerate().map(encode).collect(),
            };
            drop(batches);
            let mut group = writer.next_row_group()?;
            chunks?.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
            group.close()?;
        }
        if is_last {
            writer.finish()?;
        }
        drain(writer.inner_mut(), out)
    }
}

impl Writer for Parquet {
    fn write(&mut self, batch: RecordBatch, out: &mut dyn Write) -> io::Result<()> {
        if self.rows + batch.num_rows() > ROW_GROUP_ROWS || self.bytes > ROW_GROUP_BYTES {
            self.end_row_group(false, out)?;
        }
        self.rows += batch.num_rows();
        self.bytes += batch.get_array_memory_size();
        self.batches.push(batch);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.end_row_group(true, out)
    }
}

/// Whether a column of reals has so few repeats that a dictionary would only cost time, which is most of a writer's.
fn is_noise<'a>(arrays: impl Iterator<Item = &'a ArrayRef>) -> bool {
    let values = arrays.flat_map(|array| {
        let doubles = array.as_primitive_opt::<Float64Type>().into_iter().flatten().flatten();
        doubles.chain(array.as_primitive_opt::<Float32Type>().into_iter().flatten().flatten().map(f64::from))
    });
    let mut bits: Vec<u64> = values.take(SAMPLE).map(f64::to_bits).collect();
    let count = bits.len();
    bits.sort_unstable();
    bits.dedup();
    4 * bits.len() > 3 * count
}
