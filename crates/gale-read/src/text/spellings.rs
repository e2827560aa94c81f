//! Finds the times of a table that has none among its texts: dates that were stored as text, and those in rarer spellings.
//!
//! Only texts that rise or fall throughout become times. Others may well be labels, and draw a warning when they are used.

use std::sync::Arc;

use gale_graph::calendar::{Times, is_time_heading};
use gale_graph::data::{Cells, Column, Holds};

use super::dates::Dates;
use crate::DateOrder;

/// The hours ahead of UTC. Those that stand for several zones, such as `CST` and `IST`, are left out.
#[rustfmt::skip]
const ZONES: [(&str, i8); 18] = [
    ("EST", -5), ("EDT", -4), ("CDT", -5), ("MST", -7), ("MDT", -6), ("PST", -8), ("PDT", -7), ("WET", 0), ("WEST", 1),
    ("CET", 1), ("CEST", 2), ("MEZ", 1), ("MESZ", 2), ("EET", 2), ("EEST", 3), ("JST", 9), ("AEST", 10), ("AEDT", 11),
];

pub(crate) fn find_times(columns: &mut [Column], order: Option<DateOrder>) {
    if columns.iter().any(|column| column.holds() == Holds::Times) {
        return;
    }
    let (mut all, others): (Vec<_>, Vec<_>) = columns.iter_mut().partition(|column| is_time_heading(&column.name));
    all.extend(others);
    if let Some((times, column)) = all.into_iter().find_map(|column| Some((in_order(&column.cells, order)?, column))) {
        column.cells = Cells::Times(Arc::new(times));
    }
}

fn in_order(cells: &Cells, order: Option<DateOrder>) -> Option<Times> {
    let Cells::Texts(positions, texts) = cells else { return None };
    let times = as_times((**positions).as_ref(), texts, order).ok()?;
    let ticks = &times.ticks;
    (ticks.len() > 1 && (ticks.is_sorted_by(|a, b| a < b) || ticks.is_sorted_by(|a, b| a > b))).then_some(times)
}

/// The time of each row of a column of texts, or else the first row that has none, with the cause and the cure.
pub(crate) fn as_times(
    positions: &[f64],
    texts: &[String],
    order: Option<DateOrder>,
) -> Result<Times, (usize, [&'static str; 2])> {
    let mut dates = Dates::new(order);
    for (row, &position) in positions.iter().enumerate() {
        let text = texts[position as usize].trim();
        dates.push(respelled(text).as_deref().unwrap_or(text).as_bytes(), row as u64).map_err(|words| (row, words))?;
        if dates.times.ticks.last() == Some(&Times::NONE) {
            return Err((row, ["is missing", "every row needs a time; give it one, or remove it"]));
        }
    }
    match dates.doubt {
        Some((row, _)) => {
            Err((row as usize, ["could have its day or its month first", "say `--dates dmy` or `--dates mdy`"]))
        }
        None => Ok(dates.times),
    }
}

/// The same time in a spelling that [`Dates`] reads, if it has one of the rarer ones.
fn respelled(text: &str) -> Option<String> {
    if !text.is_ascii() {
        return None;
    }
    let pattern: String = text.chars().map(|letter| if letter.is_ascii_digit() { '0' } else { letter }).collect();
    let quarter = |year: &str, digit: &str| Some(format!("{year}-{:02}", digit.parse::<i32>().ok()? * 3 - 2));
    let date = || format!("{}-{}-{}T{}:{}", &text[..4], &text[4..6], &text[6..8], &text[9..11], &text[11..13]);
    match &pattern[..] {
        "0000Q0" | "0000-Q0" | "0000 Q0" => quarter(&text[..4], &text[text.len() - 1..]),
        "Q0 0000" | "Q0-0000" | "Q0/0000" => quarter(&text[3..], &text[1..2]),
        "0000M00" => Some(text.replace('M', "-")),
        "0000-00-00T00" => Some(format!("{text}:00")),
        "00000000:0000" | "00000000T0000" => Some(date()),
        "00000000T000000" | "00000000T000000Z" | "00000000_000000" => Some(format!("{}:{}", date(), &text[13..])),
        _ => {
            let (time, zone) = text.rsplit_once(' ')?;
            // Go writes the offset, and then the zone's letters.
            if pattern[..time.len()].ends_with(" +0000") || pattern[..time.len()].ends_with(" -0000") {
                return Some(time.to_owned());
            }
            ZONES.iter().find(|known| known.0 == zone).map(|(_, hours)| format!("{time}{hours:+03}"))
        }
    }
}
