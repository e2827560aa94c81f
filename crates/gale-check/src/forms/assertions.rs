//! `assert`, which is a series that no channel shows, and the tests that other forms put in. Both stop a run where they fail.

use gale_graph::{Assertion, Kind, Op};
use gale_syntax::ast::{Expr, ExprKind, Prefix};
use gale_syntax::{Problem, Span};

use crate::checker::{Checker, Demand};
use crate::values::{Scalar, Sort, Spanned, Term, Value};

/// The most values that a failure shows.
const MOST_SHOWN: usize = 8;

/// The places of the values that a condition compares, but for plain literals, which speak for themselves.
fn find_compared(expr: &Expr, places: &mut Vec<Span>) {
    gale_syntax::with_stack(|| match &expr.kind {
        ExprKind::Parenthesised(inner) | ExprKind::Prefix(Prefix::Not, inner) => find_compared(inner, places),
        ExprKind::Logic(chain) => {
            let operands = [&*chain.first].into_iter().chain(chain.links.iter().map(|link| &link.operand));
            operands.for_each(|operand| find_compared(operand, places));
        }
        ExprKind::Comparison(chain) => {
            let operands = [&*chain.first].into_iter().chain(chain.links.iter().map(|link| &link.operand));
            let computed = operands.filter(|operand| !matches!(operand.kind, ExprKind::Number(_) | ExprKind::Text(_)));
            places.extend(computed.map(|operand| operand.span));
        }
        _ => places.push(expr.span),
    });
}

impl<'a> Checker<'a> {
    /// Gives 0, to be added to whatever needs the condition. A failure shows `shown`.
    pub(crate) fn demand(
        &mut self,
        Demand { holds, message, help }: Demand<'a>,
        shown: Option<Term<'a>>,
        span: Span,
    ) -> Term<'a> {
        if holds.known == Some(0.0) && !self.is_never_reached() {
            let label =
                shown.and_then(|shown| shown.known).map(|known| format!("this is {}", gale_graph::Value::Real(known)));
            self.report(Problem::error(&message).at(span, label.unwrap_or("here".to_owned())).help(help));
        }
        if holds.known.is_some() {
            return self.builder.constant(0.0);
        }
        let (test, span) = self.builder.pointing_at(span, || {
            let inputs: Vec<Term> = [holds].into_iter().chain(shown).collect();
            (self.builder.node(Op::Assert(self.assertions.len() as u32), &inputs), self.builder.origin().span)
        });
        let compared = shown.map(|_| (span, Kind::Real, None)).into_iter().collect();
        self.assertions.push(Assertion { span, message: Some(message), help: Some(help), compared });
        test
    }

    pub(super) fn assertion(&mut self, id: usize, condition: &'a Expr, message: Option<&'a Expr>) {
        let mut places = Vec::new();
        find_compared(condition, &mut places);
        self.watched = places.into_iter().take(MOST_SHOWN).map(|span| (span, None)).collect();
        let holds = self.condition(condition);
        let watched = std::mem::take(&mut self.watched);
        if holds.known == Some(0.0) {
            let problem = Problem::warning("this assertion fails at every step");
            self.problems.push(problem.at(condition.span, "this is always false"));
        }

        let (mut inputs, mut compared) = (vec![holds], Vec::new());
        for (span, value) in watched {
            let Some((number, value)) = value.and_then(|value| Some((value.scalar()?, value))) else { continue };
            let kind = match number.sort {
                Sort::Condition => Kind::Condition,
                Sort::Text => Kind::Text,
                _ => Kind::Real,
            };
            let steps = (number.time.power == 1).then(|| "steps".to_owned());
            inputs.push(number.term);
            compared.push((span, kind, value.unit().map(ToString::to_string).or(steps)));
        }
        let message = message.and_then(|message| self.message(message));
        self.builder.point_at(condition.span);
        let test = self.builder.node(Op::Assert(self.assertions.len() as u32), &inputs);
        self.assertions.push(Assertion { span: condition.span, message, help: None, compared });
        self.draft(id, &Scalar::integer(test).into(), 1);
        let series = self.globals.drafts.series(id, 0);
        self.globals.drafts.tests.push(series);
    }

    /// Takes note of a value that the assertion being checked shows when it fails.
    pub(super) fn watch(&mut self, found: &Spanned<'a>) {
        if let Some((_, value)) = self.watched.iter_mut().find(|(span, _)| *span == found.span) {
            *value = Some(found.value.clone());
        }
    }

    fn message(&mut self, expr: &'a Expr) -> Option<String> {
        let found = self.spanned(expr);
        let text = self.known_text(&found.value);
        if text.is_none() && !found.value.is_unknown() {
            let label = match found.value {
                Value::Joined(_) => "this is joined at each step".to_owned(),
                _ => format!("this is {}", found.value.described()),
            };
            let problem = Problem::error("the message of an `assert` must be a fixed text").at(expr.span, label);
            self.report(problem.help("write it in quotes; a failure shows the values compared by itself"));
        }
        text.filter(|text| !text.is_empty())
    }
}
