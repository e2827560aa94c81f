//! Finds what stands above the data: titles, the header, and rows of units.

use std::collections::HashSet;

use gale_graph::calendar::is_time_heading;

use super::records::Delimiter;
use super::rows::{Kind, Row, counts_evenly, is_value};
use super::units::are_units;

#[derive(Default)]
pub(super) struct Top {
    pub header: Option<Header>,
    /// The position of the first row of data.
    pub first: usize,
}

pub(super) struct Header {
    pub line: u64,
    /// There is one for each column, and perhaps one for a column that no row has.
    pub names: Vec<String>,
    pub form: Form,
    /// It could also be a row of data with a mistake in it.
    pub could_be_data: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// A row with a name for each cell of the others.
    Plain,
    /// It has one name more, or one fewer.
    OneOff,
    Comment,
}

impl Top {
    fn under(header: &Row, first: usize, width: usize) -> Top {
        let names = header.texts().take(width).collect();
        Top { header: Some(Header { line: header.record.line, names, form: Form::Plain, could_be_data: false }), first }
    }

    fn doubted(mut self, is_doubtful: bool) -> Top {
        self.header.iter_mut().for_each(|header| header.could_be_data = is_doubtful);
        self
    }
}

fn could_be_header(row: &Row, columns: &[Option<Kind>]) -> bool {
    row.record.fits(columns.len()) && !row.is_title(columns.len()) && matches!(row.agreement(columns), (0, 1..))
}

pub(super) fn find(rows: &[Row], columns: &[Option<Kind>], delimiter: Delimiter) -> Top {
    let width = columns.len();
    if !columns.iter().any(|&kind| is_value(kind)) {
        let first = rows.iter().position(|row| row.is_plain(width) && !row.is_title(width));
        return first.map_or(Top::default(), |at| Top::under(&rows[at], at + 1, width));
    }
    let is_clean = |row: &Row| row.is_plain(width) && matches!(row.agreement(columns), (1.., 0));
    let clean = rows.iter().position(is_clean).unwrap_or(rows.len());
    let is_header = |&at: &usize| rows[at].is_plain(width) && could_be_header(&rows[at], columns);
    if let Some(last) = (0..clean).rfind(is_header) {
        let touches = |&at: &usize| is_header(&at) && rows[at].record.line + 1 == rows[at + 1].record.line;
        let highest = (last.saturating_sub(3)..last).rev().take_while(touches).last().unwrap_or(last);
        return best_of(rows, highest..last + 1, columns);
    }
    let is_data = |row: &Row| {
        let has_text = row.kinds.contains(&Some(Kind::Text));
        row.has_value() && (row.record.fits(width) || !has_text || row.is_one_cell_off(columns))
    };
    let is_missing = |row: &Row| row.is_plain(width) && !row.is_title(width) && row.agreement(columns) == (0, 0);
    let first = rows.iter().position(|row| is_data(row) || is_missing(row)).unwrap_or(clean);
    let own = rows.get(first).filter(|row| row.is_plain(width));
    // NumPy writes its header as a comment.
    let commented = || {
        let comment = rows[..first].last().filter(|row| row.record.is_comment())?;
        let row = Row::new(comment.record.uncommented());
        let header = Top::under(&row, first, width).header.filter(|_| could_be_header(&row, columns))?;
        Some(Top { header: Some(Header { form: Form::Comment, ..header }), first })
    };
    (own.and_then(|row| with_numbers_for_names(row, first, columns)).or_else(commented))
        .or_else(|| with_one_name_off(rows, first, columns, delimiter))
        .unwrap_or(Top { header: None, first })
}

