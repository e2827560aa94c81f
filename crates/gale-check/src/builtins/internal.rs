//! What only the library can call.

use gale_graph::Value as Shown;
use gale_math::special::ERFC;

use super::Body::General;
use super::{Call, Function, row};
use crate::values::{Cause, Scalar, Sort, Time, Value};

const fn internal(
    names: &'static [&'static str],
    parameters: &'static str,
    build: for<'a> fn(&mut Call<'_, 'a>) -> Option<Value<'a>>,
) -> Function {
    row(names, parameters, "", ["", ""], General(build)).later()
}

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    // x, or NaN where the condition fails. If that is known before running, the user's argument is refused.
    internal(&["valid"], "x, holds, rule", valid),
    // The same test of x, which gives 0 or NaN to be added to a result.
    internal(&["insist"], "x, holds, rule", |x| {
        valid(x)?;
        Some(Scalar::integer(x.checker.as_condition(&x.arguments[1]).choose(-0.0, f64::NAN)).into())
    }),
    // An argument, if it is a list.
    internal(&["listed"], "list", |x| x.list(0).map(Value::List)),
    // Whether a number is known before running.
    internal(&["is_constant"], "x", |x| {
        let is_known = x.number(0).term.known.is_some();
        Some(Scalar::condition(x.checker.builder.constant(is_known.into())).into())
    }),
    // A number with no unit, where time turns into steps.
    internal(&["plain"], "x", |x| Some(x.number(0).timed(Time::PLAIN).into())),
    // f(x), if f is a function that gives a list just where x is one.
    internal(&["slope"], "f, x", slope),
    // The start, with a warning if dt is a time that does not suit f.
    internal(&["check_rate"], "f, start, dt", check_rate),
    // x, which makes the run warn where it runs away.
    internal(&["unless_diverged"], "x, last, start", |x| {
        Some(x.checker.unless_diverged([0, 1, 2].map(|position| &x.arguments[position].value), x.span))
    }),
    // Whether a number can change from one step to the next, other than with a segment.
    internal(&["varies"], "x", |x| {
        let term = x.number(0).term;
        let varies = term.known.is_none() && !x.checker.is_steady(term);
        Some(Scalar::condition(x.checker.builder.constant(varies.into())).into())
    }),
    // These give what the library's `…_by_items` would, and work on constants without writing out a node for each step.
    internal(&["total"], "weights", super::weights::total),
    internal(&["is_weights"], "weights", super::weights::is_weights),
    internal(&["position"], "weights, u", super::weights::position),
    internal(&["correlated"], "matrix", super::weights::correlated),
    // A bound, in the unit of another number if it is a plain infinity.
    internal(&["open_like"], "bound, other", |x| {
        let bound = x.arguments[0].value.clone();
        let is_open = bound.unit().is_none() && bound.scalar().and_then(|bound| bound.term.known).is_some_and(f64::is_infinite);
        Some(x.arguments[1].value.unit().filter(|_| is_open).into_iter().fold(bound, Value::with_unit))
    }),
    internal(&["zero_like"], "x", |x| Some(x.checker.zero_like(&x.arguments[0].value))),
    // A duration or a frequency, as a plain number of steps or of cycles in a step.
    internal(&["steps"], "duration", |x| Some(x.checker.period(&x.arguments[0]).timed(Time::PLAIN).into())),
    internal(&["cycles"], "f", |x| Some(Scalar::real(x.cycles(0), Cause::Function).into())),
    internal(&["whole_steps"], "n", |x| Some(Scalar::integer(x.whole_steps(0, 0.0)).into())),
    // x as a series of its own, so that the memories after it share its work rather than copy it.
    internal(&["shared"], "x", |x| x.checker.sampled(x.arguments[0].value.plain(), 1, x.span)),
    // x at another step, even if it is a list.
    internal(&["past"], "x, step", past),
    internal(&["letters"], "words", |x| x.checker.length(&x.arguments[0].value).map(|length| x.checker.counted(length))),
    // The code point at a position within a text.
    internal(&["letter"], "words, position", |x| {
        let position = x.number(1).term;
        Some(Scalar::integer(x.checker.letter(&x.arguments[0].value, position)).into())
    }),
    // Whether the font has ink at one of a letter's 64 dots.
    internal(&["ink"], "letter, dot", super::drawing::ink),
    // 1 - erf(x), which keeps its digits where that is tiny.
    internal(&["erfc"], "x", |x| Some(Scalar::real(x.number(0).term.apply(&ERFC), Cause::Function).into())),
    // f of a list of numbers, or the list of f of each row of a matrix.
    internal(&["by_rows"], "list, f", by_rows),
    // Passes a state through `f(state, item)` for each item. It is written out, so each call can have a memory.
    internal(&["fold"], "list, start, f", fold),
];

