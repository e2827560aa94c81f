//! Columns as the fields of a table, and rows as its arrays.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::types::*;
use arrow_array::{ArrayRef, ArrowPrimitiveType, BooleanArray, PrimitiveArray, StringArray};
use arrow_buffer::NullBuffer;
use arrow_schema::{DataType, Field, Schema, TimeUnit};

use crate::NumberType;
use crate::columns::{Layout, Type};
use crate::fitting::{to_f32, to_f64};
use crate::rows::Rows;

/// One for each column, from `t` on.
pub(super) fn fields(layout: &Layout) -> Vec<Field> {
    let time_type = layout.times().map(|clock| Type::Timestamp(clock.decimals));
    let leading = [Type::Number(NumberType::I64)].into_iter().chain(time_type).map(|holds| (holds, false));
    let types = leading.chain(layout.columns.iter().map(|column| (column.holds, column.has_nulls)));
    let field = |(position, (name, (holds, has_nulls))): (usize, (&str, (Type, bool)))| {
        let unit = layout.unit_at(position).map(|unit| ("unit".to_owned(), unit.to_owned()));
        Field::new(name, stored_type(holds, layout), has_nulls).with_metadata(HashMap::from_iter(unit))
    };
    layout.names().zip(types).enumerate().map(field).collect()
}

fn stored_type(holds: Type, layout: &Layout) -> DataType {
    match holds {
        Type::Number(dtype) => numbers(dtype, &[], None).data_type().clone(),
        Type::Timestamp(decimals) => {
            // Some readers know no zone that is only an offset.
            let zone = layout.clock.as_ref().and_then(|clock| clock.calendar.start().zone().name()).unwrap_or("UTC");
            let unit =
                if crate::tick_nanoseconds(decimals) == 1 { TimeUnit::Nanosecond } else { TimeUnit::Microsecond };
            DataType::Timestamp(unit, Some(zone.into()))
        }
        Type::Condition => DataType::Boolean,
        Type::Text => DataType::Utf8,
    }
}

/// The rows that are kept, in an array for each field.
pub(super) fn of(rows: &Rows, schema: &Schema) -> Vec<ArrayRef> {
    let (layout, kept) = (rows.layout, rows.kept().collect::<Vec<usize>>());
    let steps = kept.iter().map(|&row| rows.step(row));
    let mut arrays = vec![array::<Int64Type>(steps.clone().map(|step| step as i64), None)];
    if let Some(clock) = layout.times() {
        arrays.push(times(steps.map(|step| clock.nanoseconds(step)), None, schema.field(1)));
    }
    for (position, column) in layout.columns.iter().enumerate() {
        let values: Cow<[f64]> = match rows.numbers(position) {
            all if rows.are_all_kept() => all.into(),
            all => kept.iter().map(|&row| all[row]).collect(),
        };
        let present = kept.iter().map(|&row| !rows.is_null(position, row));
        let nulls = column.has_nulls.then(|| NullBuffer::from_iter(present.clone()));
        arrays.push(match column.holds {
            Type::Number(dtype) => numbers(dtype, &values, nulls),
            Type::Condition => Arc::new(BooleanArray::new(values.iter().map(|&value| value != 0.0).collect(), nulls)),
            Type::Timestamp(_) => {
                let instants = kept.iter().map(|&row| rows.instant(position, row).unwrap_or(0));
                times(instants, nulls, schema.field(arrays.len()))
            }
            Type::Text => {
                let texts =
                    kept.iter().zip(present).map(|(&row, is_present)| is_present.then(|| rows.text(position, row)));
                Arc::new(StringArray::from_iter(texts))
            }
        });
    }
    arrays
}

fn array<T: ArrowPrimitiveType>(values: impl Iterator<Item = T::Native>, nulls: Option<NullBuffer>) -> ArrayRef {
    Arc::new(PrimitiveArray::<T>::new(Vec::from_iter(values).into(), nulls))
}

fn numbers(dtype: NumberType, values: &[f64], nulls: Option<NullBuffer>) -> ArrayRef {
    let values = values.iter().copied();
    match dtype {
        NumberType::F64 => array::<Float64Type>(values.map(to_f64), nulls),
        NumberType::F32 => array::<Float32Type>(values.map(to_f32), nulls),
        NumberType::I64 => array::<Int64Type>(values.map(|value| value as _), nulls),
        NumberType::I32 | NumberType::I24 => array::<Int32Type>(values.map(|value| value as _), nulls),
        NumberType::I16 => array::<Int16Type>(values.map(|value| value as _), nulls),
        NumberType::I8 => array::<Int8Type>(values.map(|value| value as _), nulls),
        NumberType::U32 => array::<UInt32Type>(values.map(|value| value as _), nulls),
        NumberType::U16 => array::<UInt16Type>(values.map(|value| value as _), nulls),
        NumberType::U8 => array::<UInt8Type>(values.map(|value| value as _), nulls),
    }
}

fn times(nanoseconds: impl Iterator<Item = i128>, nulls: Option<NullBuffer>, field: &Field) -> ArrayRef {
    let holds = field.data_type().clone();
    if let DataType::Timestamp(TimeUnit::Nanosecond, _) = holds {
        let ticks = Vec::from_iter(nanoseconds.map(|instant| instant as i64));
        return Arc::new(PrimitiveArray::<TimestampNanosecondType>::new(ticks.into(), nulls).with_data_type(holds));
    }
    // Dividing 128 bits is slow, and seldom needed.
    let ticks =
        nanoseconds.map(|instant| i64::try_from(instant).map_or_else(|_| (instant / 1000) as i64, |near| near / 1000));
    Arc::new(PrimitiveArray::<TimestampMicrosecondType>::new(Vec::from_iter(ticks).into(), nulls).with_data_type(holds))
}
