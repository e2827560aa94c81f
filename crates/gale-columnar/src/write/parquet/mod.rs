//! Parquet with Snappy: row groups of a chunk for each column, then the indexes of their pages, then the footer.

mod chunk;
mod encodings;
mod thrift;
mod types;
mod values;

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::arrow::put_schema;
use super::{Array, Metadata, Schema, Writer, small};
use crate::codes::parquet::{self as codes, ARROW_SCHEMA, MAGIC, element, entry, file, group, order};
use chunk::{Chunk, Pages};
use thrift::{Item, Record, list, record};

/// Writes Parquet.
pub struct Parquet {
    schema: Schema,
    metadata: Metadata,
    pages: Pages,
    /// For each column, the row groups until it next tries a dictionary.
    waits: Vec<u8>,
    groups: Vec<Group>,
}

struct Group {
    chunks: Vec<Chunk>,
    rows: u64,
    start: u64,
    size: u64,
    unpacked_size: u64,
}

impl Parquet {
    /// Readers of Arrow will see the metadata of the schema and of its fields. All others see only `metadata`.
    pub fn new(schema: Schema, metadata: Metadata) -> Parquet {
        Parquet { waits: vec![0; schema.fields.len()], schema, metadata, pages: Pages::new(), groups: Vec::new() }
    }

    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.pages.written > 0 {
            return Ok(());
        }
        self.pages.written = MAGIC.len() as u64;
        out.write_all(MAGIC)
    }

    /// Puts each chunk's two indexes into the tail of the file, all of one sort together, and tells it where.
    fn put_indexes(&mut self, tail: &mut Vec<u8>) -> io::Result<()> {
        let mut put = |index: &Record| {
            let start = tail.len();
            index.put(tail);
            small(tail.len() - start).map(|size| (self.pages.written + start as u64, size))
        };
        let mut indexes = Vec::new();
        for chunk in self.groups.iter().flat_map(|group| &group.chunks) {
            indexes.push(chunk.index.as_ref().map(&mut put).transpose()?.unzip());
        }
        for (chunk, (index, index_size)) in self.groups.iter_mut().flat_map(|group| &mut group.chunks).zip(indexes) {
            let (places, places_size) = put(&chunk.places)?;
            chunk.record = std::mem::take(&mut chunk.record)
                .with(codes::chunk::PLACES, places)
                .with(codes::chunk::PLACES_SIZE, places_size)
                .with_any(codes::chunk::INDEX, index)
                .with_any(codes::chunk::INDEX_SIZE, index_size);
        }
        Ok(())
    }

    fn footer(&mut self) -> io::Result<Record> {
        let (fields, mut message) = (&self.schema.fields, Vec::new());
        put_schema(&self.schema, &mut message)?;
        self.metadata.push((ARROW_SCHEMA.to_owned(), BASE64_STANDARD.encode(message)));
        let entry = |(key, value): &(String, String)| {
            record().with(entry::KEY, key.as_bytes()).with(entry::VALUE, value.as_bytes())
        };
        let group = |group: Group| {
            record()
                .with(group::CHUNKS, list(group.chunks.into_iter().map(|chunk| chunk.record)))
                .with(group::UNPACKED_SIZE, group.unpacked_size)
                .with(group::ROWS, group.rows)
                .with(group::START, group.start)
                .with(group::SIZE, group.size)
        };
        let root = record().with(element::NAME, &b"schema"[..]).with(element::CHILDREN, small(fields.len())?);
        Ok(record()
            .with(file::VERSION, 1)
            .with(file::SCHEMA, list([root].into_iter().chain(fields.iter().map(types::element))))
            .with(file::ROWS, self.groups.iter().map(|group| group.rows).sum::<u64>())
            .with(file::GROUPS, list(self.groups.drain(..).map(group)))
            .with(file::METADATA, list(self.metadata.iter().map(entry)))
            .with(file::WRITER, concat!("gale version ", env!("CARGO_PKG_VERSION")).as_bytes())
            .with(file::ORDERS, list(fields.iter().map(|_| record().with(order::BY_TYPE, record())))))
    }
}

impl Writer for Parquet {
    fn write(&mut self, arrays: &[Array], out: &mut dyn Write) -> io::Result<()> {
        self.begin(out)?;
        let (start, unpacked, mut chunks) = (self.pages.written, self.pages.unpacked, Vec::new());
        for ((field, array), wait) in self.schema.fields.iter().zip(arrays).zip(&mut self.waits) {
            chunks.push(self.pages.chunk(field, array, wait, out)?);
        }
        let (size, unpacked_size) = (self.pages.written - start, self.pages.unpacked - unpacked);
        self.groups.push(Group { chunks, rows: arrays[0].words.len() as u64, start, size, unpacked_size });
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.begin(out)?;
        let mut tail = Vec::new();
        self.put_indexes(&mut tail)?;
        let start = tail.len();
        self.footer()?.put(&mut tail);
        tail.extend_from_slice(&small(tail.len() - start)?.to_le_bytes());
        tail.extend_from_slice(MAGIC);
        out.write_all(&tail)
    }
}
