//! CSV and its relatives, as people save them, and JSON lines.
//!
//! `layout` scores readings of the first rows to find the delimiter, the header and what each column holds. The rest then streams
//! through `records` into `columns`.

mod cells;
mod clocks;
mod columns;
mod dates;
mod decimals;
mod gathered;
mod header;
mod jsonl;
mod layout;
mod records;
mod rows;
mod spellings;
mod units;

use std::io::{BufReader, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use gale::DataError;
use gale_graph::data::Sheet;

use crate::allowance::Allowance;
use crate::{Reading, peek};
pub(crate) use cells::decoded;
use columns::Columns;
use layout::Layout;
use records::{Record, Records};
pub(crate) use spellings::{as_times, find_times};

/// The bytes that are studied, unless they hold too few lines.
const SAMPLE: u64 = 1 << 17;

pub(crate) fn read(bytes: impl Read, reading: &Reading, allowance: &Allowance) -> Result<Sheet, DataError> {
    let (head, bytes) = peek(bytes, 512, allowance)?;
    // Without an encoding the bytes pass as they are, and each cell is UTF-8 or else Windows-1252.
    let mut decoder = DecodeReaderBytesBuilder::new();
    let text =
        decoder.encoding(unmarked_utf_16(&head)).utf8_passthru(true).strip_bom(true).bom_override(true).build(bytes);
    let (head, text) = peek(text, SAMPLE, allowance)?;
    if jsonl::is_json(&head) {
        return jsonl::read(text, reading, allowance);
    }
    let has_few_lines = head.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count() < 20;
    let wanted = if has_few_lines { SAMPLE * 32 } else { SAMPLE };
    let (head, text) = peek(text, wanted, allowance)?;
    if head.iter().take(1024).filter(|byte| matches!(byte, 0..=7)).count() > 2 {
        let help = "Gale reads CSV, TSV, JSON lines, Parquet, Arrow, NPY and WAV";
        return Err(DataError::new(format!("{} is no text, and in no format that is known", allowance.name), help));
    }
    let layout = Layout::find(&head, (head.len() as u64) < wanted, reading.decimal, allowance)?;
    let mut records = Records::new(BufReader::with_capacity(1 << 16, text), layout.delimiter, allowance);
    let (mut columns, mut record) = (Columns::new(layout, reading, allowance), Record::default());
    while records.next(&mut record)? {
        columns.take(&record, records.line())?;
    }
    Ok(columns.finish())
}

/// Digits and delimiters are ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked_utf_16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find(|&(parity, _)| zeros(parity) > head.len() / 4 + zeros(1 - parity))
        .map(|found| found.1)
}
