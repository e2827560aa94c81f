//! Arrow IPC, as a file (Feather) or as a stream: a schema, then batches of rows and of the dictionaries that they use.

mod batch;
mod flat;
mod schema;

use super::bytes::{Cursor, footer};
use super::room::{Budget, Limits, Room};
use super::{Cell, Error, Heading, Holds, Outcome, Sink, Table, pour};
use crate::codes::arrow::{self as codes, CONTINUATION, MAGIC, dictionary, header, message};
use batch::{Array, Batch};
use flat::Flat;
use schema::{Extent, Schema};

/// Reads Arrow IPC.
pub struct Arrow<'a> {
    schema: Schema,
    parts: Vec<Part<'a>>,
    room: Room<'a>,
}

enum Part<'a> {
    Rows(Batch<'a>),
    /// It replaces the dictionary with this number, unless it is a delta, which adds to it.
    Dictionary {
        id: i64,
        is_delta: bool,
        values: Batch<'a>,
    },
}

struct Message<'a> {
    /// The buffer that holds the header.
    source: &'a [u8],
    version: i16,
    kind: u8,
    header: Flat<'a>,
    body: &'a [u8],
}

/// Old writers put nothing before the length of a message.
fn from_length(message: &[u8]) -> &[u8] {
    message.strip_prefix(&CONTINUATION).unwrap_or(message)
}

impl<'a> Message<'a> {
    fn take(bytes: &mut Cursor<'a>) -> Option<Message<'a>> {
        bytes.0 = from_length(bytes.0);
        Message::of(bytes.sized()?, bytes)
    }

    /// Its body is taken from the bytes.
    fn of(source: &'a [u8], bytes: &mut Cursor<'a>) -> Option<Message<'a>> {
        let table = Flat::root(source)?;
        let body = bytes.take(table.i64(message::BODY_LENGTH)?.try_into().ok()?)?;
        let (version, kind) = (table.i16(message::VERSION, 0)?, table.u8(message::KIND)?);
        Some(Message { source, version, kind, header: table.table(message::HEADER)?, body })
    }

    fn part(&self, schema: &Schema) -> Option<Part<'a>> {
        match self.kind {
            header::BATCH => {
                Batch::new(self.header, self.body).filter(|batch| batch.fits(schema.extent)).map(Part::Rows)
            }
            header::DICTIONARY => Some(Part::Dictionary {
                id: self.header.i64(dictionary::ID)?,
                is_delta: self.header.u8(dictionary::IS_DELTA)? != 0,
                values: Batch::new(self.header.table(dictionary::BATCH)?, self.body)?,
            }),
            _ => None,
        }
    }
}

/// The message with the schema, and then the others.
fn stream(file: &[u8]) -> Option<(Message<'_>, Vec<Message<'_>>)> {
    let mut bytes = Cursor(file);
    let (first, mut others) = (Message::take(&mut bytes).filter(|first| first.kind == header::SCHEMA)?, Vec::new());
    // An empty message ends it, unless it was endless.
    while !bytes.0.is_empty() && !from_length(bytes.0).starts_with(&[0; 4]) {
        others.push(Message::take(&mut bytes)?);
    }
    Some((first, others))
}

/// The same, as the footer of a file lists them.
fn listed(file: &[u8]) -> Option<(Message<'_>, Vec<Message<'_>>)> {
    let source = footer(file, MAGIC)?;
    let (table, mut others, mut left) = (Flat::root(source)?, Vec::new(), file.len());
    let blocks = [table.structures(codes::footer::DICTIONARIES)?, table.structures(codes::footer::BATCHES)?];
    for &[start, _, _] in blocks.into_iter().flatten() {
        let message = Message::take(&mut Cursor(file.get(i64::from_le_bytes(start).try_into().ok()?..)?))?;
        // A footer could name one message any number of times.
        left = left.checked_sub(message.source.len() + message.body.len())?;
        others.push(message);
    }
    let (version, header) = (table.i16(codes::footer::VERSION, 0)?, table.table(codes::footer::SCHEMA)?);
    Some((Message { source, version, kind: header::SCHEMA, header, body: &[] }, others))
}

