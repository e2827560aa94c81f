//! Columns as the fields of a table, and rows as its arrays.

use std::borrow::Cow;

use gale_columnar::write::{self, Array, Field};

use crate::Dtype;
use crate::columns::{Layout, TIME_NAME, Type};
use crate::fitting::{to_f32, to_f64};
use crate::rows::Rows;

/// Microseconds reach every year and suit most readers, so nanoseconds are only for times that need them.
fn needs_nanoseconds(decimals: u8) -> bool {
    decimals > 6
}

/// One for each column, from `t` on.
pub(super) fn fields(layout: &Layout) -> Vec<Field> {
    let time_type = layout.times().map(|clock| Type::Timestamp(clock.decimals));
    let leading = [Type::Number(Dtype::I64)].into_iter().chain(time_type).map(|holds| (holds, false));
    let types = leading.chain(layout.columns.iter().map(|column| (column.holds, column.has_nulls)));
    let field = |(position, (name, (holds, has_nulls))): (usize, (&str, (Type, bool)))| Field {
        name: name.to_owned(),
        holds: stored_type(holds, layout),
        has_nulls,
        rises: position == 0 || name == TIME_NAME && matches!(holds, Type::Timestamp(_)),
        metadata: layout.unit_at(position).map(|unit| ("unit".to_owned(), unit.to_owned())).into_iter().collect(),
    };
    layout.names().zip(types).enumerate().map(field).collect()
}

fn stored_type(holds: Type, layout: &Layout) -> write::Type {
    match holds {
        Type::Number(Dtype::F64) => write::Type::Double,
        Type::Number(Dtype::F32) => write::Type::Single,
        Type::Number(dtype) => write::Type::Integer {
            bytes: dtype.bytes(),
            is_signed: !matches!(dtype, Dtype::U8 | Dtype::U16 | Dtype::U32),
        },
        Type::Timestamp(decimals) => {
            // Some readers know no zone that is only an offset.
            let zone = layout.clock.as_ref().and_then(|clock| clock.calendar.start().zone().name()).unwrap_or("UTC");
            write::Type::Timestamp { in_nanoseconds: needs_nanoseconds(decimals), zone: zone.to_owned() }
        }
        Type::Condition => write::Type::Condition,
        Type::Text => write::Type::Text,
    }
}

/// Adds the rows that are kept to the array of each field.
pub(super) fn extend(arrays: &mut [Array], rows: &Rows) {
    let (layout, kept) = (rows.layout, rows.kept().collect::<Vec<usize>>());
    let (leading, arrays) = arrays.split_at_mut(arrays.len() - layout.columns.len());
    let steps = kept.iter().map(|&row| rows.step(row));
    leading[0].words.extend(steps.clone());
    if let Some(clock) = layout.times() {
        leading[1].words.extend(steps.map(|step| ticks(clock.nanoseconds(step), clock.decimals)));
    }
    for (position, (column, array)) in layout.columns.iter().zip(arrays).enumerate() {
        let values: Cow<[f64]> = match rows.numbers(position) {
            all if rows.are_all_kept() => all.into(),
            all => kept.iter().map(|&row| all[row]).collect(),
        };
        if column.has_nulls {
            array.present.extend(kept.iter().map(|&row| !rows.is_null(position, row)));
        }
        let (words, values) = (&mut array.words, values.iter().copied());
        match column.holds {
            Type::Number(Dtype::F64) => words.extend(values.map(|value| to_f64(value).to_bits())),
            Type::Number(Dtype::F32) => words.extend(values.map(|value| u64::from(to_f32(value).to_bits()))),
            Type::Number(_) => words.extend(values.map(|value| value as i64 as u64)),
            Type::Condition => words.extend(values.map(|value| u64::from(value != 0.0))),
            Type::Timestamp(decimals) => {
                words.extend(kept.iter().map(|&row| ticks(rows.instant(position, row).unwrap_or(0), decimals)));
            }
            Type::Text => kept.iter().for_each(|&row| array.push_text(&rows.text(position, row))),
        }
    }
}

fn ticks(nanoseconds: i128, decimals: u8) -> u64 {
    match i64::try_from(nanoseconds) {
        _ if needs_nanoseconds(decimals) => nanoseconds as u64,
        Ok(near) => (near / 1000) as u64,
        Err(_) => (nanoseconds / 1000) as u64,
    }
}
