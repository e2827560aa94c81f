//! Lists in an order: sorted, or drawn under a constraint.

use foldhash::HashMap;
use gale_graph::Value as Shown;
use gale_graph::mapping::Mapping;
use gale_graph::order::{Orders, POSITIONS, TICKETS};
use gale_math::random::{SHUFFLE, UNIFORM};

use super::Body::General;
use super::{Call, Function, Term, row};
use crate::checker::Demand;
use crate::limits;
use crate::values::{Scalar, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["sort"], "list", "the numbers from the least to the greatest, with any NaN last", ["sort([3, 1, 2])[0]", "1"], General(sort)).later(),
    row(&["shuffleR"], "list, most = any", "the items in a new order at each step, with at most `most` equal ones in a row",
        ["sum(shuffleR([1, 10, 100]))", "111"], General(shuffle)).later(),
    row(&["scatterR"], "n, k, gap", "n conditions of which k hold, each after at least `gap` that do not",
        ["scatterR(3, 1, 2)[2]", "true"], General(scatter)).later(),
];

fn sort<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let items: Vec<_> = call.list(0)?.items.iter().map(|item| item.clone().at(call.arguments[0].span)).collect();
    if items.is_empty() {
        return Some(call.arguments[0].value.clone());
    }
    let (unit, items) = call.checker.in_one_unit(&items)?;
    let numbers: Vec<Scalar> = items.iter().map(|item| call.checker.as_number(item)).collect();
    // Each NaN is sorted as an infinity, and then that many of the last places get it back.
    let are_numbers: Vec<Term> = numbers.iter().map(|own| own.term.equals(own.term)).collect();
    let lifted = numbers.iter().zip(&are_numbers).map(|(own, is_number)| is_number.choose(own.term, f64::INFINITY));
    let (sorted, count) =
        (super::statistics::sorted(&lifted.collect::<Vec<_>>()), super::reduce(&are_numbers, |a, b| a + b));
    let like = Scalar::like(&numbers, count);
    let item = |(place, term): (usize, Term<'a>)| {
        Value::from(Scalar { term: count.above(place as f64).choose(term, f64::NAN), ..like }).with_unit(&unit)
    };
    Some(call.checker.list(sorted.into_iter().enumerate().map(item).collect(), call.span))
}

/// An argument that must be a whole number, and known before running.
fn fixed_count(call: &mut Call, position: usize, least: f64) -> Option<f64> {
    let known = call.number(position).term.known;
    let count = known.filter(|&count| count >= least && count == count.floor());
    if count.is_none() && !call.arguments[position].value.is_unknown() && !call.checker.is_never_reached() {
        let label = known.map_or("this can change".to_owned(), |known| format!("this is {}", Shown::Real(known)));
        call.complain(position, &format!("be a constant whole number, {least} or more"), label);
    }
    count
}

fn shuffle<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let (list, builder, key) = (call.list(0)?, call.checker.builder, call.checker.next_draw());
    let (length, step) = (list.items.len(), call.checker.draw_step());
    let most = if call.arguments.len() > 1 { fixed_count(call, 1, 1.0)? as usize } else { length };
    let places: Vec<Term> = if most >= length {
        let all = builder.constant(length as f64);
        (0..length).map(|place| call.keyed(key, &SHUFFLE, &[builder.constant(place as f64), all])(step)).collect()
    } else {
        let item_at = builder.mapping(None, Mapping::Orders(orders(call, &list.items, most)?));
        let first = (call.keyed(key, &UNIFORM, &[])(step) * TICKETS as f64).floor() * POSITIONS as f64;
        (0..length).map(|place| builder.node(item_at, &[first + place as f64])).collect()
    };
    let items = list.items.iter().map(|item| item.clone().at(call.arguments[0].span)).collect();
    let picked = call.checker.pick_each(items, "a list that is shuffled", &places)?;
    Some(call.checker.list(picked, call.span))
}

fn orders<'a>(call: &mut Call<'_, 'a>, items: &[Value<'a>], most: usize) -> Option<Orders> {
    let (mut firsts, mut kinds) = (HashMap::default(), Vec::new());
    for (position, item) in (0..).zip(items) {
        let mut parts = Vec::new();
        item.map_terms(&mut |term, _| {
            parts.push(term.known.map(|known| if known.is_nan() { u64::MAX } else { (known + 0.0).to_bits() }));
            term
        });
        if parts.contains(&None) {
            if !item.is_unknown() {
                call.complain(
                    0,
                    "hold constants, so that equal items can be told",
                    "an item here can change".to_owned(),
                );
            }
            return None;
        }
        kinds.push(*firsts.entry((parts, item.unit().map(ToString::to_string))).or_insert(position));
    }
    let refuse = |(_, count): (usize, usize)| {
        let (others, all) = (items.len() - count, items.len());
        let label = format!(
            "one item comes {count} times in {all}, so some {} must follow each other",
            count.div_ceil(others + 1)
        );
        if !call.checker.is_never_reached() {
            call.complain(1, "allow some order", label);
        }
    };
    Orders::new(kinds, most).map_err(refuse).ok()
}

/// With each gap taken out, the k places are any k of those that are left. Each in turn is then taken with the chance
/// that the number still to place bears to the number still free, which makes all the lists equally likely.
fn scatter<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let length = fixed_count(call, 0, 0.0)?;
    if length > limits::LIST_LENGTH as f64 {
        return Some(call.checker.refuse(limits::list_too_long(length, call.span)));
    }
    let [count, gap] = [1, 2].map(|position| call.number(position).term);
    let is_whole = |term: Term<'a>| term.at_least(0.0).and(term.equals(term.floor()));
    let demand = Demand {
        holds: is_whole(count).and(is_whole(gap)).and((count * (gap + 1.0)).at_most(length)),
        message: "`scatterR` has no room for k true conditions with their gaps".to_owned(),
        help: "k and gap are whole numbers, 0 or more, and n is at least k × (gap + 1)",
    };
    let (builder, step, key) = (call.checker.builder, call.checker.draw_step(), call.checker.next_draw());
    let mut left = count + call.checker.demand(demand, None, call.span);
    let (mut earliest, mut items) = (gap, Vec::new());
    for place in 0..length as u64 {
        let own_key = gale_math::random::member_key(key, place);
        let (place, uniform) = (place as f64, call.keyed(own_key, &UNIFORM, &[])(step));
        let free = builder.constant(length - place) - (left - 1.0) * gap;
        let holds = earliest.at_most(place).and((uniform * free).floor().below(left));
        (left, earliest) = (left - holds, holds.choose(gap + (place + 1.0), earliest));
        items.push(Scalar::condition(holds).into());
        if builder.len() > limits::EXPANDED_SIZE {
            break;
        }
    }
    Some(call.checker.list(items, call.span))
}
