//! Rows as Arrow's arrays.

use std::borrow::Cow;
use std::sync::Arc;

use arrow_array::types::{
    Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type, UInt16Type, UInt32Type,
};
use arrow_array::{
    ArrayRef, ArrowPrimitiveType, BooleanArray, Int64Array, PrimitiveArray, StringArray, TimestampMicrosecondArray,
    TimestampNanosecondArray,
};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use arrow_schema::DataType;

use crate::Dtype;
use crate::columns::{Layout, Type};
use crate::fitting::{to_f32, to_f64};
use crate::rows::Rows;

pub(super) fn data_type(holds: Type, layout: &Layout) -> DataType {
    match holds {
        Type::Number(dtype) => numbers(&[], dtype, None).data_type().clone(),
        Type::Timestamp(decimals) => times([].into_iter(), decimals, layout, None).data_type().clone(),
        Type::Condition => DataType::Boolean,
        Type::Text => DataType::Utf8,
    }
}

/// One for each column, from `t` on.
pub(super) fn of(rows: &Rows) -> Vec<ArrayRef> {
    let (layout, kept) = (rows.layout, rows.kept().collect::<Vec<usize>>());
    let steps = kept.iter().map(|&row| rows.step(row));
    let mut arrays: Vec<ArrayRef> = vec![Arc::new(Int64Array::from_iter_values(steps.clone().map(|step| step as i64)))];
    arrays.extend(
        layout.times().map(|clock| times(steps.map(|step| clock.nanoseconds(step)), clock.decimals, layout, None)),
    );
    for (position, column) in layout.columns.iter().enumerate() {
        let values: Cow<[f64]> = match rows.numbers(position) {
            all if rows.are_all_kept() => all.into(),
            all => kept.iter().map(|&row| all[row]).collect(),
        };
        let has_nulls = column.has_nulls && kept.iter().any(|&row| rows.is_null(position, row));
        let nulls =
            has_nulls.then(|| BooleanBuffer::collect_bool(kept.len(), |at| !rows.is_null(position, kept[at])).into());
        arrays.push(match column.holds {
            Type::Number(dtype) => numbers(&values, dtype, nulls),
            Type::Condition => Arc::new(BooleanArray::new(values.iter().map(|&value| value != 0.0).collect(), nulls)),
            Type::Timestamp(decimals) => {
                times(kept.iter().map(|&row| rows.instant(position, row).unwrap_or(0)), decimals, layout, nulls)
            }
            Type::Text => {
                let texts = kept.iter().map(|&row| rows.text(position, row));
                match nulls {
                    Some(_) => {
                        Arc::new(texts.map(|text| Some(text).filter(|text| !text.is_empty())).collect::<StringArray>())
                    }
                    None => Arc::new(StringArray::from_iter_values(texts)),
                }
            }
        });
    }
    arrays
}

/// Microseconds reach every year and suit most readers, so nanoseconds are only for times that need them.
fn times(instants: impl Iterator<Item = i128>, decimals: u8, layout: &Layout, nulls: Option<NullBuffer>) -> ArrayRef {
    // Some readers know no zone that is only an offset.
    let zone = layout.clock.as_ref().and_then(|clock| clock.calendar.start().zone().name()).unwrap_or("UTC");
    if decimals > 6 {
        let ticks = instants.map(|instant| instant as i64);
        return Arc::new(TimestampNanosecondArray::from_iter_values_with_nulls(ticks, nulls).with_timezone(zone));
    }
    let ticks =
        instants.map(|instant| i64::try_from(instant).map_or_else(|_| (instant / 1000) as i64, |near| near / 1000));
    Arc::new(TimestampMicrosecondArray::from_iter_values_with_nulls(ticks, nulls).with_timezone(zone))
}

fn numbers(numbers: &[f64], dtype: Dtype, nulls: Option<NullBuffer>) -> ArrayRef {
    fn cast<T: ArrowPrimitiveType>(
        (numbers, nulls): (&[f64], Option<NullBuffer>),
        cast: impl Fn(f64) -> T::Native,
    ) -> ArrayRef {
        Arc::new(PrimitiveArray::<T>::from_iter_values_with_nulls(numbers.iter().copied().map(cast), nulls))
    }
    let numbers = (numbers, nulls);
    match dtype {
        Dtype::F64 => cast::<Float64Type>(numbers, to_f64),
        Dtype::F32 => cast::<Float32Type>(numbers, to_f32),
        Dtype::I64 => cast::<Int64Type>(numbers, |number| number as i64),
        Dtype::I32 => cast::<Int32Type>(numbers, |number| number as i32),
        Dtype::I16 => cast::<Int16Type>(numbers, |number| number as i16),
        Dtype::I8 => cast::<Int8Type>(numbers, |number| number as i8),
        Dtype::U32 => cast::<UInt32Type>(numbers, |number| number as u32),
        Dtype::U16 => cast::<UInt16Type>(numbers, |number| number as u16),
        Dtype::U8 => cast::<UInt8Type>(numbers, |number| number as u8),
    }
}
