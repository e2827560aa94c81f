//! `arrow` and `parquet`: rows become record batches, for Apache's writers.
//!
//! Those must own their destination, so they write to a vector that is emptied as they go.

mod arrays;
mod parquet;
pub(crate) mod trials;

use std::io::{self, Write};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_ipc::writer::{FileWriter, StreamWriter};
use arrow_schema::{Schema, SchemaRef};
use gale::Block;

use crate::columns::{Layout, Type};
use crate::{Encoder, Error, Output, OutputFormat};

const BATCH_VALUES: usize = 1 << 17;
/// The batches in a block of members, whose threads each take every step and would otherwise be woken for only a few.
const MEMBERS_BATCHES: usize = 8;
/// Long texts end a batch early, well before its 32-bit offsets would overflow.
const BATCH_TEXT_BYTES: usize = 16 << 20;
/// For one huge write, Linux finds huge pages for its cache, which can take longer than all the encoding.
const WRITE_BYTES: usize = 128 << 10;

trait Writer {
    fn write(&mut self, batch: RecordBatch, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()>;
}

fn write_in_parts(bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
    bytes.chunks(WRITE_BYTES).try_for_each(|part| out.write_all(part))
}

/// The writers count their own offsets, so taking bytes away does not disturb them.
fn drain(bytes: &mut Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
    write_in_parts(bytes, out).map(|()| bytes.clear())
}

macro_rules! arrow_writers {
    ($($writer:ident),*) => {$(
        impl Writer for $writer<Vec<u8>> {
            fn write(&mut self, batch: RecordBatch, out: &mut dyn Write) -> io::Result<()> {
                $writer::write(self, &batch).map_err(io::Error::other).and_then(|()| drain(self.get_mut(), out))
            }

            fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
                $writer::finish(self).map_err(io::Error::other).and_then(|()| drain(self.get_mut(), out))
            }
        }
    )*};
}

arrow_writers!(FileWriter, StreamWriter);

struct Columnar {
    layout: Layout,
    schema: SchemaRef,
    writer: Box<dyn Writer>,
}

pub(crate) fn encoder(output: &Output, layout: Layout) -> Result<Box<dyn Encoder>, Error> {
    let metadata: std::collections::HashMap<_, _> = output.metadata.iter().cloned().collect();
    let schema = Arc::new(Schema::new_with_metadata(arrays::fields(&layout), metadata));
    let writer: Box<dyn Writer> = match output.steps() {
        _ if output.format == OutputFormat::Parquet => Box::new(parquet::Parquet::new(output, &layout, &schema)),
        Some(_) => Box::new(FileWriter::try_new(Vec::new(), &schema).map_err(io::Error::other)?),
        // An endless run never reaches the footer that makes a file readable, and the stream format needs none.
        None => Box::new(StreamWriter::try_new(Vec::new(), &schema).map_err(io::Error::other)?),
    };
    Ok(Box::new(Columnar { layout, schema, writer }))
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
            if rows.kept().next().is_some() {
                let batch = RecordBatch::try_new(self.schema.clone(), arrays::of(&rows, &self.schema));
                self.writer.write(batch.map_err(io::Error::other)?, out)?;
            }
            if outcome.is_err() {
                // The rows before the misfit could not be read without a footer.
                return self.finish(out).and(outcome);
            }
            start = end;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        Ok(self.writer.finish(out)?)
    }
}
