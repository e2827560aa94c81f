//! `if`, and choosing between values of any shape.

use foldhash::HashMap;
use gale_graph::Op;
use gale_syntax::ast::{Arm, Expr};
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::values::{Cause, List, Scalar, Shape, Sort, Spanned, Term, Value};

impl<'a> Checker<'a> {
    pub(crate) fn branches(&mut self, arms: &'a [Arm], otherwise: Option<&'a Expr>, span: Span) -> Value<'a> {
        let (mut conditions, mut values) = (Vec::new(), Vec::new());
        let outer = self.context.guard;
        for arm in arms {
            let condition = self.condition(&arm.condition);
            values.push(self.guarded(condition, |checker| checker.spanned(&arm.value)));
            self.context.guard = self.guarded(!condition, |checker| checker.context.guard);
            conditions.push(condition);
        }
        values.extend(otherwise.map(|otherwise| self.spanned(otherwise)));
        self.context.guard = outer;
        self.builder.point_at(span);
        if otherwise.is_none() {
            let Some(shape) = self.common_shape(&mut values, "one `if`") else { return self.unknown() };
            values.push(self.default(&shape).at(span));
        }
        self.first_of(&conditions, values, "one `if`")
    }

    /// The value of an `if` of this shape when no branch is taken.
    pub(super) fn default(&self, shape: &Shape) -> Value<'a> {
        let number = self.options.default;
        let constant = |value| self.builder.constant(value);
        match *shape {
            Shape::Scalar(Sort::Text, _) => Scalar::new(Sort::Text, constant(0.0)).into(),
            Shape::Scalar(sort @ (Sort::Condition | Sort::Flag | Sort::Unknown), _)
                if number.to_bits() == 0 || number == 1.0 =>
            {
                Scalar::new(sort, constant(number)).into()
            }
            Shape::List(ref shapes) => Value::List(List::new(shapes.iter().map(|shape| self.default(shape)).collect())),
            Shape::Measured(ref shape, ref unit) => self.default(shape).with_unit(unit),
            Shape::Timestamp(decimals) => Value::Timestamp(self.builder.missing(), decimals),
            Shape::Colour | Shape::Joined(_) | Shape::Varying(..) => shape.build(&mut |_| constant(0.0)),
            _ if number.fract() == 0.0 => Scalar::integer(constant(number)).into(),
            _ => Scalar::real(constant(number), Cause::Default).into(),
        }
    }

    /// Nothing, of the kind that a value has: 0, false, black or the empty text.
    pub(crate) fn zero_like(&self, value: &Value<'a>) -> Value<'a> {
        let zero = if value.is_unknown() { value.scalar().map(|unknown| unknown.term) } else { None };
        Shape::of(value).build(&mut |_| zero.unwrap_or_else(|| self.builder.constant(0.0)))
    }

    /// The value that goes with the first condition to hold, or else the last value, which has no condition.
    pub(crate) fn first_of(&mut self, conditions: &[Term<'a>], values: Vec<Spanned<'a>>, place: &str) -> Value<'a> {
        self.term_by_term(values, place, |terms| {
            conditions
                .iter()
                .zip(terms)
                .rfold(terms[conditions.len()], |rest, (condition, &term)| condition.choose(term, rest))
        })
    }

    /// Makes one value of several: `choose` is given the same term of each.
    pub(crate) fn term_by_term(
        &mut self,
        mut values: Vec<Spanned<'a>>,
        place: &str,
        choose: impl Fn(&[Term<'a>]) -> Term<'a>,
    ) -> Value<'a> {
        let size = values.iter().map(|found| found.value.size()).max().unwrap_or(0) * values.len();
        let shape =
            self.afford(size / 4, self.builder.origin().span).then(|| self.common_shape(&mut values, place)).flatten();
        let is_affordable = |shape: &Shape| {
            !shape.varies() || self.afford(shape.size().saturating_mul(values.len()) / 4, self.builder.origin().span)
        };
        let Some(shape) = shape.filter(is_affordable) else { return self.unknown() };
        let mut terms = Vec::new();
        values.iter().for_each(|found| shape.terms(self.builder, &found.value, &mut terms));
        let (width, mut columns) = (terms.len() / values.len(), 0..);
        let column = |first: usize| terms[first..].iter().step_by(width).copied().collect::<Vec<_>>();
        let mut chosen = shape.build(&mut |_| choose(&column(columns.next().unwrap_or(0))));
        if let Value::Scalar(chosen) = &mut chosen {
            let scalars = values
                .iter()
                .filter_map(|found| if let Value::Scalar(scalar) = found.value.plain() { Some(*scalar) } else { None });
            let scalars: Vec<Scalar> = scalars.collect();
            let is_level = scalars.iter().all(|scalar| scalar.is_level);
            *chosen = Scalar { sort: chosen.sort, is_level, ..Scalar::like(&scalars, chosen.term) };
        }
        match chosen {
            Value::Varying(Term { known: Some(length), .. }, slots) => {
                Value::List(List::new(slots.items[..length as usize].to_vec()))
            }
            other => other,
        }
    }

    /// The value at each of some positions, which are all valid. Picks among constants share one table.
    pub(crate) fn pick_each(
        &mut self,
        mut values: Vec<Spanned<'a>>,
        place: &str,
        positions: &[Term<'a>],
    ) -> Option<Vec<Value<'a>>> {
        if positions.is_empty() {
            return Some(Vec::new());
        }
        let (shape, builder, mut terms) = (self.common_shape(&mut values, place)?, self.builder, Vec::new());
        values.iter().for_each(|found| shape.terms(self.builder, &found.value, &mut terms));
        let width = terms.len() / values.len();
        let columns: Vec<Vec<Term>> =
            (0..width).map(|first| terms[first..].iter().step_by(width).copied().collect()).collect();
        let constants = |column: &Vec<Term>| -> Option<Vec<f64>> {
            column.iter().map(|term| term.known.filter(|_| !term.may_be_rounded)).collect()
        };
        let tables: Vec<Option<Op>> = columns.iter().map(|column| Some(builder.table(constants(column)?))).collect();
        let size: usize = tables.iter().map(|table| if table.is_some() { 1 } else { 1 + values.len() / 4 }).sum();
        let pick = |&position: &Term<'a>| {
            let mut columns = columns.iter().zip(&tables);
            shape.build(&mut |_| match columns.next() {
                Some((_, Some(table))) => builder.node(*table, &[position]),
                column => position.pick(column.map_or(&[], |(column, _)| column)),
            })
        };
        self.afford(size * positions.len(), builder.origin().span).then(|| positions.iter().map(pick).collect())
    }

    /// The shape that holds all these values, once their units agree. If there is none, reports that they cannot meet.
    pub(crate) fn common_shape(&mut self, values: &mut Vec<Spanned<'a>>, place: &str) -> Option<Shape> {
        if let Some(range) = values.iter().find(|found| matches!(found.value.plain(), Value::Range(_))) {
            self.as_number(range);
            return None;
        }
        let is_number = |found: &Spanned| Shape::of(found.value.number()).join(&Shape::Complex).is_some();
        if values.iter().any(|found| found.value.unit().is_some()) && values.iter().all(is_number) {
            let (unit, numbers) = self.in_one_unit(values)?;
            *values = numbers.into_iter().map(|found| found.value.with_unit(&unit).at(found.span)).collect();
        }
        if values.iter().any(|found| matches!(Shape::of(&found.value), Shape::Scalar(Sort::Text, _) | Shape::Joined(_)))
        {
            // Text that is missing is empty.
            for found in values.iter_mut().filter(|found| found.value.scalar().is_some_and(|own| own.term.is_missing()))
            {
                found.value = Scalar::new(Sort::Text, found.value.scalar()?.term.equals(0.0)).into();
            }
        }
        give_zeros_units(values);
        let (mut shape, mut witness) = (Shape::UNKNOWN, &values[0]);
        for found in values.iter() {
            let own = Shape::of(&found.value);
            let Some(joined) = shape.join(&own) else {
                let (message, help) = conflict(&shape, &own, place);
                let item = match (&shape, &own) {
                    (Shape::List(a), Shape::List(b)) if a.len() == b.len() => {
                        a.iter().zip(b).position(|(a, b)| a.join(b).is_none())
                    }
                    _ => None,
                };
                let label = |found: &Spanned| match (found.value.plain(), item) {
                    (Value::List(list), Some(at)) => format!("its item [{at}] is {}", list.items[at].described()),
                    (value, _) => format!("this is {}", value.described()),
                };
                let problem = Problem::error(message).at(found.span, label(found));
                self.report(
                    if shape == Shape::UNKNOWN { problem } else { problem.at(witness.span, label(witness)) }.help(help),
                );
                return None;
            };
            if joined != shape {
                (shape, witness) = (joined, found);
            }
        }
        Some(shape)
    }
}

