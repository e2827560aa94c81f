//! `arrow` and `parquet`: rows become record batches, which either writer takes.
//!
//! The writers must own their destination, so they write to a vector that is emptied after every batch.

mod arrays;
mod parquet;

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_ipc::writer::{FileWriter, StreamWriter};
use arrow_schema::{ArrowError, Field, Schema, SchemaRef};
use gale::Block;

use crate::columns::{Layout, Type};
use crate::{Encoder, Error, Format, Settings};
use parquet::ParquetWriter;

const BATCH_VALUES: usize = 1 << 17;
/// The batches in a block of members, whose threads each take every step and would otherwise be woken for only a few.
const MEMBERS_BATCHES: usize = 8;
/// Long texts end a batch early, well before its 32-bit offsets would overflow.
const BATCH_TEXT_BYTES: usize = 16 << 20;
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
    let time_type = layout.times().map(|clock| Type::Timestamp(clock.decimals));
    let leading = [Type::Number(crate::Dtype::I64)].into_iter().chain(time_type).map(|holds| (holds, false));
    let types = leading.chain(layout.columns.iter().map(|column| (column.holds, column.has_nulls)));
    let field = |(position, (name, (holds, has_nulls))): (usize, (&str, (Type, bool)))| {
        let unit = layout.unit_at(position).map(|unit| ("unit".to_owned(), unit.to_owned()));
        Field::new(name, arrays::data_type(holds, &layout), has_nulls)
            .with_metadata(unit.into_iter().collect::<HashMap<_, _>>())
    };
    let fields: Vec<Field> = layout.names().zip(types).enumerate().map(field).collect();
    let metadata: HashMap<String, String> = settings.metadata.iter().cloned().collect();
    let schema = Arc::new(Schema::new_with_metadata(fields, metadata));
    let writer = Writer::new(settings, &layout, &schema).map_err(io::Error::other)?;
    // glibc keeps twice as much as the largest piece that it has had back. With less, it returns each batch's memory to
    // the system, and clearing that again takes longer than all the rest.
    drop(std::hint::black_box(Vec::<f64>::with_capacity(4 * BATCH_VALUES)));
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
        Some(self.batch_rows() * if self.layout.members.is_some() { MEMBERS_BATCHES } else { 1 })
    }

    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        let mut start = 0;
        while start < block.rows() {
            let end = self.batch_end(block, start);
            let (rows, outcome) = self.layout.rows(block, start..end);
            let batch = RecordBatch::try_new(self.schema.clone(), arrays::of(&rows));
            batch
                .and_then(|batch| if batch.num_rows() > 0 { self.writer.write(&batch) } else { Ok(()) })
                .map_err(io::Error::other)?;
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
