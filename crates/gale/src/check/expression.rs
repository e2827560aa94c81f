//! Literals, branches, and the way into every other kind of expression.

use gale_syntax::tree::{Arm, Expr, ExprKind, Factor, Number, SuffixKind};
use gale_syntax::{Problem, with_stack};

use super::Checker;
use super::term::Term;
use super::value::{Cause, Scalar, Sort};
use crate::graph::arithmetic::EXACT_LIMIT;

impl<'a> Checker<'a> {
    pub(super) fn expression(&mut self, expr: &'a Expr) -> Scalar<'a> {
        self.builder.span.set(expr.span);
        with_stack(|| match &expr.kind {
            ExprKind::Invalid => self.unknown(),
            ExprKind::Number(number) => self.literal(*number),
            ExprKind::Text(text) => {
                let next = self.texts.len() + 1;
                let code = if text.is_empty() { 0 } else { *self.texts.entry(text).or_insert(next) };
                Scalar::new(Sort::Text, self.builder.constant(code as f64))
            }
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::Dollar(name) => self.dollar(name, expr.span),
            ExprKind::Parenthesised(inner) => self.expression(inner),
            ExprKind::Factor(factor) => self.factor(factor),
            ExprKind::Prefix(operator, operand) => self.prefix(*operator, operand, expr.span),
            ExprKind::Arithmetic(chain) => self.arithmetic(chain),
            ExprKind::Comparison(chain) => self.comparison(chain),
            ExprKind::Logic(chain) => self.logic(chain),
            ExprKind::If { arms, otherwise } => self.branches(arms, otherwise.as_deref(), expr),
        })
    }

    /// An expression that must be a number, or a condition that counts as one.
    pub(super) fn number(&mut self, expr: &'a Expr) -> Scalar<'a> {
        let value = self.expression(expr);
        self.as_number(value, expr.span)
    }

    pub(super) fn as_number(&mut self, value: Scalar<'a>, span: gale_syntax::Span) -> Scalar<'a> {
        if value.sort != Sort::Text {
            return value;
        }
        self.refuse(
            Problem::error("text cannot be used as a number")
                .at(span, "this is text")
                .help("write numbers without quotes; text can only be chosen with `if` or compared with `=`"),
        )
    }

    pub(super) fn condition(&mut self, expr: &'a Expr) -> Term<'a> {
        let value = self.expression(expr);
        let (what, help) = match value.sort {
            Sort::Condition | Sort::Unknown => return value.term,
            Sort::Text => ("text", "compare it with something, as in `… = \"on\"`"),
            Sort::Integer | Sort::Real => ("a number", "compare it with something: add `!= 0` for \"is not zero\""),
        };
        let problem = Problem::error(format!("{what} is not a condition"));
        self.refuse(problem.at(expr.span, format!("this is {what}, not true or false")).help(help)).term
    }

    fn literal(&mut self, number: Number) -> Scalar<'a> {
        let term = self.builder.constant(number.value);
        match number {
            // 2^53 + 1 has no double. As a sum it rounds to the same one, and fails where it must be exact.
            Number { is_huge: true, value: EXACT_LIMIT, .. } => Scalar::integer(term + 1.0),
            Number { is_integer: true, .. } => Scalar::integer(term),
            _ => Scalar::real(term, Cause::Fraction),
        }
    }

    fn factor(&mut self, factor: &'a Factor) -> Scalar<'a> {
        let mut span = factor.base.span;
        let mut suffixes = factor.suffixes.iter().peekable();
        let first = suffixes.peek().map(|first| (&first.kind, span.to(first.span)));
        let applied = match (&factor.base.kind, first) {
            (ExprKind::Name(name), Some((SuffixKind::Call(arguments), whole))) => {
                Some((self.call(name, span, arguments, whole), whole))
            }
            (ExprKind::Dollar(name), Some((SuffixKind::Index(index), whole))) if name.is_empty() || name == "t" => {
                Some((self.lookup(index, whole), whole))
            }
            (ExprKind::Name(name), Some((SuffixKind::Index(index), whole))) if name == "t" => {
                Some((self.lookup(index, whole), whole))
            }
            _ => None,
        };
        let mut value = match applied {
            Some((value, whole)) => {
                suffixes.next();
                span = whole;
                value
            }
            None => self.expression(&factor.base),
        };
        if let Some(suffix) = suffixes.next().filter(|_| value.sort != Sort::Unknown) {
            value = self.refuse(match suffix.kind {
                SuffixKind::Call(_) => Problem::error("an operator is missing before these brackets")
                    .at(suffix.span, "this follows a finished value")
                    .help("write `*` to multiply"),
                SuffixKind::Index(_) => Problem::error("only the series can be looked up")
                    .at(span, "this has no past")
                    .help("write `$[$t - 1]` for the value one step ago, or group with `( )`"),
            });
        }
        let Some(exponent) = &factor.exponent else { return value };
        let (base, power) = (self.as_number(value, span), self.number(exponent));
        self.builder.span.set(span.to(exponent.span));
        base.pow(power)
    }

    fn branches(&mut self, arms: &'a [Arm], otherwise: Option<&'a Expr>, whole: &'a Expr) -> Scalar<'a> {
        let mut conditions = Vec::new();
        let mut values = Vec::new();
        for arm in arms {
            conditions.push(self.condition(&arm.condition));
            values.push((self.expression(&arm.value), arm.value.span));
        }
        values.extend(otherwise.map(|otherwise| (self.expression(otherwise), otherwise.span)));

        let (mut sort, mut witness) = (Sort::Unknown, whole.span);
        for &(value, span) in &values {
            let Some(joined) = sort.join(value.sort) else {
                return self.refuse(
                    Problem::error("text and numbers cannot meet in one `if`")
                        .at(span, format!("this is {}", value.sort.described()))
                        .at(witness, format!("this is {}", sort.described()))
                        .help("make every branch text, or every branch a number"),
                );
            };
            if joined != sort {
                (sort, witness) = (joined, span);
            }
        }

        self.builder.span.set(whole.span);
        let mut values: Vec<Scalar> = values.into_iter().map(|(value, _)| value).collect();
        if otherwise.is_none() {
            values.push(self.default(sort));
        }
        let last = values[arms.len()];
        let term =
            conditions.iter().zip(&values).rfold(last.term, |rest, (condition, arm)| condition.choose(arm.term, rest));
        Scalar { sort: sort.max(last.sort), ..Scalar::like(&values, term) }
    }

    /// The value of an `if` of this kind when no branch is taken.
    fn default(&self, sort: Sort) -> Scalar<'a> {
        let value = if sort == Sort::Text { 0.0 } else { self.options.default };
        let term = self.builder.constant(value);
        match sort {
            Sort::Text => Scalar::new(sort, term),
            Sort::Condition | Sort::Unknown if value.to_bits() == 0 || value == 1.0 => Scalar::new(sort, term),
            _ if value.fract() == 0.0 => Scalar::integer(term),
            _ => Scalar::real(term, Cause::Default),
        }
    }
}
