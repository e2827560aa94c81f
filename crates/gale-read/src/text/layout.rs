//! Finds the delimiter, the header, the first row of data and what each column holds, from the start of a file.
//!
//! Each delimiter is tried. The best makes values of the most digits, in rows of one width under a header that fits.

use gale::DataError;
use gale_graph::data::Holds;

use super::cells::{self, decoded};
use super::records::{Delimiter, Record, Records};
use super::{dates, decimals};
use crate::allowance::Allowance;

/// Of those that do equally well, the first is taken.
const DELIMITERS: [Delimiter; 7] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b','),
    Delimiter::Byte(b'|'),
    Delimiter::None,
    Delimiter::Spaces { joins_times: true },
    Delimiter::Spaces { joins_times: false },
];
/// The rows that are studied.
const ROWS: usize = 300;

pub(super) struct Layout {
    pub delimiter: Delimiter,
    /// They are empty if there is no header.
    pub names: Vec<String>,
    /// A column whose cells are all missing so far has nothing.
    pub holds: Vec<Option<Holds>>,
    /// Whatever starts before this line is no data.
    pub first_line: u64,
    /// A column numbers the rows or gives their times, so a row with nothing in it cannot be one of missing values.
    pub is_indexed: bool,
    pub caution: Option<DataError>,
    score: f64,
}

/// A record with something in it, and what each of its cells holds.
struct Row {
    record: Record,
    holds: Vec<Option<Holds>>,
}

fn is_value(holds: Option<Holds>) -> bool {
    holds.is_some_and(|holds| holds != Holds::Texts)
}

impl Row {
    fn new(record: Record) -> Row {
        Row { holds: record.cells().map(|cell| holds(cell.bytes)).collect(), record }
    }

    fn has_value(&self) -> bool {
        !self.record.is_comment() && self.holds.iter().any(|&holds| is_value(holds))
    }

    fn texts(&self) -> impl Iterator<Item = String> {
        self.record.cells().map(|cell| decoded(cell.bytes).trim().to_owned())
    }

    /// A spreadsheet pads a title with empty cells.
    fn is_title(&self, width: usize) -> bool {
        width > 1 && self.record.filled() == 1 && !self.has_value()
    }

    /// Of its cells in the columns of values, how many hold what they should, and how many something else.
    fn agreement(&self, columns: &[Option<Holds>]) -> (usize, usize) {
        let pairs = || columns.iter().zip(&self.holds).filter(|&(&column, own)| is_value(column) && own.is_some());
        let right = pairs().filter(|(column, own)| column == own).count();
        (right, pairs().count() - right)
    }

    fn could_be_header(&self, columns: &[Option<Holds>]) -> bool {
        let width = columns.len();
        self.record.fits(width) && !self.is_title(width) && matches!(self.agreement(columns), (0, 1..))
    }

    /// As in `s, °C, [m/s]`.
    fn is_units(&self) -> bool {
        let is_symbol = |text: &String| text == "-" || text.chars().count() <= 5 && text.contains(['°', '%', '/', 'µ']);
        let is_bracketed = |text: &String| text.starts_with(['[', '(']) && text.ends_with([']', ')']);
        self.texts().any(|text| is_symbol(&text) || is_bracketed(&text))
            && self.texts().all(|text| text.chars().count() <= 5 || is_bracketed(&text))
    }

    /// Whether its cells from one on are 0, 1, 2 and so on, which is how pandas names columns that have no names.
    fn counts_from(&self, first: usize) -> bool {
        self.record.width() > first
            && self.texts().skip(first).enumerate().all(|(position, text)| text == position.to_string())
    }
}

/// What is commonest, or of those that are equally so, the last.
fn commonest<T: PartialEq + Copy>(all: &[T]) -> Option<T> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for &item in all {
        let count = counts.iter().position(|known| known.0 == item).map_or(0, |at| counts.remove(at).1);
        counts.push((item, count + 1));
    }
    counts.into_iter().max_by_key(|known| known.1).map(|known| known.0)
}

