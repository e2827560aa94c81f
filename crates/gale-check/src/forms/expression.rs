//! Literals, and the way into every other kind of expression.

use gale_graph::arithmetic::EXACT_LIMIT;
use gale_syntax::ast::{Arithmetic, Conversion, Expr, ExprKind, Number, Quantity};
use gale_syntax::{Problem, Span, shorten, with_stack};

use crate::checker::Checker;
use crate::fraction::{bits, decimal_within, of_double, rounded, whole};
use crate::limits;
use crate::values::{Cause, Scalar, Spanned, Time, Value, rational};
use gale_graph::STEP_LIMIT;

impl<'a> Checker<'a> {
    pub(crate) fn expression(&mut self, expr: &'a Expr) -> Value<'a> {
        self.weighing(expr.span, |checker| checker.form(expr))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn form(&mut self, expr: &'a Expr) -> Value<'a> {
        if !self.afford(0, expr.span) {
            return self.unknown();
        }
        self.builder.point_at(expr.span);
        with_stack(|| match &expr.kind {
            ExprKind::Invalid => self.unknown(),
            ExprKind::Number(number) => self.written_number(*number, expr.span),
            ExprKind::Quantity(quantity) => self.quantity(quantity, expr.span),
            ExprKind::Text(text) => self.text_literal(text).into(),
            ExprKind::Name(name) => self.name(name, expr.span, false),
            ExprKind::Parenthesised(inner) => self.expression(inner),
            ExprKind::Sequence(sequence) => self.playable(sequence, expr.span),
            ExprKind::Restart(restart) => self.restart(restart.head, &restart.arguments, &restart.body),
            ExprKind::Shared(value) => self.shared(value),
            ExprKind::Typed(typed) => self.typed(expr, typed),
            ExprKind::Open => self.open_bound(expr.span),
            ExprKind::List(items) => self.list_literal(items, expr.span),
            ExprKind::Range(range) => self.range(range, expr.span),
            ExprKind::Block(block) => self.single_block(block),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Loop(repetition) => self.repetition(repetition, expr.span),
            ExprKind::Juxtaposition(items) => self.side_by_side(items),
            ExprKind::Factor(_) | ExprKind::Prefix(..) => self.side_by_side(std::slice::from_ref(expr)),
            ExprKind::Arithmetic(chain) => self.arithmetic(chain),
            ExprKind::Conversion(chain) => {
                let first = self.spanned(&chain.first);
                let converted = chain.links.iter().fold(first, |found, link| {
                    if link.operator == Conversion::As {
                        return self.converted(&found, &link.operand).at(found.span.to(link.operand.span));
                    }
                    let target = self.spanned(&link.operand);
                    self.convert(&found, Some(&target)).at(found.span.to(target.span))
                });
                converted.value
            }
            ExprKind::Comparison(chain) => self.comparison(chain),
            ExprKind::Logic(chain) => self.logic(chain),
            ExprKind::If(choice) => self.branches(&choice.arms, choice.otherwise.as_ref(), expr.span),
            _ => self.refuse(super::too_new().at(expr.span, "here")),
        })
    }

    pub(crate) fn spanned(&mut self, expr: &'a Expr) -> Spanned<'a> {
        let found = self.expression(expr).at(expr.span);
        self.watch(&found);
        found
    }

    fn written_number(&mut self, number: Number, span: Span) -> Value<'a> {
        let digits = || {
            self.sources.text(span).map(|written| {
                written.replace(char::is_whitespace, "").replace(['\u{2212}', '\u{2012}', '\u{2013}', '\u{2014}'], "-")
            })
        };
        if !self.options.is_exact {
            if let Some(digits) = number.is_huge.then(digits).flatten() {
                self.warn_of_lost_digits(&digits, number.value, span);
            }
            return self.literal(number).into();
        }
        // Some numbers in the tree were written by the parser or are the library's, and none of those is long.
        let exact = match digits().filter(|digits| digits.parse() == Ok(number.value)) {
            Some(digits) => decimal_within(&digits, limits::EXACT_DIGITS),
            None => of_double(number.value),
        };
        let Some(exact) = exact else { return self.refuse(rational::too_long().at(span, "the limit is passed here")) };
        self.work += bits(&exact) as usize / 16;
        let term = self.builder.fraction(exact);
        if number.is_integer { Scalar::integer(term) } else { Scalar::real(term, Cause::Fraction) }.into()
    }

    fn literal(&mut self, number: Number) -> Scalar<'a> {
        let term = self.builder.constant(number.value);
        match number {
            // 2^53 + 1 has no double. As a sum it rounds to the same one, and fails where it must be exact.
            Number { is_huge: true, value: EXACT_LIMIT, .. } => Scalar::integer(term + 1.0),
            Number { is_integer: true, .. } => Scalar::integer(term),
            _ => Scalar::real(term, Cause::Fraction).timed(Time::of_constant(number.value)),
        }
    }

    /// A duration in steps, or a frequency in cycles per step.
    fn quantity(&mut self, Quantity { digits, unit }: &Quantity, span: Span) -> Value<'a> {
        let shown = shorten(digits);
        if unit.starts_with(['x', 'X']) {
            return self.hexadecimal(unit, span);
        }
        if self.is_declared(unit) {
            self.problems.push(
                Problem::error(format!("`{shown}{unit}` is ambiguous, as `{unit}` is both a unit and a name here"))
                    .at(span, "a length of time, or a product?")
                    .help(format!("write `{shown} * {unit}` to multiply, or rename `{unit}`")),
            );
            return self.name(unit, span, false);
        }
        self.in_steps(digits, unit, span)
    }

    /// `0xFF`, given `xFF`. If a column or an import has that name, it is multiplied by 0.
    fn hexadecimal(&mut self, name: &str, span: Span) -> Value<'a> {
        let mut literal = |value| self.literal(Number { value, is_integer: true, is_huge: false }).into();
        let (zero, value): (Value, _) = (literal(0.0), u64::from_str_radix(&name[1..], 16).ok());
        let value = value.filter(|&value| value <= STEP_LIMIT).map(|value| literal(value as f64));
        if self.is_declared(name) || !self.inputs.named(name).0.is_empty() {
            let named = self.name(name, span, false).at(span);
            return self.operate_at(span, Arithmetic::Multiply, &zero.at(span), &named);
        }
        value.unwrap_or_else(|| {
            let problem = Problem::error("this number is too large to be exact").at(span, "it is over 2^53");
            self.refuse(problem.help("the greatest is 0x20000000000000"))
        })
    }

    pub(super) fn in_steps(&mut self, digits: &str, unit: &str, span: Span) -> Value<'a> {
        if let Some(uneven) = self.timebase.uneven() {
            return self.refuse(
                Problem::error(format!(
                    "`{}{unit}` is no number of steps, as {uneven} differ in length",
                    shorten(digits)
                ))
                .at(span, format!("a step is counted in {uneven}"))
                .help("write a plain number of steps, or use the calendar, as in `month($t) = 12`"),
            );
        }
        let Some((exact, power)) = self.timebase.convert(digits, unit) else {
            return self.refuse(
                Problem::error("this number is too long or too extreme").at(span, "it has over 400 digits or places"),
            );
        };
        self.work += 16;
        self.inputs.uses_durations.set(true);
        let scalar = match exact.is_integer() {
            true => {
                self.literal(Number { value: rounded(&exact), is_integer: true, is_huge: exact > whole(STEP_LIMIT) })
            }
            false => Scalar::real(self.builder.fraction(exact), Cause::Duration),
        };
        scalar.timed(Time::of_power(power)).into()
    }
}
