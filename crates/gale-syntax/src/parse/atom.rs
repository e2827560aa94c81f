//! The grammar of atoms: literals, names, brackets of every shape, and loops.

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::{
    Context, Rule, bracketed, is_close, mistake, name, protocol, shrunk, spanned, statement, token, up_to, with_span,
};
use crate::ast::{Argument, Expr, ExprKind, Loop, Prefix, Suffix, SuffixKind, Test};
use crate::lex::{quantity, unescape};
use crate::token::{Bracket, Kind, Token};

pub(super) fn atom<'a>(expression: impl Rule<'a, Expr>, conditional: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let single = select! {
        Token { kind: Kind::Number(number), .. } => ExprKind::Number(number),
        Token { kind: Kind::Invalid, .. } => ExprKind::Invalid,
    };
    let written = |kind, read: fn(&str) -> ExprKind| {
        token(kind).map_with(move |span, extra| read(Context::text(extra.state(), span)))
    };
    let size = bracketed(Bracket::Bar, up_to(expression.clone(), is_close)).map(Box::new);
    let block = statement::block(expression.clone()).map(|block| ExprKind::Block(Box::new(block)));
    spanned(choice((
        single,
        written(Kind::Name, |name| ExprKind::Name(name.to_owned())),
        written(Kind::Marked, |name| ExprKind::Name(name.split_whitespace().collect())),
        written(Kind::Text, |literal| ExprKind::Text(unescape(literal))),
        written(Kind::Quantity, |literal| ExprKind::Quantity(Box::new(quantity(literal)))),
        parenthesised(expression.clone()).boxed(),
        size.map(|inner| ExprKind::Prefix(Prefix::Size, inner)),
        bracketed(Bracket::Square, list(item(expression.clone()))).map(ExprKind::List),
        block.clone(),
        protocol::sequence(expression.clone(), loop_arguments(expression.clone())).boxed(),
        protocol::restart(bracketed(Bracket::Round, list(item(expression.clone()))), spanned(block)).boxed(),
        repetition(expression.clone()).map(|repetition| ExprKind::Loop(Box::new(repetition))),
        misplaced(Kind::If, Context::bare_if, conditional),
        misplaced(Kind::Not, Context::bare_prefix, expression.clone()),
        misplaced(Kind::Basic, Context::bare_prefix, expression),
        mistake(Context::missing_value).map(|()| ExprKind::Invalid),
    )))
    .boxed()
}

/// Reports a construct that starts with `first` and cannot stand here, then skips it.
fn misplaced<'a>(
    first: Kind,
    report: fn(&mut Context<'a>, usize),
    rule: impl Rule<'a, Expr>,
) -> impl Rule<'a, ExprKind> {
    token(first).rewind().then(mistake(report)).then(rule).map(|_| ExprKind::Invalid)
}

fn item<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    up_to(expression, |kind| kind == Kind::Comma || is_close(kind))
}

/// `(a)`, or the list `(a, b)`.
fn parenthesised<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, ExprKind> {
    let comma = token(Kind::Comma).rewind().then(mistake(Context::comma_in_brackets)).then(any());
    let later =
        comma.clone().ignore_then(close().not()).ignore_then(item(expression.clone())).repeated().collect::<Vec<_>>();
    let inside = group((item(expression), later, comma.or_not())).map_with(|(first, mut later, last_comma), extra| {
        let context: &mut SimpleState<Context> = extra.state();
        if later.is_empty() && last_comma.is_none() {
            return ExprKind::Parenthesised(Box::new(first));
        }
        later.insert(0, first);
        if context.problems.has_errors() { ExprKind::Invalid } else { ExprKind::List(later) }
    });
    bracketed(Bracket::Round, inside)
}

fn close<'a>() -> impl Rule<'a, Token> {
    any().filter(|token: &Token| is_close(token.kind))
}

/// Items between commas, up to a closing bracket. A comma may end them.
fn list<'a, Item: 'a>(item: impl Rule<'a, Item>) -> impl Rule<'a, Vec<Item>> {
    let last_comma = token(Kind::Comma).then(close().rewind());
    let comma = last_comma.clone().not().then(token(Kind::Comma));
    let items = item.separated_by(comma).at_least(1).collect::<Vec<_>>().map(shrunk);
    close()
        .rewind()
        .map(|_| Vec::new())
        .or(items.then_ignore(last_comma.then(mistake(Context::after_last_comma)).or_not()))
}

pub(super) fn suffix<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Suffix> {
    let call = bracketed(Bracket::Round, list(item(expression.clone()))).map(SuffixKind::Call);
    let index = bracketed(Bracket::Square, up_to(expression, is_close)).map(SuffixKind::Index);
    let raised = select! { Token { kind: Kind::Superscript(power), .. } => SuffixKind::Power(power) };
    let starts_line = any().rewind().map(|first: Token| first.starts_line);
    with_span(starts_line.then(choice((call, index, raised))))
        .map(|((starts_line, kind), span)| Suffix { kind, span, starts_line })
        .boxed()
}

fn loop_arguments<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Vec<Argument>> {
    let argument = name().then_ignore(token(Kind::Colon)).or_not().then(item(expression));
    bracketed(Bracket::Round, list(argument.map(|(name, value)| Argument { name, value })))
}

/// `iterate(z: 0) { … } until …`, and the other loops.
fn repetition<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Loop> {
    let kind = select! { Token { kind: Kind::Loop(kind), .. } => kind };
    let arguments = loop_arguments(expression.clone());
    let body = statement::block(expression.clone()).map(Some).or(mistake(Context::missing_body).map(|()| None));
    let keyword = token(Kind::Until).to(true).or(token(Kind::While).to(false));
    let test = keyword.then(expression).map(|(is_until, condition)| Test { is_until, condition });
    with_span(kind.then(arguments))
        .then(body)
        .then(test.or_not())
        .map(|((((kind, arguments), head), body), test)| Loop { kind, head, arguments, body, test })
}
