//! Reading data, and mending its gaps.

use super::Body::General;
use super::{Call, Function, row};
use crate::inputs::{ColumnId, Resampling, columns};
use crate::values::{Scalar, Sort, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["read"], "file, column = the only one, resampling = none",
        "a column of a file, by name or position; resampling is \"hold\", \"linear\", \"sum\", \"mean\", \"min\", \"max\", \"first\", \"last\" or \"count\"",
        ["read(\"docs/examples/weather.csv\", \"temperature\")", "14.3"], General(read)).later(),
    row(&["column"], "file, name", "a column of a file as a constant list, which sets no start, step or end",
        ["column(\"docs/examples/weather.csv\", \"temperature\")[0]", "14.3"], General(column)).later(),
    row(&["fill"], "x, value", "x, or the value where x is missing", ["fill(missing, -1)", "-1"], General(fill)).later(),
];

fn read<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    // A file that nothing needs, such as a parameter's default, need not exist.
    if call.checker.context.is_trial || call.checker.is_never_reached() {
        return None;
    }
    let path = call.fixed_text(0)?;
    let resampling = match (call.arguments.len() > 2).then(|| call.fixed_text(2)) {
        None => Resampling::None,
        Some(method) => {
            let method = method?;
            let [others @ .., last] = Resampling::NAMED.map(|known| format!("\"{}\"", known.0));
            let Some(resampling) = Resampling::named(&method) else {
                let found = format!("this is \"{}\"", gale_syntax::shorten(&method));
                call.complain(2, &format!("be {} or {last}", others.join(", ")), found);
                return None;
            };
            resampling
        }
    };
    let (column, is_named) = chosen_column(call, &path, true)?;
    call.checker.input((column, is_named), resampling, call.time(), call.span)
}

fn column<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    if call.checker.context.is_trial || call.checker.is_never_reached() {
        return None;
    }
    let path = call.fixed_text(0)?;
    let (column, is_named) = chosen_column(call, &path, false)?;
    Some(call.checker.column_as_list(column, is_named, call.span))
}

/// The column that the second argument picks from a file, and whether it does so by name.
fn chosen_column(call: &mut Call, path: &str, sets_pace: bool) -> Option<(ColumnId, bool)> {
    let (asker, at) = (call.checker.globals.source_name(call.checker.scope), call.arguments[0].span);
    let opened = call.checker.inputs.open(call.checker.options, asker, path, sets_pace);
    let number = opened.map_err(|error| call.checker.report_unreadable(&error, at)).ok()?;
    let sheet = call.checker.inputs.sheets[number].clone();
    let (column, at, is_named) = match call.arguments.get(1).map(|found| (found.value.scalar(), found.span)) {
        None => (columns::only(&sheet), at, false),
        Some((Some(Scalar { sort: Sort::Integer | Sort::Real, term, .. }), at)) if let Some(position) = term.known => {
            (columns::by_position(&sheet, position), at, false)
        }
        Some((_, at)) => {
            let name = call.fixed_text(1)?;
            (call.checker.inputs.by_name(number, &name), at, true)
        }
    };
    let column = column.map_err(|error| call.checker.report_unreadable(&error, at)).ok()?;
    Some(((number, column), is_named))
}

fn fill<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let found = call.arguments[0].clone();
    let is_there = match found.value.number() {
        Value::Scalar(Scalar { sort: Sort::Text, term, .. }) => term.differs(0.0),
        other => {
            let number = call.checker.as_complex(&other.clone().at(found.span));
            number.equals(number)
        }
    };
    Some(call.checker.first_of(&[is_there], call.arguments.clone(), "one `fill`"))
}
