//! Decides how a file is laid out, by scoring whole readings of its start against each other.
//!
//! A reading is a delimiter and a width, with the header and the kinds of column that follow from those. The best makes
//! values of the most digits, under a header that fits. One row that does not fit costs it little, so that a damaged file
//! is refused at that row, and not read in some other way. Where a second reading fits too, there is a warning.

use gale::DataError;

use super::decimals;
use super::header::{self, Form, Top};
use super::records::{Delimiter, Record, Records};
use super::rows::{Kind, Row, commonest, counts_evenly, is_value};
use crate::DecimalMark;
use crate::allowance::Allowance;

const COMMA: Delimiter = Delimiter::Byte(b',');
/// Of those that do equally well, the first is taken.
const DELIMITERS: [Delimiter; 7] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    COMMA,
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
    /// A column whose cells are all missing so far has none.
    pub kinds: Vec<Option<Kind>>,
    /// A row may leave out the last column, which is for comments.
    pub has_spare_column: bool,
    pub header_line: Option<u64>,
    /// Whatever starts before this line is no data.
    pub first_line: u64,
    /// A column numbers the rows or gives their times, so a row with nothing in it cannot be one of missing values.
    pub is_indexed: bool,
    /// The file could also be one column with decimal commas.
    pub could_be_decimals: bool,
    pub caution: Option<DataError>,
    pub doubt_of_header: Option<DataError>,
}

/// A reading, and how well it does.
struct Candidate {
    layout: Layout,
    score: f64,
    /// The rows of data that do not fit it.
    misfits: usize,
    /// Its rows hold nothing but numbers, and a header or most of them fit it.
    is_all_numbers: bool,
    /// It has a header, which is no comment.
    has_plain_header: bool,
}

impl Layout {
    /// `is_whole` tells whether the file ends with `head`.
    pub(super) fn find(
        head: &[u8],
        is_whole: bool,
        mark: Option<DecimalMark>,
        allowance: &Allowance,
    ) -> Result<Layout, DataError> {
        let is_there = |delimiter: &Delimiter| match delimiter {
            Delimiter::Byte(byte) => head.contains(byte),
            Delimiter::Spaces { .. } => head.contains(&b' '),
            Delimiter::None => true,
        };
        let (mut candidates, mut excess) = (Vec::new(), None);
        for delimiter in DELIMITERS.into_iter().filter(is_there) {
            let (rows, too_wide) = sample(head, is_whole, delimiter, allowance);
            excess = excess.or(too_wide);
            let candidate = |width| Candidate::new(&rows, delimiter, width, mark, allowance.name);
            candidates.extend(widths(&rows).into_iter().map(candidate));
        }
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut best = candidates.remove(0);
        if let Some(excess) = excess.filter(|_| !best.is_split()) {
            return Err(excess);
        }
        if let Some(rival) = candidates.into_iter().find(|other| best.is_rivalled_by(other)) {
            let is_sound_table = best.misfits == 0 && best.layout.header_line.is_some();
            if mark == Some(DecimalMark::Comma) && best.layout.delimiter == COMMA && !is_sound_table {
                return Ok(rival.layout);
            }
            best.heed(&rival.layout, mark, allowance.name);
        }
        Ok(best.layout)
    }

    /// As in `separated by commas, with the header in line 1`.
    pub(super) fn in_words(&self) -> String {
        let header = match self.header_line {
            Some(line) if self.first_line > line + 1 => format!("the header in line {line} and units under it"),
            Some(line) => format!("the header in line {line}"),
            None => format!("no header, from line {}", self.first_line),
        };
        format!("{}, with {header}", self.columns_in_words())
    }

    fn columns_in_words(&self) -> String {
        let delimiters = match self.delimiter {
            _ if self.kinds.len() == 1 => return "1 column".to_owned(),
            Delimiter::Byte(b'\t') => "tabs",
            Delimiter::Byte(b';') => "semicolons",
            Delimiter::Byte(b',') => "commas",
            Delimiter::Byte(_) => "bars",
            Delimiter::Spaces { .. } | Delimiter::None => "spaces",
        };
        format!("{} columns between {delimiters}", self.kinds.len())
    }
}

