//! The table of trials, as an events file of BIDS, as CSV or as Parquet.

use std::io::Write;

use gale::{Trial, TrialColumn, Value};
use gale_graph::escape;

use crate::Error;

/// The formats that a table of trials can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrialFormat {
    /// As BIDS has its events: tabs between the cells, and `n/a` for a missing one.
    Tsv,
    /// A missing cell is empty.
    Csv,
    /// It can be read only once it is finished.
    #[cfg(feature = "arrow")]
    Parquet,
}

impl TrialFormat {
    /// The one that an extension names.
    pub fn from_extension(extension: &str) -> Option<TrialFormat> {
        match &extension.to_ascii_lowercase()[..] {
            "tsv" => Some(TrialFormat::Tsv),
            "csv" => Some(TrialFormat::Csv),
            #[cfg(feature = "arrow")]
            "parquet" => Some(TrialFormat::Parquet),
            _ => None,
        }
    }
}

/// Writes a table of trials, some rows at a time.
pub struct TrialWriter {
    format: TrialFormat,
    /// Those of the header, until that is written.
    names: Option<Vec<Option<Value>>>,
    #[cfg(feature = "arrow")]
    parquet: Option<crate::columnar::trials::Parquet>,
}

impl TrialWriter {
    /// A writer for a program's [`trial_columns`](gale::Program::trial_columns).
    pub fn new(format: TrialFormat, columns: &[TrialColumn]) -> Result<TrialWriter, Error> {
        Ok(TrialWriter {
            format,
            names: Some(columns.iter().map(|column| Some(Value::Text(column.name.clone()))).collect()),
            #[cfg(feature = "arrow")]
            parquet: (format == TrialFormat::Parquet)
                .then(|| crate::columnar::trials::Parquet::new(columns))
                .transpose()?,
        })
    }

    /// Writes some rows, after the header if they are the first.
    pub fn write(&mut self, trials: &[Trial], out: &mut dyn Write) -> Result<(), Error> {
        #[cfg(feature = "arrow")]
        if let Some(parquet) = &mut self.parquet {
            return Ok(parquet.write(trials, out)?);
        }
        let (names, mut bytes) = (self.names.take(), Vec::new());
        for cells in names.iter().chain(trials.iter().map(|trial| &trial.cells)) {
            for (position, cell) in cells.iter().enumerate() {
                bytes.extend((position > 0).then_some(if self.format == TrialFormat::Tsv { b'\t' } else { b',' }));
                self.print(cell.as_ref(), &mut bytes);
            }
            bytes.push(b'\n');
        }
        Ok(out.write_all(&bytes)?)
    }

    fn print(&self, cell: Option<&Value>, bytes: &mut Vec<u8>) {
        let is_tsv = self.format == TrialFormat::Tsv;
        match cell {
            None => bytes.extend(if is_tsv { &b"n/a"[..] } else { b"" }),
            Some(Value::Real(number)) => bytes.extend(zmij::Buffer::new().format(*number).as_bytes()),
            Some(Value::Text(text)) => {
                let text = if is_tsv { escape::plain(text) } else { text.into() };
                let is_special = |own: char| own == '"' || own.is_control() || own == ',' && !is_tsv;
                match text.contains(is_special) || escape::could_be_formula(&text) {
                    true => crate::lines::escape::csv(&text, false, bytes),
                    false => bytes.extend(text.as_bytes()),
                }
            }
            Some(other) => bytes.extend(other.to_string().as_bytes()),
        }
    }

    /// Ends the file. Call it once, after the last rows, even if there were none.
    pub fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.write(&[], out)?;
        #[cfg(feature = "arrow")]
        if let Some(parquet) = &mut self.parquet {
            parquet.finish(out)?;
        }
        Ok(())
    }
}
