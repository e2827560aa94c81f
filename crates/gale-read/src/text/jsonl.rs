//! JSON lines: an object in each line, whose keys are the columns. A key that a line lacks is missing there.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, BufReader, Read};

use gale::DataError;
use gale_graph::data::{Holds, Sheet};
use serde_json::value::RawValue;

use super::gathered::{EMPTY, Gathered};
use super::records::{Cell, LONGEST, WIDEST};
use super::rows::{self, Kind};
use crate::allowance::Allowance;
use crate::{DecimalMark, Reading};

/// Whether some text starts as an object does.
pub(super) fn is_json(head: &[u8]) -> bool {
    head.trim_ascii_start().strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
}

struct Field {
    name: String,
    gathered: Gathered,
    rows: usize,
}

impl Field {
    /// Fills it up to a row with missing cells.
    fn reach(&mut self, row: usize, reading: &Reading) {
        (self.rows..row).for_each(|_| self.gathered.push(EMPTY, 0, reading));
        self.rows = row;
    }

    /// The first value that is not null decides what it holds.
    fn push(&mut self, value: &str, (row, line): (usize, u64), reading: &Reading) {
        let string = value.starts_with('"').then(|| serde_json::from_str::<String>(value));
        let (text, kind) = match (&string, value.as_bytes()[0]) {
            (_, b'n') => return,
            (Some(Ok(text)), _) => match &text[..] {
                // JSON has no such numbers, so Gale writes them as strings.
                "NaN" | "Infinity" | "-Infinity" => (&text[..], Kind::Number),
                _ if matches!(self.gathered, Gathered::Nothing(_))
                    && rows::kind(text.as_bytes()) == Some(Kind::Time) =>
                {
                    (&text[..], Kind::Time)
                }
                _ => (&text[..], Kind::Text),
            },
            (Some(Err(_)), _) | (_, b'[' | b'{') => {
                if !matches!(self.gathered, Gathered::Spoilt(..)) {
                    let words = ["is no number, condition or text", "give each part of it a key of its own"];
                    self.gathered = Gathered::Spoilt(Holds::Texts, (line, value.to_owned()), words);
                }
                return;
            }
            (_, b't' | b'f') => (value, Kind::Condition),
            _ => (value, Kind::Number),
        };
        if let Gathered::Nothing(_) = self.gathered {
            self.gathered = Gathered::new(Some(kind), reading);
        }
        self.reach(row, reading);
        self.rows += 1;
        match &mut self.gathered {
            Gathered::Texts(texts, positions, _) => positions.push(texts.position(text)),
            other => other.push(Cell { bytes: text.as_bytes(), is_quoted: false }, line, reading),
        }
    }
}

pub(super) fn read(text: impl Read, reading: &Reading, allowance: &Allowance) -> Result<Sheet, DataError> {
    let reading = &Reading { decimal: Some(DecimalMark::Point), ..*reading };
    let (mut text, mut bytes, mut rows) = (BufReader::with_capacity(1 << 16, text), Vec::new(), 0);
    let (mut fields, mut positions) = (Vec::<Field>::new(), HashMap::new());
    let mut sheet = Sheet::default();
    for line in 1.. {
        let refusal = |what: &str, help| DataError::new(format!("line {line} of {} {what}", allowance.name), help);
        bytes.clear();
        match text
            .by_ref()
            .take(LONGEST as u64)
            .read_until(b'\n', &mut bytes)
            .map_err(|error| allowance.failed(error))?
        {
            0 => break,
            LONGEST => return Err(refusal("is over 16 MB long", "put each row in a line of its own")),
            _ if bytes.trim_ascii().is_empty() => continue,
            _ => {}
        }
        let object: BTreeMap<String, &RawValue> = serde_json::from_slice(bytes.trim_ascii_end()).map_err(|error| {
            let help = "write each row as one object in one line, with `null` for what is missing";
            refusal(&format!("is no whole JSON object: it goes wrong at byte {}", error.column().max(1)), help)
        })?;
        // The values lie within the line, so their addresses give the order of the keys.
        let mut pairs: Vec<_> = object.into_iter().collect();
        pairs.sort_unstable_by_key(|(_, value)| value.get().as_ptr());
        let known = fields.len();
        for (name, value) in &pairs {
            if !positions.contains_key(name) {
                positions.insert(name.clone(), fields.len());
                fields.push(Field { name: name.clone(), gathered: Gathered::Nothing(0), rows: 0 });
            }
            let cells = 8 * (rows as u64 + 1) * fields.len() as u64;
            if fields.len() > WIDEST || fields.len() > known && allowance.unpacks_to(cells).is_err() {
                return Err(refusal("adds to too many different keys", "give every row the same keys"));
            }
            fields[positions[name]].push(value.get(), (rows, line), reading);
        }
        sheet.lines.extend((sheet.line(rows) != Some(line)).then_some((rows, line)));
        rows += 1;
        if rows < 256 || rows.is_multiple_of(64) {
            let besides: usize = fields.iter().map(|field| field.gathered.bytes() + 2 * field.name.len()).sum();
            let cells = 8 * rows as u64 * fields.len() as u64;
            allowance.holds(cells + (besides + 16 * sheet.lines.len()) as u64).and(allowance.unpacks_to(cells))?;
        }
    }
    sheet.layout = format!("{} keys of JSON", fields.len());
    let column = |(position, mut field): (usize, Field)| {
        field.reach(rows, reading);
        field.gathered.into_column((position, field.name), allowance.name, None, false)
    };
    Ok(Sheet { columns: fields.into_iter().enumerate().map(column).collect(), ..sheet })
}
