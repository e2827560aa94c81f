//! Parquet: a footer that has the schema and says where each row group has its chunk of each column.

mod integers;
mod pages;
mod schema;
mod thrift;
mod values;

use super::bytes::{Cursor, footer, part};
use super::codecs::Codec;
use super::room::{Budget, Limits, Room};
use super::{Error, Heading, Holds, Outcome, Sink, Table};
use crate::codes::parquet::{MAGIC, chunk, codec, contents, file, group};
use pages::Pages;
use schema::Schema;
use thrift::Record;

const BAD_FOOTER: Error = Error::Damaged("its footer cannot be read");

/// Reads Parquet.
pub struct Parquet<'a> {
    file: &'a [u8],
    schema: Schema,
    groups: Vec<Group<'a>>,
    room: Room<'a>,
}

struct Group<'a> {
    rows: usize,
    /// Where the footer tells of each column's chunk.
    chunks: Vec<Cursor<'a>>,
}

impl<'a> Parquet<'a> {
    /// Reads the footer.
    pub fn open(file: &'a [u8], limits: &'a dyn Limits) -> Result<Parquet<'a>, Error> {
        let source = footer(file, MAGIC).ok_or(Error::Damaged("it ends too soon, or is no Parquet file"))?;
        let mut room = Room::new(limits);
        let budget = Budget::of(source, &mut room)?;
        let footer = Record::take(&mut Cursor(source)).ok_or(BAD_FOOTER)?;
        let schema = Schema::of(&footer, schema::hints(&footer, &mut room)?, budget);
        let schema = schema.ok_or(Error::Damaged("its schema cannot be read"))?;
        let group = |mut bytes: Cursor<'a>| {
            let group = Record::take(&mut bytes)?;
            let chunks = group.records(group::CHUNKS).filter(|chunks| chunks.len() == schema.leaves.len())?;
            Some(Group { rows: group.integer(group::ROWS)?, chunks })
        };
        let groups = footer.records(file::GROUPS).and_then(|groups| groups.into_iter().map(group).collect());
        Ok(Parquet { file, groups: groups.ok_or(BAD_FOOTER)?, schema, room })
    }

    /// The bytes of a chunk's pages.
    fn pages(&self, contents: &Record) -> Option<&'a [u8]> {
        // For a dictionary that is not there, some writers give 0.
        let dictionary = contents.integer(contents::DICTIONARY).filter(|&start: &i64| start > 0);
        part(self.file, dictionary.or(contents.integer(contents::DATA))?, contents.integer(contents::SIZE)?)
    }
}

fn codec(contents: &Record) -> Outcome<Codec> {
    Ok(match contents.integer(contents::CODEC).ok_or(BAD_FOOTER)? {
        codec::NONE => Codec::None,
        codec::SNAPPY => Codec::Snappy,
        codec::GZIP => Codec::Gzip,
        codec::ZSTD => Codec::Zstd,
        codec::LZ4 => Codec::Lz4Block,
        codec::OLD_LZ4 => Codec::Lz4Any,
        codec::BROTLI => return Err(Error::Unsupported("is compressed with Brotli")),
        codec::LZO => return Err(Error::Unsupported("is compressed with LZO")),
        _ => return Err(Error::Unsupported("is compressed in an unknown way")),
    })
}

impl Table for Parquet<'_> {
    fn headings(&self) -> &[Heading] {
        &self.schema.headings
    }

    fn rows(&self) -> u64 {
        self.groups.iter().fold(0, |rows, group| rows.saturating_add(group.rows as u64))
    }

    fn read(&self, column: usize, sink: &mut Sink) -> Outcome<()> {
        if let Holds::Other(_) = self.schema.headings[column].holds {
            return Ok(());
        }
        let leaf = self.schema.leaves[column];
        for group in self.groups.iter().filter(|group| group.rows > 0) {
            let chunk = Record::take(&mut { group.chunks[column] }).ok_or(BAD_FOOTER)?;
            if chunk.has(chunk::ENCRYPTION) {
                return Err(Error::Unsupported("is encrypted"));
            }
            if chunk.bytes(chunk::FILE).is_some_and(|name| !name.is_empty()) {
                return Err(Error::Unsupported("keeps its rows in other files"));
            }
            let fits = |own: &Record| {
                own.integer(contents::PHYSICAL) == Some(leaf.physical)
                    && own.integer(contents::ROWS) == Some(group.rows)
            };
            let contents = chunk.record(chunk::CONTENTS).filter(fits).ok_or(BAD_FOOTER)?;
            let pages = self.pages(&contents).ok_or(Error::Damaged("a column lies outside it"))?;
            // A footer could name one chunk any number of times.
            self.room.limits.unpacks(pages.len() as u64)?;
            Pages::read(Cursor(pages), group.rows, leaf, codec(&contents)?, self.room, sink)?;
        }
        Ok(())
    }
}
