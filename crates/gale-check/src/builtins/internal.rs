//! What only the library can call.

use gale_graph::Value as Shown;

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
    internal(&["zero_like"], "x", |x| Some(x.checker.zero_like(&x.arguments[0].value))),
    // A duration or a frequency, as a plain number of steps or of cycles in a step.
    internal(&["steps"], "duration", |x| Some(x.checker.period(&x.arguments[0]).timed(Time::PLAIN).into())),
    internal(&["cycles"], "f", |x| Some(Scalar::real(x.cycles(0), Cause::Function).into())),
    internal(&["whole_steps"], "n", |x| Some(Scalar::integer(x.whole_steps(0, 0.0)).into())),
    // x at another step, even if it is a list.
    internal(&["past"], "x, step", past),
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
    let (step, value) = (call.number(1).term.required(), call.arguments[0].value.plain().clone());
    let draft = call.checker.memory(&value, call.arguments[0].span).filter(|_| !value.is_unknown())?;
    Some(call.checker.past(draft, &crate::values::Shape::of(&value), step, true))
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
    let slope = call.checker.call(callee, vec![x.clone()], call.arguments[0].span);
    if length(&slope) != length(&x.value) && !slope.is_unknown() && !x.value.is_unknown() {
        call.complain(0, "give one number for each in `start`", format!("this gives {}", slope.described()));
        return None;
    }
    Some(slope)
}
