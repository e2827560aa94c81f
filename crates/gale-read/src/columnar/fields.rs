//! The fields of an Arrow schema, which Parquet files keep too.

use arrow_ipc::Type;
use arrow_schema::{DataType, Field};
use flatbuffers::VerifierOptions;

/// The limits on a message or a footer whose fields may come to so many bytes.
pub(super) fn limits(bytes: u64) -> VerifierOptions {
    VerifierOptions { max_apparent_size: bytes.try_into().unwrap_or(usize::MAX), ..VerifierOptions::default() }
}

pub(super) fn of(schema: arrow_ipc::Schema) -> Vec<Field> {
    schema.fields().into_iter().flatten().map(field).collect()
}

/// The format has no integers of 128 bits, but Polars writes them, and they must not keep other columns from being read.
fn field(stored: arrow_ipc::Field) -> Field {
    let mut children = stored.children().into_iter().flatten().map(field);
    let holds = match (stored.type_type(), stored.type_as_int().filter(|int| int.bitWidth() == 128)) {
        _ if stored.dictionary().is_some() => return stored.into(),
        (_, Some(long)) if long.is_signed() => DataType::Decimal128(38, 0),
        (_, Some(_)) => DataType::FixedSizeBinary(16),
        (Type::Struct_, _) => DataType::Struct(children.collect()),
        (Type::LargeList, _) if let Some(item) = children.next() => DataType::LargeList(item.into()),
        _ => return stored.into(),
    };
    Field::new(stored.name().unwrap_or_default(), holds, stored.nullable())
}