/// The first rows, and the error if one has more cells than any may.
fn sample(head: &[u8], is_whole: bool, delimiter: Delimiter, allowance: &Allowance) -> (Vec<Row>, Option<DataError>) {
    let (mut records, mut record, mut rows) = (Records::new(head, delimiter, allowance), Record::default(), Vec::new());
    while rows.len() < ROWS {
        match records.next(&mut record) {
            Ok(true) => {}
            Err(error) if record.is_too_wide() => return (rows, Some(error)),
            _ => break,
        }
        // Excel can state the delimiter in a line of its own, and LabVIEW where its settings end.
        if record.cells().next().is_some_and(|first| first.bytes.starts_with(b"***End_of_Header***")) {
            rows.clear();
        } else if record.filled() > 0 && !(record.line == 1 && head.starts_with(b"sep=")) {
            rows.push(Row::new(record.copied()));
        }
    }
    rows.truncate(rows.len() - usize::from(!is_whole && rows.len() > 1));
    (rows, None)
}

/// How many columns there could be. A delimiter at the end of each line makes none.
fn widths(rows: &[Row]) -> Vec<usize> {
    let has_values = rows.iter().any(Row::has_value);
    let counts = commonest(rows.iter().filter(|row| row.has_value() || !has_values).map(|row| row.record.width()));
    let filled =
        |&count: &usize| rows.iter().filter(|row| row.record.width() == count).map(|row| row.record.filled()).max();
    let mut widths: Vec<usize> = counts.iter().rev().take(3).filter_map(filled).collect();
    // The words just above the first values have a say too, however few rows agree with them.
    let words = rows.iter().take_while(|row| has_values && !row.has_value()).last().map(|row| row.record.filled());
    widths.extend(words.filter(|width| *width > 1 && !widths.contains(width)));
    if widths.is_empty() { vec![1] } else { widths }
}

/// What most cells of each column hold, leaving aside a few rows at the top.
fn kinds(rows: &[Row], width: usize) -> Vec<Option<Kind>> {
    let body: Vec<&Row> = rows.iter().filter(|row| row.is_plain(width) && !row.is_title(width)).collect();
    let values = |row: &&Row| row.kinds.iter().filter(|&&kind| is_value(kind)).count();
    let usual = commonest(body.iter().map(values).filter(|&count| count > 0)).into_iter().min().unwrap_or(1);
    let top = body.iter().position(|row| values(row) >= usual).map_or(1, |first| first.min(3)).min(body.len());
    let column = |position: usize| {
        let cells = || body[top..].iter().filter_map(|row| row.kinds[position]);
        let values = || cells().filter(|&kind| kind != Kind::Text);
        match commonest(values()).pop() {
            _ if values().count() * 2 < cells().count() => Some(Kind::Text),
            // Among dates, what only looks like one is a mistake.
            Some(Kind::LikeTime) if 2 * values().filter(|&kind| kind == Kind::Time).count() >= cells().count() => {
                Some(Kind::Time)
            }
            kind => kind,
        }
    };
    (0..width).map(column).collect()
}

