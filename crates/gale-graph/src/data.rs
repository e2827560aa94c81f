//! Data from outside a program: the columns of a file or of a data frame, before their rows have been given steps.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::calendar::Times;

/// One double for each row, wherever its owner keeps them.
pub type Samples = Arc<dyn AsRef<[f64]> + Send + Sync>;

/// What is wrong with some data, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataError {
    message: String,
    help: String,
}

impl DataError {
    /// An error whose message names the data. The help may be empty.
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> DataError {
        DataError { message: message.into(), help: help.into() }
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        Some(&self.help[..]).filter(|help| !help.is_empty())
    }
}

impl fmt::Display for DataError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for DataError {}

#[derive(Clone, Default)]
pub struct Sheet {
    pub name: String,
    pub columns: Vec<Column>,
    /// Rows in a second, if it has a sample rate.
    pub rate: Option<u32>,
    /// In a text file, each row whose line is not the one after that of the row before, and its line.
    pub lines: Vec<(usize, u64)>,
    /// Warnings about how it was read.
    pub cautions: Vec<DataError>,
    /// A warning that does not apply where a column is asked for by its name.
    pub doubt_of_header: Option<DataError>,
    /// How a text file is laid out, in words.
    pub layout: String,
    /// The position of a column of numbers that places its rows, and those numbers as if they counted from 1970.
    /// It then has no axis, and its rows have no dates.
    pub elapsed: Option<(usize, Arc<Times>)>,
    /// The file itself, or the user, says which column is its axis.
    pub has_index: bool,
    /// The position of the [axis](Self::axis), once that is known.
    pub axis: OnceLock<Option<usize>>,
}

impl fmt::Debug for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Sheet").field("name", &self.name).finish_non_exhaustive()
    }
}

#[derive(Clone)]
pub struct Column {
    /// It may be empty.
    pub name: String,
    pub cells: Cells,
    pub caution: Option<DataError>,
}

/// A missing cell is NaN, or else the empty text.
#[derive(Clone)]
pub enum Cells {
    Reals(Samples),
    Conditions(Samples),
    /// Each row's position among the texts, of which the first is empty.
    Texts(Samples, Arc<[String]>),
    Times(Arc<Times>),
    /// It would have held that. The error counts only if the column is used.
    Unreadable(Holds, DataError),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Reals,
    Conditions,
    Texts,
    Times,
}

impl Column {
    pub fn new(name: impl Into<String>, cells: Cells) -> Column {
        Column { name: name.into(), cells, caution: None }
    }

    pub fn holds(&self) -> Holds {
        match self.cells {
            Cells::Reals(_) => Holds::Reals,
            Cells::Conditions(_) => Holds::Conditions,
            Cells::Texts(..) => Holds::Texts,
            Cells::Times(_) => Holds::Times,
            Cells::Unreadable(holds, _) => holds,
        }
    }

    pub fn rows(&self) -> Option<usize> {
        match &self.cells {
            Cells::Reals(values) | Cells::Conditions(values) | Cells::Texts(values, _) => {
                Some((**values).as_ref().len())
            }
            Cells::Times(times) => Some(times.ticks.len()),
            Cells::Unreadable(..) => None,
        }
    }

    pub fn bytes(&self) -> u64 {
        let texts = if let Cells::Texts(_, texts) = &self.cells { &texts[..] } else { &[] };
        (8 * self.rows().unwrap_or(0) + texts.iter().map(|text| Texts::cost(text)).sum::<usize>()) as u64
    }
}

impl Sheet {
    pub fn rows(&self) -> usize {
        self.columns.iter().filter_map(Column::rows).max().unwrap_or(0)
    }

    /// The column that says when each row is. Of those that hold times, it is the one called `time` or `_time`, or else
    /// the first that is not the same in every row.
    pub fn axis(&self) -> Option<&Column> {
        let rank = |column: &Column| match &column.cells {
            _ if column.name.eq_ignore_ascii_case("time") => 0,
            _ if column.name == "_time" => 1,
            Cells::Times(times) if times.ticks.len() > 1 && times.ticks.windows(2).all(|two| two[0] == two[1]) => 3,
            _ => 2,
        };
        let all = (0..self.columns.len()).filter(|&position| self.columns[position].holds() == Holds::Times);
        self.axis.get_or_init(|| all.min_by_key(|&at| rank(&self.columns[at]))).map(|position| &self.columns[position])
    }

    /// The times of the axis, if it can be read.
    pub fn times(&self) -> Option<&Times> {
        if let Cells::Times(times) = &self.axis()?.cells { Some(times) } else { None }
    }

    /// The times that place its rows, whether or not they are dates.
    pub fn clock(&self) -> Option<&Times> {
        self.times().or(self.elapsed.as_ref().map(|(_, times)| &**times))
    }

    /// What to type for a column: its name without spaces or punctuation, or if that is long or empty, its position.
    pub fn handle(&self, position: usize) -> String {
        Some(as_name(&self.columns[position].name))
            .filter(|name| (1..=40).contains(&name.len()))
            .unwrap_or(position.to_string())
    }

    /// The line of a row of a text file.
    pub fn line(&self, row: usize) -> Option<u64> {
        let &(first, line) = self.lines[..self.lines.partition_point(|&(first, _)| first <= row)].last()?;
        Some(line + (row - first) as u64)
    }

    /// As in `line 12 of sales.csv`, or `row 10 of the data frame`.
    pub fn place(&self, row: usize) -> String {
        match self.line(row) {
            Some(line) => format!("line {line} of {}", self.name),
            None => format!("row {row} of {}", self.name),
        }
    }
}

/// A heading as a name: `Wind speed (m/s)` is `Wind_speed_m_s`.
pub fn as_name(heading: &str) -> String {
    let words: Vec<&str> =
        heading.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    if name.starts_with(char::is_numeric) { format!("_{name}") } else { name }
}

/// What is left of a heading without its letter case, its padding and its punctuation.
pub fn folded(heading: &str) -> String {
    as_name(heading).to_lowercase()
}

/// Numbers the texts of a column as they come.
#[derive(Default)]
pub struct Texts {
    positions: HashMap<String, usize>,
    /// About the memory that they take.
    pub bytes: usize,
}

impl Texts {
    /// Its letters, its place in a table that is at times half empty, and its place in the list.
    fn cost(text: &str) -> usize {
        text.len() + 144
    }

    pub fn position(&mut self, text: &str) -> f64 {
        let next = self.positions.len() + 1;
        let position = match self.positions.get(text) {
            _ if text.is_empty() => 0,
            Some(&known) => known,
            None => {
                self.bytes += Texts::cost(text);
                *self.positions.entry(text.to_owned()).or_insert(next)
            }
        };
        position as f64
    }

    pub fn into_cells(self, positions: Vec<f64>) -> Cells {
        let mut texts = vec![String::new(); self.positions.len() + 1];
        self.positions.into_iter().for_each(|(text, position)| texts[position] = text);
        Cells::Texts(Arc::new(positions), texts.into())
    }
}
