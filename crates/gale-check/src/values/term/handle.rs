//! A handle to a node, with operators, so that formulas read as formulas.

use std::ops::{Add, Div, Mul, Neg, Not, Sub};
use std::rc::Rc;

use gale_graph::{BinaryOp, NodeId, Op, UnaryOp};
use gale_math::random::{UNIFORM, call_key};
use gale_math::{Binary, Unary};

use super::{Builder, Note};
use crate::fraction::Fraction;

#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    pub builder: &'a Builder,
    pub id: NodeId,
    /// Its value, if that is the same at every step. The tree itself is not folded.
    pub known: Option<f64>,
    /// It is known, but its exact form might fail, so the number cannot stand in for it.
    pub may_be_rounded: bool,
}

/// A term, or a number that stands for one.
pub(crate) trait IntoTerm<'a> {
    fn into_term(self, builder: &'a Builder) -> Term<'a>;
}

impl<'a> IntoTerm<'a> for Term<'a> {
    fn into_term(self, _: &'a Builder) -> Term<'a> {
        self
    }
}

impl<'a> IntoTerm<'a> for f64 {
    fn into_term(self, builder: &'a Builder) -> Term<'a> {
        builder.constant(self)
    }
}

macro_rules! methods {
    (unary { $($unary:ident $unary_op:ident),* } binary { $($binary:ident $binary_op:ident),* }) => {
        $(pub(crate) fn $unary(self) -> Term<'a> {
            self.unary(UnaryOp::$unary_op)
        })*

        $(pub(crate) fn $binary(self, other: impl IntoTerm<'a>) -> Term<'a> {
            self.binary(BinaryOp::$binary_op, other)
        })*
    };
}

impl<'a> Term<'a> {
    /// This term, which has the same value as another.
    pub(crate) fn known_as(self, other: Term<'a>) -> Term<'a> {
        self.builder.nodes.borrow_mut().knowns[self.id.index()] = other.known;
        Term { id: self.id, ..other }
    }

    /// In exact mode, its value as a fraction if it has one.
    pub(crate) fn exact(self) -> Option<Rc<Fraction>> {
        self.builder.rationals.as_ref()?.borrow().values.get(&self.id).cloned()
    }

    pub(super) fn being(self, exact: Option<Rc<Fraction>>) -> Term<'a> {
        if let Some(rationals) = &self.builder.rationals {
            let values = &mut rationals.borrow_mut().values;
            values.remove(&self.id);
            values.extend(exact.map(|exact| (self.id, exact)));
        }
        self
    }

    pub(crate) fn noted(self, note: Note) -> Term<'a> {
        if let (&Note::Names(named), Some(_)) = (&note, &self.builder.rationals) {
            self.being(self.builder.term(named).exact());
        }
        self.builder.nodes.borrow_mut().notes.insert(self.id, note);
        self
    }

    /// The note on the node that it stands for.
    pub(crate) fn note(self) -> Option<Note> {
        let nodes = self.builder.nodes();
        nodes.notes.get(&nodes.behind_names(self.id)).cloned()
    }

    pub(crate) fn is_missing(self) -> bool {
        matches!(self.note(), Some(Note::Missing))
    }

    /// Whether it differs between members, but not between steps.
    pub(crate) fn is_of_keys(self) -> bool {
        self.known.is_none() && self.builder.nodes().are_steady[self.id.index()]
    }

    /// One number that stands for both this round and the one around it.
    pub(crate) fn mixed_with(self, outer: Option<Term<'a>>) -> Term<'a> {
        let Some(outer) = outer else { return self };
        let zero = self.builder.constant(0.0);
        self.builder.node(Op::Draw { sampler: &UNIFORM, key: call_key("", 0) }, &[self, outer, zero, zero])
    }

    pub(crate) fn unary(self, op: UnaryOp) -> Term<'a> {
        self.builder.node(Op::Unary(op), &[self])
    }

    pub(crate) fn binary(self, op: BinaryOp, other: impl IntoTerm<'a>) -> Term<'a> {
        self.builder.node(Op::Binary(op), &[self, other.into_term(self.builder)])
    }

    pub(crate) fn apply(self, kernel: &'static Unary) -> Term<'a> {
        self.builder.node(Op::Function(kernel), &[self])
    }

    pub(crate) fn apply2(self, kernel: &'static Binary, other: Term<'a>) -> Term<'a> {
        self.builder.node(Op::Function2(kernel), &[self, other])
    }

    methods! {
        unary { abs Abs, sqrt Sqrt, floor Floor, ceil Ceil, round Round, sign Sign }
        binary {
            min Min, max Max, pow Power, modulo Modulo,
            equals Equal, differs NotEqual, below Less, at_most LessOrEqual
        }
    }

    pub(crate) fn above(self, other: impl IntoTerm<'a>) -> Term<'a> {
        other.into_term(self.builder).below(self)
    }

    pub(crate) fn at_least(self, other: impl IntoTerm<'a>) -> Term<'a> {
        other.into_term(self.builder).at_most(self)
    }

    /// `then` where this condition holds, and `otherwise` elsewhere.
    pub(crate) fn choose(self, then: impl IntoTerm<'a>, otherwise: impl IntoTerm<'a>) -> Term<'a> {
        self.builder.node(Op::Choose, &[self, otherwise.into_term(self.builder), then.into_term(self.builder)])
    }

    /// As [`choose`](Self::choose), but with no trace of the rare case if this is known to hold.
    pub(crate) fn settle(self, usual: Term<'a>, rare: impl FnOnce() -> Term<'a>) -> Term<'a> {
        if self.known == Some(1.0) { usual } else { self.choose(usual, rare()) }
    }

    /// The term at this position, which is always a valid one.
    pub(crate) fn pick(self, terms: &[Term<'a>]) -> Term<'a> {
        self.builder.node(Op::Choose, &[&[self], terms].concat())
    }

    /// `other` is evaluated only where it matters.
    pub(crate) fn and(self, other: Term<'a>) -> Term<'a> {
        self.choose(other, 0.0)
    }

    pub(crate) fn or(self, other: Term<'a>) -> Term<'a> {
        self.choose(1.0, other)
    }

    pub(crate) fn is_finite(self) -> Term<'a> {
        self.abs().below(f64::INFINITY)
    }

    /// This integer, computed exactly. The run stops where it cannot be.
    pub(crate) fn required(self) -> Term<'a> {
        self.builder.node(Op::Require, &[self])
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $op:ident),*) => {$(
        impl<'a, Other: IntoTerm<'a>> $operator<Other> for Term<'a> {
            type Output = Term<'a>;

            fn $method(self, other: Other) -> Term<'a> {
                self.binary(BinaryOp::$op, other)
            }
        }

        impl<'a> $operator<Term<'a>> for f64 {
            type Output = Term<'a>;

            fn $method(self, other: Term<'a>) -> Term<'a> {
                other.builder.constant(self).binary(BinaryOp::$op, other)
            }
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl<'a> Neg for Term<'a> {
    type Output = Term<'a>;

    fn neg(self) -> Term<'a> {
        self.unary(UnaryOp::Negate)
    }
}

impl<'a> Not for Term<'a> {
    type Output = Term<'a>;

    fn not(self) -> Term<'a> {
        self.equals(0.0)
    }
}
