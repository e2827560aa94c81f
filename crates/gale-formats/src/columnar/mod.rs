//! `arrow` and `parquet`: rows are gathered in arrays, which become a record batch or a row group.

mod arrays;

use std::io::Write;

use gale::Block;
use gale_columnar::write::{Array, Arrow, Parquet, Schema, Writer};

use crate::columns::{Layout, Type};
use crate::{Encoder, Error, Format, Settings};

const BATCH_VALUES: usize = 1 << 17;
/// The batches in a block of members, whose threads each take every step and would otherwise be woken for only a few.
const MEMBERS_BATCHES: usize = 8;
/// Long texts end a batch early, well before its 32-bit offsets would overflow.
const BATCH_TEXT_BYTES: usize = 16 << 20;
/// A row group is held in memory until it ends, at either of these.
const ROW_GROUP_BYTES: usize = 32 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;

struct Columnar {
    layout: Layout,
    writer: Box<dyn Writer>,
    /// Whether batches are gathered into row groups.
    has_groups: bool,
    /// The rows that are still to be written.
    arrays: Vec<Array>,
}

pub(crate) fn encoder(settings: &Settings, layout: Layout) -> Box<dyn Encoder> {
    let schema = Schema { fields: arrays::fields(&layout), metadata: settings.metadata.clone() };
    let (arrays, has_groups) = (vec![Array::default(); schema.fields.len()], settings.format == Format::Parquet);
    let writer: Box<dyn Writer> = match settings.steps() {
        _ if has_groups => {
            Box::new(Parquet::new(schema, settings.metadata.iter().cloned().chain(layout.units()).collect()))
        }
        Some(_) => Box::new(Arrow::file(schema)),
        // An endless run never reaches the footer that makes a file readable, and the stream format needs none.
        None => Box::new(Arrow::stream(schema)),
    };
    Box::new(Columnar { layout, writer, has_groups, arrays })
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

    /// Whether so many more rows belong in another row group.
    fn is_full_for(&self, rows: usize) -> bool {
        let bytes = self.arrays.iter().map(|array| 8 * array.words.len() + array.text.len());
        self.arrays[0].words.len() + rows > ROW_GROUP_ROWS || bytes.sum::<usize>() > ROW_GROUP_BYTES
    }

    fn write_arrays(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        if !self.arrays[0].words.is_empty() {
            self.writer.write(&self.arrays, out)?;
            self.arrays.iter_mut().for_each(Array::clear);
        }
        Ok(())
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
            if self.is_full_for(end - start) {
                self.write_arrays(out)?;
            }
            let (rows, outcome) = self.layout.rows(block, start..end);
            arrays::extend(&mut self.arrays, &rows);
            if outcome.is_err() {
                // The rows before the misfit could not be read without a footer.
                return self.finish(out).and(outcome);
            }
            if !self.has_groups {
                self.write_arrays(out)?;
            }
            start = end;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.write_arrays(out)?;
        Ok(self.writer.finish(out)?)
    }
}
