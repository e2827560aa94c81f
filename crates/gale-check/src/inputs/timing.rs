//! Warnings about a column that seems to say when each row is, but does not place the rows.

use gale_graph::calendar::{is_time_heading, looks_like_time};
use gale_graph::data::{Cells, Column, DataError, Holds, Sheet};
use gale_syntax::shorten;

/// The texts of a column that are looked at.
const SAMPLE: usize = 64;
const OR_NOT: &str = "or say `--time none` if that is meant";

pub(super) fn caution(sheet: &Sheet) -> Option<DataError> {
    match sheet.axis() {
        Some(axis) => other_axis(sheet, axis),
        None if sheet.rate.is_some() || sheet.has_index => None,
        None => like_times(sheet).or_else(|| sheet.columns.iter().find_map(|column| uneven_numbers(sheet, column))),
    }
}

/// As in `` `level` ``, or `column 2`.
pub(super) fn called(sheet: &Sheet, position: usize) -> String {
    match &sheet.columns[position].name[..] {
        "" => format!("column {position}"),
        name => format!("`{}`", shorten(name)),
    }
}

fn other_axis(sheet: &Sheet, axis: &Column) -> Option<DataError> {
    let is_rival = |column: &&Column| column.holds() == Holds::Times && is_time_heading(&column.name);
    let is_plain = axis.name.is_empty() || is_time_heading(&axis.name) || sheet.has_index;
    let rival = sheet.columns.iter().find(is_rival).filter(|_| !is_plain)?;
    let [own, other] = [axis, rival].map(|own| shorten(&own.name));
    let message = format!("the rows of {} are placed by `{own}`, and not by `{other}`", sheet.name);
    Some(DataError::new(message, format!("say which is meant, as in `{}`", option(sheet, rival, ""))))
}

/// `--time` for a column, as any shell takes it, with a unit after a colon.
fn option(sheet: &Sheet, column: &Column, unit: &str) -> String {
    let position = sheet.columns.iter().position(|own| std::ptr::eq(own, column)).unwrap_or(0);
    format!("--time {}{unit}", sheet.handle(position))
}

/// Spreadsheets count days from 1900, so these run from 1970 to 2099.
fn are_serial_days(heading: &str, values: &[f64]) -> bool {
    ["date", "day", "datum", "datetime"].iter().any(|known| known.eq_ignore_ascii_case(heading))
        && !values.is_empty()
        && values.iter().all(|value| (25_569.0..73_051.0).contains(value))
}

fn like_times(sheet: &Sheet) -> Option<DataError> {
    sheet.columns.iter().enumerate().find_map(|(position, column)| {
        let seen = match &column.cells {
            Cells::Texts(_, texts) => {
                let times: Vec<&String> = texts[1..].iter().take(SAMPLE).filter(|text| looks_like_time(text)).collect();
                let first = times.first().filter(|_| 2 * times.len() >= (texts.len() - 1).min(SAMPLE))?;
                format!("has times such as `{}`, but is read as text", shorten(first))
            }
            Cells::Reals(values) if are_serial_days(&column.name, (**values).as_ref()) => {
                "seems to count days as a spreadsheet does, but is read as numbers".to_owned()
            }
            Cells::Unreadable(Holds::Texts, _) if is_time_heading(&column.name) => "cannot be read as times".to_owned(),
            _ => return None,
        };
        let message = format!("in {}, {} {seen}, so each row is one step", sheet.name, called(sheet, position));
        let cure = match column.holds() {
            Holds::Reals => format!("say `{}`", option(sheet, column, ":excel")),
            _ => format!("write them as in 2024-01-31 09:30:00, and say `{}`", option(sheet, column, "")),
        };
        Some(DataError::new(message, format!("to place rows by their times, {cure}; {OR_NOT}")))
    })
}

/// The distances between the rows of a column of numbers that is headed as times.
fn gaps(column: &Column) -> Option<impl Iterator<Item = f64> + Clone> {
    let Cells::Reals(values) = &column.cells else { return None };
    is_time_heading(&column.name).then(|| (**values).as_ref().windows(2).map(|pair| pair[1] - pair[0]))
}

/// The first gap that is far from the first one that is above 0.
fn first_uneven(mut gaps: impl Iterator<Item = f64> + Clone) -> Option<usize> {
    let usual = gaps.clone().find(|&gap| gap > 0.0)?;
    gaps.position(|gap| !(0.6..1.6).contains(&(gap / usual)))
}

fn uneven_numbers(sheet: &Sheet, column: &Column) -> Option<DataError> {
    let (gaps, name) = (gaps(column)?, shorten(&column.name));
    // `T` may be a temperature, and a year repeats beside its months.
    let may_repeat =
        !["year", "jahr", "month", "day", "epoch"].iter().any(|known| known.eq_ignore_ascii_case(&column.name));
    let all = |test: fn(f64) -> bool| gaps.clone().all(|gap| test(gap) || gap == 0.0 && may_repeat);
    let what = if all(|gap| gap > 0.0) {
        format!("is uneven in {}", sheet.place(1 + first_uneven(gaps)?))
    } else if all(|gap| gap < 0.0) && column.name != "T" {
        format!("falls from row to row in {}", sheet.name)
    } else {
        return None;
    };
    let is_unix =
        matches!(&column.cells, Cells::Reals(values) if (**values).as_ref().first().is_some_and(|&first| first > 1e8));
    let example = option(sheet, column, if is_unix { ":unix-s" } else { ":s" });
    let help = format!("to place rows by their times, say what it counts, as in `{example}`; {OR_NOT}");
    Some(DataError::new(format!("`{name}` {what}, but it holds numbers and not dates, so each row is one step"), help))
}

/// For a program with durations, whose step is the default of 1 ms.
pub(super) fn unheeded_step(sheet: &Sheet) -> Option<DataError> {
    sheet.columns.iter().filter(|_| sheet.axis().is_none() && sheet.rate.is_none()).find_map(|column| {
        let gaps = gaps(column)?;
        if !gaps.clone().all(|gap| gap > 0.0) || first_uneven(gaps.clone()).is_some() {
            return None;
        }
        let mean = gaps.clone().sum::<f64>() / gaps.count() as f64;
        let gap: f64 = format!("{mean:.5e}").parse().ok().filter(|gap: &f64| gap.is_finite())?;
        let heading = column.name.to_lowercase();
        let unit = heading.split(|letter: char| !letter.is_alphanumeric()).find_map(|word| match word {
            "ms" | "millis" => Some("ms"),
            "us" | "µs" => Some("us"),
            "ns" => Some("ns"),
            "min" => Some("min"),
            "h" | "hr" | "hours" => Some("h"),
            "d" | "day" | "days" | "date" => Some("d"),
            "month" => Some("mo"),
            "year" | "jahr" => Some("y"),
            _ => None,
        });
        // Gale's own column `t` counts steps.
        let counts_steps = gap == 1.0 && (unit == Some("ms") || column.name == "t");
        let message = format!(
            "in {}, `{}` holds numbers and not dates, so a step is still 1 ms, and durations are counted in those",
            sheet.name,
            shorten(&column.name)
        );
        let shown = unit.unwrap_or("s");
        let or_time =
            (!matches!(shown, "mo" | "y")).then(|| format!(", or `{}`", option(sheet, column, &format!(":{shown}"))));
        let help =
            format!("say how far apart the rows are, as in `--step {gap}{shown}`{}", or_time.unwrap_or_default());
        (!counts_steps && (gap, unit) != (0.001, None)).then(|| DataError::new(message, help))
    })
}