/// Every field of the schema that a stream starts with, even those inside others.
pub(super) fn all_headings(stream: &[u8], budget: Budget) -> Option<Vec<Heading>> {
    // In Parquet, some writers have kept the message with no length before it.
    let both = [Message::take(&mut Cursor(stream)), Message::of(stream, &mut Cursor(&[]))];
    let first = both.into_iter().flatten().find(|first| first.kind == header::SCHEMA)?;
    Schema::of(first.header, first.version, budget).map(|own| [own.inner, own.headings].concat())
}

impl<'a> Arrow<'a> {
    /// Reads the schema, and finds the batches.
    pub fn open(file: &'a [u8], limits: &'a dyn Limits) -> Result<Arrow<'a>, Error> {
        let messages = if file.starts_with(MAGIC) { listed(file) } else { stream(file) };
        let (first, others) = messages.ok_or(Error::Damaged("it ends too soon, or is no Arrow file"))?;
        if first.header.i16(codes::schema::ENDIANNESS, 0) == Some(1) {
            return Err(Error::Unsupported("is big-endian"));
        }
        let mut room = Room::new(limits);
        let schema = Schema::of(first.header, first.version, Budget::of(first.source, &mut room)?);
        let schema = schema.ok_or(Error::Damaged("its schema cannot be read"))?;
        if !schema.is_known {
            return Err(Error::Unsupported("has a column of an unknown type"));
        }
        room.take(others.len(), (size_of::<Message>() + size_of::<Part>()) as u64)?;
        let parts = others.iter().map(|message| message.part(&schema)).collect::<Option<_>>();
        Ok(Arrow { parts: parts.ok_or(Error::Damaged("a batch does not fit its schema"))?, schema, room })
    }
}

/// The arrays of a dictionary, each with its first key.
struct Dictionary<'a> {
    arrays: Vec<(usize, Array<'a>)>,
    room: Room<'a>,
}

impl Dictionary<'_> {
    fn cell(&self, key: Cell) -> Option<Cell<'_>> {
        let Cell::Integer(key) = key else { return Some(Cell::Null) };
        let key = usize::try_from(key).ok()?;
        let (first, array) = self.arrays[..self.arrays.partition_point(|&(first, _)| first <= key)].last()?;
        array.cell(Some(key - first).filter(|&row| row < array.rows)?)
    }
}

impl Table for Arrow<'_> {
    fn headings(&self) -> &[Heading] {
        &self.schema.headings
    }

    fn rows(&self) -> u64 {
        let rows = |part: &Part| if let Part::Rows(batch) = part { batch.rows as u64 } else { 0 };
        self.parts.iter().map(rows).fold(0, u64::saturating_add)
    }

    fn read(&self, column: usize, sink: &mut Sink) -> Outcome<()> {
        if let Holds::Other(_) = self.schema.headings[column].holds {
            return Ok(());
        }
        let empty = || Dictionary { arrays: Vec::new(), room: self.room };
        let (storage, mut dictionary) = (self.schema.storage[column], empty());
        for part in &self.parts {
            match (part, storage.keys) {
                (Part::Rows(batch), None) => {
                    let array = batch.array(storage.values, storage.after, &mut { dictionary.room })?;
                    pour(array.rows, sink, |row| array.cell(row))?;
                }
                (Part::Rows(batch), Some((_, layout))) => {
                    let keys = batch.array(layout, storage.after, &mut { dictionary.room })?;
                    pour(keys.rows, sink, |row| dictionary.cell(keys.cell(row)?))?;
                }
                (Part::Dictionary { id, is_delta, values }, Some((own, _))) if *id == own => {
                    if !is_delta {
                        dictionary = empty();
                    }
                    let first = dictionary.arrays.last().map_or(0, |(first, array)| first.saturating_add(array.rows));
                    let array = values.array(storage.values, Extent::default(), &mut dictionary.room)?;
                    dictionary.arrays.push((first, array));
                }
                (Part::Dictionary { .. }, _) => {}
            }
        }
        Ok(())
    }
}
