//! Says how an input was understood, for `gale check`.

use gale_graph::calendar::{Calendar, Stride, decimals_of};
use gale_graph::data::{Cells, Sheet};

use super::placing::{Grid, in_words};
use super::resampling::Fit;
use super::timing::called;

/// The most columns that are described.
const LISTED: usize = 20;

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// A line for the file, one for its times if its rows are steps, and one for each other column.
pub(crate) fn account(sheet: &Sheet, grid: Option<&Grid>) -> Vec<String> {
    let shape = if sheet.layout.is_empty() { counted(sheet.columns.len(), "column") } else { sheet.layout.clone() };
    let mut lines = vec![format!("{}: {} of {shape}", sheet.name, counted(sheet.rows(), "row"))];
    let axis = sheet.columns.iter().position(|column| sheet.axis().is_some_and(|axis| std::ptr::eq(axis, column)));
    let axis = axis.filter(|_| grid.is_some());
    lines.extend(grid.map(|grid| timing(sheet, axis, grid)));
    let others = || (0..sheet.columns.len()).filter(|&position| Some(position) != axis);
    lines
        .extend(others().take(LISTED).map(|at| format!("  {}: {}", called(sheet, at), held(&sheet.columns[at].cells))));
    lines.extend(others().nth(LISTED).map(|_| format!("  and {} more", others().count() - LISTED)));
    lines
}

fn timing(sheet: &Sheet, axis: Option<usize>, grid: &Grid) -> String {
    let step = in_words(grid.stride);
    match (axis, sheet.rate) {
        (Some(axis), _) => {
            let times = grid.calendar.as_ref().and_then(|calendar| range(sheet, calendar));
            let times = times.unwrap_or_else(|| "which cannot be read".to_owned());
            format!("  time: {}, {times}; a step is {step}{}", called(sheet, axis), fit(sheet, grid))
        }
        (None, _) if let Some((column, _)) = sheet.elapsed => {
            format!("  time: {}, from its least; a step is {step}{}", called(sheet, column), fit(sheet, grid))
        }
        (None, Some(rate)) => format!("  time: {rate} rows a second; a step is {step}"),
        (None, None) if grid.stride == Stride::Rows => "  time: no column, and each row is one step".to_owned(),
        (None, None) => format!("  time: no column, so each row is one step of {step}"),
    }
}

fn range(sheet: &Sheet, calendar: &Calendar) -> Option<String> {
    let times = sheet.times()?;
    let mut instants = times.instants(calendar.start().zone()).flatten();
    let first = instants.next()?;
    let ends = instants.fold([first; 2], |[least, greatest], own| [least.min(own), greatest.max(own)]);
    let [from, to] = ends.map(|instant| {
        let mut bytes = Vec::new();
        calendar.print(instant, decimals_of(instant), &mut bytes);
        String::from_utf8_lossy(&bytes).into_owned()
    });
    Some(format!("from {from} to {to}{}", if times.are_falling() { ", newest first" } else { "" }))
}

/// How well the rows fill the steps.
fn fit(sheet: &Sheet, grid: &Grid) -> String {
    match grid.positions(sheet, Fit::Exact).map(|positions| positions.empty_steps()) {
        Ok(Some(0)) | Err(_) => String::new(),
        Ok(Some(count)) => format!(", with no row at {}", counted(count, "step")),
        Ok(None) => ", and not every row has one of its own".to_owned(),
    }
}

fn held(cells: &Cells) -> String {
    let (what, missing) = match cells {
        Cells::Reals(values) => {
            let known = || (**values).as_ref().iter().copied().filter(|value| !value.is_nan());
            let range = known().reduce(f64::min).zip(known().reduce(f64::max));
            let shown = |value: f64| gale_graph::Value::Real(value);
            let range = range.map(|(least, greatest)| format!(" from {} to {}", shown(least), shown(greatest)));
            (format!("numbers{}", range.unwrap_or_default()), (**values).as_ref().len() - known().count())
        }
        Cells::Conditions(values) => {
            ("conditions".to_owned(), (**values).as_ref().iter().filter(|value| value.is_nan()).count())
        }
        Cells::Texts(rows, texts) => {
            (counted(texts.len() - 1, "distinct text"), (**rows).as_ref().iter().filter(|&&row| row == 0.0).count())
        }
        Cells::Times(times) => (
            "times".to_owned(),
            times.ticks.iter().filter(|&&ticks| ticks == gale_graph::calendar::Times::NONE).count(),
        ),
        Cells::Unreadable(_, error) => return format!("cannot be read: {error}"),
    };
    format!("{what}, {missing} missing")
}
