//! Arrow IPC: a message with the schema, then one for each batch. A file has the same between its magic and a footer.

use std::io::{self, Write};

use flatbuffers::{FlatBufferBuilder as Builder, ForwardsUOffset, TableFinishedWIPOffset, Vector, WIPOffset};

use super::bits::{pack, put_words};
use super::{Array, Field, Metadata, Schema, Type, Writer, small};
use crate::codes::arrow::{
    CONTINUATION, MAGIC, VERSION_5, batch, detail, entry, field, footer, header, kind, message, precision, schema, unit,
};

/// Every buffer starts at a multiple of this, so that a reader can use it where it lies.
const ALIGNMENT: usize = 64;

type Table = WIPOffset<TableFinishedWIPOffset>;
type Tables<'a> = WIPOffset<Vector<'a, ForwardsUOffset<TableFinishedWIPOffset>>>;

/// Writes Arrow IPC.
pub struct Arrow {
    schema: Schema,
    /// In a file, where each batch starts and the sizes of its message and its body.
    blocks: Option<Vec<[i64; 3]>>,
    written: u64,
    body: Vec<u8>,
}

impl Arrow {
    /// The file format, which cannot be read until it is finished.
    pub fn file(schema: Schema) -> Arrow {
        Arrow { blocks: Some(Vec::new()), ..Arrow::stream(schema) }
    }

    /// The stream format, which can.
    pub fn stream(schema: Schema) -> Arrow {
        Arrow { schema, blocks: None, written: 0, body: Vec::new() }
    }

    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.written > 0 {
            return Ok(());
        }
        let mut bytes = if self.blocks.is_some() { [MAGIC, &[0, 0]].concat() } else { Vec::new() };
        put_schema(&self.schema, &mut bytes)?;
        self.written = bytes.len() as u64;
        out.write_all(&bytes)
    }
}

impl Writer for Arrow {
    fn write(&mut self, arrays: &[Array], out: &mut dyn Write) -> io::Result<()> {
        self.begin(out)?;
        self.body.clear();
        let (mut nodes, mut buffers) = (Vec::new(), Vec::new());
        for (array, field) in arrays.iter().zip(&self.schema.fields) {
            nodes.push(put_array(array, &field.holds, &mut self.body, &mut buffers)?);
        }
        let mut builder = Builder::new();
        let (node_list, buffer_list) = (structures(&mut builder, &nodes), structures(&mut builder, &buffers));
        let table = builder.start_table();
        builder.push_slot_always(batch::ROWS, arrays[0].words.len() as i64);
        builder.push_slot_always(batch::NODES, node_list);
        builder.push_slot_always(batch::BUFFERS, buffer_list);
        let (table, mut head) = (builder.end_table(table), Vec::new());
        put_message(builder, header::BATCH, table, self.body.len(), &mut head)?;
        if let Some(blocks) = &mut self.blocks {
            blocks.push([self.written as i64, head.len() as i64, self.body.len() as i64]);
        }
        self.written += (head.len() + self.body.len()) as u64;
        out.write_all(&head)?;
        out.write_all(&self.body)
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.begin(out)?;
        out.write_all(&[CONTINUATION, [0; 4]].concat())?;
        let Some(blocks) = &self.blocks else { return Ok(()) };
        let mut builder = Builder::new();
        let schema = schema_table(&mut builder, &self.schema);
        let (dictionaries, batches) = (structures(&mut builder, &blocks[..0]), structures(&mut builder, blocks));
        let table = builder.start_table();
        builder.push_slot_always(footer::SCHEMA, schema);
        builder.push_slot_always(footer::DICTIONARIES, dictionaries);
        builder.push_slot_always(footer::BATCHES, batches);
        builder.push_slot_always(footer::VERSION, VERSION_5);
        let table = builder.end_table(table);
        builder.finish_minimal(table);
        let footer = builder.finished_data();
        out.write_all(&[footer, &small(footer.len())?.to_le_bytes(), MAGIC].concat())
    }
}

/// Adds an array's buffers to the body and their places to the list, and returns how many rows and nulls it has.
fn put_array(array: &Array, holds: &Type, body: &mut Vec<u8>, buffers: &mut Vec<[i64; 2]>) -> io::Result<[i64; 2]> {
    let mut buffer = |put: &dyn Fn(&mut Vec<u8>)| {
        let start = body.len();
        put(body);
        buffers.push([start as i64, (body.len() - start) as i64]);
        body.resize(body.len().next_multiple_of(ALIGNMENT), 0);
    };
    let nulls = array.present.iter().filter(|&&is_present| !is_present).count();
    buffer(&|body| pack(if nulls > 0 { &array.present[..] } else { &[] }, 1, body));
    match holds {
        Type::Condition => buffer(&|body| pack(&array.words, 1, body)),
        Type::Text => {
            small(array.text.len())?;
            buffer(&|body| [&[0], &array.words[..]].iter().for_each(|ends| put_words(ends, 4, body)));
            buffer(&|body| body.extend_from_slice(array.text.as_bytes()));
        }
        _ => buffer(&|body| put_words(&array.words, holds.width(), body)),
    }
    Ok([array.words.len() as i64, nulls as i64])
}

