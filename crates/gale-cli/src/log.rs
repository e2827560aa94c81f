//! The log of a run that was played, in version 1 of its format. Every later release must read it.
//!
//! It is CSV in UTF-8. The header is `t`, each `in` and each channel, by name and in the program's order. There is a row
//! for the first step, for the last, and for each at which any cell changes. Values are the program's own, before any
//! rounding or change of type, and a number is the shortest that reads back exactly.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use gale::{Block, Channel, Kind, Program, STEP_LIMIT, Value};
use gale_graph::arithmetic::one_nan;
use gale_graph::escape;

use crate::failure::Failure;

pub(crate) fn names(program: &Program) -> Vec<String> {
    let own = program.ins().iter().chain(program.channels()).map(|channel| as_text(channel.name().to_owned()));
    ["t".to_owned()].into_iter().chain(own).collect()
}

fn as_text(text: String) -> String {
    if escape::could_be_formula(&text) { format!("'{text}") } else { text }
}

/// The cell of each channel in a row.
pub(crate) fn channel_cells<'a>(block: &'a Block, row: usize) -> impl Iterator<Item = String> + 'a {
    (0..block.channels().len()).map(move |channel| match block.value(channel, row) {
        value @ (Value::Text(_) | Value::Complex(..)) => as_text(value.to_string()),
        value => value.to_string(),
    })
}

/// All the cells of a row but its step.
pub(crate) fn cells(ins: &[Channel], block: &Block, row: usize) -> Vec<String> {
    let cell = |own: &Channel| match block.column(own.columns().start)[row] {
        number if own.kind() == Kind::Condition => Value::Condition(number != 0.0).to_string(),
        number => Value::Real(number).to_string(),
    };
    ins.iter().map(cell).chain(channel_cells(block, row)).collect()
}

/// Whether a row of these channels may differ from the one before it. The first of a block may.
pub(crate) fn may_differ<'a>(mut channels: impl Iterator<Item = &'a Channel>, block: &Block, row: usize) -> bool {
    let differs = |column: usize| block.column(column)[row].to_bits() != block.column(column)[row - 1].to_bits();
    row == 0 || channels.any(|channel| channel.columns().any(differs))
}

pub(crate) fn line<'a>(cells: impl IntoIterator<Item = &'a String>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    _ = writer.write_record(cells);
    writer.into_inner().unwrap_or_default()
}

/// A number, or a condition as 1 or 0.
pub(crate) fn number(cell: &str) -> Option<f64> {
    let condition = ["false", "true"].iter().position(|word| word.eq_ignore_ascii_case(cell));
    condition.map(|holds| holds as f64).or_else(|| cell.parse().ok().map(one_nan))
}

/// Reads a log, a row at a time.
pub(crate) struct Reader {
    pub name: String,
    pub names: Vec<String>,
    /// The row that was read last, with its step.
    pub row: csv::StringRecord,
    step: Option<u64>,
    rows: csv::Reader<File>,
}

impl Reader {
    pub(crate) fn open(path: &Path) -> Result<Reader, Failure> {
        let name = path.display().to_string();
        let unread = |error: &dyn std::fmt::Display| Failure::error(format!("{name} could not be read: {error}"));
        if !std::fs::metadata(path).map_err(|error| unread(&error))?.is_file() {
            return Err(unread(&"a log must be a file"));
        }
        let mut rows = csv::ReaderBuilder::new().flexible(true).from_path(path).map_err(|error| unread(&error))?;
        let names = rows.headers().map(|names| names.iter().map(str::to_owned).collect()).unwrap_or_default();
        let reader = Reader { name, names, row: csv::StringRecord::new(), step: None, rows };
        match reader.names.first() {
            Some(first) if first == "t" => Ok(reader),
            _ => Err(reader.wrong("it does not start with the column `t`")),
        }
    }

    pub(crate) fn wrong(&self, what: &str) -> Failure {
        let line = self.row.position().map(|own| format!("on line {}, ", own.line())).unwrap_or_default();
        Failure::error(format!("{} is not a log that can be replayed: {line}{what}", self.name))
            .help("`--replay` takes a file as `gale play --log` has written it")
    }

    /// Reads the next row, and gives its step.
    pub(crate) fn next(&mut self) -> Result<Option<u64>, Failure> {
        if !self.rows.read_record(&mut self.row).map_err(|_| self.wrong("it is not text in UTF-8"))? {
            return Ok(None);
        }
        if self.row.len() != self.names.len() {
            return Err(self.wrong(&format!("the row has {} of {} cells", self.row.len(), self.names.len())));
        }
        let step = self.row[0].parse().ok().filter(|&step| Some(step) > self.step && step < STEP_LIMIT - 1);
        self.step = Some(step.ok_or_else(|| self.wrong("`t` is not a step after the one before"))?);
        Ok(self.step)
    }

    /// The steps that were played.
    pub(crate) fn steps(mut self) -> Result<Range<u64>, Failure> {
        let first = self.next()?.ok_or_else(|| self.wrong("it has no steps"))?;
        while self.next()?.is_some() {}
        Ok(first..self.step.unwrap_or(first) + 1)
    }
}
