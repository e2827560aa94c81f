//! Finds the column that a program asks for.

use foldhash::HashMap;
use gale_graph::data::{Cells, DataError, Holds, Sheet, folded};
use gale_syntax::shorten;

use super::resampling::Resampling;
use crate::suggest;

/// The most headings that a message lists.
const LISTED: usize = 12;

pub(crate) fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut quoted: Vec<String> = names.take(LISTED + 1).map(|name| format!("`{}`", shorten(name))).collect();
    quoted.iter_mut().skip(LISTED).for_each(|more| "…".clone_into(more));
    quoted.join(", ")
}

/// What there is to choose from, among the columns that pass a test.
fn choices(sheet: &Sheet, test: impl Fn(Holds) -> bool) -> String {
    match sheet.columns.iter().all(|column| column.name.is_empty()) {
        true => format!("its columns have no names, so give a position from 0 to {}", sheet.columns.len().max(1) - 1),
        false => format!(
            "it has {}",
            listed(sheet.columns.iter().filter(|column| test(column.holds())).map(|column| &column.name[..]))
        ),
    }
}

/// The positions of a sheet's columns, by their [folded] headings.
pub(super) type Headings = HashMap<String, Vec<usize>>;

pub(super) fn headings(sheet: &Sheet) -> Headings {
    let mut all = Headings::default();
    sheet.columns.iter().enumerate().for_each(|(at, column)| all.entry(folded(&column.name)).or_default().push(at));
    all
}

pub(super) fn by_name(sheet: &Sheet, headings: &Headings, name: &str) -> Result<usize, DataError> {
    let wanted = folded(name);
    let alike = headings.get(&wanted).map_or(&[][..], Vec::as_slice);
    let mut found: Vec<usize> = alike.iter().copied().filter(|&at| sheet.columns[at].name == name).collect();
    if found.is_empty() && !wanted.is_empty() {
        found = alike.to_vec();
    }
    match found[..] {
        [only] => Ok(only),
        [first, second, ..] => Err(DataError::new(
            format!("{} has more than one column `{}`", sheet.name, shorten(name)),
            format!("give the position of the one that is meant, such as {first} or {second}"),
        )),
        [] => {
            let guess = match suggest::nearest(name, sheet.columns.iter().map(|column| &column.name[..])) {
                Some(near) => format!("did you mean `{}`?", shorten(near)),
                None if Resampling::named(name).is_some() => {
                    format!("the column comes before `{name}`; {}", choices(sheet, |_| true))
                }
                None => choices(sheet, |_| true),
            };
            Err(DataError::new(format!("{} has no column `{}`", sheet.name, shorten(name)), guess))
        }
    }
}

pub(crate) fn by_position(sheet: &Sheet, position: f64) -> Result<usize, DataError> {
    let count = sheet.columns.len();
    (position.fract() == 0.0 && (0.0..count as f64).contains(&position)).then_some(position as usize).ok_or_else(|| {
        let message = format!("{} has no column at position {}", sheet.name, gale_graph::Value::Real(position));
        DataError::new(message, format!("it has {count}, which are counted from 0"))
    })
}

/// The one that holds numbers, or if none does, the one that holds anything but times.
pub(crate) fn only(sheet: &Sheet) -> Result<usize, DataError> {
    let is_empty = |at: usize| matches!(&sheet.columns[at].cells, Cells::Reals(values) if (**values).as_ref().iter().all(|value| value.is_nan()));
    let all = |test: fn(Holds) -> bool| (0..sheet.columns.len()).filter(move |&at| test(sheet.columns[at].holds()));
    let numbers: Vec<usize> = all(|holds| holds == Holds::Reals).filter(|&at| !is_empty(at)).collect();
    let others: Vec<usize> = all(|holds| holds != Holds::Times).collect();
    match (&numbers[..], &others[..]) {
        ([only], _) | ([], [only]) => Ok(*only),
        _ => {
            let how_many = if numbers.is_empty() { "no column" } else { "more than one column" };
            let choices = choices(sheet, |holds| holds == Holds::Reals || numbers.is_empty());
            let help = format!("say which to read, after the file; {choices}");
            Err(DataError::new(format!("{} has {how_many} of numbers", sheet.name), help))
        }
    }
}
