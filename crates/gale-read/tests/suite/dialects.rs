//! Random tables in every dialect of the manual. Each gives its own values or an error, and never other values.

use fastrand::Rng;
use gale_read::{DateOrder, DecimalMark, Reading};
use jiff::civil::{DateTime, date};
use jiff::{Span, ToSpan};

use crate::shown_with;

/// `GALE_TABLES` gives another count.
const TABLES: u64 = 1500;
const NAMES: [&str; 3] = ["level", "count", "flow"];
/// A pattern for `strftime`, and the finest unit that it shows. A `|` stands for the delimiter.
const SPELLINGS: [(&str, Unit); 17] = [
    ("%Y-%m-%d", Unit::Day),
    ("%Y/%m/%d", Unit::Day),
    ("%d.%m.%Y", Unit::Day),
    ("%d/%m/%Y", Unit::Day),
    ("%-m/%-d/%Y", Unit::Day),
    ("%d %b %Y", Unit::Day),
    ("%d-%b-%Y", Unit::Day),
    ("%Y-%m", Unit::Month),
    ("%YQ%q", Unit::Quarter),
    ("%Y-%m-%dT%H:%M:%S", Unit::Hour),
    ("%Y-%m-%d %H:%M", Unit::Hour),
    ("%d.%m.%Y %H:%M", Unit::Hour),
    ("%-m/%-d/%Y %-I:%M %p", Unit::Hour),
    ("%Y-%m-%d|%H:%M:%S", Unit::Hour),
    ("%Y-%m-%dT%H", Unit::Hour),
    ("%Y%m%d:%H%M", Unit::Hour),
    ("%Y%m%dT%H%M%S", Unit::Hour),
];

#[derive(Clone, Copy)]
enum Unit {
    Hour,
    Day,
    Month,
    Quarter,
}

struct Table {
    /// How its times are spelt, the first of them, and the step.
    times: Option<(&'static str, DateTime, Span)>,
    /// The step of each row, and its values in hundredths.
    rows: Vec<(i64, Vec<Option<i64>>)>,
    has_decimals: Vec<bool>,
}

impl Table {
    fn new(rng: &mut Rng) -> Table {
        let (spelling, unit) = SPELLINGS[rng.usize(..SPELLINGS.len())];
        let (month, day) = (rng.i8(1..=12), rng.i8(1..=28));
        let (first, step) = match unit {
            Unit::Hour => (date(2024, month, day).at(rng.i8(0..24), 0, 0, 0), 1.hour()),
            Unit::Day => (date(2024, month, day).into(), 1.day()),
            Unit::Month => (date(2024, month, 1).into(), 1.month()),
            Unit::Quarter => (date(2024, 4, 1).into(), 3.months()),
        };
        let times = (rng.u8(..3) > 0).then_some((spelling, first, step));
        let has_decimals: Vec<bool> = (0..rng.usize(1..=3)).map(|_| rng.bool()).collect();
        let (count, size) = ([3, 4, 5, 8, 40][rng.usize(..5)], [30, 900, 3_000_000][rng.usize(..3)]);
        let (least, gap) = (if rng.bool() { 0 } else { -size }, if times.is_some() { rng.i64(2..60) } else { count });
        let mut row = |row: i64| {
            let is_whole_row = row < 2 || times.is_none() && has_decimals.len() == 1;
            let value = |&has_decimals: &bool| {
                let hundredths = 100 * rng.i64(least..size) + if has_decimals { rng.i64(0..100) } else { 0 };
                (is_whole_row || rng.u8(..12) > 0).then_some(hundredths)
            };
            (row + i64::from(row >= gap), has_decimals.iter().map(value).collect())
        };
        Table { times, rows: (0..count).map(&mut row).collect(), has_decimals }
    }

