//! What each column means, as the Arrow type that means the same.

use std::collections::HashMap;

use arrow_schema::{DataType, Field, TimeUnit};
use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use gale::DataError;
use parquet::basic::{self, ConvertedType, LogicalType, Type as Physical};
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::ColumnDescriptor;

use crate::columnar::fields;
use crate::columnar::tally::Tally;

/// The types that a writer of Arrow has noted, by the names of their columns. Only these tell a time's zone, and a
/// duration from a count of its ticks, so they are never passed over.
pub(super) fn hints(metadata: &FileMetaData, tally: &Tally) -> Result<HashMap<String, DataType>, DataError> {
    let noted = metadata.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "ARROW:schema");
    let Some(text) = noted.and_then(|entry| entry.value.as_ref()) else { return Ok(HashMap::new()) };
    let stream = BASE64_STANDARD_NO_PAD.decode(text.trim_end_matches('=')).unwrap_or_default();
    let mut room = tally.reads_schema(&stream)?;
    // Not every writer puts a marker, or even a length, before the message.
    let mut messages = [8, 4, 0].into_iter().filter_map(|start| stream.get(start..));
    let schema = messages
        .find_map(|own| arrow_ipc::root_as_message_with_opts(&fields::limits(room), own).ok()?.header_as_schema());
    let garbled = || tally.damaged("the schema that it keeps for Arrow cannot be read");
    let named = |field: Field| (field.name().clone(), field.data_type().clone());
    let (mut waiting, mut hints) =
        (Vec::from_iter(fields::of(schema.ok_or_else(garbled)?).into_iter().map(named)), HashMap::new());
    while let Some((name, holds)) = waiting.pop() {
        match holds {
            DataType::Struct(parts) => {
                room = room.checked_sub((parts.len() * name.len()) as u64).ok_or_else(garbled)?;
                waiting.extend(parts.iter().map(|part| (format!("{name}.{}", part.name()), part.data_type().clone())));
            }
            DataType::Dictionary(_, values) => waiting.push((name, *values)),
            plain => _ = hints.insert(name, plain),
        }
    }
    Ok(hints)
}

pub(super) fn of(leaf: &ColumnDescriptor, hint: Option<&DataType>) -> DataType {
    let zone = |is_utc: bool| match hint {
        Some(DataType::Timestamp(_, Some(zone))) if is_utc && !zone.is_empty() => Some(zone.clone()),
        _ => is_utc.then(|| "UTC".into()),
    };
    match (leaf.logical_type_ref(), leaf.converted_type(), leaf.physical_type()) {
        _ if leaf.max_rep_level() > 0 => DataType::new_list(DataType::Null, true),
        (Some(LogicalType::Timestamp(own)), ..) => {
            let unit = match own.unit {
                basic::TimeUnit::MILLIS => TimeUnit::Millisecond,
                basic::TimeUnit::MICROS => TimeUnit::Microsecond,
                basic::TimeUnit::NANOS => TimeUnit::Nanosecond,
            };
            DataType::Timestamp(unit, zone(own.is_adjusted_to_u_t_c))
        }
        (Some(LogicalType::Time(_)), ..) | (_, ConvertedType::TIME_MILLIS | ConvertedType::TIME_MICROS, _) => {
            DataType::Time64(TimeUnit::Microsecond)
        }
        (Some(LogicalType::Float16), ..) => DataType::Float16,
        (_, ConvertedType::TIMESTAMP_MILLIS, _) => DataType::Timestamp(TimeUnit::Millisecond, zone(true)),
        (_, ConvertedType::TIMESTAMP_MICROS, _) => DataType::Timestamp(TimeUnit::Microsecond, zone(true)),
        // This type does not say whether it is local.
        (.., Physical::INT96) => {
            DataType::Timestamp(TimeUnit::Microsecond, zone(matches!(hint, Some(DataType::Timestamp(_, Some(_))))))
        }
        (_, ConvertedType::DATE, _) => DataType::Date32,
        (_, ConvertedType::DECIMAL, _) if leaf.type_precision() <= 38 => {
            DataType::Decimal128(38, leaf.type_scale() as i8)
        }
        (_, ConvertedType::DECIMAL, _) if leaf.type_precision() <= 76 => {
            DataType::Decimal256(76, leaf.type_scale() as i8)
        }
        (_, ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON, _) => DataType::Utf8,
        (_, ConvertedType::UINT_32 | ConvertedType::UINT_64, _) => DataType::UInt64,
        (.., Physical::INT64) if let Some(duration @ DataType::Duration(_)) = hint => duration.clone(),
        (.., Physical::BOOLEAN) => DataType::Boolean,
        (.., Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY) => DataType::Binary,
        _ => DataType::Float64,
    }
}
