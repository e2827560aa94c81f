//! Gathers records into columns, and passes over those that are no rows.

use gale::DataError;
use gale_graph::calendar::is_time_heading;
use gale_graph::data::{Column, Holds, Sheet};

use super::cells;
use super::clocks::add_times_of_day;
use super::gathered::{EMPTY, Gathered};
use super::layout::Layout;
use super::records::{Cell, Delimiter, Record};
use super::rows::{self, Kind};
use crate::allowance::Allowance;
use crate::{DecimalMark, Reading};

pub(super) struct Columns<'a> {
    layout: Layout,
    reading: &'a Reading,
    allowance: &'a Allowance<'a>,
    gathered: Vec<Gathered>,
    sheet: Sheet,
    rows: usize,
    next_line: u64,
    /// How many rows with only delimiters have come since the last, and the line of the first.
    blanks: (usize, u64),
    /// The last row starts with a word such as `Total`.
    ends_in_total: bool,
    /// Such a row that has no date, where the others do. It is left out unless more rows follow.
    total: Option<Record>,
    /// In a file of one column: the line after the last record, how many rows have come after a blank line, and the
    /// first such line.
    after: u64,
    skips: (usize, u64),
}

impl<'a> Columns<'a> {
    pub(super) fn new(mut layout: Layout, reading: &'a Reading, allowance: &'a Allowance) -> Columns<'a> {
        let gathered = layout.kinds.iter().map(|&kind| Gathered::new(kind, reading)).collect();
        let sheet = Sheet {
            layout: layout.in_words(),
            cautions: layout.caution.take().into_iter().collect(),
            doubt_of_header: layout.doubt_of_header.take(),
            ..Sheet::default()
        };
        let after = layout.first_line;
        Columns {
            layout,
            reading,
            allowance,
            gathered,
            sheet,
            rows: 0,
            next_line: 0,
            blanks: (0, 0),
            ends_in_total: false,
            total: None,
            after,
            skips: (0, 0),
        }
    }

    /// `after` is the line that follows the record.
    #[inline]
    pub(super) fn take(&mut self, record: &Record, after: u64) -> Result<(), DataError> {
        let (width, name) = (self.gathered.len(), self.allowance.name);
        let is_comment = || record.is_comment() && (self.layout.kinds[0] != Some(Kind::Text) || !record.fits(width));
        if record.line < self.layout.first_line || is_comment() {
            self.after = self.after.max(after);
            return Ok(());
        }
        // pandas writes a missing value that is alone in its row as `""`.
        if record.filled() == 0 && !(width == 1 && record.cells().any(|cell| cell.is_quoted)) {
            if !self.layout.is_indexed && record.fits(width) && width > 1 {
                self.blanks = (self.blanks.0 + 1, if self.blanks.0 == 0 { record.line } else { self.blanks.1 });
            }
            return Ok(());
        }
        let lacks_comment = !record.fits(width);
        if lacks_comment && !(self.layout.has_spare_column && record.fits(width - 1)) {
            return Err(self.misfit(record));
        }
        if width == 1 {
            let expected = std::mem::replace(&mut self.after, after);
            if record.line > expected {
                self.skips = (self.skips.0 + 1, if self.skips.0 == 0 { expected } else { self.skips.1 });
            }
        }
        if let (count @ 1.., line) = std::mem::take(&mut self.blanks) {
            let message = format!("line {line} of {name} has only empty cells, and counts as a row of missing values");
            let caution =
                DataError::new(message, "if it is no row, remove it; a column of times would also settle that");
            self.sheet.cautions.extend(self.sheet.cautions.is_empty().then_some(caution));
            (0..count as u64).try_for_each(|later| self.push(std::iter::repeat(EMPTY), line + later))?;
        }
        if self.ends_in_total
            && let Some(total) = self.total.take()
        {
            self.push(total.cells().chain([EMPTY]), total.line)?;
        }
        self.ends_in_total = cells::is_total(record.cells().next().unwrap_or(EMPTY).bytes);
        if self.ends_in_total && self.lacks_date(record) {
            self.total = Some(record.copied());
            return Ok(());
        }
        if lacks_comment {
            return self.push(record.cells().chain([EMPTY]), record.line);
        }
        self.push(record.cells(), record.line)
    }

    #[cold]
    fn misfit(&self, record: &Record) -> DataError {
        let (line, name, count, width) = (record.line, self.allowance.name, record.width(), self.gathered.len());
        let help = match self.layout.could_be_decimals {
            true => "give each row a cell for every column, or say `--decimal comma` if there is only one",
            false => "give each row a cell for every column, and put quotes around one that holds the delimiter",
        };
        DataError::new(format!("line {line} of {name} has {count} cell(s), where the others have {width}"), help)
    }

    fn lacks_date(&self, record: &Record) -> bool {
        let is_dated = |kind: Option<Kind>| matches!(kind, Some(Kind::Time | Kind::LikeTime));
        let dated = record.cells().zip(&self.layout.kinds).find(|(_, kind)| is_dated(**kind));
        dated.is_some_and(|(cell, _)| !is_dated(rows::kind(cell.bytes)))
    }

    #[inline]
    fn push<'c>(&mut self, cells: impl Iterator<Item = Cell<'c>>, line: u64) -> Result<(), DataError> {
        if std::mem::replace(&mut self.next_line, line + 1) != line {
            self.sheet.lines.push((self.rows, line));
        }
        self.gathered.iter_mut().zip(cells).for_each(|(column, cell)| column.push(cell, line, self.reading));
        self.rows += 1;
        if self.rows < 256 || self.rows.is_multiple_of(64) {
            let besides: usize = self.gathered.iter().map(Gathered::bytes).sum();
            self.allowance
                .holds((8 * self.rows * self.gathered.len() + besides + 16 * self.sheet.lines.len()) as u64)?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Sheet {
        let marks =
            self.gathered.iter().filter_map(|column| if let Gathered::Numbers(own) = column { own.mark } else { None });
        let marks: Vec<DecimalMark> = marks.collect();
        let shared = marks.first().copied().filter(|first| marks.iter().all(|mark| mark == first));
        let gathered = std::mem::take(&mut self.gathered).into_iter().enumerate();
        // Semicolons are for those who write decimal commas.
        let (file, doubts_points) = (self.allowance.name, self.layout.delimiter == Delimiter::Byte(b';'));
        let column = |(position, own): (usize, Gathered)| {
            own.into_column((position, self.layout.names[position].clone()), file, shared, doubts_points)
        };
        let mut columns: Vec<Column> = gathered.map(column).collect();
        for position in 1..columns.len() {
            let pair = &mut columns[position - 1..=position];
            let is_clock = self.layout.kinds[position] == Some(Kind::LikeTime) && is_time_heading(&pair[1].name);
            if let Err(Some(row)) = add_times_of_day(pair)
                && is_clock
            {
                let (line, name) = (self.sheet.line(row).unwrap_or(0), self.allowance.name);
                let message = format!("line {line} of {name} has no usable time of day, so only the dates count");
                self.sheet.cautions.push(DataError::new(message, "write it as in 09:30 or 09:30:15"));
            }
        }
        // A blank line after every row is only a way of ending lines.
        let is_double_spaced = self.rows > 2 && self.skips.0 + 1 >= self.rows;
        if self.skips.0 > 0 && !is_double_spaced && columns[0].holds() != Holds::Times {
            let (line, name) = (self.skips.1, self.allowance.name);
            let message = format!("line {line} of {name} is blank and counts as no row, so the later rows move up");
            self.sheet.cautions.push(DataError::new(message, "write `NA` for a missing value, or remove the line"));
        }
        if self.ends_in_total && self.total.is_none() {
            let message = format!(
                "line {} of {} seems to be a total, and counts as a row",
                self.next_line - 1,
                self.allowance.name
            );
            self.sheet.cautions.push(DataError::new(message, "remove it"));
        }
        Sheet { columns, ..self.sheet }
    }
}