    /// As [`shown_with`] shows its columns.
    fn shown(&self) -> String {
        let line = |step: i64| {
            let row = self.rows.iter().find(|row| row.0 == step);
            let value = |column: usize| row.and_then(|row| row.1[column]).map_or(f64::NAN, |own| own as f64 / 100.0);
            (0..self.has_decimals.len()).map(|column| value(column).to_string()).collect::<Vec<_>>().join("|")
        };
        let start = self.times.map(|(_, first, _)| first.to_string());
        start.into_iter().chain((0..=self.rows[self.rows.len() - 1].0).map(line)).collect::<Vec<_>>().join(" ")
    }
}

struct Dialect {
    delimiter: &'static str,
    decimal: char,
    thousands: Option<char>,
    missing: &'static str,
    quotes_all: bool,
}

impl Dialect {
    fn new(rng: &mut Rng) -> Dialect {
        let (delimiter, decimal) = ([",", ",", ";", "\t", "|", " ", ", "][rng.usize(..7)], ['.', ','][rng.usize(..2)]);
        let other = if decimal == '.' { ',' } else { '.' };
        let thousands = (rng.u8(..3) == 0).then(|| [other, ' ', '\''][rng.usize(..3)]);
        let missing = ["NA", "NaN", "#N/A", "null", ".", ""][rng.usize(..if delimiter == " " { 5 } else { 6 })];
        Dialect { delimiter, decimal, thousands, missing, quotes_all: rng.u8(..8) == 0 }
    }

    fn number(&self, hundredths: Option<i64>, has_decimals: bool) -> String {
        let Some(hundredths) = hundredths else { return self.missing.to_owned() };
        let mut text = (hundredths.abs() / 100).to_string();
        for (at, mark) in (1..text.len()).rev().skip(2).step_by(3).zip(self.thousands.into_iter().cycle()) {
            text.insert(at, mark);
        }
        let decimals =
            if has_decimals { format!("{}{:02}", self.decimal, hundredths.abs() % 100) } else { String::new() };
        format!("{}{text}{decimals}", if hundredths < 0 { "-" } else { "" })
    }

