//! Prefix operators, arithmetic, comparisons and logic.

use gale_math::elementary::CBRT;
use gale_syntax::tree::{Arithmetic, Chain, Comparison, Logic, Prefix};
use gale_syntax::{Problem, Span};

use super::Checker;
use super::term::Term;
use super::value::{Cause, Scalar, Sort, Spanned, Value};
use crate::graph::BinaryOp;

impl<'a> Checker<'a> {
    pub(super) fn prefix(&mut self, operator: Prefix, operand: &Spanned<'a>, span: Span) -> Value<'a> {
        if operator == Prefix::Not {
            return Scalar::condition(!self.as_condition(operand)).into();
        }
        let x = self.as_number(operand);
        self.builder.point_at(span);
        Value::Scalar(match operator {
            Prefix::Minus => Scalar::like(&[x], -x.term),
            Prefix::Size => Scalar::like(&[x], x.term.abs()),
            Prefix::SquareRoot => Scalar::real(x.term.sqrt(), Cause::Function),
            Prefix::CubeRoot => Scalar::real(x.term.apply(&CBRT), Cause::Function),
            Prefix::Plus | Prefix::Not => Scalar::like(&[x], x.term),
        })
    }

    pub(super) fn arithmetic(&mut self, chain: &'a Chain<Arithmetic>) -> Value<'a> {
        let mut left = self.spanned(&chain.first);
        for link in &chain.links {
            let right = self.spanned(&link.operand);
            left = self.operate(link.operator, &left, &right).at(left.span.to(right.span));
        }
        left.value
    }

    pub(super) fn operate(&mut self, operator: Arithmetic, left: &Spanned<'a>, right: &Spanned<'a>) -> Value<'a> {
        self.operate_at(left.span.to(right.span), operator, left, right)
    }

    pub(super) fn operate_at(
        &mut self,
        span: Span,
        operator: Arithmetic,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
    ) -> Value<'a> {
        let (a, b) = (self.as_number(left), self.as_number(right));
        self.builder.point_at(span);
        let keeping_integers = |op| Scalar::like(&[a, b], a.term.binary(op, b.term));
        let timed = |time, result| Scalar { time, ..result };
        Value::Scalar(match operator {
            Arithmetic::Add => keeping_integers(BinaryOp::Add),
            Arithmetic::Subtract => keeping_integers(BinaryOp::Subtract),
            Arithmetic::Remainder => keeping_integers(BinaryOp::Remainder),
            Arithmetic::Multiply => timed(a.time.saturating_add(b.time), keeping_integers(BinaryOp::Multiply)),
            Arithmetic::Divide => timed(a.time.saturating_sub(b.time), Scalar::real(a.term / b.term, Cause::Division)),
            Arithmetic::FloorDivide => timed(0, keeping_integers(BinaryOp::FloorDivide)),
            Arithmetic::Power => timed(0, a.pow(b)),
        })
    }

    pub(super) fn comparison(&mut self, chain: &'a Chain<Comparison>) -> Value<'a> {
        let mut left = self.spanned(&chain.first);
        let mut all: Option<Term> = None;
        for link in &chain.links {
            let right = match all {
                Some(so_far) => self.guarded(so_far, |checker| checker.spanned(&link.operand)),
                None => self.spanned(&link.operand),
            };
            let is_equality = matches!(link.operator, Comparison::Equal | Comparison::NotEqual);
            let [a, b] = match (left.value.plain(), right.value.plain()) {
                (Value::Scalar(a), Value::Scalar(b)) if is_equality && a.sort.join(b.sort) == Some(Sort::Text) => {
                    [a.term, b.term]
                }
                _ => [&left, &right].map(|side| self.as_number(side).term),
            };
            let holds = match link.operator {
                Comparison::Equal => a.equals(b),
                Comparison::NotEqual => a.differs(b),
                Comparison::Less => a.below(b),
                Comparison::LessOrEqual => a.at_most(b),
                Comparison::Greater => a.above(b),
                Comparison::GreaterOrEqual => a.at_least(b),
                Comparison::Near => self.near(a, b),
                Comparison::NotNear => !self.near(a, b),
            };
            all = Some(all.map_or(holds, |all| all.and(holds)));
            left = right;
        }
        all.map_or(left.value, |all| Scalar::condition(all).into())
    }

    fn near(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        let size = a.abs().max(b.abs()).max(1.0);
        a.equals(b).or(size.is_finite().and((a - b).abs().at_most(size * self.options.tolerance)))
    }

    pub(super) fn logic(&mut self, chain: &'a Chain<Logic>) -> Value<'a> {
        if let Some([first, second]) = chain.links.windows(2).find(|pair| pair[0].operator != pair[1].operator) {
            self.problems.push(
                Problem::warning("different logical operators meet without brackets")
                    .at(second.operator_span, "this applies to everything on its left")
                    .at(first.operator_span, "this is applied first")
                    .help("they are read left to right, so `a or b and c` is `(a or b) and c`; add brackets to say which you mean"),
            );
        }
        let mut left = self.condition(&chain.first);
        for link in &chain.links {
            let right = match link.operator {
                Logic::And | Logic::Nand => self.guarded(left, |checker| checker.condition(&link.operand)),
                Logic::Or | Logic::Nor => self.guarded(!left, |checker| checker.condition(&link.operand)),
                Logic::Xor => self.condition(&link.operand),
            };
            left = match link.operator {
                Logic::And => left.and(right),
                Logic::Or => left.or(right),
                Logic::Nand => !left.and(right),
                Logic::Nor => !left.or(right),
                Logic::Xor => left.differs(right),
            };
        }
        Scalar::condition(left).into()
    }
}