fn valid<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (holds, value) = (call.checker.as_condition(&call.arguments[1]), call.arguments[0].value.clone());
    if holds.known == Some(0.0) && !call.checker.is_never_reached() {
        let shown = value
            .scalar()
            .filter(|number| number.time.power == 0 && number.sort != Sort::Text)
            .and_then(|number| number.term.known);
        call.complain(
            0,
            &call.text(2)?,
            shown.map_or("it does not hold here".to_owned(), |known| format!("this is {}", Shown::Real(known))),
        );
        return None;
    }
    Some(if holds.known.is_some() {
        value
    } else {
        value.map_terms(&mut |term, sort| if sort == Sort::Text { term } else { holds.choose(term, f64::NAN) })
    })
}

fn past<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (step, value) = (call.number(1).term, call.arguments[0].value.plain().clone());
    let draft = call.checker.memory(&value, call.arguments[0].span).filter(|_| !value.is_unknown())?;
    Some(call.checker.past_on(
        call.checker.context.clock,
        draft,
        &crate::values::Shape::of(&value),
        (step, call.arguments[1].span),
        true,
    ))
}

fn by_rows<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (list, callee, span) = (call.list(0)?, call.callee(1)?, call.arguments[0].span);
    let mut of = |row: &Value<'a>| call.checker.call(callee, vec![row.clone().at(span)], span);
    if !list.items.first().is_some_and(Value::is_composite) {
        return Some(of(&Value::List(list)));
    }
    let results = list.items.iter().map(of).collect();
    Some(call.checker.list(results, span))
}

fn fold<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (list, callee, span) = (call.list(0)?, call.callee(2)?, call.span);
    Some(list.items.iter().fold(call.arguments[1].value.clone(), |state, item| {
        call.checker.call(callee, vec![state.at(span), item.clone().at(span)], span)
    }))
}

fn slope<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (callee, x) = (call.callee(0)?, call.arguments[1].clone());
    let length = |value: &Value| if let Value::List(list) = value.plain() { Some(list.items.len()) } else { None };
    let first = call.checker.builder.len();
    let slope = call.checker.call(callee, vec![x.clone()], call.arguments[0].span);
    if length(&slope) != length(&x.value) && !slope.is_unknown() && !x.value.is_unknown() {
        call.complain(0, "give one number for each in `start`", format!("this gives {}", slope.described()));
        return None;
    }
    if !call.checker.problems.has_errors() {
        call.checker.check_slope(&slope, first, call.arguments[0].span);
    }
    Some(slope)
}

fn check_rate<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (start, dt) = (call.arguments[1].clone(), call.checker.without_unit(&call.arguments[2]));
    let is_time = dt.value.unit().is_none()
        && dt.value.scalar().is_some_and(|dt| dt.time.power == 1 && dt.term.known != Some(0.0));
    // Trying f here must not renumber its draws.
    let draws = call.checker.context.draws;
    if is_time && let Some(slope) = slope(call).filter(|slope| !slope.is_unknown()) {
        call.checker.check_time_step([&slope.at(call.arguments[0].span), &start, &dt]);
    }
    call.checker.context.draws = draws;
    Some(start.value)
}
