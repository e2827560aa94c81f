//! Arrow and Parquet, a column at a time and within the allowance.

mod gathering;

use std::cell::Cell;

use gale::DataError;
use gale_columnar::read::{Arrow, Error, Holds, Limits, Parquet, Table};
use gale_graph::data::{Column, Sheet};

use crate::allowance::Allowance;
use gathering::Gathering;

/// The allowance, and what the file has unpacked to so far.
struct Tally<'a> {
    allowance: &'a Allowance<'a>,
    unpacked: Cell<u64>,
}

impl Limits for Tally<'_> {
    fn holds(&self, bytes: u64) -> Result<(), Error> {
        self.allowance.holds(bytes).map_err(refused)
    }

    fn unpacks(&self, bytes: u64) -> Result<(), Error> {
        self.unpacked.update(|before| before.saturating_add(bytes));
        self.allowance.unpacks_to(self.unpacked.get()).map_err(refused)
    }
}

pub(crate) fn arrow(file: &[u8], allowance: &Allowance) -> Result<Sheet, DataError> {
    sheet(allowance, |tally| columns(&Arrow::open(file, tally)?, tally))
}

pub(crate) fn parquet(file: &[u8], allowance: &Allowance) -> Result<Sheet, DataError> {
    sheet(allowance, |tally| columns(&Parquet::open(file, tally)?, tally))
}

fn sheet(allowance: &Allowance, read: impl Fn(&Tally) -> Result<Vec<Column>, Error>) -> Result<Sheet, DataError> {
    let columns = read(&Tally { allowance, unpacked: Cell::new(0) }).map_err(|error| explained(error, allowance))?;
    Ok(Sheet { columns, ..Sheet::default() })
}

fn columns(table: &dyn Table, tally: &Tally) -> Result<Vec<Column>, Error> {
    let readable = table.headings().iter().filter(|heading| !matches!(heading.holds, Holds::Other(_))).count();
    let (mut kept, mut columns) = (table.rows().saturating_mul(8 * readable as u64), Vec::new());
    tally.allowance.holds(kept).and_then(|()| tally.allowance.unpacks_to(kept)).map_err(refused)?;
    for (position, heading) in table.headings().iter().enumerate() {
        let mut column = Gathering::new(&heading.holds, tally, kept);
        table.read(position, &mut |cells| column.take(cells))?;
        kept = column.kept();
        columns.push(column.into_column(heading.name.clone(), tally.allowance.name));
    }
    Ok(columns)
}

fn refused(refusal: DataError) -> Error {
    Error::Refused(refusal.into())
}

fn explained(error: Error, allowance: &Allowance) -> DataError {
    match error {
        Error::Damaged(cause) => allowance.damaged(cause),
        Error::Unsupported(fact) => DataError::new(
            format!("{} {fact}", allowance.name),
            "save it again with the usual settings, and with Snappy, Zstandard, gzip or LZ4",
        ),
        Error::Refused(cause) => cause.downcast().map_or_else(|cause| allowance.damaged(cause), |own| *own),
    }
}
