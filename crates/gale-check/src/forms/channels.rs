//! What a program puts out, and the kind that its caller asked for.

use gale_graph::{Kind, Model, Traits};
use gale_syntax::ast::Expr;
use gale_syntax::{Problem, SHELL_HINT, Span};

use crate::checker::Checker;
use crate::scope::Part;
use crate::values::complex::REAL_PARTS;
use crate::values::{Scalar, Shape, Sort, Term, Value};

impl<'a> Checker<'a> {
    /// Fills in the channels of the model, with columns that refer to the drafted series.
    pub(crate) fn channels(&mut self, model: &mut Model, full_scales: &[Option<f64>]) {
        let all = &self.globals.all;
        for (id, global) in all.iter().enumerate().filter(|(_, global)| global.is_channel()) {
            let shown = global.shown.as_ref().map(|(draft, text)| (*draft, text));
            let Some((draft, value)) = shown.or(global.value.as_ref().map(|value| (id, value))) else { continue };
            let (kind, columns) = match Shape::of(value.number()) {
                Shape::Scalar(Sort::Text, _) => (Kind::Text, 1),
                Shape::Joined(pieces) => (Kind::Text, 2 * pieces),
                Shape::Scalar(Sort::Condition, _) => (Kind::Condition, 1),
                Shape::Complex => (Kind::Complex, 2),
                Shape::Colour => (Kind::Colour, 3),
                Shape::Timestamp(_) => (Kind::Timestamp, 1),
                _ => (self.options.kind.unwrap_or(Kind::Real), 1),
            };
            let series = (0..columns).map(|column| self.globals.drafts.series(draft, column));
            let is_whole = value.scalar().is_some_and(|scalar| matches!(scalar.sort, Sort::Flag | Sort::Integer));
            let is_whole = is_whole && self.options.out_of_bounds.fract() == 0.0;
            let decimals = if let Value::Timestamp(_, decimals) = value.plain() { *decimals } else { 0 };
            let time_power = value
                .scalar()
                .filter(|own| value.unit().is_none() && !own.time.is_ratio)
                .map_or(0, |own| own.time.power);
            let (unit, dtype) =
                (value.unit().map(ToString::to_string), super::types::dtype(global.body).filter(|_| shown.is_none()));
            let (full_scale, is_shown) = (full_scales.get(model.channels.len()).copied().flatten(), shown.is_some());
            model.add_channel(
                global.name,
                kind,
                Traits { unit, time_power, is_whole, dtype, decimals, is_shown, full_scale, ..Traits::default() },
                series,
            );
        }
        self.add_ins(model);
        model.columns.extend(self.keep.map(|(id, _)| self.globals.drafts.series(id, 0)));
        model.has_keep = self.keep.is_some();
        let all = &self.globals.all;
        let first_out = all.iter().find(|global| global.is_channel() && global.part == Part::Out);
        let problem = match (first_out, all.iter().rfind(|global| global.file == 0 && global.part != Part::Setting)) {
            (Some(out), Some(last)) if last.part == Part::Result => {
                Problem::error("a program with `out` channels has no final expression")
                    .at(last.span, "this has no name")
                    .at(out.span, "this is a channel")
                    .help("make it a channel too, with `out name = …`")
            }
            _ if !model.channels.is_empty() || self.problems.has_errors() => return,
            (_, Some(last)) => Problem::error("the program declares things, but puts nothing out")
                .at(last.span, "this is the last declaration")
                .help("end with an expression on a line of its own, or write `out` in place of `let`"),
            (_, None) => Problem::error("the program is empty")
                .help("write an expression, such as 'sin($t/100)'; in a shell, put it in single quotes"),
        };
        self.problems.push(problem);
    }

    /// `keep condition`. A row is kept where those of all hold.
    pub(super) fn keep(&mut self, id: usize, condition: &'a Expr) {
        let holds = self.condition(condition);
        if holds.known == Some(0.0) {
            self.problems.push(Problem::warning("this keeps no row").at(condition.span, "this is always false"));
        }
        let all = self.keep.map_or(holds, |(_, earlier)| earlier.and(holds));
        self.keep = self.draft(id, &Scalar::condition(all).into(), 1).scalar().map(|named| (id, named.term));
    }

