//! The forms that came after the first release: sequences, restarts, assertions, options, keys, shared draws,
//! `keep`, declared types, `as` and open slices.
//!
//! The [tree](crate::tree)'s types are promised as they are, so these are stored in those, under names that no program
//! can write. This module alone knows how.

use crate::Span;
use crate::tree::{Argument, Block, Declaration, Expr, ExprKind, Function, Loop, LoopKind, Name, Role, Series};

const SEQUENCE: &str = "sequence {";
const RESTART: &str = "restart {";
const EACH: &str = "each =";
const SHARED: &str = "shared let";
const TYPED: &str = "type :";
const AS: &str = "as ";
const OPEN: &str = "..";
const KEEP: &str = "keep ";
const ASSERT: &str = "assert ";
const OPTION: &str = "option ";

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

fn form(name: &str, span: Span, parts: impl IntoIterator<Item = Expr>) -> ExprKind {
    ExprKind::List([Expr { kind: ExprKind::Name(name.to_owned()), span }].into_iter().chain(parts).collect())
}

pub(crate) fn sequence(word: Span, items: Vec<Expr>) -> ExprKind {
    form(SEQUENCE, word, items)
}

pub(crate) fn restart(head: Span, arguments: Vec<Expr>, body: Expr) -> ExprKind {
    form(RESTART, head, arguments.into_iter().chain([body]))
}

pub(crate) fn each(list: Expr) -> Expr {
    Expr { span: list.span, kind: form(EACH, list.span, [list]) }
}

pub(crate) fn typed(kind: Name, value: Expr) -> Expr {
    let kind = Expr { kind: ExprKind::Text(kind.text), span: kind.span };
    Expr { span: value.span, kind: form(TYPED, kind.span, [kind, value]) }
}

pub(crate) fn after_as(kind: Expr) -> Expr {
    Expr { span: kind.span, kind: form(AS, kind.span, [kind]) }
}

pub(crate) fn open(span: Span) -> Expr {
    Expr { span, kind: form(OPEN, span, []) }
}

pub(crate) fn shared(value: Expr) -> Expr {
    let span = value.span;
    match value.kind {
        ExprKind::Function(function) => {
            let Function { parameters, body } = *function;
            let body = crate::with_stack(|| shared(body));
            Expr { kind: ExprKind::Function(Box::new(Function { parameters, body })), span }
        }
        kind => Expr { kind: form(SHARED, span, [Expr { kind, span }]), span },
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

pub(crate) fn segment(first: Expr, value: Option<Expr>) -> ExprKind {
    match value {
        Some(value) => ExprKind::List(vec![first, value]),
        None => ExprKind::Parenthesised(Box::new(first)),
    }
}

pub(crate) fn among_segments(declarations: Vec<Declaration>) -> ExprKind {
    ExprKind::Block(Box::new(Block { declarations, results: Vec::new() }))
}

pub(crate) fn repeat(head: Span, arguments: Vec<Argument>, items: Option<Vec<Expr>>) -> ExprKind {
    let body = items.map(|results| Block { declarations: Vec::new(), results });
    ExprKind::Loop(Box::new(Loop { kind: LoopKind::Iter, head, arguments, body, test: None }))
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

fn directive(name: &str, span: Span, parts: Vec<Expr>) -> Declaration {
    let series = Series { body: Expr { kind: ExprKind::List(parts), span }, interval: None };
    Declaration { role: Role::Let, name: Name { text: name.to_owned(), span }, series }
}

pub(crate) fn assertion(span: Span, condition: Expr, message: Option<Expr>) -> Declaration {
    directive(ASSERT, span, [condition].into_iter().chain(message).collect())
}

pub(crate) fn keep(span: Span, condition: Expr) -> Declaration {
    directive(KEEP, span, vec![condition])
}

pub(crate) fn option(span: Span, parts: [Name; 2]) -> Declaration {
    directive(OPTION, span, parts.map(|part| Expr { kind: ExprKind::Text(part.text), span: part.span }).into())
}