    fn line(&self, cells: &[String]) -> String {
        let needs_quotes = |cell: &str| self.quotes_all || cell.contains(&self.delimiter[..1]);
        let quoted = cells.iter().map(|cell| if needs_quotes(cell) { format!("\"{cell}\"") } else { cell.clone() });
        quoted.collect::<Vec<_>>().join(self.delimiter)
    }
}

struct Saved {
    file: String,
    /// It reads all the columns of numbers.
    program: String,
    /// The options that say how it is written.
    settled: Reading,
    is_damaged: bool,
    /// Spaces may mark thousands too, and no option says which they do.
    is_spaced: bool,
}

fn saved(table: &Table, rng: &mut Rng) -> Saved {
    let (dialect, width) = (Dialect::new(rng), table.has_decimals.len());
    let spelling = table.times.map_or("", |times| times.0);
    let dated = spelling.split('|').filter(|part| !part.is_empty()).count();
    let cells = |(step, values): &(i64, Vec<Option<i64>>)| {
        let time = table.times.map(|(_, first, length)| (first + length * *step).strftime(spelling).to_string());
        let numbers = values.iter().zip(&table.has_decimals).map(|(&value, &own)| dialect.number(value, own));
        time.iter().flat_map(|time| time.split('|')).map(str::to_owned).chain(numbers).collect::<Vec<String>>()
    };
    let mut rows: Vec<Vec<String>> = table.rows.iter().map(cells).collect();
    if dated > 0 && rng.u8(..3) == 0 {
        rows.reverse();
    }
    let (has_header, is_damaged) = (rng.u8(..4) > 0, rng.u8(..3) == 0);
    if is_damaged {
        // Without a header, a first row that is damaged cannot be told from a title.
        let row = rng.usize(usize::from(!has_header || dated + width == 1)..rows.len());
        let (row, column) = (&mut rows[row], dated + rng.usize(..width));
        match rng.u8(..3) {
            0 if row.iter().filter(|cell| !cell.is_empty()).count() > 1 => _ = row.remove(column),
            1 if row.len() > 1 => row.push("7".to_owned()),
            _ => "oops".clone_into(&mut row[column]),
        }
    }
    let top = |times: [&str; 2], others: [&str; 3]| {
        dialect.line(&times[..dated].iter().chain(&others[..width]).map(|&cell| cell.to_owned()).collect::<Vec<_>>())
    };
    let titles = ["Readings of station 12\n", "Readings, by day\n\n", "# made in 2024\n", "", "", ""];
    let mut text = titles[rng.usize(if has_header { 0 } else { 2 }..titles.len())].to_owned();
    if has_header {
        text += &(top(["date", "time"], NAMES) + "\n");
        let units = [(["UTC", "UTC"], ["V", "mA", "Hz"]), (["[-]", "[-]"], ["[m]", "[1]", "[m3/s]"])];
        text.extend(units.get(rng.usize(..5)).map(|&(times, others)| top(times, others) + "\n"));
    }
    text.extend(rows.iter().map(|row| dialect.line(row) + "\n"));
    // Between spaces and under no header, a time of day is part of the date before it.
    let dated = if dialect.delimiter == " " && !has_header && !dialect.quotes_all { dated.min(1) } else { dated };
    let is_named = has_header && rng.bool();
    let channel = |at: usize| match is_named {
        true => format!("out c{at} = read(\"a\", \"{}\");", NAMES[at]),
        false => format!("out c{at} = read(\"a\", {});", dated + at),
    };
    let mut reading = Reading::default();
    reading.dates = Some(if spelling.starts_with("%-m") { DateOrder::MonthFirst } else { DateOrder::DayFirst });
    let has_commas = dialect.decimal == ',' && (table.has_decimals.contains(&true) || dialect.thousands == Some('.'));
    reading.decimal = Some(if has_commas { DecimalMark::Comma } else { DecimalMark::Point });
    let (file, program) = (text.replace('\n', ["\n", "\r\n"][rng.usize(..2)]), (0..width).map(channel).collect());
    Saved { file, program, settled: reading, is_damaged, is_spaced: dialect.delimiter == " " }
}

#[test]
fn a_table_in_any_dialect_gives_its_values_or_an_error() {
    let tables = std::env::var("GALE_TABLES").map_or(TABLES, |count| count.parse().unwrap());
    let (mut wrong, mut sound, mut refused) = (Vec::new(), 0, 0);
    for seed in 0..tables {
        let rng = &mut Rng::with_seed(seed);
        let table = Table::new(rng);
        let (Saved { file, program, settled, is_damaged, is_spaced }, expected) = (saved(&table, rng), table.shown());
        let [told, untold] =
            [settled, Reading::default()].map(|reading| shown_with(&program, file.as_bytes(), &reading));
        let is_right =
            |got: &str| got.strip_prefix(&expected).is_some_and(|rest| rest.is_empty() || rest.contains("a.csv"));
        // A column with decimal commas and no header is also two columns of integers.
        let names_both = |got: &str| got.contains("a.csv is read as") && got.contains("and could be");
        if told.as_ref().map_or(!is_damaged && !is_spaced, |got| !(is_right(got) || is_spaced && names_both(got))) {
            wrong.push(format!("seed {seed}, with options: {file:.300?}\n{told:.200?}"));
        }
        // A point before three digits is a decimal point, unless something in the file or an option says otherwise.
        let has_only_points = settled.decimal == Some(DecimalMark::Comma) && !table.has_decimals.contains(&true);
        if untold.as_ref().is_ok_and(|got| !is_right(got) && !names_both(got) && !has_only_points) {
            wrong.push(format!("seed {seed}: {file:.300?}\n{untold:.200?}"));
        }
        (sound, refused) = (sound + u32::from(!is_damaged), refused + u32::from(!is_damaged && untold.is_err()));
    }
    assert!(wrong.is_empty(), "{} are wrong, such as\n{}", wrong.len(), wrong[..wrong.len().min(30)].join("\n\n"));
    assert!(refused < sound / 5, "{refused} of {sound} sound files need an option");
}
