//! Lists whose length varies. Such a list is its length and a fixed number of slots, so the engines see nothing new.

use gale_syntax::Span;

use super::ranges::Slice;
use crate::checker::{Checker, Demand};
use crate::limits::VARYING_LENGTH;
use crate::values::{List, Scalar, Spanned, Term, Value};

const PLACE: &str = "a list whose length varies";

impl<'a> Checker<'a> {
    /// The length and the slots of either kind of list.
    pub(crate) fn slots(&self, value: &Value<'a>) -> Option<(Term<'a>, List<'a>)> {
        match value.plain() {
            Value::List(list) => Some((self.builder.constant(list.items.len() as f64), list.clone())),
            Value::Varying(length, slots) => Some((*length, slots.clone())),
            _ => None,
        }
    }

    /// The list of the first so many items, which is an ordinary one if that number is known.
    pub(crate) fn varying(&mut self, length: Term<'a>, mut items: Vec<Value<'a>>, span: Span) -> Value<'a> {
        if let Some(known) = length.known.or(items.is_empty().then_some(0.0)) {
            items.truncate(known as usize);
            return self.list(items, span);
        }
        let mut items: Vec<Spanned> = items.into_iter().map(|item| item.at(span)).collect();
        let Some(shape) = self.common_shape(&mut items, PLACE) else { return self.unknown() };
        if !self.has_room(shape.size() as f64 * items.len() as f64, span) {
            return self.unknown();
        }
        match self.list(items.iter().map(|item| shape.widened(self.builder, &item.value)).collect(), span) {
            Value::List(slots) => Value::Varying(length, slots),
            unknown => unknown,
        }
    }

    /// The slots, with `filler` in those past the length.
    pub(crate) fn padded(
        &mut self,
        length: Term<'a>,
        slots: &[Value<'a>],
        filler: &Value<'a>,
        span: Span,
    ) -> Vec<Value<'a>> {
        let filled = (0..).zip(slots).map(|(position, item)| {
            self.first_of(
                &[length.above(f64::from(position))],
                vec![item.clone().at(span), filler.clone().at(span)],
                PLACE,
            )
        });
        filled.collect()
    }

    /// What `make` gives for each item. It counts as evaluated only for those that are there.
    pub(crate) fn each_slot(
        &mut self,
        length: Term<'a>,
        slots: &List<'a>,
        mut make: impl FnMut(&mut Self, &Value<'a>) -> Value<'a>,
    ) -> Vec<Value<'a>> {
        let made = (0..).zip(&*slots.items).map(|(position, item)| {
            if length.known.is_some() {
                return make(self, item);
            }
            let is_there = length.above(f64::from(position));
            self.guarded(is_there, |checker| make(checker, item)).map_terms(&mut |term, _| is_there.and(term))
        });
        made.collect()
    }

    /// The items whose conditions hold, in order.
    pub(crate) fn kept(&mut self, items: Vec<Value<'a>>, conditions: &[Term<'a>], span: Span) -> Value<'a> {
        let possible = items.into_iter().zip(conditions).filter(|(_, condition)| condition.known != Some(0.0));
        let (mut items, conditions): (Vec<Value>, Vec<Term>) = possible.unzip();
        if conditions.iter().all(|condition| condition.known.is_some()) {
            return self.list(items, span);
        }
        // Each item moves down by the number left out before it, one bit of that at a time. No two ever meet.
        let (zero, mut distances) = (self.builder.constant(0.0), Vec::new());
        let left_out = conditions.iter().fold(zero, |left_out, &is_kept| {
            distances.push(is_kept.and(left_out));
            left_out + !is_kept
        });
        let count = items.len();
        for gap in (0..usize::BITS).map(|bit| 1 << bit).take_while(|&gap| gap < count) {
            if !self.afford(count, span) {
                return self.unknown();
            }
            let halves: Vec<Term> = distances.iter().map(|&distance| (distance / 2.0).floor()).collect();
            let moves: Vec<Term> =
                distances.iter().zip(&halves).map(|(distance, &half)| distance.above(half * 2.0)).collect();
            for slot in 0..count {
                distances[slot] = moves[slot].choose(zero, halves[slot]);
                if let Some(&is_coming) = moves.get(slot + gap) {
                    distances[slot] = is_coming.choose(halves[slot + gap], distances[slot]);
                    let pair = [slot + gap, slot].map(|at| items[at].clone().at(span));
                    items[slot] = self.first_of(&[is_coming], pair.into(), PLACE);
                }
            }
        }
        self.varying(count as f64 - left_out, items, span)
    }

    /// One list after another, of which some vary in length.
    pub(crate) fn concatenated(&mut self, lists: &[(Term<'a>, List<'a>)], span: Span) -> Value<'a> {
        let room = lists.iter().map(|(_, list)| list.items.len()).fold(VARYING_LENGTH, usize::max);
        let mut items: Vec<Value> = lists.iter().flat_map(|(_, list)| list.items.iter().cloned()).collect();
        let length = lists[1..].iter().fold(lists[0].0, |total, &(length, _)| total + length);
        match lists {
            // There is no gap to close.
            [before @ .., _] if before.iter().all(|(length, _)| length.known.is_some()) => {}
            [(first, _), (one, last)] if one.known == Some(1.0) => {
                items = self.padded(*first, &items, &last.items[0], span)
            }
            _ => {
                let slots =
                    lists.iter().flat_map(|(length, list)| (0..list.items.len()).map(|at| length.above(at as f64)));
                let joined = self.kept(items, &slots.collect::<Vec<_>>(), span);
                let Some((_, slots)) = self.slots(&joined) else { return joined };
                items = slots.items.to_vec();
            }
        }
        if items.len() <= room {
            return self.varying(length, items, span);
        }
        items.truncate(room);
        let demand = Demand {
            holds: length.at_most(room as f64),
            message: format!("a list whose length varies grows past its limit of {room} items"),
            help: "keep only the latest, as in `append(xs, x)[-10..]`, or keep a total in its place",
        };
        let check = self.demand(demand, None, span);
        self.varying((length + check).min(room as f64), items, span)
    }

    pub(super) fn varying_slice(&mut self, slots: &List<'a>, slice: &Slice<'a>, span: Span) -> Value<'a> {
        let mut positions: Vec<usize> = (0..slots.items.len()).collect();
        if slice.step < 0.0 {
            positions.reverse();
        }
        let is_within = |&position: &usize| {
            let place = (position as f64 - slice.first) / slice.step;
            place.at_least(0.0).and(place.below(slice.count)).and(place.equals(place.floor()))
        };
        let conditions: Vec<Term> = positions.iter().map(is_within).collect();
        let kept = self.kept(positions.iter().map(|&at| slots.items[at].clone()).collect(), &conditions, span);
        let Some((length, slots)) = self.slots(&kept) else { return kept };
        let most = slots.items.len().min(slice.most as usize);
        self.varying(length.min(most as f64), slots.items[..most].to_vec(), span)
    }

    /// 0, where a list has an item.
    pub(crate) fn demand_an_item(&mut self, length: Term<'a>, span: Span) -> Term<'a> {
        let help = "test for that first, as in `if length(xs) > 0: xs[0]`";
        self.demand(
            Demand { holds: length.above(0.0), message: "this is empty, but an item is needed".to_owned(), help },
            None,
            span,
        )
    }

    /// Whichever of some values a list's length picks. The first is for a length of 1.
    pub(crate) fn by_length(&mut self, length: Term<'a>, cases: Vec<Spanned<'a>>, span: Span) -> Value<'a> {
        let selector = (length - 1.0 + self.demand_an_item(length, span)).max(0.0).min(cases.len() as f64 - 1.0);
        self.term_by_term(cases, PLACE, |terms| selector.pick(terms))
    }

    /// A length as a value.
    pub(crate) fn counted(&self, length: Term<'a>) -> Value<'a> {
        Scalar::integer(length).into()
    }
}
