//! Long lists of constant weights, and constant covariances. The library has the same methods for any others.

use gale_syntax::ast::Arithmetic;

use super::Call;
use crate::values::{Cause, List, Scalar, Sort, Value};

/// Up to this many, comparing a draw with each weight is quicker than searching for it.
const FEW: usize = 32;

/// Up to this many rows, the library could factor a matrix too, and a seed must give the same draws either way.
const IN_ORDER: usize = 80;

/// The numbers in a list, if they are all constants with no unit.
fn constants(value: &Value) -> Option<Vec<f64>> {
    let Value::List(list) = value.plain() else { return None };
    let constant = |item: &Value| match item.plain() {
        Value::Scalar(own) if matches!(own.sort, Sort::Flag | Sort::Integer | Sort::Real) && own.time.power == 0 => {
            own.term.known
        }
        _ => None,
    };
    list.items.iter().map(constant).collect()
}

/// The running totals of the first argument, if that is many constants.
fn totals(call: &mut Call) -> Option<Vec<f64>> {
    let weights =
        constants(&call.arguments[0].value).filter(|own| own.len() > FEW && !call.checker.options.is_exact)?;
    call.checker.work += weights.len() / 16;
    Some(
        weights
            .into_iter()
            .scan(0.0, |total, weight| {
                *total += weight;
                Some(*total)
            })
            .collect(),
    )
}

fn by_items<'a>(call: &mut Call<'_, 'a>, name: &str) -> Option<Value<'a>> {
    Some(call.checker.call_builtin(super::named(name), call.arguments.clone(), call.span))
}

pub(super) fn total<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let Some(total) = totals(call).and_then(|mut totals| totals.pop()) else { return by_items(call, "total_by_items") };
    Some(Scalar::literal(call.checker.builder.constant(total)).into())
}

pub(super) fn is_weights<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let Some(total) = totals(call).and_then(|mut totals| totals.pop()) else {
        return by_items(call, "is_weights_by_items");
    };
    let holds =
        constants(&call.arguments[0].value)?.iter().all(|&weight| weight >= 0.0) && 0.0 < total && total.is_finite();
    Some(Scalar::condition(call.checker.builder.constant(holds.into())).into())
}

pub(super) fn position<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let Some(totals) = totals(call) else { return by_items(call, "position_by_items") };
    let (&total, before) = totals.split_last()?;
    Some(Scalar::integer(call.checker.builder.count_up_to(call.number(1).term * total, before)).into())
}

pub(super) fn correlated<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let rows = if let Value::List(rows) = call.arguments[0].value.plain() { &rows.items[..] } else { &[] };
    let matrix: Option<Vec<_>> = rows.iter().map(|row| constants(row).filter(|own| own.len() == rows.len())).collect();
    let Some(matrix) = matrix.filter(|matrix| !matrix.is_empty()) else { return by_items(call, "correlated_by_items") };
    let (builder, span, size) = (call.checker.builder, call.span, matrix.len());
    call.checker.afford(size.pow(3) / 2000, span).then_some(())?;
    // Taking the rows in order fails where they are nearly alike, as those of a smooth kernel are.
    let columns = (size <= IN_ORDER).then(|| factor(&matrix, false)).flatten().or_else(|| factor(&matrix, true));
    let number = |value: f64| Value::from(Scalar::real(builder.constant(value), Cause::Function)).at(span);
    let mut noise = vec![number(0.0); size];
    for column in columns.iter().flatten() {
        let draw = call.checker.call_builtin(super::named("normR"), vec![number(0.0), number(1.0)], span).at(span);
        for (so_far, &share) in noise.iter_mut().zip(column).filter(|(_, share)| **share != 0.0) {
            let part = call.checker.operate_at(span, Arithmetic::Multiply, &number(share), &draw).at(span);
            so_far.value = call.checker.operate_at(span, Arithmetic::Add, so_far, &part);
        }
    }
    let noise = Value::List(List::new(noise.into_iter().map(|own| own.value).collect()));
    Some(Value::List(List::new(vec![noise, Scalar::condition(builder.constant(columns.is_some().into())).into()])))
}

/// The columns of Cholesky's method, if they explain the matrix. With `pivots`, the row with the most left goes next.
fn factor(matrix: &[Vec<f64>], pivots: bool) -> Option<Vec<Vec<f64>>> {
    let (mut rest, mut are_done, places) = (matrix.to_vec(), vec![false; matrix.len()], 0..matrix.len());
    let columns = places.clone().map(|turn| {
        let left = |k: usize| if matrix[k][k] > 0.0 { rest[k][k] / matrix[k][k] } else { 0.0 };
        let k = places.clone().filter(|_| pivots).max_by(|&a, &b| left(a).total_cmp(&left(b))).unwrap_or(turn);
        let (is_left, root) = (rest[k][k] > 1e-12 * matrix[k][k], rest[k][k].sqrt());
        // What rounding has left in the rows that are done would double the operations.
        let share = |(item, &is_done): (&f64, &bool)| if is_left && !is_done { item / root } else { 0.0 };
        let column: Vec<f64> = rest[k].iter().zip(&are_done).map(share).collect();
        are_done[k] = pivots;
        for (row, item) in rest.iter_mut().zip(&column).filter(|(_, item)| **item != 0.0) {
            row.iter_mut().zip(&column).for_each(|(own, other)| *own -= item * other);
        }
        column
    });
    let columns = columns.collect();
    let is_explained = |j: usize, k: usize| rest[j][k].abs() <= 1e-6 * (matrix[j][j] * matrix[k][k]).sqrt();
    places.clone().all(|j| places.clone().all(|k| is_explained(j, k))).then_some(columns)
}
