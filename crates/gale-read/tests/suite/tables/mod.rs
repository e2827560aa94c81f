//! Arrow and Parquet as Apache's crates write them, in every type, encoding and codec, whole and damaged.

mod damage;
mod reading;
mod samples;

use gale_graph::calendar::Times;
use gale_graph::data::Cells;
use gale_read::Reading;

/// What a column means, and its rows, with each number as its bits and all NaNs as one.
#[derive(Clone, Debug, PartialEq)]
enum Found {
    Numbers(Vec<u64>),
    Conditions(Vec<u64>),
    Texts(Vec<String>),
    /// The ticks, the nanoseconds in one, and the zone.
    Times(Vec<i64>, i64, Option<String>),
    /// What it holds, which cannot be read.
    Other(String),
}

fn bits(values: impl IntoIterator<Item = f64>) -> Vec<u64> {
    values.into_iter().map(|value| if value.is_nan() { f64::NAN } else { value }.to_bits()).collect()
}

/// Each column's name and rows, or else the error.
fn read_within(file: &[u8], bytes: u64) -> Result<Vec<(String, Found)>, String> {
    let mut reading = Reading::default();
    reading.max_memory = Some(bytes);
    let data = gale_read::read("a", file, &reading).map_err(|error| error.to_string())?;
    let found = |cells: &Cells| match cells {
        Cells::Reals(values) => Found::Numbers(bits((**values).as_ref().iter().copied())),
        Cells::Conditions(values) => Found::Conditions(bits((**values).as_ref().iter().copied())),
        Cells::Texts(rows, texts) => {
            Found::Texts((**rows).as_ref().iter().map(|&position| texts[position as usize].clone()).collect())
        }
        Cells::Times(times) => {
            let Times { ticks, tick_nanoseconds, zone } = &**times;
            Found::Times(ticks.clone(), *tick_nanoseconds, zone.as_ref().map(ToString::to_string))
        }
        Cells::Unreadable(_, error) => {
            let holds = error.message().rsplit(" holds ").next().unwrap();
            Found::Other(holds.trim_end_matches(", which cannot be a series").to_owned())
        }
    };
    let columns = &data.sheet().columns;
    assert!(columns.iter().filter_map(|column| column.rows()).all(|rows| rows == data.rows()));
    Ok(columns.iter().map(|column| (column.name.clone(), found(&column.cells))).collect())
}

fn read(file: &[u8]) -> Vec<(String, Found)> {
    read_within(file, 1 << 30).unwrap()
}
