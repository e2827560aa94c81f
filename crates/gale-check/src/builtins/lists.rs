//! Functions of lists, and of the record that an `iterate` leaves.

use gale_syntax::tree::Arithmetic;

use super::Body::General;
use super::{Call, Function, Term, row};
use crate::values::{Orbit, Scalar, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["length"], "list", "the number of items", ["length(0..10 by 2)", "5"],
        General(|x| Some(Scalar::integer(x.checker.builder.constant(x.list(0)?.items.len() as f64)).into()))),
    row(&["join"], "list, …", "the items of all the lists, in one", ["join([1, 2], [3])[2]", "3"], General(join)),
    row(&["append"], "list, x", "the list with x after its last item", ["append([1, 2], 3)[-1]", "3"],
        General(|x| rebuilt(x, |items, x| [items, &[x[1].clone()]].concat()))),
    row(&["prepend"], "list, x", "the list with x before its first item", ["prepend([1, 2], 3)[0]", "3"],
        General(|x| rebuilt(x, |items, x| [&[x[1].clone()], items].concat()))),
    row(&["pop"], "list", "the list without its first item", ["pop([7, 8, 9])[0]", "8"],
        General(|x| rebuilt(x, |items, _| items.get(1..).unwrap_or_default().to_vec()))),
    row(&["transform"], "list, f", "the list of f of each item", ["transform([1, 2, 3], x -> x^2)[2]", "9"], General(transform)),
    row(&["find"], "list, test, fallback", "the first item that passes the test, or else the fallback",
        ["find([1, 5, 9], x -> x > 3, 0)", "5"], General(find)),
    row(&["remove"], "list, test", "the list without the items that pass a constant test",
        ["remove([1, 5, 9], x -> x < 3)[0]", "5"], General(remove)),
    row(&["sum"], "list, …", "the items added up", ["sum(1..5)", "10"], General(|x| combine(x, Arithmetic::Add, 0.0))),
    row(&["prod"], "list, …", "the items multiplied together", ["prod(1..5)", "24"], General(|x| combine(x, Arithmetic::Multiply, 1.0))),
];

#[rustfmt::skip]
pub(super) const ORBITS: &[Function] = &[
    row(&["iterations"], "orbit", "how many rounds an `iterate` took", ["iterations(iterate(x: 1) { 2x } until x > 100)", "7"],
        General(|x| Some(Scalar::integer(orbit(x)?.rounds).into()))),
    row(&["stuck"], "orbit", "whether the limit on rounds ended an `iterate`", ["stuck(iterate(x: 1) { x } until x > 100)", "true"],
        General(|x| Some(Scalar::condition(orbit(x)?.stuck).into()))),
];

fn orbit<'a>(call: &mut Call<'_, 'a>) -> Option<std::rc::Rc<Orbit<'a>>> {
    call.argument(0, "the result of an `iterate`", |value| {
        if let Value::Orbit(orbit) = value { Some(orbit.clone()) } else { None }
    })
}

/// A list made from the items of the first argument, and all the arguments.
fn rebuilt<'a>(call: &mut Call<'_, 'a>, make: fn(&[Value<'a>], &[Value<'a>]) -> Vec<Value<'a>>) -> Option<Value<'a>> {
    let arguments: Vec<Value> = call.arguments.iter().map(|argument| argument.value.clone()).collect();
    let items = make(&call.list(0)?.items, &arguments);
    Some(call.checker.list(items, call.span))
}

fn join<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let lists: Vec<_> = (0..call.arguments.len()).map(|position| call.list(position)).collect::<Option<_>>()?;
    Some(call.checker.list(lists.iter().flat_map(|list| list.items.iter().cloned()).collect(), call.span))
}

/// Each item of the first argument, with what the second makes of it.
fn applied<'a>(call: &mut Call<'_, 'a>) -> Option<Vec<(Value<'a>, Value<'a>)>> {
    let (list, callee) = (call.list(0), call.callee(1));
    let (callee, [items, function]) = (callee?, [0, 1].map(|position| call.arguments[position].span));
    Some(
        list?
            .items
            .iter()
            .map(|item| (item.clone(), call.checker.call(callee, vec![item.clone().at(items)], function)))
            .collect(),
    )
}

fn transform<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let results = applied(call)?.into_iter().map(|(_, result)| result).collect();
    Some(call.checker.list(results, call.span))
}

fn tested<'a>(call: &mut Call<'_, 'a>) -> Option<(Vec<Value<'a>>, Vec<Term<'a>>)> {
    let (pairs, span) = (applied(call)?, call.arguments[1].span);
    Some(pairs.into_iter().map(|(item, result)| (item, call.checker.as_condition(&result.at(span)))).unzip())
}

fn find<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (items, conditions) = tested(call)?;
    let values: Vec<_> =
        items.into_iter().map(|item| item.at(call.arguments[0].span)).chain([call.arguments[2].clone()]).collect();
    Some(call.checker.first_of(&conditions, values, "one `find`"))
}

fn remove<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (items, conditions) = tested(call)?;
    if conditions.iter().any(|condition| condition.known.is_none()) {
        if !call.checker.problems.has_errors() {
            call.complain(1, "be the same at every step", "the length of a list cannot vary".to_owned());
        }
        return None;
    }
    let kept = items.into_iter().zip(conditions).filter(|(_, condition)| condition.known == Some(0.0));
    Some(call.checker.list(kept.map(|(item, _)| item).collect(), call.span))
}

fn combine<'a>(call: &mut Call<'_, 'a>, operator: Arithmetic, of_nothing: f64) -> Option<Value<'a>> {
    let start = Value::from(Scalar::integer(call.checker.builder.constant(of_nothing))).at(call.span);
    let total = call
        .spread()
        .iter()
        .fold(start, |total, item| call.checker.operate_at(call.span, operator, &total, item).at(call.span));
    Some(total.value)
}