impl Layout {
    /// `is_whole` tells whether the file ends with `head`.
    pub(super) fn find(head: &[u8], is_whole: bool, allowance: &Allowance) -> Layout {
        let with = |delimiter| {
            let (mut records, mut record, mut rows) =
                (Records::new(head, delimiter, allowance), Record::default(), Vec::new());
            while rows.len() < ROWS && records.next(&mut record) == Ok(true) {
                // Excel can state the delimiter in a line of its own.
                let is_stated = record.line == 1 && head.starts_with(b"sep=");
                rows.extend((record.filled() > 0 && !is_stated).then(|| Row::new(record.clone())));
            }
            rows.truncate(rows.len() - usize::from(!is_whole && rows.len() > 1));
            Layout::of(&rows, delimiter, allowance.name)
        };
        let is_there = |delimiter: &Delimiter| match delimiter {
            Delimiter::Byte(byte) => head.contains(byte),
            Delimiter::Spaces { .. } => head.contains(&b' '),
            Delimiter::None => true,
        };
        let layouts = DELIMITERS.into_iter().filter(is_there).map(with);
        layouts
            .reduce(|best, other| if other.score > best.score { other } else { best })
            .expect("one needs no delimiter")
    }

    fn of(rows: &[Row], delimiter: Delimiter, file: &str) -> Layout {
        let holds = columns(rows, width(rows));
        let (header, first) = header(rows, &holds);
        let names = match &header {
            Some(header) => header.texts().take(holds.len()).collect(),
            None => vec![String::new(); holds.len()],
        };
        let data: Vec<&Row> = rows[first..].iter().filter(|row| !row.record.is_comment()).collect();
        let above = first.checked_sub(1).map(|above| &rows[above]);
        let first_line = match (above, rows.get(first)) {
            (Some(above), _) if header.is_some() => above.record.line + 1,
            (_, row) => row.map_or(u64::MAX, |row| row.record.line),
        };
        let is_indexed = holds.contains(&Some(Holds::Times)) || counts_evenly(&data);
        let caution = match (&header, above) {
            (None, _) => doubt(above, &data, delimiter, holds.len(), file),
            (Some(header), Some(units))
                if !is_indexed
                    && header.record.line < units.record.line
                    && units.texts().all(|text| text.len() < 2) =>
            {
                let message = format!("line {} of {file} is taken for the units of its columns", units.record.line);
                Some(DataError::new(message, "if it is a row of missing values, write `NA`"))
            }
            _ => None,
        };
        let score = score(&data, &holds, header.is_some(), delimiter);
        Layout { delimiter, names, holds, first_line, is_indexed, caution, score }
    }
}

/// How many columns there are. A delimiter at the end of each line makes none.
fn width(rows: &[Row]) -> usize {
    let widths =
        |test: fn(&Row) -> bool| rows.iter().filter(|row| test(row)).map(|row| row.record.width()).collect::<Vec<_>>();
    let width = commonest(&widths(Row::has_value)).or_else(|| commonest(&widths(|_| true))).unwrap_or(1);
    rows.iter().filter(|row| row.record.width() == width).map(|row| row.record.filled()).max().unwrap_or(1)
}

/// What most cells of each column hold, leaving aside a few rows at the top.
fn columns(rows: &[Row], width: usize) -> Vec<Option<Holds>> {
    let is_body = |row: &&Row| row.record.fits(width) && !row.is_title(width) && !row.record.is_comment();
    let body: Vec<&Row> = rows.iter().filter(is_body).collect();
    let top = body.iter().position(|row| row.has_value()).map_or(1, |first| first.min(3)).min(body.len());
    let column = |position: usize| {
        let cells: Vec<Holds> = body[top..].iter().filter_map(|row| row.holds[position]).collect();
        let values: Vec<Holds> = cells.iter().copied().filter(|&holds| holds != Holds::Texts).collect();
        if values.len() * 2 >= cells.len() { commonest(&values) } else { Some(Holds::Texts) }
    };
    (0..width).map(column).collect()
}

