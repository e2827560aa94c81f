//! InfluxDB's line protocol: `measurement,key=value channel=value nanoseconds`.
//!
//! It has no null, NaN, infinity or line break, so a field that is one is left out, and a row with no field.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use gale::Block;

use super::{Style, cells};
use crate::columns::{Layout, TIME_NAME, Type};
use crate::rows::Rows;
use crate::{Encoder, Error, Output};

/// What must have a backslash before it in a measurement, in a tag or a field's key, and in a field's text.
const IN_MEASUREMENT: &[u8] = b", ";
const IN_KEY: &[u8] = b",= ";
const IN_TEXT: &[u8] = b"\"\\";

struct Influx {
    measurement: Vec<u8>,
    /// Each column's name, and its `=`.
    keys: Vec<Vec<u8>>,
    is_terminal: bool,
}

pub(crate) fn influx(output: &Output, layout: Layout) -> Result<Box<dyn Encoder>, Error> {
    let measurement = output.measurement.as_deref().unwrap_or("gale");
    if layout.clock.is_none() {
        let help = "give step 0 a date, as in `--start 2025-01-01` or `--start now`";
        return Err(Error::unsuited("`influx` needs the time of each row", help));
    }
    if measurement.is_empty() || measurement.starts_with(['#', '\t']) || !can_be_name(measurement) {
        let message = format!("`{}` cannot be the name of a measurement", gale_graph::escape::plain(measurement));
        return Err(Error::unsuited(
            message,
            "it must not be empty, start with `#`, end in a backslash or hold a line break",
        ));
    }
    let mut names = HashSet::from([TIME_NAME]);
    if let Some(column) = layout.columns[layout.has_own_time.into()..].iter().find(|column| !names.insert(&column.name))
    {
        let message = format!("in `influx`, a row would have two things called `{}`", column.name);
        return Err(Error::unsuited(message, "give the channel or the key another name"));
    }
    let keys = layout.columns.iter().map(|column| [escaped(&column.name, IN_KEY), vec![b'=']].concat()).collect();
    let measurement = escaped(&shown(measurement, output.is_terminal), IN_MEASUREMENT);
    Ok(super::encoder(Influx { measurement, keys, is_terminal: output.is_terminal }, output, layout))
}

/// A backslash at the end would escape what follows, and nothing can escape that.
fn can_be_name(text: &str) -> bool {
    !text.contains(['\n', '\r']) && !text.ends_with('\\')
}

/// The protocol has no escapes for control codes, so they stay as they are except on a terminal.
fn shown(text: &str, is_terminal: bool) -> Cow<'_, str> {
    if is_terminal { gale_graph::escape::plain(text) } else { Cow::Borrowed(text) }
}

fn escaped(text: &str, special: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    escape(text, special, &mut bytes);
    bytes
}

fn escape(text: &str, special: &[u8], bytes: &mut Vec<u8>) {
    for byte in text.bytes() {
        bytes.extend(special.contains(&byte).then_some(b'\\'));
        bytes.push(byte);
    }
}

impl Influx {
    fn print_row(&self, rows: &Rows, row: usize, bytes: &mut Vec<u8>) -> Option<()> {
        let (layout, mut separator) = (rows.layout, b' ');
        let instant =
            layout.times().map_or_else(|| rows.instant(0, row), |clock| Some(clock.nanoseconds(rows.step(row))))?;
        bytes.extend_from_slice(&self.measurement);
        for (position, column) in layout.columns.iter().enumerate().skip(layout.has_own_time.into()) {
            let can_be_held = match column.holds {
                Type::Text if column.is_key => !rows.text(position, row).is_empty(),
                Type::Text => !rows.is_null(position, row) && !rows.text(position, row).contains('\n'),
                _ => column.is_key || rows.numbers(position)[row].is_finite(),
            };
            if !can_be_held {
                continue;
            }
            bytes.push(if column.is_key { b',' } else { std::mem::replace(&mut separator, b',') });
            bytes.extend_from_slice(&self.keys[position]);
            let (before, after, special): (&[u8], &[u8], _) = match column.holds {
                _ if column.is_key => (b"", b"", IN_KEY),
                Type::Text | Type::Timestamp(_) => (b"\"", b"\"", IN_TEXT),
                Type::Number(dtype) if dtype.limits().is_some() => (b"", b"i", IN_TEXT),
                _ => (b"", b"", IN_TEXT),
            };
            bytes.extend_from_slice(before);
            cells::value(rows, position, row, bytes, |text, bytes| {
                escape(&shown(text, self.is_terminal), special, bytes)
            });
            bytes.extend_from_slice(after);
        }
        bytes.push(b' ');
        bytes.extend_from_slice(itoa::Buffer::new().format(instant as i64).as_bytes());
        bytes.push(b'\n');
        (separator == b',').then_some(())
    }
}

impl Style for Influx {
    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>) {
        for row in rows.kept() {
            let start = bytes.len();
            if self.print_row(rows, row, bytes).is_none() {
                bytes.truncate(start);
            }
        }
    }

    fn print_part(&self, layout: &Layout, block: &Block, part: Range<usize>, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let (rows, outcome) = layout.rows(block, part);
        // Left out, a tag would make two members one.
        for (position, column) in
            layout.columns.iter().enumerate().filter(|(_, own)| own.is_key && own.holds == Type::Text)
        {
            if let Some(text) = rows.kept().map(|row| rows.text(position, row)).find(|text| !can_be_name(text)) {
                let message = format!(
                    "`{}` is \"{}\", which cannot be a tag",
                    column.name,
                    gale_graph::escape::for_quotes(&text)
                );
                return Err(Error::unsuited(message, "a tag cannot end in a backslash, or hold a line break"));
            }
        }
        self.print(&rows, bytes);
        outcome
    }
}