/// The first message of a stream.
pub(super) fn put_schema(schema: &Schema, out: &mut Vec<u8>) -> io::Result<()> {
    let mut builder = Builder::new();
    let table = schema_table(&mut builder, schema);
    put_message(builder, header::SCHEMA, table, 0, out)
}

fn put_message(mut builder: Builder, kind: u8, header: Table, body: usize, out: &mut Vec<u8>) -> io::Result<()> {
    let table = builder.start_table();
    builder.push_slot_always(message::BODY_LENGTH, body as i64);
    builder.push_slot_always(message::HEADER, header);
    builder.push_slot_always(message::VERSION, VERSION_5);
    builder.push_slot_always(message::KIND, kind);
    let table = builder.end_table(table);
    builder.finish_minimal(table);
    let (bytes, start) = (builder.finished_data(), out.len() + 8);
    let end = (start + bytes.len()).next_multiple_of(ALIGNMENT);
    out.extend_from_slice(&[&CONTINUATION, &small(end - start)?.to_le_bytes(), bytes].concat());
    out.resize(end, 0);
    Ok(())
}

/// A vector of structures whose fields each take eight bytes. A builder works from the end.
fn structures<'a, const N: usize>(builder: &mut Builder<'a>, all: &[[i64; N]]) -> WIPOffset<Vector<'a, i64>> {
    builder.start_vector::<i64>(N * all.len());
    for &word in all.as_flattened().iter().rev() {
        builder.push(word);
    }
    builder.end_vector(all.len())
}

fn schema_table(builder: &mut Builder, own: &Schema) -> Table {
    let fields: Vec<Table> = own.fields.iter().map(|field| field_table(builder, field)).collect();
    let (fields, metadata) = (builder.create_vector(&fields), entries(builder, &own.metadata));
    let table = builder.start_table();
    builder.push_slot_always(schema::FIELDS, fields);
    metadata.into_iter().for_each(|metadata| builder.push_slot_always(schema::METADATA, metadata));
    builder.end_table(table)
}

fn field_table(builder: &mut Builder, own: &Field) -> Table {
    let (name, (kind, details)) = (builder.create_string(&own.name), type_table(builder, &own.holds));
    let (children, metadata) = (builder.create_vector::<Table>(&[]), entries(builder, &own.metadata));
    let table = builder.start_table();
    builder.push_slot_always(field::NAME, name);
    builder.push_slot_always(field::TYPE, details);
    builder.push_slot_always(field::CHILDREN, children);
    metadata.into_iter().for_each(|metadata| builder.push_slot_always(field::METADATA, metadata));
    builder.push_slot_always(field::KIND, kind);
    builder.push_slot_always(field::HAS_NULLS, own.has_nulls);
    builder.end_table(table)
}

fn type_table(builder: &mut Builder, holds: &Type) -> (u8, Table) {
    let zone = if let Type::Timestamp { zone, .. } = holds { Some(builder.create_string(zone)) } else { None };
    let table = builder.start_table();
    zone.into_iter().for_each(|zone| builder.push_slot_always(detail::ZONE, zone));
    let kind = match *holds {
        Type::Condition => kind::CONDITION,
        Type::Text => kind::TEXT,
        Type::Integer { bytes, is_signed } => {
            builder.push_slot_always(detail::BITS, 8 * bytes as i32);
            builder.push_slot_always(detail::IS_SIGNED, is_signed);
            kind::INTEGER
        }
        Type::Single | Type::Double => {
            let precision = if *holds == Type::Single { precision::SINGLE } else { precision::DOUBLE };
            builder.push_slot_always(detail::PRECISION, precision);
            kind::REAL
        }
        Type::Timestamp { in_nanoseconds, .. } => {
            builder.push_slot_always(detail::UNIT, if in_nanoseconds { unit::NANOSECOND } else { unit::MICROSECOND });
            kind::TIMESTAMP
        }
    };
    (kind, builder.end_table(table))
}

fn entries<'a>(builder: &mut Builder<'a>, metadata: &Metadata) -> Option<Tables<'a>> {
    let entry = |(key, value): &(String, String)| {
        let (key, value) = (builder.create_string(key), builder.create_string(value));
        let table = builder.start_table();
        builder.push_slot_always(entry::KEY, key);
        builder.push_slot_always(entry::VALUE, value);
        builder.end_table(table)
    };
    let entries: Vec<Table> = metadata.iter().map(entry).collect();
    (!entries.is_empty()).then(|| builder.create_vector(&entries))
}
