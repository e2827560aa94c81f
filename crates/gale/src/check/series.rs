//! A whole series: its `@`, the kind that was asked of it, and lookups into its past.

use gale_syntax::tree::{self, Expr, ExprKind};
use gale_syntax::{Problem, Span};

use super::Checker;
use super::value::{Scalar, Sort};
use crate::graph::arithmetic::{EXACT_LIMIT, truth};
use crate::graph::{Op, Series};
use crate::history::Keep;
use crate::{Channel, Kind};

/// The name of the final expression's channel.
pub(super) const RESULT: &str = "value";

impl<'a> Checker<'a> {
    pub(super) fn series(&mut self, series: &'a tree::Series) -> (Sort, Series) {
        let mut value = self.expression(&series.body);
        self.expect_kind(value, &series.body);
        if self.options.kind == Some(Kind::Integer) {
            self.builder.span.set(series.body.span);
            // Adding 0 turns -0 into 0.
            value.term = value.term.required() + 0.0;
        }
        let interval = series.interval.as_ref().and_then(|interval| self.interval(interval)).unwrap_or(1);
        let missing = match value.sort {
            Sort::Text => 0.0,
            Sort::Condition => truth(self.options.out_of_bounds != 0.0),
            _ => self.options.out_of_bounds,
        };
        let name = RESULT.to_owned();
        (value.sort, Series { name, root: value.term.id, nodes: 0..0, interval, missing, keep: Keep::default() })
    }

    pub(super) fn channel(&self, sort: Sort) -> Channel {
        let kind = match sort {
            Sort::Text => Kind::Text,
            Sort::Condition => Kind::Condition,
            _ => self.options.kind.unwrap_or(Kind::Real),
        };
        Channel { name: RESULT.to_owned(), kind, columns: 0..1 }
    }

    fn expect_kind(&mut self, value: Scalar<'a>, body: &'a Expr) {
        let (wanted, help) = match (self.options.kind, value.sort) {
            (None, _)
            | (_, Sort::Unknown)
            | (Some(Kind::Real), Sort::Real | Sort::Integer)
            | (Some(Kind::Integer), Sort::Integer)
            | (Some(Kind::Condition), Sort::Condition)
            | (Some(Kind::Text), Sort::Text) => return,
            (Some(Kind::Integer), Sort::Real) => return self.not_an_integer("the result", value, body),
            (Some(Kind::Integer), _) => ("an integer", "choose numbers with `if`, as in `if $t < 5: 1 else: 0`"),
            (Some(Kind::Real), _) => ("a number", "choose numbers with `if`, as in `if $t < 5: 1 else: 0`"),
            (Some(Kind::Condition), _) => ("a condition", "compare it with something, as in `$t % 2 = 0`"),
            (Some(Kind::Text), _) => ("text", "choose text with `if`, as in `if $t < 5: \"on\" else: \"off\"`"),
        };
        let problem = Problem::error(format!("the result must be {wanted}"));
        self.problems.push(problem.at(body.span, format!("this is {}", value.sort.described())).help(help));
    }

    /// Reports a real where an integer is needed, pointing at the part that first made it real.
    fn not_an_integer(&mut self, what: &str, value: Scalar<'a>, whole: &'a Expr) {
        let (span, label, help) = match value.real_because {
            Some((span, cause)) => (span, cause.label(), cause.help()),
            None => (whole.span, "this is a real number", "wrap it in `floor(…)`, `round(…)` or `ceil(…)`"),
        };
        self.problems.push(Problem::error(format!("{what} must be an integer")).at(span, label).help(help));
    }

    fn interval(&mut self, expr: &'a Expr) -> Option<u64> {
        let value = self.number(expr);
        let (message, label) = match value.term.known {
            _ if value.sort == Sort::Unknown || matches!(expr.kind, ExprKind::Invalid) => return None,
            None => ("the interval after `@` must be constant", "this can change from step to step".to_owned()),
            Some(steps) if steps <= 0.0 => ("the interval after `@` must be positive", format!("this is {steps}")),
            Some(steps) if value.sort == Sort::Condition || steps.floor() != steps => {
                ("the interval after `@` must be an integer", "this is not a whole number of steps".to_owned())
            }
            Some(steps) if steps > EXACT_LIMIT => {
                ("the interval after `@` is too long", "this is over 2^53".to_owned())
            }
            Some(steps) => return Some(steps as u64),
        };
        let help = "`@ 100` computes a value every 100 steps and holds it in between";
        self.problems.push(Problem::error(message).at(expr.span, label).help(help));
        None
    }

    /// `$[index]`, whose span is `span`.
    pub(super) fn lookup(&mut self, index: &'a Expr, span: Span) -> Scalar<'a> {
        let step = self.number(index);
        if step.sort == Sort::Real {
            self.not_an_integer("the step to look up", step, index);
        }
        self.has_looked_up = true;
        self.builder.span.set(index.span);
        let step = step.term.required();
        self.builder.span.set(span);
        Scalar::new(self.own_sort, self.builder.node(Op::Lookup { series: 0, sees_present: false }, &[step]))
    }
}
