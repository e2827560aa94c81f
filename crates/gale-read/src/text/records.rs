//! Cuts text into records and cells with `csv-core`, and keeps what that forgets: the line, and whether a cell was quoted.

use std::io::BufRead;
use std::ops::Range;

use csv_core::ReadFieldResult;
use gale::DataError;

use crate::allowance::Allowance;

/// The most bytes in a record, and the most cells.
pub(super) const LONGEST: usize = 16 << 20;
pub(super) const WIDEST: usize = 1 << 17;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any number of them. A time of day may belong to the date before it.
    Spaces {
        joins_times: bool,
    },
    /// There is one column.
    None,
}

#[derive(Clone, Default)]
pub(super) struct Record {
    /// It starts there, counted from 1.
    pub line: u64,
    bytes: Vec<u8>,
    cells: Vec<(Range<usize>, bool)>,
    is_spaced: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    /// Without any padding outside its quotes.
    pub bytes: &'a [u8],
    pub is_quoted: bool,
}

impl Record {
    pub(super) fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> + DoubleEndedIterator + Clone {
        self.cells.iter().map(|(range, is_quoted)| Cell { bytes: &self.bytes[range.clone()], is_quoted: *is_quoted })
    }

    pub(super) fn width(&self) -> usize {
        self.cells.len()
    }

    /// How many cells there are up to the last that is not empty.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().rposition(|(range, _)| !range.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn fits(&self, width: usize) -> bool {
        self.width() == width || self.width() > width && self.filled() <= width
    }

    /// Unlike a spreadsheet's `#DIV/0!` or a heading `#`, a comment has a space after its sign. Markdown's fences count too.
    pub(super) fn is_comment(&self) -> bool {
        self.cells().next().is_some_and(|first| match first.bytes {
            _ if first.is_quoted => false,
            b"#" => self.is_spaced || self.width() == 1,
            other => other.starts_with(b"# ") || other.starts_with(b"```"),
        })
    }

    pub(super) fn is_too_wide(&self) -> bool {
        self.cells.len() > WIDEST
    }

    /// The same without the room that longer records have left in it.
    pub(super) fn copied(&self) -> Record {
        let end = self.cells.last().map_or(0, |(range, _)| range.end);
        Record { bytes: self.bytes[..end].to_vec(), cells: self.cells.clone(), ..*self }
    }

    /// The same without the `#` that starts it.
    pub(super) fn uncommented(&self) -> Record {
        let mut own = self.clone();
        let first = &mut own.cells[0].0;
        first.start = first.end - own.bytes[first.start + 1..first.end].trim_ascii_start().len();
        if own.cells[0].0.is_empty() {
            own.cells.remove(0);
        }
        own
    }

    /// Takes the last cell into the one before it, if it is a time of day, or the `PM` after one.
    fn join_time(&mut self) {
        let [.., (before, false), (last, false)] = &self.cells[..] else { return };
        let is_time =
            matches!(&self.bytes[last.clone()], [b'0'..=b'9', b':', ..] | [_, b'0'..=b'9', b':', ..] | b"AM" | b"PM");
        if is_time && self.bytes[before.clone()].iter().any(|byte| b"-/.:".contains(byte)) {
            let joined = before.start..last.end;
            self.cells.truncate(self.cells.len() - 2);
            self.cells.push((joined, false));
        }
    }
}

pub(super) struct Records<'a, R> {
    input: R,
    reader: csv_core::Reader,
    delimiter: Delimiter,
    allowance: &'a Allowance<'a>,
    line: u64,
    /// The last byte that was taken.
    last: u8,
}