impl Candidate {
    fn new(rows: &[Row], delimiter: Delimiter, width: usize, mark: Option<DecimalMark>, file: &str) -> Candidate {
        let mut kinds = kinds(rows, width);
        let top = header::find(rows, &kinds, delimiter);
        let (above, data) = rows.split_at(top.first);
        let data: Vec<&Row> = data.iter().filter(|row| !row.record.is_comment()).collect();
        let names = top.header.as_ref().map_or(vec![String::new(); width], |header| header.names.clone());
        let fits = |row: &Row| row.record.fits(width) || row.record.fits(names.len());
        let dropped = above.iter().filter(|row| top.header.is_none() && row.has_value()).count();
        let misfits = data.iter().filter(|row| !fits(row)).count();
        let is_number = |kind: &Option<Kind>| matches!(kind, None | Some(Kind::Number));
        let is_all_numbers = (2 * misfits <= data.len() || top.header.is_some())
            && kinds.contains(&Some(Kind::Number))
            && data.iter().all(|row| row.kinds.iter().all(is_number));
        let spoilt = data.iter().filter(|row| fits(row) && row.agreement(&kinds).1 > 0).count();
        let forgiven = if misfits > 0 && data.len() > 1 { 0.9 } else { 0.0 };
        let damage = (misfits + dropped) as f64 + 0.5 * spoilt as f64 - forgiven;
        let fitting = 1.01 - damage / (data.len() + dropped).max(1) as f64;
        let (values, header) = match delimiter {
            _ if width == 1 => worth_of_lines(&top, above, &data, kinds[0], mark),
            Delimiter::Byte(_) => (explained(&data, 0.0) + 0.2, worth_of_header(&top, &kinds)),
            _ if rows.iter().all(Row::has_delimiter_in_text) => (0.0, 0.0),
            _ => (explained(&data, 0.0), worth_of_header(&top, &kinds)),
        };
        // Over a blank line and other words, what would be the header is more likely a title.
        let is_apart = |(above, first): (&Row, &&Row)| {
            first.record.line > above.record.line + 1 && !first.has_value() && !fits(first)
        };
        let score =
            fitting * values + if above.last().zip(data.first()).is_some_and(is_apart) { header / 4.0 } else { header };
        let has_plain_header = top.header.as_ref().is_some_and(|header| header.form != Form::Comment);
        let is_indexed = kinds.contains(&Some(Kind::Time)) || counts_evenly(&data);
        let first_line = match above.last() {
            Some(above) if top.header.is_some() => above.record.line + 1,
            _ => rows.get(top.first).map_or(u64::MAX, |row| row.record.line),
        };
        let header_line = top.header.as_ref().map(|header| header.line);
        let caution = match header_line {
            None => doubt_of_title(above.last(), &data, delimiter, width, file),
            Some(line) => above
                .last()
                .filter(|row| row.record.line > line && !is_indexed)
                .and_then(|row| doubt_of_units(row, file)),
        };
        let doubt_of_header = top.header.filter(|header| header.could_be_data).map(|header| {
            let message = format!("line {} of {file} is taken for the header, and could be a row", header.line);
            DataError::new(message, "if it is the header, read the column by its name; if not, mend the word in it")
        });
        let has_spare_column = names.len() > width;
        kinds.resize(names.len(), Some(Kind::Text));
        let layout = Layout {
            delimiter,
            names,
            kinds,
            has_spare_column,
            header_line,
            first_line,
            is_indexed,
            could_be_decimals: false,
            caution,
            doubt_of_header,
        };
        Candidate { layout, score, misfits, is_all_numbers, has_plain_header }
    }

    fn is_split(&self) -> bool {
        self.layout.kinds.len() > 1
    }

    /// Whether both make numbers of everything, but not the same ones. What one has between cells, the other has in them.
    fn is_rivalled_by(&self, other: &Candidate) -> bool {
        self.is_all_numbers
            && other.is_all_numbers
            && self.layout.delimiter != other.layout.delimiter
            && self.layout.kinds.len() != other.layout.kinds.len()
            && (self.layout.header_line == other.layout.header_line
                || !self.has_plain_header && !other.has_plain_header)
    }

    fn heed(&mut self, rival: &Layout, mark: Option<DecimalMark>, file: &str) {
        let [fewer, more] =
            if self.layout.kinds.len() < rival.kinds.len() { [&self.layout, rival] } else { [rival, &self.layout] };
        let is_about_commas = more.delimiter == COMMA && fewer.kinds.len() == 1;
        self.layout.could_be_decimals = is_about_commas && self.is_split() && mark.is_none();
        let is_table = self.is_split() && (self.layout.is_indexed || self.layout.header_line.is_some());
        if is_table || is_about_commas && mark.is_some() {
            return;
        }
        let help = match is_about_commas {
            true => "say `--decimal comma` if its commas mark decimals, or `--decimal point` if they separate columns",
            false => "put semicolons between columns, or quotes around each number",
        };
        let [own, other] = [&self.layout, rival].map(Layout::columns_in_words);
        self.layout.caution = Some(DataError::new(format!("{file} is read as {own}, and could be {other}"), help));
    }
}

