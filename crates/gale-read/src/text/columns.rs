//! Gathers records into columns. A cell that cannot be read spoils its own column, and no other.

use std::borrow::Cow;
use std::sync::Arc;

use gale::DataError;
use gale_graph::calendar::is_time_heading;
use gale_graph::data::{Cells, Column, Holds, Sheet, Texts};
use gale_syntax::shorten;

use super::cells::{self, decoded};
use super::clocks::add_times_of_day;
use super::dates::Dates;
use super::decimals::Numbers;
use super::layout::Layout;
use super::records::{Cell, Delimiter, Record};
use super::rows::{self, Kind};
use crate::allowance::Allowance;
use crate::{DecimalMark, Reading};

const EMPTY: Cell = Cell { bytes: &[], is_quoted: false };

enum Gathered {
    /// This many cells, which are all missing.
    Nothing(usize),
    Numbers(Numbers),
    Conditions(Vec<f64>),
    /// With the line and the text of the first cell that is in some other encoding.
    Texts(Texts, Vec<f64>, Option<(u64, String)>),
    Times(Dates),
    /// What it would have held, the line and the text of the cell, and the cause and the cure.
    Spoilt(Holds, (u64, String), [&'static str; 2]),
}

impl Gathered {
    fn new(kind: Option<Kind>, reading: &Reading) -> Gathered {
        match kind {
            None => Gathered::Nothing(0),
            Some(Kind::Number | Kind::Percentage) => {
                let mut numbers = Numbers::default();
                numbers.mark = reading.decimal;
                Gathered::Numbers(numbers)
            }
            Some(Kind::Condition) => Gathered::Conditions(Vec::new()),
            Some(Kind::Text | Kind::LikeTime) => Gathered::Texts(Texts::default(), Vec::new(), None),
            Some(Kind::Time) => Gathered::Times(Dates::new(reading.dates)),
        }
    }

    #[inline]
    fn push(&mut self, cell: Cell, line: u64, reading: &Reading) {
        let (holds, outcome) = match self {
            Gathered::Numbers(numbers) => (Holds::Reals, numbers.push(cell.bytes, line)),
            Gathered::Times(dates) => (Holds::Times, dates.push(cell.bytes, line)),
            Gathered::Conditions(values) => {
                let text = decoded(cell.bytes);
                let value =
                    cells::condition(text.trim()).map(f64::from).or(cells::is_missing(text.trim()).then_some(f64::NAN));
                (
                    Holds::Conditions,
                    value.map(|value| values.push(value)).ok_or(["is neither true nor false", "write one of those"]),
                )
            }
            Gathered::Texts(texts, positions, garbled) => {
                let text = decoded(cell.bytes);
                if matches!(text, Cow::Owned(_)) && garbled.is_none() && cells::is_garbled(cell.bytes) {
                    *garbled = Some((line, text.to_string()));
                }
                return positions.push(texts.position(text_of(&text, cell)));
            }
            &mut Gathered::Nothing(count) => return self.begin(count, cell, line, reading),
            Gathered::Spoilt(..) => return,
        };
        if let Err(words) = outcome {
            *self = Gathered::Spoilt(holds, (line, decoded(cell.bytes).into_owned()), words);
        }
    }

    /// The first cell that is not missing decides.
    fn begin(&mut self, count: usize, cell: Cell, line: u64, reading: &Reading) {
        let Some(kind) = rows::kind(cell.bytes) else { return *self = Gathered::Nothing(count + 1) };
        *self = Gathered::new(Some(kind), reading);
        std::iter::repeat_n(EMPTY, count).chain([cell]).for_each(|cell| self.push(cell, line, reading));
    }

    /// The memory that it takes besides 8 bytes a row.
    fn bytes(&self) -> usize {
        match self {
            Gathered::Numbers(numbers) => numbers.bytes(),
            Gathered::Times(dates) => dates.bytes(),
            Gathered::Texts(texts, ..) => texts.bytes,
            _ => 0,
        }
    }
}

/// Among texts, `NA` may be a country and `None` an answer. Only the marks that are no words are taken for one.
fn text_of<'a>(text: &'a str, cell: Cell) -> &'a str {
    match text.strip_prefix('\'') {
        _ if !cell.is_quoted && matches!(text, "null" | "NULL" | "#N/A" | "<NA>" | "\\N") => "",
        // Gale puts this before what a spreadsheet would run as a formula.
        Some(rest) if cell.is_quoted && gale_graph::escape::could_be_formula(rest) => rest,
        _ => text,
    }
}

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
        let mut columns: Vec<Column> =
            gathered.map(|(position, column)| self.column(position, column, shared)).collect();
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

    /// `shared` is the decimal mark that the other columns have shown.
    fn column(&self, position: usize, gathered: Gathered, shared: Option<DecimalMark>) -> Column {
        let (name, file) = (self.layout.names[position].clone(), self.allowance.name);
        let about = |(line, text): (u64, String), [cause, cure]: [&str; 2]| {
            let column = if name.is_empty() { position.to_string() } else { format!("`{}`", shorten(&name)) };
            DataError::new(format!("in line {line} of {file}, `{}` in column {column} {cause}", shorten(&text)), cure)
        };
        let cells = match gathered {
            Gathered::Nothing(count) => Cells::Reals(Arc::new(vec![f64::NAN; count])),
            Gathered::Conditions(values) => Cells::Conditions(Arc::new(values)),
            Gathered::Texts(texts, positions, garbled) => {
                let words = ["is read as Windows-1252, and may be in another encoding", "save the file as UTF-8"];
                return Column {
                    caution: garbled.map(|cell| about(cell, words)),
                    ..Column::new(name, texts.into_cells(positions))
                };
            }
            Gathered::Spoilt(holds, cell, words) => Cells::Unreadable(holds, about(cell, words)),
            Gathered::Times(Dates { doubt: Some(cell), .. }) => {
                let words = [
                    "is ambiguous, as no day there is above 12",
                    "say `--dates dmy` if the day comes first, or `--dates mdy`",
                ];
                Cells::Unreadable(Holds::Times, about(cell, words))
            }
            Gathered::Times(dates) => {
                let words = [
                    "has another offset than the first time, whose offset is used throughout",
                    "for local hours and days, name the zone, as in `--tz Europe/Berlin`",
                ];
                let caution = dates.shift.map(|cell| about(cell, words));
                return Column { caution, ..Column::new(name, Cells::Times(Arc::new(dates.times))) };
            }
            Gathered::Numbers(mut numbers) => {
                const CURE: &str = "say `--decimal point` or `--decimal comma`, whichever comes before the decimals";
                shared.filter(|_| numbers.mark.is_none()).into_iter().for_each(|mark| numbers.settle(mark));
                match numbers.doubts {
                    [_, Some(cell)] => Cells::Unreadable(
                        Holds::Reals,
                        about(cell, ["is ambiguous: its comma may mark decimals or thousands", CURE]),
                    ),
                    [with_point, None] => {
                        // Semicolons are for those who write decimal commas.
                        let doubt = with_point.filter(|_| self.layout.delimiter == Delimiter::Byte(b';'));
                        let caution = doubt
                            .map(|cell| about(cell, ["is read with a decimal point, which may mark thousands", CURE]));
                        let column = numbers.reals.into_column(name.clone(), file);
                        return Column { caution: caution.or(column.caution), ..column };
                    }
                }
            }
        };
        Column::new(name, cells)
    }
}
