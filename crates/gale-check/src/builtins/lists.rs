//! Functions of lists, and of the record that an `iterate` leaves.

use gale_syntax::ast::Arithmetic;

use super::Body::General;
use super::{Call, Function, Term, row};
use crate::values::{List, Orbit, Scalar, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["length"], "list", "the number of items, or of letters in a text", ["length(0..10 by 2)", "5"],
        General(|x| x.length(0).map(|length| x.checker.counted(length)))),
    row(&["at"], "list, k", "the item or the letter at k, which is an error outside the list", ["at([7, 8, 9], 2)", "9"],
        General(|x| x.length(0).map(|length| x.checker.item_within(&x.arguments[0], length, &x.arguments[1])))).later(),
    row(&["join"], "list, …", "the items of all the lists, in one", ["join([1, 2], [3])[2]", "3"], General(join)),
    row(&["append"], "list, x", "the list with x after its last item", ["append([1, 2], 3)[-1]", "3"],
        General(|x| with_item(x, 1))),
    row(&["prepend"], "list, x", "the list with x before its first item", ["prepend([1, 2], 3)[0]", "3"],
        General(|x| with_item(x, 0))),
    row(&["pop"], "list", "the list without its first item", ["pop([7, 8, 9])[0]", "8"], General(pop)),
    row(&["transform"], "list, f", "the list of f of each item", ["transform([1, 2, 3], x -> x^2)[2]", "9"], General(transform)),
    row(&["find"], "list, test, fallback", "the first item that passes the test, or else the fallback",
        ["find([1, 5, 9], x -> x > 3, 0)", "5"], General(find)),
    row(&["remove"], "list, test", "the list without the items that pass the test",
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
    let orbit = call.argument(0, "the result of an `iterate`", |value| {
        if let Value::Orbit(orbit) = value { Some(orbit.clone()) } else { None }
    })?;
    orbit.caution.into_iter().for_each(|test| call.checker.builder.call_off(test));
    Some(orbit)
}

/// `place` is 0 for before the list, and 1 for after it.
fn with_item<'a>(call: &mut Call<'_, 'a>, place: usize) -> Option<Value<'a>> {
    let mut lists = vec![call.slots(0)?];
    lists.insert(place, (call.checker.builder.constant(1.0), List::new(vec![call.arguments[1].value.clone()])));
    Some(joined(call, &lists))
}

fn join<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let lists: Vec<_> = (0..call.arguments.len()).map(|position| call.slots(position)).collect::<Option<_>>()?;
    Some(joined(call, &lists))
}

fn joined<'a>(call: &mut Call<'_, 'a>, lists: &[(Term<'a>, List<'a>)]) -> Value<'a> {
    if lists.iter().any(|(length, _)| length.known.is_none()) {
        return call.checker.concatenated(lists, call.span);
    }
    call.checker.list(lists.iter().flat_map(|(_, list)| list.items.iter().cloned()).collect(), call.span)
}

fn pop<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (length, list) = call.slots(0)?;
    Some(call.checker.varying((length - 1.0).max(0.0), list.items.get(1..).unwrap_or_default().to_vec(), call.span))
}

/// The first argument, and what the second makes of each of its items.
fn applied<'a>(call: &mut Call<'_, 'a>) -> Option<(Term<'a>, List<'a>, Vec<Value<'a>>)> {
    let (list, callee) = (call.slots(0), call.callee(1));
    let (callee, (length, list), [items, function]) =
        (callee?, list?, [0, 1].map(|position| call.arguments[position].span));
    let results = call
        .checker
        .each_slot(length, &list, |checker, item| checker.call(callee, vec![item.clone().at(items)], function));
    Some((length, list, results))
}

fn transform<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (length, _, results) = applied(call)?;
    Some(call.checker.varying(length, results, call.span))
}

/// A slot with no item does not pass.
fn tested<'a>(call: &mut Call<'_, 'a>) -> Option<(Term<'a>, List<'a>, Vec<Term<'a>>)> {
    let ((length, list, results), span) = (applied(call)?, call.arguments[1].span);
    Some((length, list, results.into_iter().map(|result| call.checker.as_condition(&result.at(span))).collect()))
}

fn find<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (_, list, conditions) = tested(call)?;
    let items = list.items.iter().map(|item| item.clone().at(call.arguments[0].span));
    Some(call.checker.first_of(&conditions, items.chain([call.arguments[2].clone()]).collect(), "one `find`"))
}

fn remove<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (length, list, conditions) = tested(call)?;
    let stays: Vec<Term> =
        (0..).zip(conditions).map(|(position, passes)| length.above(f64::from(position)).and(!passes)).collect();
    Some(call.checker.kept(list.items.to_vec(), &stays, call.span))
}

fn combine<'a>(call: &mut Call<'_, 'a>, operator: Arithmetic, of_nothing: f64) -> Option<Value<'a>> {
    let start = Value::from(Scalar::integer(call.checker.builder.constant(of_nothing)));
    for argument in &mut call.arguments {
        argument.value = match argument.value.plain() {
            Value::Range(range) if operator == Arithmetic::Add => range.sum(),
            Value::Varying(length, slots) => {
                let filler = call.checker.spread_like(start.clone(), &slots.items[0]);
                Value::List(List::new(call.checker.padded(*length, &slots.items, &filler, argument.span)))
            }
            _ => continue,
        };
    }
    let items = call.spread();
    let total = items.iter().fold(start.at(call.span), |total, item| {
        call.checker.operate_at(call.span, operator, &total, item).at(call.span)
    });
    Some(total.value)
}
