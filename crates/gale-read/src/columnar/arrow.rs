//! Arrow IPC, as a file (Feather) or as a stream.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Decimal128Type, Decimal256Type, Float16Type, Float32Type, Float64Type, UInt64Type};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, downcast_primitive_array, downcast_run_array};
use arrow_buffer::{ArrowNativeType, Buffer};
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_ipc::{Endianness, Message, RecordBatch};
use arrow_schema::{DataType, Field, Schema};
use gale::DataError;
use gale_graph::data::Sheet;

use super::gathering::{Cell, Gathering};
use super::tally::Tally;
use super::{fields, pandas};

/// The rows that are gathered at a time.
const FEW: usize = 256;

pub(super) fn read(file: &Buffer, tally: &Tally) -> Result<Sheet, DataError> {
    let (stored, messages) = Contents { file, tally }.all()?;
    if stored.endianness() == Endianness::Big {
        return Err(tally.unsupported("is big-endian"));
    }
    let fields = fields::of(stored);
    let mut columns: Vec<Gathering> = fields.iter().map(|field| Gathering::new(field.data_type())).collect();
    let wanted: Vec<usize> = (0..columns.len()).filter(|&position| columns[position].is_supported()).collect();
    let keyed = stored.fields().into_iter().flatten().zip(&columns).filter(|(_, column)| column.is_supported());
    let wanted_dictionaries: Vec<i64> = keyed.filter_map(|(field, _)| Some(field.dictionary()?.id())).collect();
    let as_bytes = |field: &Field| field.clone().with_data_type(as_bytes(field.data_type()));
    let schema = Arc::new(Schema::new(fields.iter().map(as_bytes).collect::<Vec<_>>()));
    let (mut dictionaries, damaged) = (HashMap::<i64, ArrayRef>::new(), |error| tally.damaged(error));
    for (message, body) in messages {
        let dictionary = message.header_as_dictionary_batch();
        let Some(batch) = dictionary.map_or(message.header_as_record_batch(), |own| own.data()) else { continue };
        let unpacked = unpacked_size(batch, &body).ok_or_else(|| tally.damaged("a batch lies outside it"))?;
        let (rows, version) = (batch.length() as u64, message.version());
        if let Some(dictionary) = dictionary {
            if wanted_dictionaries.contains(&dictionary.id()) {
                // A dictionary that grows is copied.
                let before = dictionaries.get(&dictionary.id()).filter(|_| dictionary.isDelta());
                let before = before.map_or(0, |values| values.get_array_memory_size() as u64);
                tally.unpacks(unpacked.max(rows).saturating_add(before))?;
                read_dictionary(&body, dictionary, &schema, &mut dictionaries, &version).map_err(damaged)?;
            }
            continue;
        }
        tally.keeps_rows(rows, wanted.len()).and_then(|()| tally.unpacks(unpacked))?;
        let read = read_record_batch(&body, batch, schema.clone(), &dictionaries, Some(&wanted), &version);
        for (array, &position) in read.map_err(damaged)?.columns().iter().zip(&wanted) {
            gather(array, &mut columns[position], tally)?;
        }
    }
    let columns = columns.into_iter().zip(fields).map(|(own, field)| own.into_column(field.name().clone(), tally.name));
    let note = stored.custom_metadata().into_iter().flatten().find(|entry| entry.key() == Some(pandas::KEY));
    pandas::sheet(columns.collect(), note.and_then(|entry| entry.value()), tally)
}

/// Texts are decoded as bytes. Checking them for UTF-8 is work that must be counted first, as views can overlap.
fn as_bytes(holds: &DataType) -> DataType {
    match holds {
        DataType::Utf8 => DataType::Binary,
        DataType::LargeUtf8 => DataType::LargeBinary,
        DataType::Utf8View => DataType::BinaryView,
        DataType::Dictionary(keys, values) => DataType::Dictionary(keys.clone(), as_bytes(values).into()),
        DataType::RunEndEncoded(ends, values) => {
            let values = Field::clone(values).with_data_type(as_bytes(values.data_type()));
            DataType::RunEndEncoded(ends.clone(), values.into())
        }
        other => other.clone(),
    }
}

/// A message and its body.
type Part<'a> = (Message<'a>, Buffer);

struct Contents<'a> {
    file: &'a Buffer,
    tally: &'a Tally<'a>,
}

impl<'a> Contents<'a> {
    /// The schema, and each later message.
    fn all(&self) -> Result<(arrow_ipc::Schema<'a>, Vec<Part<'a>>), DataError> {
        let found = if self.file.starts_with(b"ARROW1") { self.listed()? } else { self.streamed()? };
        found.ok_or_else(|| self.cut_short())
    }

    fn cut_short(&self) -> DataError {
        self.tally.damaged("it ends too soon, or is no Arrow file")
    }