/// The share of the digits that are in values, if there are some more elsewhere.
fn explained(data: &[&Row], elsewhere: f64) -> f64 {
    let all = data.iter().flat_map(|row| row.digits()).sum::<f64>() + elsewhere;
    data.iter().map(|row| row.digits_in_values()).sum::<f64>() / all.max(1.0)
}

fn worth_of_header(top: &Top, kinds: &[Option<Kind>]) -> f64 {
    match &top.header {
        None => 0.0,
        // Any first row passes for the header of mere text.
        Some(_) if !kinds.iter().any(|&kind| is_value(kind)) => 0.1,
        Some(header) => match header.form {
            Form::Plain => 0.75,
            Form::OneOff => 0.5,
            Form::Comment => 0.25,
        },
    }
}

/// What the values and the header of one column are worth. There any line of text passes for a header, so one counts
/// only if it is not itself a row of cells.
fn worth_of_lines(
    top: &Top,
    above: &[Row],
    data: &[&Row],
    kind: Option<Kind>,
    mark: Option<DecimalMark>,
) -> (f64, f64) {
    let with_commas = || data.iter().filter(|row| !row.starts_with_quote() && row.first().contains(','));
    let has_decimal_commas = || with_commas().any(|row| decimals::readings(&row.first())[0].is_none());
    if kind == Some(Kind::LikeTime) || mark == Some(DecimalMark::Point) && has_decimal_commas() {
        return (0.0, worth_of_header(top, &[]));
    }
    let name = top.header.as_ref().map_or("", |header| &header.names[0]);
    let has_digits = name.contains(|letter: char| letter.is_ascii_digit());
    let is_quoted = above.last().is_some_and(Row::starts_with_quote) && !name.contains('"') && !has_digits;
    let is_numbers = name.contains(' ') && name.split_whitespace().all(|part| part.parse::<f64>().is_ok());
    let has_cells = is_numbers
        || name.contains([';', '\t', '|'])
        || name.contains(',') && (has_digits || with_commas().next().is_some());
    let has_number = |row: &&Row| row.first().split([' ', ',', ';', '\t', '|']).any(|part| part.parse::<f64>().is_ok());
    let passed_over =
        above.iter().rev().take_while(|row| top.header.is_some() && !row.record.is_comment() && has_number(row));
    let header = if has_cells && !is_quoted { 0.0 } else { worth_of_header(top, &[kind]) };
    (explained(data, passed_over.flat_map(Row::digits).sum()), header)
}

fn doubt_of_units(units: &Row, file: &str) -> Option<DataError> {
    let message = format!("line {} of {file} is taken for the units of its columns", units.record.line);
    let are_dashes = units.texts().all(|text| text.len() < 2 && !text.starts_with(char::is_alphabetic));
    are_dashes.then(|| DataError::new(message, "if it is a row of missing values, write `NA`"))
}

/// A warning, if a file that seems to have no header may have one.
fn doubt_of_title(
    above: Option<&Row>,
    data: &[&Row],
    delimiter: Delimiter,
    width: usize,
    file: &str,
) -> Option<DataError> {
    let is_decimal = |row: &&Row| row.texts().all(|text| text.is_empty() || text.contains(['.', 'e']));
    let is_spaced = matches!(delimiter, Delimiter::Spaces { .. });
    match (above, data) {
        (Some(above), _) if above.record.filled() > 1 && !above.record.is_comment() && !is_spaced => {
            let (line, count) = (above.record.line, above.record.filled());
            Some(DataError::new(
                format!(
                    "line {line} of {file} is taken for a title, as it has {count} cells and the rows have {width}"
                ),
                "if it is the header, give each column one name, and put quotes around numbers with commas",
            ))
        }
        (None, [first, rest @ ..])
            if delimiter == COMMA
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
