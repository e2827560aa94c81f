//! `each`, which makes a parameter into a key, and `shared`, which gives all members the same draws.

use foldhash::HashMap;
use gale_graph::{Key, Kind, Values};
use gale_syntax::ast::{Expr, ExprKind};
use gale_syntax::{Problem, Span, shorten};

use crate::checker::Checker;
use crate::limits;
use crate::scope::{Global, Part};
use crate::values::{Progression, Shape, Sort, Spanned, Value};

/// What a key goes through. A range is never made into a list, so it can be far longer than one.
enum Items<'a> {
    Even(Progression<'a>),
    Listed(Vec<Spanned<'a>>),
}

impl<'a> Items<'a> {
    /// One that shows their unit, as 0 does not.
    fn typical(&self) -> Option<Value<'a>> {
        let shows = |value: &Value| !value.fits_any_unit();
        match self {
            Items::Even(even) => [even.item(0.0), even.item(even.count - 1.0)].into_iter().find(shows),
            Items::Listed(items) => items.iter().map(|item| item.value.clone()).find(shows),
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn shared(&mut self, value: &'a Expr) -> Value<'a> {
        let outer = std::mem::replace(&mut self.context.is_shared, true);
        let value = self.expression(value);
        self.context.is_shared = outer;
        value
    }

    /// Checks the declaration `id`, which is the key at a position, and gives what its name stands for.
    pub(super) fn key(&mut self, id: usize, position: usize) -> Option<Value<'a>> {
        let Global { name, span, body, part, is_each, .. } = self.globals.all[id];
        let Some(bare) = name.strip_prefix('$') else {
            let problem = Problem::error("a key is a parameter, so its name starts with `$`").at(span, "here");
            self.problems.close_with(problem.help(format!("write `each ${} = …`", shorten(name))));
            return None;
        };
        let mut list = body;
        let mut default = None;
        if let Some(given) = self.globals.keys[position].1 {
            if part != Part::Setting {
                self.trial(|checker| {
                    default = match is_each {
                        true => checker.items_of_key(list).and_then(|(items, _)| items.typical()),
                        false => Some(checker.expression(list)),
                    }
                });
            }
            // What the caller gives sees none of the program's names.
            (list, self.scope.global) = (&given.body, None);
        }
        let (mut items, mut shape) = self.items_of_key(list)?;
        if let Some((default, given)) = default.as_ref().zip(items.typical()) {
            self.note_setting(name, default, &given, list.span);
        }
        if let Some(pin) = self.globals.settings.get(name) {
            self.scope.global = None;
            let pin = self.spanned(&pin.body);
            shape = self.pinned(&shape, &pin, bare)?;
            items.typical().iter().for_each(|usual| self.warn_of_plain_setting(name, usual, &pin.value, pin.span));
            items = Items::Listed(vec![pin]);
        }

        let (kind, unit, is_whole) = self.kind_of_key(&shape, list.span)?;
        let values = match &items {
            Items::Even(even) => self.even_values(even, list.span)?,
            Items::Listed(items) => self.listed_values(items, &shape)?,
        };
        self.builder.point_at(span);
        let value = match (self.fixed.get(position).copied().flatten(), &items) {
            (Some(at), Items::Even(even)) => even.item(at as f64),
            (Some(at), Items::Listed(items)) => shape.widened(self.builder, &items[at as usize].value),
            (None, _) => {
                let range = values.extremes().map(|at| values.at(at));
                shape.build(&mut |_| self.builder.key(position as u32 + 1, range, is_whole || kind != Kind::Real))
            }
        };
        self.keys.push((position, span, Key { name: bare.to_owned(), kind, unit, is_whole, values, is_fixed: false }));
        Some(value)
    }

    fn items_of_key(&mut self, mut list: &'a Expr) -> Option<(Items<'a>, Shape)> {
        while let ExprKind::Parenthesised(inner) = &list.kind {
            list = inner;
        }
        let empty = Problem::error("the list of a key is empty")
            .at(list.span, "there would be no members")
            .help("give it at least one value; a range leaves out its end, so `0..1` has one");
        if let ExprKind::Range(range) = &list.kind {
            let even = self.progression(range, list.span)?;
            let shape = Shape::of(&even.item(0.0));
            return if even.count > 0.0 { Some((Items::Even(even), shape)) } else { self.refuse_key(empty) };
        }
        let found = self.expression(list);
        if let Value::Range(even) = found.plain() {
            return Some((Items::Even(Progression::clone(even)), Shape::of(&even.item(0.0))));
        }
        let Value::List(own) = found.plain() else {
            let problem = Problem::error("a key needs a list of values")
                .at(list.span, format!("this is {}", found.described()))
                .help("write it as in `0..10`, `[1, 2, 4]` or `[\"us\", \"eu\"]`");
            return if found.is_unknown() { None } else { self.refuse_key(problem) };
        };
        let written = match &list.kind {
            ExprKind::List(written) => &written[..],
            _ => &[],
        };
        let place = |position: usize| written.get(position).map_or(list.span, |item| item.span);
        let mut items: Vec<_> = own.items.iter().enumerate().map(|(at, item)| item.clone().at(place(at))).collect();
        if items.is_empty() {
            return self.refuse_key(empty);
        }
        let shape = self.common_shape(&mut items, "the list of a key")?;
        (!items.iter().any(|item| item.value.is_unknown())).then_some((Items::Listed(items), shape))
    }

    fn refuse_key<T>(&mut self, problem: Problem) -> Option<T> {
        self.report(problem);
        None
    }

    /// The shape of a key that is set to one value. It keeps the unit of its list, and so each member's noise.
    fn pinned(&mut self, shape: &Shape, pin: &Spanned<'a>, name: &str) -> Option<Shape> {
        let own = Shape::of(&pin.value);
        let name = shorten(name);
        let problem = Problem::error(format!("this is not of the kind that the key `{name}` goes through"))
            .at(pin.span, format!("this is {}", pin.value.described()))
            .help(format!("`--set {name}=…` picks one member, and `--each {name}=[…]` gives another list"));
        if pin.value.is_unknown() { None } else { shape.join(&own).or_else(|| self.refuse_key(problem)) }
    }

    /// Also its unit, and whether it is whole.
    fn kind_of_key(&mut self, shape: &Shape, span: Span) -> Option<(Kind, Option<String>, bool)> {
        match shape {
            Shape::Scalar(Sort::Text, _) => Some((Kind::Text, None, false)),
            Shape::Scalar(Sort::Condition, _) => Some((Kind::Condition, None, false)),
            Shape::Scalar(sort, _) => Some((Kind::Real, None, *sort != Sort::Real)),
            Shape::Measured(number, unit) => {
                self.kind_of_key(number, span).map(|(kind, _, is_whole)| (kind, Some(unit.to_string()), is_whole))
            }
            _ => self.refuse_key(
                Problem::error("a key can only be a real number, a condition or a fixed text")
                    .at(span, "these are not")
                    .help("let the key count, as in `each $k = 0..3`, and pick from a list with `list[$k]`"),
            ),
        }
    }

    fn even_values(&mut self, &Progression { start, step, count, .. }: &Progression, span: Span) -> Option<Values> {
        let widest = start.abs().max((start + step * count).abs());
        if count > 1.0 && count <= limits::MEMBERS as f64 && widest + step.abs() / 2.0 == widest {
            let problem = Problem::error("a key would have the same value twice");
            return self.refuse_key(problem.at(span, "these numbers are too close together for their size"));
        }
        Some(Values::Even { first: start, step, count: count as u64 })
    }

    fn listed_values(&mut self, items: &[Spanned<'a>], shape: &Shape) -> Option<Values> {
        let (mut values, mut seen) = (Vec::new(), HashMap::default());
        for Spanned { value, span } in items {
            let known = shape.widened(self.builder, value).scalar().and_then(|number| number.term.known);
            let Some(known) = known.filter(|known| !known.is_nan()) else {
                let problem = Problem::error("the values of a key must be constants, and not NaN");
                let help = "a key cannot depend on the step, on a draw or on another key; for a draw of each member's own, write `once(…)`";
                return self.refuse_key(problem.at(*span, "this is not one").help(help));
            };
            if let Some(first) = seen.insert((known + 0.0).to_bits(), *span) {
                let problem = Problem::error("a key has the same value twice").at(*span, "here");
                let problem = if first == *span { problem } else { problem.at(first, "and first here") };
                let help = "two members with the same keys would be the same; to repeat one, add a key such as `each $run = 0..2`";
                return self.refuse_key(problem.help(help));
            }
            values.push(known);
        }
        Some(Values::Listed(values))
    }
}
