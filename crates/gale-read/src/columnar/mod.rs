//! Arrow and Parquet, a column at a time and within the allowance.

mod gathering;

use gale::DataError;
use gale_columnar::read::{Arrow, Error, Holds, Parquet, Table};
use gale_graph::data::Sheet;

use crate::allowance::Allowance;
use gathering::Gathering;

pub(crate) fn arrow(file: &[u8], allowance: &Allowance) -> Result<Sheet, DataError> {
    sheet(&Arrow::open(file).map_err(|error| explained(error, allowance))?, allowance)
}

pub(crate) fn parquet(file: &[u8], allowance: &Allowance) -> Result<Sheet, DataError> {
    sheet(&Parquet::open(file).map_err(|error| explained(error, allowance))?, allowance)
}

fn sheet(table: &dyn Table, allowance: &Allowance) -> Result<Sheet, DataError> {
    let readable = table.headings().iter().filter(|heading| !matches!(heading.holds, Holds::Other(_))).count();
    let (mut kept, mut columns) = (table.rows().saturating_mul(8 * readable as u64), Vec::new());
    allowance.claims(kept)?;
    for (position, heading) in table.headings().iter().enumerate() {
        let mut column = Gathering::new(&heading.holds, allowance, kept);
        table.read(position, &mut column).map_err(|error| explained(error, allowance))?;
        kept = column.kept();
        columns.push(column.into_column(heading.name.clone()));
    }
    Ok(Sheet { columns, ..Sheet::default() })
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