    fn length_at(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(*self.file.get(at..)?.first_chunk()?) as usize)
    }

    /// Where the length of the message that starts here is. Since 2019, a marker comes before that.
    fn after_marker(&self, at: usize) -> usize {
        at + if self.length_at(at) == Some(u32::MAX as usize) { 4 } else { 0 }
    }

    /// Also where the next begins.
    fn part_at(&self, at: usize) -> Result<(Part<'a>, usize), DataError> {
        let (file, at) = (self.file, self.after_marker(at));
        let stored =
            self.length_at(at).and_then(|length| file[at + 4..].get(..length)).ok_or_else(|| self.cut_short())?;
        // A footer could name one message any number of times.
        self.tally.works_through(stored.len() as u64)?;
        let (limits, body) = (fields::limits(self.tally.reads_schema(stored)?), at + 4 + stored.len());
        let message = arrow_ipc::root_as_message_with_opts(&limits, stored);
        let message = message.map_err(|_| self.tally.damaged("its schema or one of its batches cannot be read"))?;
        let length = usize::try_from(message.bodyLength()).ok().filter(|&length| length <= file.len() - body);
        let length = length.ok_or_else(|| self.cut_short())?;
        Ok(((message, file.slice_with_length(body, length)), body + length))
    }

    fn listed(&self) -> Result<Option<(arrow_ipc::Schema<'a>, Vec<Part<'a>>)>, DataError> {
        let (file, end) = (self.file, self.file.strip_suffix(b"ARROW1").and_then(|rest| rest.len().checked_sub(4)));
        let Some(stored) = end.and_then(|end| file.get(end.checked_sub(self.length_at(end)?)?..end)) else {
            return Ok(None);
        };
        let footer = arrow_ipc::root_as_footer_with_opts(&fields::limits(self.tally.reads_schema(stored)?), stored);
        let footer = footer.map_err(|_| self.tally.damaged("its footer cannot be read"))?;
        let blocks = footer.dictionaries().into_iter().chain(footer.recordBatches()).flatten();
        let parts = blocks.map(|block| Ok(self.part_at((block.offset() as u64).min(file.len() as u64) as usize)?.0));
        Ok(footer.schema().zip(Some(parts.collect::<Result<_, DataError>>()?)))
    }

    /// A stream may have no end, like that of a run that was stopped.
    fn streamed(&self) -> Result<Option<(arrow_ipc::Schema<'a>, Vec<Part<'a>>)>, DataError> {
        let (((first, _), mut at), mut parts) = (self.part_at(0)?, Vec::new());
        while at < self.file.len() && self.length_at(self.after_marker(at)) != Some(0) {
            let part;
            (part, at) = self.part_at(at)?;
            parts.push(part);
        }
        Ok(first.header_as_schema().zip(Some(parts)))
    }
}

/// What the buffers of a batch say that they unpack to.
fn unpacked_size(batch: RecordBatch, body: &[u8]) -> Option<u64> {
    batch.buffers()?.iter().try_fold(0u64, |total, buffer| {
        let own = body.get(buffer.offset().try_into().ok()?..)?.get(..buffer.length().try_into().ok()?)?;
        let claimed = batch.compression().and(own.first_chunk()).map_or(0, |size| i64::from_le_bytes(*size));
        Some(total.saturating_add(claimed.max(own.len() as i64) as u64))
    })
}

fn gather(array: &dyn Array, column: &mut Gathering, tally: &Tally) -> Result<(), DataError> {
    let keyed = array.as_any_dictionary_opt().filter(|keyed| !keyed.values().is_empty());
    let (values, keys) = keyed.map_or((array, None), |keyed| (&**keyed.values(), Some(keyed.normalized_keys())));
    // The nulls of a dictionary are among its keys, and then perhaps among its values.
    let (cell, nulls, mut cells) = (cells(values), array.logical_nulls(), Vec::with_capacity(FEW));
    for start in (0..array.len()).step_by(FEW) {
        cells.clear();
        cells.extend((start..array.len().min(start + FEW)).map(|row| match &nulls {
            Some(nulls) if nulls.is_null(row) => Cell::Null,
            _ => cell(keys.as_ref().map_or(row, |keys| keys[row])),
        }));
        column.take(&cells, tally)?;
    }
    Ok(())
}

/// The value in each row that is not null.
type Cells<'a> = Box<dyn Fn(usize) -> Cell<'a> + 'a>;

fn cells(array: &dyn Array) -> Cells<'_> {
    fn each<'a, T: ArrowPrimitiveType>(array: &'a dyn Array, cell: impl Fn(T::Native) -> Cell<'a> + 'a) -> Cells<'a> {
        let values: &[T::Native] = array.as_primitive::<T>().values();
        Box::new(move |row| cell(values[row]))
    }
    match array.data_type() {
        DataType::Boolean => Box::new(|row| Cell::Integer(array.as_boolean().value(row).into())),
        DataType::Binary => Box::new(|row| Cell::Text(array.as_binary::<i32>().value(row))),
        DataType::LargeBinary => Box::new(|row| Cell::Text(array.as_binary::<i64>().value(row))),
        DataType::BinaryView => Box::new(|row| Cell::Text(array.as_binary_view().value(row))),
        DataType::Float64 => each::<Float64Type>(array, Cell::Real),
        DataType::Float32 => each::<Float32Type>(array, |value| Cell::Real(value.into())),
        DataType::Float16 => each::<Float16Type>(array, |value| Cell::Real(value.into())),
        DataType::UInt64 => each::<UInt64Type>(array, |value| Cell::Integer(value.into())),
        DataType::Decimal128(..) => each::<Decimal128Type>(array, Cell::Integer),
        &DataType::Decimal256(_, scale) => each::<Decimal256Type>(array, move |digits| Cell::of_wide(digits, scale)),
        DataType::RunEndEncoded(..) => downcast_run_array!(
            array => {
                let cell = cells(array.values());
                Box::new(move |row| cell(array.get_physical_index(row)))
            },
            _ => Box::new(|_| Cell::Null)
        ),
        _ => downcast_primitive_array!(
            array => {
                let values = &array.values()[..];
                Box::new(|row| values[row].to_i64().map_or(Cell::Null, |value| Cell::Integer(value.into())))
            }
            _ => Box::new(|_| Cell::Null)
        ),
    }
}