/// In lists that meet, a constant 0 takes the unit that another has in its place.
fn give_zeros_units(values: &mut [Spanned]) {
    let mut units = HashMap::default();
    for list in values.iter().filter_map(|found| if let Value::List(list) = &found.value { Some(list) } else { None }) {
        for (at, unit) in list.items.iter().enumerate().filter_map(|(at, item)| Some((at, item.unit()?))) {
            units.entry((list.items.len(), at)).or_insert_with(|| unit.clone());
        }
    }
    for found in values.iter_mut().filter(|_| !units.is_empty()) {
        let Value::List(list) = &mut found.value else { continue };
        let items = list.items.iter().enumerate().map(|(at, item)| match units.get(&(list.items.len(), at)) {
            Some(unit) if item.fits_any_unit() && !item.is_unknown() => item.clone().with_unit(unit),
            _ => item.clone(),
        });
        *list = List::new(items.collect());
    }
}

/// The message and the help for two shapes that cannot be joined.
fn conflict(a: &Shape, b: &Shape, place: &str) -> (String, &'static str) {
    let (what, help) = match (a, b) {
        (Shape::Function, _) | (_, Shape::Function) => {
            return (
                format!("a function cannot be a value of {place}"),
                "call the function, so that its result is the value",
            );
        }
        (Shape::List(_) | Shape::Varying(..), _) | (_, Shape::List(_) | Shape::Varying(..)) => (
            "values of different shapes",
            "lists that meet must have items of like kinds, and all of one kind if their lengths differ",
        ),
        (Shape::Colour, _) | (_, Shape::Colour) => {
            ("colours and other values", "make them all colours: `rgb(x, x, x)` is the grey of a number")
        }
        (Shape::Timestamp(_), _) | (_, Shape::Timestamp(_)) => {
            ("timestamps and other values", "choose among steps, and put `timestamp(…)` around the whole")
        }
        _ => ("text and numbers", "make them all text, or all numbers"),
    };
    (format!("{what} cannot meet in {place}"), help)
}
