//! Arrow IPC, as a file (Feather) or as a stream.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrowPrimitiveType, downcast_primitive_array};
use arrow_buffer::{ArrowNativeType, Buffer};
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_ipc::{Message, RecordBatch};
use arrow_schema::{DataType, Schema};
use gale::DataError;
use gale_graph::data::Column;

use super::gathering::{Cell, Gathering};
use crate::allowance::Allowance;

pub(super) fn read(bytes: Vec<u8>, allowance: &Allowance) -> Result<Vec<Column>, DataError> {
    let file = Buffer::from_vec(bytes);
    let (schema, messages) =
        contents(&file).ok_or_else(|| allowance.damaged("it ends too soon, or is no Arrow file"))?;
    let (schema, damaged) = (Arc::new(schema), |error| allowance.damaged(error));
    let mut columns: Vec<Gathering> = schema.fields().iter().map(|field| Gathering::new(field.data_type())).collect();
    let wanted: Vec<usize> = (0..columns.len()).filter(|&position| columns[position].is_supported()).collect();
    let (mut dictionaries, mut kept) = (HashMap::new(), 0u64);
    for (message, body) in messages {
        let dictionary = message.header_as_dictionary_batch();
        let Some(batch) = dictionary.map_or(message.header_as_record_batch(), |own| own.data()) else { continue };
        let unpacked = unpacked_size(batch, &body).ok_or_else(|| allowance.damaged("a batch lies outside it"))?;
        let own = if dictionary.is_some() {
            unpacked
        } else {
            (batch.length() as u64).saturating_mul(8 * wanted.len() as u64)
        };
        kept = kept.saturating_add(own);
        allowance.claims(kept.saturating_add(columns.iter().map(Gathering::text_bytes).sum()).max(unpacked))?;
        if let Some(dictionary) = dictionary {
            read_dictionary(&body, dictionary, &schema, &mut dictionaries, &message.version()).map_err(damaged)?;
            continue;
        }
        let read = read_record_batch(&body, batch, schema.clone(), &dictionaries, Some(&wanted), &message.version())
            .map_err(damaged)?;
        for (array, &position) in read.columns().iter().zip(&wanted) {
            gather(array, &mut columns[position]);
        }
    }
    let named = columns.into_iter().zip(schema.fields());
    Ok(named.map(|(column, field)| column.into_column(field.name().clone(), allowance.name)).collect())
}

/// The schema, and each later message with its body.
fn contents(file: &Buffer) -> Option<(Schema, Vec<(Message<'_>, Buffer)>)> {
    let length_at = |at: usize| Some(u32::from_le_bytes(*file.get(at..)?.first_chunk()?));
    // A message, its body, and where the next begins.
    let message_at = |at: usize| {
        let at = at + if length_at(at)? == u32::MAX { 4 } else { 0 };
        let body = at + 4 + length_at(at)? as usize;
        let message = arrow_ipc::root_as_message(file.get(at + 4..body)?).ok()?;
        let length = file.get(body..)?.get(..message.bodyLength().try_into().ok()?)?.len();
        Some(((message, file.slice_with_length(body, length)), body + length))
    };
    if file.starts_with(b"ARROW1") {
        let end = file.strip_suffix(b"ARROW1")?.len().checked_sub(4)?;
        let footer = arrow_ipc::root_as_footer(&file[end.checked_sub(length_at(end)? as usize)?..end]).ok()?;
        let blocks = footer.dictionaries().into_iter().chain(footer.recordBatches()).flatten();
        let messages =
            blocks.map(|block| Some(message_at(block.offset().try_into().ok()?)?.0)).collect::<Option<_>>()?;
        return Some((arrow_ipc::convert::try_fb_to_schema(footer.schema()?).ok()?, messages));
    }
    let (((first, _), mut at), mut messages) = (message_at(0)?, Vec::new());
    while at < file.len() && length_at(at + 4) != Some(0) {
        let message;
        (message, at) = message_at(at)?;
        messages.push(message);
    }
    Some((arrow_ipc::convert::try_fb_to_schema(first.header_as_schema()?).ok()?, messages))
}

/// What the buffers of a batch say that they unpack to.
fn unpacked_size(batch: RecordBatch, body: &[u8]) -> Option<u64> {
    batch.buffers()?.iter().try_fold(0u64, |total, buffer| {
        let own = body.get(buffer.offset().try_into().ok()?..)?.get(..buffer.length().try_into().ok()?)?;
        let claimed = batch.compression().and(own.first_chunk()).map_or(0, |size| i64::from_le_bytes(*size));
        Some(total.saturating_add(claimed.max(own.len() as i64) as u64))
    })
}

fn gather(array: &dyn Array, column: &mut Gathering) {
    // The nulls of a dictionary are among its keys, and then perhaps among its values.
    let (values, positions) = match array.as_any_dictionary_opt() {
        Some(dictionary) if !dictionary.values().is_empty() => {
            (&**dictionary.values(), Some(dictionary.normalized_keys()))
        }
        _ => (array, None),
    };
    let (cell, nulls) = (cells(values), array.logical_nulls());
    for row in 0..array.len() {
        let is_null = nulls.as_ref().is_some_and(|nulls| nulls.is_null(row));
        column.push(if is_null {
            Cell::Null
        } else {
            cell(positions.as_ref().map_or(row, |positions| positions[row]))
        });
    }
}

/// The value in each row that is not null.
fn cells<'a>(array: &'a dyn Array) -> Box<dyn Fn(usize) -> Cell<'a> + 'a> {
    fn each<'a, T: ArrowPrimitiveType>(
        array: &'a dyn Array,
        cell: fn(T::Native) -> Cell<'a>,
    ) -> Box<dyn Fn(usize) -> Cell<'a> + 'a> {
        let values: &[T::Native] = array.as_primitive::<T>().values();
        Box::new(move |row| cell(values[row]))
    }
    use arrow_array::types::{Decimal128Type, Float16Type, Float32Type, Float64Type, UInt64Type};
    match array.data_type() {
        DataType::Boolean => Box::new(|row| Cell::Integer(array.as_boolean().value(row).into())),
        DataType::Utf8 => Box::new(|row| Cell::Text(array.as_string::<i32>().value(row))),
        DataType::LargeUtf8 => Box::new(|row| Cell::Text(array.as_string::<i64>().value(row))),
        DataType::Utf8View => Box::new(|row| Cell::Text(array.as_string_view().value(row))),
        DataType::Float64 => each::<Float64Type>(array, Cell::Real),
        DataType::Float32 => each::<Float32Type>(array, |value| Cell::Real(value.into())),
        DataType::Float16 => each::<Float16Type>(array, |value| Cell::Real(value.into())),
        DataType::UInt64 => each::<UInt64Type>(array, |value| Cell::Integer(value.into())),
        DataType::Decimal128(..) => each::<Decimal128Type>(array, Cell::Integer),
        _ => downcast_primitive_array!(
            array => {
                let values = &array.values()[..];
                Box::new(|row| values[row].to_i64().map_or(Cell::Null, |value| Cell::Integer(value.into())))
            }
            _ => Box::new(|_| Cell::Null)
        ),
    }
}
