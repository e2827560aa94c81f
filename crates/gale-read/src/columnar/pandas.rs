//! What pandas notes about a frame that it saves: which column is its index, and which count periods.

use std::collections::HashMap;
use std::sync::Arc;

use gale::DataError;
use gale_graph::calendar::{DAY, Times};
use gale_graph::data::{Cells, Column, Holds, Sheet};
use gale_syntax::shorten;
use serde_json::Value;

use super::tally::Tally;
use crate::periods::Period;

/// The key under which both formats keep the note.
pub(super) const KEY: &str = "pandas";

pub(super) fn sheet(mut columns: Vec<Column>, note: Option<&str>, tally: &Tally) -> Result<Sheet, DataError> {
    let note = note.unwrap_or_default();
    tally.reads_schema(note.as_bytes())?;
    let note: Value = serde_json::from_str(note).unwrap_or_default();
    let listed = |key: &str| note[key].as_array().into_iter().flatten();
    let frequencies: HashMap<&str, &str> = listed("columns")
        .filter_map(|own| {
            Some((own["field_name"].as_str()?, own["numpy_type"].as_str()?.strip_prefix("period[")?.strip_suffix(']')?))
        })
        .collect();
    let indices: Vec<&str> = listed("index_columns").filter_map(Value::as_str).take(32).collect();
    let has_times = columns.iter().any(|column| column.holds() == Holds::Times);
    for column in columns.iter_mut().filter(|column| !has_times || indices.contains(&&column.name[..])) {
        let (Some(frequency), Cells::Reals(counts)) = (frequencies.get(&column.name[..]), &column.cells) else {
            continue;
        };
        column.cells = match starts(frequency, (**counts).as_ref()) {
            Some(times) => Cells::Times(Arc::new(times)),
            None => {
                let (name, frequency) = (shorten(&column.name), shorten(frequency));
                let message =
                    format!("in {}, `{name}` holds periods of `{frequency}`, which cannot be read", tally.name);
                Cells::Unreadable(Holds::Times, DataError::new(message, "save their starts, with `to_timestamp()`"))
            }
        };
    }
    let index = columns.iter().position(|column| column.holds() == Holds::Times && indices.contains(&&column.name[..]));
    let axis = index.map(|index| Some(index).into()).unwrap_or_default();
    Ok(Sheet { columns, has_index: index.is_some(), axis, ..Sheet::default() })
}

/// The time at which each period begins. A multiple, as in `15min`, is counted in its unit.
fn starts(frequency: &str, counts: &[f64]) -> Option<Times> {
    let frequency = frequency.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let (unit, end) = frequency.split_once('-').unwrap_or((frequency, ""));
    let place = |names: &str| names.split(' ').position(|name| name == end).map(|place| place as i64);
    let months_early = || Some(place("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC")? - 11);
    // A period begins at `factor * count + offset` of the simpler one.
    let (period, factor, offset) = match unit {
        "Y" | "A" => (Period::Months(1), 12, months_early()?),
        "Q" => (Period::Months(1), 3, months_early()?),
        "W" => (Period::Nanoseconds(DAY), 7, place("SUN MON TUE WED THU FRI SAT")? - 10),
        "min" | "T" => (Period::of_numpy("m")?, 1, 0),
        "H" | "S" => (Period::of_numpy(&unit.to_lowercase())?, 1, 0),
        "M" | "D" | "h" | "s" | "ms" | "us" => (Period::of_numpy(unit)?, 1, 0),
        _ => return None,
    };
    let count =
        |&count: &f64| if count.abs() < (1u64 << 53) as f64 { factor * count as i64 + offset } else { Times::NONE };
    Some(period.times(counts.iter().map(count)))
}