/// Of rows that touch and could each be the header, the one that is most like names. It is the last if they are alike.
fn best_of(rows: &[Row], stack: std::ops::Range<usize>, columns: &[Option<Kind>]) -> Top {
    let width = columns.len();
    let is_units = |at: usize| at > stack.start && are_units(&rows[at], &rows[at - 1]);
    let likeness = |&at: &usize| {
        let row = &rows[at];
        let has_gap = row.kinds[..width].iter().skip(1).any(Option::is_none);
        // One word is more likely a name than a title, and the row under it is then a mistake.
        let is_word = width == 1 && row.first().chars().all(|letter| letter.is_lowercase() || letter == '_');
        let is_over_last = at + 2 == stack.end;
        i32::from(is_word && is_over_last)
            - i32::from(has_gap)
            - i32::from(row.has_value())
            - 3 * i32::from(is_units(at))
    };
    let at = stack.clone().max_by_key(likeness).unwrap_or(stack.start);
    // Under a row of units, a logger may say how each value was taken. A unit may also stand alone in its row.
    let is_skipped = |&below: &usize| match stack.contains(&below) {
        true => is_units(below) || below > at + 1 && !rows[below].has_value(),
        false => rows[below].is_title(width) && is_value(columns[0]) && are_units(&rows[below], &rows[at]),
    };
    let first = at + 1 + (at + 1..rows.len()).take_while(is_skipped).count();
    let is_names = |row: &Row| !row.has_value() && row.texts().all(|text| !text.contains([' ', ':', ',', ';']));
    let is_doubtful = at > stack.start && rows[at].agreement(columns).1 == 1 && is_names(&rows[at - 1]);
    Top::under(&rows[at], first, width).doubted(is_doubtful)
}

/// As in `,0,1` and `when,2020,2021`.
fn with_numbers_for_names(row: &Row, at: usize, columns: &[Option<Kind>]) -> Option<Top> {
    let are_all = |range: std::ops::Range<u32>| {
        row.texts().skip(1).all(|text| text.parse().is_ok_and(|number| range.contains(&number)))
    };
    let is_header = match row.kinds[0] {
        None => row.counts_from(1) && row.first().trim().is_empty(),
        Some(own) => own == Kind::Text && is_value(columns[0]) && are_all(0..u32::MAX),
    };
    let is_sure = row.kinds[0].is_none() || is_time_heading(&row.first()) || are_all(1500..3000);
    is_header.then(|| Top::under(row, at + 1, columns.len()).doubted(!is_sure))
}

/// LabVIEW names a last column that its rows leave out, and R gives no name to the column that names its rows.
fn with_one_name_off(rows: &[Row], first: usize, columns: &[Option<Kind>], delimiter: Delimiter) -> Option<Top> {
    let (above, width) = (rows[..first].last()?, columns.len());
    let data: Vec<&Row> = rows[first..].iter().filter(|row| !row.record.is_comment()).collect();
    let mut names: Vec<String> = above.texts().take(above.record.filled()).collect();
    if above.has_value() || above.record.is_comment() || width < 2 || data.is_empty() {
        return None;
    }
    let is_even = data.iter().all(|row| row.record.fits(width));
    let is_divided = matches!(delimiter, Delimiter::Byte(_));
    if names.len() == width + 1 && is_divided && (names[width] == "Comment" || is_even && data.len() > 1) {
        names.truncate(width + usize::from(names[width] == "Comment"));
    } else if names.len() + 1 == width && names_rows(above, &data, columns, delimiter) {
        names.insert(0, String::new());
    } else {
        return None;
    }
    Some(Top {
        header: Some(Header { line: above.record.line, names, form: Form::OneOff, could_be_data: false }),
        first,
    })
}

/// Whether the first column is the one that a short header leaves out.
fn names_rows(header: &Row, data: &[&Row], columns: &[Option<Kind>], delimiter: Delimiter) -> bool {
    if header.starts_with_quote() && data.iter().all(|row| row.starts_with_quote()) {
        return true;
    }
    let is_whole = |text: String| text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let ends_in_decimals = |row: &&Row| {
        let wholes: Vec<bool> = row.texts().map(is_whole).collect();
        wholes.windows(2).any(|pair| pair == [true; 2])
    };
    let has_decimal_commas = delimiter == Delimiter::Byte(b',') && data.iter().all(ends_in_decimals);
    let are_distinct = data.iter().map(|row| row.first()).collect::<HashSet<_>>().len() == data.len();
    let is_index = match columns[0] {
        Some(Kind::Number) => counts_evenly(data) && data[0].first() == "1",
        _ => are_distinct && data.len() > 1,
    };
    columns.len() > 2 && is_index && !has_decimal_commas && !is_time_heading(&header.first())
}
