//! A field in Parquet's words: how it is stored, and what that means, in both the older and the newer way.

use super::thrift::{Record, record};
use crate::codes::parquet::{converted, detail, element, logical, physical, repetition, unit};
use crate::write::{Field, Type};

pub(super) fn physical_type(holds: &Type) -> i32 {
    match holds {
        Type::Condition => physical::CONDITION,
        Type::Integer { bytes: 8, .. } | Type::Timestamp { .. } => physical::INT64,
        Type::Integer { .. } => physical::INT32,
        Type::Single => physical::SINGLE,
        Type::Double => physical::DOUBLE,
        Type::Text => physical::BYTES,
    }
}

pub(super) fn element(field: &Field) -> Record {
    let (converted, logical) = match field.holds {
        Type::Text => (Some(converted::TEXT), Some(record().with(logical::TEXT, record()))),
        Type::Timestamp { in_nanoseconds, .. } => {
            let unit = record().with(if in_nanoseconds { unit::NANOSECOND } else { unit::MICROSECOND }, record());
            let details = record().with_flag(detail::IS_UTC, true).with(detail::UNIT, unit);
            ((!in_nanoseconds).then_some(converted::TIMESTAMP_MICROS), Some(record().with(logical::TIMESTAMP, details)))
        }
        Type::Integer { bytes, is_signed } if bytes < 4 || !is_signed => {
            let narrowest = if is_signed { converted::INT8 } else { converted::UINT8 };
            let details = record().with(detail::BITS, 8 * bytes as i8).with_flag(detail::IS_SIGNED, is_signed);
            (Some(narrowest + bytes.ilog2() as i32), Some(record().with(logical::INTEGER, details)))
        }
        Type::Condition | Type::Integer { .. } | Type::Single | Type::Double => (None, None),
    };
    record()
        .with(element::PHYSICAL, physical_type(&field.holds))
        .with(element::REPETITION, if field.has_nulls { repetition::OPTIONAL } else { repetition::REQUIRED })
        .with(element::NAME, field.name.as_bytes())
        .with_any(element::CONVERTED, converted)
        .with_any(element::LOGICAL, logical)
}
