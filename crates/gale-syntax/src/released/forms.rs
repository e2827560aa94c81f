//! Reads the forms of the second release from a [tree](crate::tree), which stores them under names that no program can
//! write: sequences, restarts, assertions, options, keys, shared draws, `keep`, declared types, `as` and open slices.

use super::tree::{Argument, Declaration, Expr, ExprKind};
use crate::Span;

pub(super) const SEQUENCE: &str = "sequence {";
pub(super) const RESTART: &str = "restart {";
pub(super) const EACH: &str = "each =";
pub(super) const SHARED: &str = "shared let";
pub(super) const TYPED: &str = "type :";
pub(super) const AS: &str = "as ";
pub(super) const OPEN: &str = "..";
pub(super) const KEEP: &str = "keep ";
pub(super) const ASSERT: &str = "assert ";
pub(super) const OPTION: &str = "option ";

/// An expression that the tree stores as a list.
#[non_exhaustive]
pub enum Form<'a> {
    /// `sequence { items }`
    #[non_exhaustive]
    Sequence {
        /// Where the word itself is.
        word: Span,
        /// See [`Item::of`].
        items: &'a [Expr],
    },
    /// `restart(condition) { body }`
    #[non_exhaustive]
    Restart {
        /// Where the word and its brackets are.
        head: Span,
        /// What is between those, which should be one condition.
        arguments: &'a [Expr],
        /// A block.
        body: &'a Expr,
    },
    /// The list in `each $name = list`, which is stored as a `let`.
    Each(&'a Expr),
    /// The value of a `shared let`, or the result of a function that is declared so.
    Shared(&'a Expr),
    /// The type in `out name: type = value` as it was written, where that is, and the value.
    Typed((&'a str, Span), &'a Expr),
    /// What follows `as`. It is the operand of a conversion.
    As(&'a Expr),
    /// A bound that a range leaves out.
    Open,
}

impl<'a> Form<'a> {
    /// The form that an expression is, if any.
    pub fn of(expr: &'a Expr) -> Option<Form<'a>> {
        let ExprKind::List(parts) = &expr.kind else { return None };
        let [Expr { kind: ExprKind::Name(name), span }, rest @ ..] = &parts[..] else { return None };
        match (&name[..], rest) {
            (SEQUENCE, items) => Some(Form::Sequence { word: *span, items }),
            (EACH, [list]) => Some(Form::Each(list)),
            (AS, [kind]) => Some(Form::As(kind)),
            (OPEN, []) => Some(Form::Open),
            (SHARED, [value]) => Some(Form::Shared(value)),
            (TYPED, [Expr { kind: ExprKind::Text(text), span }, value]) => Some(Form::Typed((text, *span), value)),
            (RESTART, [arguments @ .., body]) => Some(Form::Restart { head: *span, arguments, body }),
            _ => None,
        }
    }
}

/// One thing between the braces of a sequence or of a repeat.
#[non_exhaustive]
pub enum Item<'a> {
    /// `duration: value`
    Segment(&'a Expr, &'a Expr),
    /// Only one of those two.
    Lone(&'a Expr),
    /// One `let`, which may name the items of a list.
    Let(&'a [Declaration]),
    /// Where the word and its brackets are, what is between those, and the items. An endless one has no brackets.
    Repeat(Span, &'a [Argument], &'a [Expr]),
    /// A mistake that has been reported.
    Invalid,
}

impl<'a> Item<'a> {
    /// What one of a sequence's or a repeat's items is.
    pub fn of(item: &'a Expr) -> Item<'a> {
        match &item.kind {
            ExprKind::List(parts) if let [duration, value] = &parts[..] => Item::Segment(duration, value),
            ExprKind::Parenthesised(lone) => Item::Lone(lone),
            ExprKind::Block(block) => Item::Let(&block.declarations),
            ExprKind::Loop(repeat) if let Some(body) = &repeat.body => {
                Item::Repeat(repeat.head, &repeat.arguments, &body.results)
            }
            _ => Item::Invalid,
        }
    }
}

/// A declaration that declares no name. The span of its name is that of the whole of it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Directive<'a> {
    /// `assert condition, message`
    Assert(&'a Expr, Option<&'a Expr>),
    /// `keep condition`
    Keep(&'a Expr),
    /// `option name = value`, with where each is. The value is as it was written, less any quotes around it.
    Option((&'a str, Span), (&'a str, Span)),
}

impl<'a> Directive<'a> {
    /// The directive that a declaration is, if any.
    pub fn of(declaration: &'a Declaration) -> Option<Directive<'a>> {
        let ExprKind::List(parts) = &declaration.series.body.kind else { return None };
        let text =
            |part: &'a Expr| if let ExprKind::Text(text) = &part.kind { Some((&text[..], part.span)) } else { None };
        match &declaration.name.text[..] {
            ASSERT => Some(Directive::Assert(parts.first()?, parts.get(1))),
            KEEP => Some(Directive::Keep(parts.first()?)),
            OPTION => Some(Directive::Option(text(parts.first()?)?, text(parts.get(1)?)?)),
            _ => None,
        }
    }
}