/// The header if there is one, and the position of the first row of data.
fn header(rows: &[Row], columns: &[Option<Holds>]) -> (Option<Row>, usize) {
    let (width, at) = (columns.len(), |position: usize| (Some(Row::new(rows[position].record.clone())), position + 1));
    let is_plain = |row: &Row| row.record.fits(width) && !row.record.is_comment();
    if !columns.iter().any(|&holds| is_value(holds)) {
        return rows.iter().position(|row| is_plain(row) && !row.is_title(width)).map_or((None, 0), at);
    }
    let clean =
        rows.iter().position(|row| is_plain(row) && matches!(row.agreement(columns), (1.., 0))).unwrap_or(rows.len());
    let is_header = |&position: &usize| is_plain(&rows[position]) && rows[position].could_be_header(columns);
    if let Some(last) = (0..clean).rfind(is_header) {
        let touching = last
            .checked_sub(1)
            .filter(|above| is_header(above) && rows[*above].record.line + 1 == rows[last].record.line);
        return match touching {
            Some(above) if rows[last].is_units() => (at(above).0, last + 1),
            // One word is more likely a name than a title, and the row under it is then a mistake.
            Some(above)
                if width == 1
                    && rows[above]
                        .texts()
                        .all(|text| text.chars().all(|letter| letter.is_lowercase() || letter == '_')) =>
            {
                at(above)
            }
            _ => at(last),
        };
    }
    let is_data = |row: &Row| row.has_value() && (row.record.fits(width) || !row.holds.contains(&Some(Holds::Texts)));
    let is_missing = |row: &Row| is_plain(row) && !row.is_title(width) && row.agreement(columns) == (0, 0);
    let first = rows.iter().position(|row| is_data(row) || is_missing(row)).unwrap_or(clean);
    let has_numbers_for_names = |row: &Row| match row.holds[0] {
        None => row.counts_from(1) && row.texts().next().is_some_and(|text| text.is_empty()),
        Some(own) => {
            own == Holds::Texts && is_value(columns[0]) && row.texts().skip(1).all(|text| text.parse::<u32>().is_ok())
        }
    };
    if rows.get(first).is_some_and(|row| is_plain(row) && has_numbers_for_names(row)) {
        return at(first);
    }
    // NumPy writes its header as a comment.
    let comment =
        rows[..first].last().filter(|row| row.record.is_comment()).map(|row| Row::new(row.record.uncommented()));
    (comment.filter(|row| row.could_be_header(columns)), first)
}

/// A warning, if a file that seems to have no header may have one.
fn doubt(above: Option<&Row>, data: &[&Row], delimiter: Delimiter, width: usize, file: &str) -> Option<DataError> {
    let is_decimal = |row: &&Row| row.texts().all(|text| text.is_empty() || text.contains(['.', 'e']));
    match (above, data) {
        (Some(above), _)
            if above.record.filled() > 1
                && !above.record.is_comment()
                && !matches!(delimiter, Delimiter::Spaces { .. }) =>
        {
            let (line, count) = (above.record.line, above.record.filled());
            let message = format!(
                "line {line} of {file} is taken for a title, as it has {count} cells and the rows have {width}"
            );
            Some(DataError::new(
                message,
                "if it is the header, give each column one name, and put quotes around numbers with commas",
            ))
        }
        (None, [first, rest @ ..])
            if delimiter == Delimiter::Byte(b',')
                && width > 1
                && first.counts_from(0)
                && !rest.is_empty()
                && rest.iter().all(is_decimal) =>
        {
            Some(DataError::new(
                format!("the first line of {file} is taken for values"),
                "if it is a header, give the columns names",
            ))
        }
        _ => None,
    }
}

fn counts_evenly(data: &[&Row]) -> bool {
    let firsts: Vec<f64> =
        data.iter().map(|row| row.texts().next().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)).collect();
    let [first, second, _, ..] = firsts[..] else { return false };
    second > first && firsts.windows(2).all(|pair| ((pair[1] - pair[0]) / (second - first) - 1.0).abs() < 0.01)
}

fn score(data: &[&Row], columns: &[Option<Holds>], has_header: bool, delimiter: Delimiter) -> f64 {
    let digits = |test: fn(Option<Holds>) -> bool| {
        let cells = data.iter().flat_map(|row| row.record.cells().zip(&row.holds)).filter(|(_, holds)| test(**holds));
        cells.flat_map(|(cell, _)| cell.bytes).filter(|byte| byte.is_ascii_digit()).count() as f64
    };
    let fitting = data.iter().filter(|row| row.record.fits(columns.len())).count() as f64 / data.len().max(1) as f64;
    let is_divided = matches!(delimiter, Delimiter::Byte(_)) && columns.len() > 1;
    // Any first row passes for the header of mere text.
    let header = if columns.iter().any(|&holds| is_value(holds)) { 0.75 } else { 0.1 };
    (fitting + 0.01) * (digits(is_value) / digits(|_| true).max(1.0) + 0.2 * f64::from(is_divided))
        + header * f64::from(has_header)
}

/// What a cell holds, as far as it alone can tell. There is nothing in one that is missing.
pub(super) fn holds(bytes: &[u8]) -> Option<Holds> {
    Some(match decoded(bytes).trim() {
        text if cells::is_missing(text) => return None,
        text if decimals::readings(text) != [None; 2] => Holds::Reals,
        text if cells::condition(text).is_some() => Holds::Conditions,
        text if dates::parse(text.as_bytes()).is_some() => Holds::Times,
        _ => Holds::Texts,
    })
}
