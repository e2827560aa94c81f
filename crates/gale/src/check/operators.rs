//! Prefix operators, arithmetic, comparisons and logic.

use gale_math::elementary::CBRT;
use gale_syntax::tree::{Arithmetic, Chain, Comparison, Expr, Logic, Prefix};
use gale_syntax::{Problem, Span};

use super::Checker;
use super::term::Term;
use super::value::{Cause, Scalar, Sort};
use crate::graph::BinaryOp;

impl<'a> Checker<'a> {
    pub(super) fn prefix(&mut self, operator: Prefix, operand: &'a Expr, span: Span) -> Scalar<'a> {
        if operator == Prefix::Not {
            return Scalar::condition(!self.condition(operand));
        }
        let x = self.number(operand);
        self.builder.span.set(span);
        match operator {
            Prefix::Minus => Scalar::like(&[x], -x.term),
            Prefix::SquareRoot => Scalar::real(x.term.sqrt(), Cause::Function),
            Prefix::CubeRoot => Scalar::real(x.term.apply(&CBRT), Cause::Function),
            Prefix::Plus | Prefix::Not => Scalar::like(&[x], x.term),
        }
    }

    pub(super) fn arithmetic(&mut self, chain: &'a Chain<Arithmetic>) -> Scalar<'a> {
        let mut left = self.number(&chain.first);
        for link in &chain.links {
            let right = self.number(&link.operand);
            self.builder.span.set(chain.first.span.to(link.operand.span));
            let keeping_integers = |op| Scalar::like(&[left, right], left.term.binary(op, right.term));
            left = match link.operator {
                Arithmetic::Add => keeping_integers(BinaryOp::Add),
                Arithmetic::Subtract => keeping_integers(BinaryOp::Subtract),
                Arithmetic::Multiply => keeping_integers(BinaryOp::Multiply),
                Arithmetic::FloorDivide => keeping_integers(BinaryOp::FloorDivide),
                Arithmetic::Remainder => keeping_integers(BinaryOp::Remainder),
                Arithmetic::Divide => Scalar::real(left.term / right.term, Cause::Division),
                Arithmetic::Power => left.pow(right),
            };
        }
        left
    }

    pub(super) fn comparison(&mut self, chain: &'a Chain<Comparison>) -> Scalar<'a> {
        let mut left = (self.expression(&chain.first), chain.first.span);
        let mut all: Option<Term> = None;
        for link in &chain.links {
            let right = (self.expression(&link.operand), link.operand.span);
            let is_equality = matches!(link.operator, Comparison::Equal | Comparison::NotEqual);
            let [a, b] = [left, right].map(|(value, span)| match left.0.sort.join(right.0.sort) {
                Some(Sort::Text) if is_equality => value.term,
                _ => self.as_number(value, span).term,
            });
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
        all.map_or(left.0, Scalar::condition)
    }

    fn near(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        let size = a.abs().max(b.abs()).max(1.0);
        a.equals(b).or(size.is_finite().and((a - b).abs().at_most(size * self.options.tolerance)))
    }

    pub(super) fn logic(&mut self, chain: &'a Chain<Logic>) -> Scalar<'a> {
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
            let right = self.condition(&link.operand);
            left = match link.operator {
                Logic::And => left.and(right),
                Logic::Or => left.or(right),
                Logic::Nand => !left.and(right),
                Logic::Nor => !left.or(right),
                Logic::Xor => left.differs(right),
            };
        }
        Scalar::condition(left)
    }
}
