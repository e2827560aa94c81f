//! Parquet with Snappy. The columns of a few batches at a time are encoded side by side, into the open row group,
//! while the caller makes the next ones and writes out the group before.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, SchemaRef};
use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, Encoding};
use parquet::errors::Result as Outcome;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::{Writer, write_in_parts};
use crate::columns::{Layout, TIME_NAME};
use crate::{Output, pool};

/// A row group is held in memory until it ends, at either of these.
const ROW_GROUP_BYTES: usize = 16 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;
/// So much repays waking the threads, and is still in the cache when they encode it.
const WAITING_BYTES: usize = 4 << 20;

pub(super) struct Parquet {
    schema: SchemaRef,
    properties: WriterPropertiesBuilder,
    threads: usize,
    /// It is begun with the first batches, whose values decide how each column is encoded.
    file: Option<File>,
    waiting: Vec<RecordBatch>,
    /// Those of the open row group, with the batches that wait.
    rows: usize,
    bytes: usize,
}

struct File {
    writer: SerializedFileWriter<Vec<u8>>,
    factory: ArrowRowGroupWriterFactory,
    /// If a row group is open, the writer of each column comes back through this once it has had the last batches.
    columns: Option<Receiver<Outcome<Vec<ArrowColumnWriter>>>>,
    /// The end of the last row group, which is still to be written out.
    backlog: Bytes,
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
        Parquet { schema, properties, threads, file: None, waiting: Vec::new(), rows: 0, bytes: 0 }
    }

    fn begin(&self, is_last: bool) -> Outcome<File> {
        let fields = self.schema.fields().iter().enumerate();
        let noisy = fields.filter(|&(position, _)| is_noise(self.waiting.iter().map(|batch| batch.column(position))));
        let properties = noisy.fold(self.properties.clone(), |properties, (_, field)| {
            properties.set_column_dictionary_enabled(field.name().as_str().into(), false)
        });
        let writer = ArrowWriter::try_new(Vec::new(), Arc::clone(&self.schema), Some(properties.build()))?;
        let (writer, factory) = writer.into_serialized_writer()?;
        Ok(File {
            writer,
            factory,
            columns: None,
            backlog: Bytes::new(),
            pool: if is_last { None } else { pool::start(self.threads) },
        })
    }

    fn encode_waiting(&mut self, is_last: bool) -> io::Result<&mut File> {
        let file = self.file.take().map_or_else(|| self.begin(is_last), Ok)?;
        let file = self.file.insert(file);
        if !self.waiting.is_empty() {
            file.encode(self.schema.clone(), std::mem::take(&mut self.waiting))?;
        }
        Ok(file)
    }
}

impl File {
    /// The writers of the open row group, once they are idle.
    fn columns(&mut self) -> io::Result<Option<Vec<ArrowColumnWriter>>> {
        let received = self.columns.take().map(|columns| columns.recv()).transpose();
        Ok(received.map_err(|_| io::Error::other("a thread has failed to encode it"))?.transpose()?)
    }

    fn encode(&mut self, schema: SchemaRef, batches: Vec<RecordBatch>) -> io::Result<()> {
        let (open, group) = (self.columns()?, self.writer.flushed_row_groups().len());
        let mut columns = open.map_or_else(|| self.factory.create_column_writers(group), Ok)?;
        let encode = move |(position, column): (usize, &mut ArrowColumnWriter)| {
            let field = schema.field(position);
            batches.iter().try_for_each(|batch| column.write(&compute_leaves(field, batch.column(position))?[0]))
        };
        let (sender, receiver) = mpsc::channel();
        self.columns = Some(receiver);
        match &self.pool {
            Some(pool) => pool.spawn(move || {
                let outcome = columns.par_iter_mut().enumerate().with_max_len(1).try_for_each(encode);
                _ = sender.send(outcome.map(|()| columns));
            }),
            None => _ = sender.send(columns.iter_mut().enumerate().try_for_each(encode).map(|()| columns)),
        }
        Ok(())
    }

    fn end_row_group(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_out(usize::MAX, out)?;
        if let Some(columns) = self.columns()? {
            self.writer.inner_mut().reserve(columns.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum());
            let mut group = self.writer.next_row_group()?;
            columns.into_iter().try_for_each(|column| column.close()?.append_to_row_group(&mut group))?;
            group.close()?;
        }
        self.backlog = std::mem::take(self.writer.inner_mut()).into();
        Ok(())
    }

    fn write_out(&mut self, most: usize, out: &mut dyn Write) -> io::Result<()> {
        let rest = self.backlog.split_off(most.min(self.backlog.len()));
        write_in_parts(&std::mem::replace(&mut self.backlog, rest), out)
    }
}

impl Writer for Parquet {
    fn write(&mut self, batch: RecordBatch, out: &mut dyn Write) -> io::Result<()> {
        if self.rows + batch.num_rows() > ROW_GROUP_ROWS || self.bytes > ROW_GROUP_BYTES {
            self.encode_waiting(false)?.end_row_group(out)?;
            (self.rows, self.bytes) = (0, 0);
        }
        self.rows += batch.num_rows();
        self.bytes += batch.get_array_memory_size();
        self.waiting.push(batch);
        if self.waiting.iter().map(RecordBatch::get_array_memory_size).sum::<usize>() >= WAITING_BYTES {
            self.encode_waiting(false)?.write_out(WAITING_BYTES, out)?;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let file = self.encode_waiting(true)?;
        file.end_row_group(out).and_then(|()| file.write_out(usize::MAX, out))?;
        file.writer.finish()?;
        write_in_parts(file.writer.inner(), out)
    }
}

/// Whether a column of reals has so few repeats that a dictionary would only cost time, which is most of a writer's.
fn is_noise<'a>(arrays: impl Iterator<Item = &'a ArrayRef>) -> bool {
    let values = arrays.flat_map(|array| {
        let doubles = array.as_primitive_opt::<Float64Type>().into_iter().flatten().flatten();
        doubles.chain(array.as_primitive_opt::<Float32Type>().into_iter().flatten().flatten().map(f64::from))
    });
    let mut bits: Vec<u64> = values.map(f64::to_bits).collect();
    let count = bits.len();
    bits.sort_unstable();
    bits.dedup();
    4 * bits.len() > 3 * count
}