impl<'a, R: BufRead> Records<'a, R> {
    pub(super) fn new(input: R, delimiter: Delimiter, allowance: &'a Allowance) -> Records<'a, R> {
        let byte = match delimiter {
            Delimiter::Byte(byte) => byte,
            Delimiter::Spaces { .. } => b' ',
            Delimiter::None => 0,
        };
        Records {
            input,
            reader: csv_core::ReaderBuilder::new().delimiter(byte).build(),
            delimiter,
            allowance,
            line: 1,
            last: 0,
        }
    }

    /// The line after the last record.
    pub(super) fn line(&self) -> u64 {
        self.line
    }

    /// Passes over padding, and at the start of a record over empty lines too. It gives the byte after those.
    #[inline(always)]
    fn skip(&mut self, starts_record: bool) -> Result<Option<u8>, DataError> {
        loop {
            let input = self.input.fill_buf().map_err(|error| self.allowance.failed(error))?;
            match input.first() {
                Some(b' ') => {}
                Some(b'\t') if self.delimiter != Delimiter::Byte(b'\t') => {}
                Some(&byte @ (b'\r' | b'\n')) if starts_record => {
                    self.line += u64::from(byte == b'\r' || self.last != b'\r');
                    self.last = byte;
                }
                next => return Ok(next.copied()),
            }
            self.input.consume(1);
        }
    }

    /// Reads the next record, if there is one.
    pub(super) fn next(&mut self, record: &mut Record) -> Result<bool, DataError> {
        record.cells.clear();
        record.is_spaced = matches!(self.delimiter, Delimiter::Spaces { .. });
        let mut length = 0;
        loop {
            let first = self.skip(record.cells.is_empty())?;
            if record.cells.is_empty() {
                record.line = self.line;
                if first.is_none() {
                    return Ok(false);
                }
                if self.read_plain_line(record)? {
                    return Ok(true);
                }
            }
            let (start, is_quoted) = (length, first == Some(b'"'));
            let (is_last, padding) = self.read_cell(record, &mut length, is_quoted)?;
            let cell = &record.bytes[start..length];
            let end = if is_quoted { length - padding.min(cell.len()) } else { start + cell.trim_ascii_end().len() };
            if !record.is_spaced || is_quoted || end > start {
                record.cells.push((start..end, is_quoted));
            }
            if self.delimiter == (Delimiter::Spaces { joins_times: true }) {
                record.join_time();
                record.bytes[length] = b' ';
                length += 1;
            }
            if record.is_too_wide() {
                let message = format!("line {} of {} has over {WIDEST} cells", record.line, self.allowance.name);
                return Err(DataError::new(message, "a series is a column; if these are rows, transpose the table"));
            }
            if is_last {
                return Ok(true);
            }
        }
    }

    /// Takes a line that is all in the buffer and has no quote, as most are. That needs a third of the time of `csv-core`.
    #[inline(always)]
    fn read_plain_line(&mut self, record: &mut Record) -> Result<bool, DataError> {
        let Delimiter::Byte(delimiter) = self.delimiter else { return Ok(false) };
        let input = self.input.fill_buf().map_err(|error| self.allowance.failed(error))?;
        let Some(end) = memchr::memchr3(b'\n', b'\r', b'"', input).filter(|&end| input[end] != b'"' && end < WIDEST)
        else {
            return Ok(false);
        };
        record.bytes.resize(record.bytes.len().max(end), 0);
        record.bytes[..end].copy_from_slice(&input[..end]);
        let mut start = 0;
        for cell in input[..end].split(|&byte| byte == delimiter) {
            let first = start + cell.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            record.cells.push((first..first.max(start + cell.trim_ascii_end().len()), false));
            start += cell.len() + 1;
        }
        (self.last, self.line) = (input[end], self.line + 1);
        self.input.consume(end + 1);
        Ok(true)
    }

    /// Adds a cell's bytes, and leaves room for one more. It gives whether the record ends, and the spaces after any quotes.
    #[inline(always)]
    fn read_cell(
        &mut self,
        record: &mut Record,
        length: &mut usize,
        is_quoted: bool,
    ) -> Result<(bool, usize), DataError> {
        let (mut quotes, mut padding) = (0, 0);
        loop {
            if record.bytes.len() < *length + 2 {
                if *length > LONGEST {
                    return Err(self.refusal(record, "is over 16 MB long, or has a quote that is never closed"));
                }
                record.bytes.resize(2 * *length + 64, 0);
            }
            let input = self.input.fill_buf().map_err(|error| self.allowance.failed(error))?;
            let room = record.bytes.len() - 1;
            let (result, taken, written) = self.reader.read_field(input, &mut record.bytes[*length..room]);
            let (is_at_end, has_ended) = (input.is_empty(), matches!(result, ReadFieldResult::Field { .. }));
            if is_quoted {
                for &byte in &input[..taken.saturating_sub(has_ended.into())] {
                    quotes += usize::from(byte == b'"');
                    padding = if byte == b' ' { padding + 1 } else { 0 };
                    self.line += u64::from(byte == b'\n');
                }
            }
            self.last = input[..taken].last().copied().unwrap_or(self.last);
            self.input.consume(taken);
            *length += written;
            match result {
                _ if is_at_end && quotes % 2 == 1 => {
                    return Err(self.refusal(record, "has a quote that is never closed"));
                }
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::Field { record_end: false } => return Ok((false, padding)),
                ReadFieldResult::Field { .. } | ReadFieldResult::End => {
                    self.line += 1;
                    return Ok((true, padding));
                }
            }
        }
    }

    fn refusal(&self, record: &Record, cause: &str) -> DataError {
        let message = format!("line {} of {} {cause}", record.line, self.allowance.name);
        DataError::new(message, "a quote within quotes is written twice; the file may also have been cut short")
    }
}
