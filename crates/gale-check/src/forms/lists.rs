//! Lists: their limits, and arithmetic and comparisons item by item.

use gale_syntax::ast::{Arithmetic, Comparison, Expr};
use gale_syntax::{Problem, Span};

use crate::checker::{Checker, Demand};
use crate::limits;
use crate::values::{List, Spanned, Term, Value, both_sides};

const UNLIKE_LENGTHS: &str = "these lists differ in length";
const ITEM_BY_ITEM: &str = "arithmetic works item by item, or between a list and a number";

impl<'a> Checker<'a> {
    pub(crate) fn list_literal(&mut self, items: &'a [Expr], span: Span) -> Value<'a> {
        let items = items.iter().map(|item| self.expression(item)).collect();
        self.list(items, span)
    }

    pub(crate) fn list(&mut self, items: Vec<Value<'a>>, span: Span) -> Value<'a> {
        let list = List::new(items);
        if list.depth > limits::LIST_DEPTH {
            let problem = Problem::error(format!("lists go more than {} deep", limits::LIST_DEPTH));
            return self.refuse(problem.at(span, "the limit is passed here"));
        }
        // The rows of a matrix count only by their items.
        let rows = list.items.iter().filter(|item| item.size() > 1).count();
        if self.has_room((list.size - rows) as f64, span) && self.afford(list.items.len(), span) {
            Value::List(list)
        } else {
            self.unknown()
        }
    }

    pub(crate) fn has_room(&mut self, length: f64, span: Span) -> bool {
        if length > limits::LIST_LENGTH as f64 {
            self.report(limits::list_too_long(length, span));
        }
        length <= limits::LIST_LENGTH as f64
    }

    /// `+ - * /` where a side is a list.
    pub(crate) fn item_by_item(
        &mut self,
        operator: Arithmetic,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
        span: Span,
    ) -> Value<'a> {
        let [ours, theirs] = [left, right].map(|side| self.slots(&side.value));
        let (length, most) = match (&ours, &theirs) {
            (Some((a, _)), Some((b, _))) if a.equals(*b).known == Some(0.0) => {
                return self.refuse(both_sides(UNLIKE_LENGTHS, left, right).help(ITEM_BY_ITEM));
            }
            (Some((a, ours)), Some((b, theirs))) => {
                let length = if b.known.is_some() { *b } else { *a };
                let most = ours.items.len().min(theirs.items.len());
                let demand = Demand { holds: a.equals(*b), message: UNLIKE_LENGTHS.to_owned(), help: ITEM_BY_ITEM };
                let check = self.demand(demand, None, span);
                (if check.known.is_some() { length } else { (length + check).min(most as f64) }, most)
            }
            (Some((length, list)), _) | (_, Some((length, list))) => (*length, list.items.len()),
            (None, None) => return self.unknown(),
        };
        if !self.afford(most, span) {
            return self.unknown();
        }
        let item = |side: &Spanned<'a>, list: &Option<(Term, List<'a>)>, at: usize| {
            list.as_ref().map_or(&side.value, |(_, list)| &list.items[at]).clone().at(side.span)
        };
        let items =
            (0..most).map(|at| self.operate_at(span, operator, &item(left, &ours, at), &item(right, &theirs, at)));
        let items = items.collect();
        self.varying(length, items, span)
    }

    /// A number once for each item of `like`, if that is a list.
    pub(crate) fn spread_like(&self, value: Value<'a>, like: &Value<'a>) -> Value<'a> {
        match (value.plain(), like.plain()) {
            (Value::List(_), _) => value,
            (_, Value::List(list)) => {
                Value::List(List::new(list.items.iter().map(|item| self.spread_like(value.clone(), item)).collect()))
            }
            _ => value,
        }
    }

    /// `=` or `≈` of two lists, item by item.
    pub(super) fn are_alike(
        &mut self,
        operator: Comparison,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
    ) -> Option<Term<'a>> {
        let ((length, ours), (other, theirs)) = (self.slots(&left.value)?, self.slots(&right.value)?);
        let mut all = length.equals(other);
        for (position, (a, b)) in ours.items.iter().zip(&*theirs.items).enumerate() {
            if all.known == Some(0.0) || !self.afford(1, left.span) {
                break;
            }
            let (a, b) = (a.clone().at(left.span), b.clone().at(right.span));
            all = all.and(length.at_most(position as f64).or(self.compare(operator, &a, &b)?));
        }
        Some(all)
    }
}
