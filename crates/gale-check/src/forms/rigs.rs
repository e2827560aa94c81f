//! What a program has to do with a rig: the `in`s that come from it, and its channels' rest values and full scale.

use gale_graph::feed::Asked;
use gale_graph::mapping::Mapping;
use gale_graph::{Kind, Model, Traits};
use gale_syntax::ast::Expr;
use gale_syntax::{Problem, Span, shorten};

use crate::checker::{Checker, Context};
use crate::scope::Global;
use crate::values::{Scope, Shape, Sort, Spanned, Value};

impl<'a> Checker<'a> {
    /// The value of an `in`. Nothing may count on its being constant, as the world could supply another.
    pub(super) fn as_live(&mut self, found: Spanned<'a>) -> Value<'a> {
        if found.value.scalar().is_none_or(|own| own.sort == Sort::Text) {
            let problem = Problem::error("an `in` is a number or a condition")
                .at(found.span, format!("this is {}", found.value.described()));
            return self.refuse(problem.help("declare an `in` for each number, as in `in lick = false`"));
        }
        if let Some(power) = found.value.scalar().map(|own| own.time.power).filter(|&power| power != 0) {
            let (what, help) = match power {
                1.. => ("duration", "declare a number, as in `in seconds = 0.5`, and use `seconds * 1s`"),
                _ => ("frequency", "declare a number, as in `in hertz = 100`, and use `hertz * 1Hz`"),
            };
            let problem = Problem::error(format!("an `in` cannot be a {what}, as a rig sends plain numbers"));
            return self.refuse(problem.at(found.span, format!("this is a {what}")).help(help));
        }
        let always = self.builder.internally(|| self.builder.time().at_least(0.0));
        found
            .value
            .plain()
            .map_terms(&mut |term, _| if term.known.is_some() { always.choose(term, term) } else { term })
    }

    /// An `in` as the world supplies it. Until that does, it is the value given here, which alone is held by an `@`.
    pub(super) fn supplied(&mut self, id: usize, simulated: Value<'a>, interval: u64) -> Option<Value<'a>> {
        let (feed, sort, builder) = (self.options.feed.as_ref()?, simulated.number().scalar()?.sort, self.builder);
        let position = self.globals.all[..id].iter().filter(|global| global.is_live).count();
        let simulated =
            if interval > 1 { self.sampled(&simulated, interval, self.globals.all[id].span)? } else { simulated };
        let read = |asked| {
            let mapping = builder.mapping(None, Mapping::Live(feed.clone(), position, asked));
            builder.internally(|| builder.node(mapping, &[builder.time()]))
        };
        let asked = if matches!(sort, Sort::Condition | Sort::Flag) { Asked::Condition } else { Asked::Number };
        Some(simulated.map_terms(&mut |term, _| read(Asked::IsSupplied).choose(read(asked), term)))
    }

    pub(super) fn add_ins(&mut self, model: &mut Model) {
        for (id, global) in self.globals.all.iter().enumerate().filter(|(_, global)| global.is_live) {
            let value = global.value.as_ref();
            let sort = value.and_then(|value| value.number().scalar()).map(|own| own.sort);
            let kind = if matches!(sort, Some(Sort::Condition | Sort::Flag)) { Kind::Condition } else { Kind::Real };
            let traits = Traits { unit: value.and_then(Value::unit).map(ToString::to_string), ..Traits::default() };
            let series = self.options.shows_ins.then(|| self.globals.drafts.series(id, 0));
            model.add_in(global.name, kind, traits, series);
        }
    }

    /// The name, the place and the value of each channel, unless the program is wrong.
    fn shown_channels(&self) -> Vec<(&'a str, Span, Value<'a>)> {
        let channels = self.globals.all.iter().filter(|global| global.is_channel() && !self.problems.has_errors());
        let shown = |global: &Global<'a>| {
            Some((global.name, global.span, global.shown.as_ref().map(|own| &own.1).or(global.value.as_ref())?.clone()))
        };
        channels.filter_map(shown).collect()
    }

    /// A value that is given apart from the program, and sees none of its names.
    fn apart(&mut self, expr: &'a Expr) -> Spanned<'a> {
        (self.context, self.scope) = (Context::default(), Scope::default());
        let problems = self.problems.clone();
        let found = self.spanned(expr);
        // The usual help for an unknown name is to declare it, which would be of no use.
        if self.problems.errors() > problems.errors() {
            let problem =
                Problem::error("this must be a value that stands on its own").at(found.span, "it cannot be worked out");
            self.problems = problems;
            self.report(
                problem.help("write it out, as in `0`, `2.5.V` or `\"OFF\"`; it cannot use the program's names"),
            );
        }
        found
    }

    /// The value of each column at rest. With none given, it is that of no branch taken.
    pub(crate) fn rest(&mut self, given: Option<&'a Expr>) -> Vec<f64> {
        let channels = self.shown_channels();
        let Some(given) = given.filter(|_| !channels.is_empty()).map(|expr| self.apart(expr)) else {
            let default = |(_, _, value): &(_, _, Value<'a>)| {
                let mut parts = Vec::new();
                value.map_terms(&mut |term, sort| {
                    let is_number = !matches!(sort, Sort::Text | Sort::Part) && parts.is_empty();
                    parts.push(if is_number { self.options.default } else { 0.0 });
                    term
                });
                parts
            };
            return channels.iter().flat_map(default).collect();
        };
        let items = match given.value.plain() {
            Value::List(list) => list.items.to_vec(),
            one => vec![one.clone(); channels.len()],
        };
        if items.len() != channels.len() {
            let names: Vec<&str> = channels.iter().map(|channel| channel.0).collect();
            let problem = Problem::error("the rest needs one value for all the channels, or one for each")
                .at(given.span, format!("this has {}", items.len()))
                .help(format!("the channels are {}", crate::inputs::columns::listed(names.into_iter())));
            self.report(problem);
        }
        let each = channels.iter().zip(items);
        each.flat_map(|(channel, item)| self.in_terms_of(channel, &item.at(given.span), "rest").unwrap_or_default())
            .collect()
    }

    /// The full scale of each channel in its own unit. Only numbers have one.
    pub(crate) fn full_scales(&mut self, given: &'a Expr) -> Vec<Option<f64>> {
        let (channels, given) = (self.shown_channels(), self.apart(given));
        let scale = |channel: &(_, _, Value<'a>)| {
            let sort = channel.2.number().scalar().map(|own| own.sort);
            let is_number =
                matches!(sort, Some(Sort::Integer | Sort::Real)) || matches!(channel.2.number(), Value::Complex(_));
            let scale = is_number.then(|| self.in_terms_of(channel, &given, "full scale"))??[0];
            if !(scale > 0.0 && scale.is_finite()) {
                self.report(Problem::error("the full scale must be a number above 0").at(given.span, "here"));
            }
            Some(scale)
        };
        channels.iter().map(scale).collect()
    }

    /// The columns of a constant, as a channel would have them. A plain number is in the channel's unit.
    fn in_terms_of(
        &mut self,
        (name, span, own): &(&str, Span, Value<'a>),
        given: &Spanned<'a>,
        what: &str,
    ) -> Option<Vec<f64>> {
        let number = match (given.value.unit(), own.unit()) {
            (None, _) => Some(given.value.clone()),
            (Some(unit), Some(wanted)) if unit.measures_like(wanted) => Some(given.value.number_in(wanted)),
            _ => None,
        };
        let (shape, known) = (Shape::of(own.number()), given.value.scalar().and_then(|own| own.term.known));
        let fits = |number: &Value| match (&shape, Shape::of(number)) {
            (Shape::Scalar(Sort::Text, _) | Shape::Joined(_), Shape::Scalar(Sort::Text, _)) => true,
            (Shape::Scalar(Sort::Condition, _), _) => {
                matches!(known, Some(0.0 | 1.0)) && shape.join(&Shape::of(number)).is_some()
            }
            (
                Shape::Scalar(Sort::Text, _) | Shape::Joined(_) | Shape::Colour | Shape::Timestamp(_),
                Shape::Scalar(..),
            ) => known == Some(0.0),
            (_, Shape::Scalar(sort, _)) => sort != Sort::Text,
            (_, other) => other == shape,
        };
        let mut terms = Vec::new();
        number.filter(fits).iter().for_each(|number| shape.terms(self.builder, number, &mut terms));
        let problem = match terms.iter().map(|term| term.known).collect() {
            _ if given.value.is_unknown() => return None,
            _ if terms.is_empty() => {
                let described = |value: &Value| match value.unit() {
                    Some(unit) => format!("this is in {unit}"),
                    None => format!("this is {}", value.described()),
                };
                Problem::error(format!("this {what} does not suit the channel `{}`", shorten(name)))
                    .at(given.span, described(&given.value))
                    .at(*span, described(own))
                    .help(match what {
                        "rest" => "give a list with a value for each channel, as in `[0, false, \"OFF\"]`",
                        _ => "a plain number counts in each channel's own unit",
                    })
            }
            Some(columns) => return Some(columns),
            None => Problem::error(format!("the {what} must be constant")).at(given.span, "this can change"),
        };
        self.report(problem);
        None
    }
}