    pub(crate) fn as_channel(&mut self, value: Value<'a>, body: &'a Expr) -> Value<'a> {
        const TO_NUMBER: &str = "choose numbers with `if`, as in `if $t < 5: 1 else: 0`";
        let mut found = value.at(body.span);
        if self.options.kind == Some(Kind::Integer) {
            found = self.without_unit(&found);
        }
        let (wanted, help) = match (self.options.kind, found.value.number()) {
            (None, value) if self.options.is_calculator && value.is_composite() => return found.value,
            (_, &Value::Function(callee)) => return self.refuse(super::functions::not_called(callee, body.span)),
            (_, list @ (Value::List(_) | Value::Varying(..) | Value::Range(_))) => {
                let problem =
                    Problem::error("a channel has one value for each step, not a list").at(body.span, "this is a list");
                return self.refuse(problem.help(match list {
                    Value::List(list) if list.items.len() == 1 => format!("group with `( )`, or write `$[$t - 1]` for a lookup; {SHELL_HINT}"),
                    _ => "pick an item, as in `[0, 255, 64][$t]`, name them all, as in `out [x, y] = …`, or write `show(list)`".to_owned(),
                }));
            }
            (
                Some(Kind::Integer),
                &Value::Scalar(scalar @ Scalar { sort: Sort::Flag | Sort::Integer | Sort::Real, .. }),
            ) => {
                // Adding 0 turns -0 into 0.
                let exact = Scalar::integer(self.required(scalar, body.span, "the result") + 0.0);
                return found.value.unit().into_iter().fold(exact.into(), Value::with_unit);
            }
            (Some(Kind::Condition), Value::Scalar(Scalar { sort: Sort::Flag, .. })) => {
                return Scalar::condition(self.as_condition(&found)).into();
            }
            (None, _)
            | (_, Value::Scalar(Scalar { sort: Sort::Unknown, .. }))
            | (Some(Kind::Real), Value::Scalar(Scalar { sort: Sort::Flag | Sort::Integer | Sort::Real, .. }))
            | (Some(Kind::Condition), Value::Scalar(Scalar { sort: Sort::Condition, .. }))
            | (Some(Kind::Text), Value::Scalar(Scalar { sort: Sort::Text, .. }) | Value::Joined(_))
            | (Some(Kind::Complex), Value::Complex(_))
            | (Some(Kind::Timestamp), Value::Timestamp(..))
            | (Some(Kind::Colour), Value::Colour(_)) => return found.value,
            (Some(Kind::Integer | Kind::Real), Value::Complex(_)) => ("a real number", REAL_PARTS),
            (Some(Kind::Integer), _) => ("an integer", TO_NUMBER),
            (Some(Kind::Condition), _) => ("a condition", "compare it with something, as in `$t % 2 = 0`"),
            (Some(Kind::Text), _) => ("text", "choose text with `if`, or join it with `text(…)`"),
            (Some(Kind::Complex), _) => ("a complex number", "add `0i` to a real one"),
            (Some(Kind::Colour), _) => ("a colour", "make one with `rgb`, `hsv` or `domain`"),
            (Some(Kind::Timestamp), _) => ("a timestamp", "make one with `timestamp(step)`"),
            (Some(_), _) => ("a number", TO_NUMBER),
        };
        let problem = Problem::error(format!("the result must be {wanted}"));
        self.refuse(problem.at(body.span, format!("this is {}", found.value.described())).help(help))
    }

    /// A number that must be an exact integer. For a real, the report points at the part that first made it one.
    pub(crate) fn required(&mut self, number: Scalar<'a>, span: Span, what: &str) -> Term<'a> {
        if number.sort == Sort::Real && !number.term.exact().is_some_and(|exact| exact.is_integer()) {
            let (cause_span, label, help) = match number.real_because {
                Some((span, cause)) => (span, cause.label(), cause.help()),
                None => (span, "this is a real number", "wrap it in `floor(…)`, `round(…)` or `ceil(…)`"),
            };
            let problem = Problem::error(format!("{what} must be an integer")).at(cause_span, label).help(help);
            self.report(if span.contains(cause_span) { problem } else { problem.at(span, "it is needed here") });
        }
        self.builder.point_at(span);
        number.term.required()
    }
}
