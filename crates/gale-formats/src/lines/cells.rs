//! One value as text. Formats differ in how they escape text, but agree on numbers and conditions.

use gale_math::decimal::Printer;

use crate::NumberType;
use crate::columns::Type;
use crate::rows::Rows;

#[inline]
pub(super) fn step(step: u64, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(itoa::Buffer::new().format(step).as_bytes());
}

#[inline]
pub(crate) fn value(rows: &Rows, column: usize, row: usize, bytes: &mut Vec<u8>, escape: impl Fn(&str, &mut Vec<u8>)) {
    let number = rows.numbers(column)[row];
    match rows.layout.columns[column].holds {
        Type::Number(NumberType::F64) => bytes.extend_from_slice(Printer::new().shortest(number).as_bytes()),
        Type::Number(NumberType::F32) => {
            let mut buffer = zmij::Buffer::new();
            let text = buffer.format(number as f32);
            bytes.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
        }
        Type::Number(_) | Type::Timestamp(_) if number.is_nan() => bytes.extend_from_slice(b"NaN"),
        Type::Number(_) => bytes.extend_from_slice(itoa::Buffer::new().format(number as i64).as_bytes()),
        Type::Condition => bytes.extend_from_slice(if number != 0.0 { b"true" } else { b"false" }),
        Type::Text => escape(&rows.text(column, row), bytes),
        Type::Timestamp(decimals) => {
            if let Some((clock, instant)) = rows.layout.clock.as_ref().zip(rows.instant(column, row)) {
                clock.calendar.print(instant, decimals, bytes);
            }
        }
    }
}

/// As [`value`], for a format whose readers guess a column's type from its first rows. A real keeps its `.0`.
#[inline]
pub(super) fn typed_value(
    rows: &Rows,
    column: usize,
    row: usize,
    bytes: &mut Vec<u8>,
    escape: impl Fn(&str, &mut Vec<u8>),
) {
    let (number, layout) = (rows.numbers(column)[row], &rows.layout.columns[column]);
    match layout.holds {
        Type::Number(NumberType::F64) if !layout.is_whole => {
            bytes.extend_from_slice(zmij::Buffer::new().format(number).as_bytes())
        }
        Type::Number(NumberType::F32) if !layout.is_whole => {
            bytes.extend_from_slice(zmij::Buffer::new().format(number as f32).as_bytes())
        }
        _ => value(rows, column, row, bytes, escape),
    }
}
