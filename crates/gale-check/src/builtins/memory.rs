//! The primitives of memory: one step ago, the first step, and statistics of the latest steps.

use gale_graph::STEP_LIMIT;
use gale_graph::window::Statistic::{self, Deviation, Greatest, Least, Mean, Median, Sum};

use super::Body::General;
use super::{Call, Function, row};
use crate::values::{Cause, Scalar, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["prev"], "x, start = 0", "x one step ago, and `start` at step 0; x may name its own series or a later one",
        ["let n = prev(n, 10) + 1; n", "11"], General(previous)).later(),
    row(&["once"], "x", "x at step 0, so that a draw is made only once", ["once($t + 5)", "5"],
        General(once)).later(),
];

#[rustfmt::skip]
pub(super) const WINDOWS: &[Function] = &[
    row(&["moving_sum"], "x, n", "the sum of the last n steps of x, or of those so far, skipping NaN", ["moving_sum(3, 1s)", "3"],
        General(|x| window(x, Sum))).later(),
    row(&["moving_mean"], "x, n", "the mean of the last n steps of x", ["moving_mean(3, 1s)", "3"], General(|x| window(x, Mean))).later(),
    row(&["moving_std"], "x, n", "the population standard deviation of the last n steps of x", ["moving_std(3, 1s)", "0"],
        General(|x| window(x, Deviation))).later(),
    row(&["moving_min"], "x, n", "the least of the last n steps of x", ["moving_min(3, 1s)", "3"], General(|x| window(x, Least))).later(),
    row(&["moving_max"], "x, n", "the greatest of the last n steps of x", ["moving_max(3, 1s)", "3"], General(|x| window(x, Greatest))).later(),
    row(&["moving_median"], "x, n", "the median of the last n steps of x", ["moving_median(3, 1s)", "3"], General(|x| window(x, Median))).later(),
];

fn once<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let value = call.arguments[0].value.plain();
    match call.checker.clock() {
        Some(clock) => call.checker.held(value, clock.elapsed.equals(0.0), call.span),
        None => call.checker.sampled(value, STEP_LIMIT, call.span),
    }
}

fn previous<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let start = call.arguments.get(1).cloned();
    let start = start.unwrap_or_else(|| call.checker.zero_like(&call.arguments[0].value).at(call.span));
    Some(call.checker.previous(&call.arguments[0], start, call.span))
}

fn window<'a>(call: &mut Call<'_, 'a>, statistic: Statistic) -> Option<Value<'a>> {
    let (length, found) = (call.whole_steps(1, 1.0), call.arguments[0].clone());
    let number = call.checker.as_number(&found.value.number().clone().at(found.span));
    if found.value.is_unknown() {
        return None;
    }
    if call.checker.is_never_reached() {
        return Some(found.value);
    }
    let length = call.checker.clock().map_or(length, |clock| length.min(clock.elapsed + 1.0));
    // Its inputs are series of their own, so that an error in one is found without it.
    let [value, length] = [number.term, length]
        .map(|term| call.checker.sampled(&Scalar::real(term, Cause::Function).into(), 1, call.span)?.scalar());
    let result = Scalar::real(call.checker.builder.window(statistic, value?.term, length?.term), Cause::Function);
    // It sees every step, even outside its segment.
    let result =
        call.checker.on_clock(None, |checker| checker.sampled(&result.timed(number.time).into(), 1, call.span))?;
    Some(found.value.unit().into_iter().fold(result, Value::with_unit))
}
