//! `jsonl`: one JSON object a line.
//!
//! JSON has no NaN or infinity, so they are the strings that JavaScript's `Number` and Python's `float` both read.

use super::{Style, cells, escape};
use crate::columns::{Layout, Type};
use crate::rows::Rows;
use crate::{Encoder, Output};

struct Jsonl {
    /// What comes before each value, such as `{"t":` and `,"value":`.
    keys: Vec<Vec<u8>>,
}

pub(crate) fn jsonl(output: &Output, layout: Layout) -> Box<dyn Encoder> {
    let key = |(position, name)| {
        let mut key = vec![if position == 0 { b'{' } else { b',' }];
        escape::json(name, &mut key);
        key.push(b':');
        key
    };
    let keys = layout.names().enumerate().map(key).collect();
    super::encoder(Jsonl { keys }, output, layout)
}

impl Style for Jsonl {
    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        let (leading_keys, keys) = self.keys.split_at(self.keys.len() - rows.layout.columns.len());
        for row in rows.kept() {
            bytes.extend_from_slice(&leading_keys[0]);
            cells::step(rows.step(row), bytes);
            if let Some(clock) = rows.layout.times() {
                bytes.extend_from_slice(&leading_keys[1]);
                bytes.push(b'"');
                clock.print(rows.step(row), bytes);
                bytes.push(b'"');
            }
            for (column, key) in keys.iter().enumerate() {
                bytes.extend_from_slice(key);
                match rows.numbers(column)[row] {
                    _ if rows.is_null(column, row) => bytes.extend_from_slice(b"null"),
                    _ if matches!(rows.layout.columns[column].holds, Type::Timestamp(_)) => {
                        bytes.push(b'"');
                        cells::value(rows, column, row, bytes, escape::json);
                        bytes.push(b'"');
                    }
                    number if number.is_finite() => cells::typed_value(rows, column, row, bytes, escape::json),
                    f64::INFINITY => bytes.extend_from_slice(br#""Infinity""#),
                    f64::NEG_INFINITY => bytes.extend_from_slice(br#""-Infinity""#),
                    _ => bytes.extend_from_slice(br#""NaN""#),
                }
            }
            bytes.extend_from_slice(b"}\n");
        }
    }
}
