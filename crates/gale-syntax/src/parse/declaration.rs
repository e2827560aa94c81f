//! The grammar of one declaration.

use chumsky::prelude::*;

use super::{Context, Rule, is_close, misplaced_declaration, mistake, name, token, up_to, with_span};
use crate::ast::{
    Comparison, Declaration, Expr, ExprKind, Factor, Function, Name, Number, Role, Series, Suffix, SuffixKind, Typed,
};
use crate::token::{Bracket, Kind, Token, Word};
use crate::{Span, with_stack};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Let,
    Out,
    Each,
    Shared,
    In,
}

/// The keyword of a declaration between braces.
pub(super) fn local_keyword<'a>() -> impl Rule<'a, Keyword> {
    let plain = token(Kind::Let).ignored().or(misplaced_declaration()).to(Keyword::Let);
    plain.or(token(Kind::Form(Word::Shared)).to(Keyword::Shared))
}

/// What stands before the `=`.
enum Head {
    Series(Name),
    /// Its name and its type.
    Typed(Name, Name),
    /// Its name, its parameters, and the defaults of the last of those.
    Function(Name, Vec<Name>, Vec<Expr>),
    Items(Vec<Name>, Span),
    /// After a mistake, the name is still declared if there is one.
    Invalid(Name),
}

/// `name = …`, `$name = …`, `name: type = …`, `name(a, b = 1) = …` or `[a, b] = …`, after its keyword.
pub(super) fn declaration<'a>(
    keyword: impl Rule<'a, Keyword>,
    expression: impl Rule<'a, Expr>,
    series: impl Rule<'a, Series>,
) -> impl Rule<'a, Vec<Declaration>> {
    let marked =
        token(Kind::Marked).map_with(|span, extra| Name { text: Context::text(extra.state(), span).to_owned(), span });
    let (own, equals) = (name().or(marked), token(Kind::Comparison(Comparison::Equal)));
    let plain =
        own.clone().then(parameters().or_not()).then_ignore(equals.clone()).map(
            |(name, parameters)| match parameters {
                Some(parameters) => Head::Function(name, parameters, Vec::new()),
                None => Head::Series(name),
            },
        );
    let kind = with_span(token(Kind::Name).repeated().at_least(1))
        .map_with(|((), span), extra| Name { text: Context::text(extra.state(), span).to_owned(), span });
    let typed = group((own.clone(), token(Kind::Colon), kind, equals.clone()))
        .map(|(name, _, kind, _)| Head::Typed(name, kind));
    let names = name().separated_by(token(Kind::Comma)).at_least(1).collect();
    let items = with_span(names.delimited_by(token(Kind::Open(Bracket::Square)), token(Kind::Close(Bracket::Square))));
    let items = items.then_ignore(equals).map(|(names, span)| Head::Items(names, span));
    let with_defaults = own
        .then(with_defaults(expression))
        .map(|(name, (parameters, defaults))| Head::Function(name, parameters, defaults));
    let invalid = with_span(mistake(Context::bad_declaration).ignore_then(name().or_not()))
        .map(|(name, span)| Head::Invalid(name.unwrap_or(Name { text: String::new(), span })));
    group((keyword, choice((plain, typed, items, with_defaults, invalid)).boxed(), series))
        .map(|(keyword, head, series)| declared(keyword, head, series))
}

pub(super) fn parameters<'a>() -> impl Rule<'a, Vec<Name>> {
    let names = name().separated_by(token(Kind::Comma)).collect();
    names.delimited_by(token(Kind::Open(Bracket::Round)), token(Kind::Close(Bracket::Round)))
}

/// `(a, b = 1) =`. From its first `=` on it accepts anything, so that no expression is ever parsed twice.
fn with_defaults<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, (Vec<Name>, Vec<Expr>)> {
    let equals = token(Kind::Comparison(Comparison::Equal));
    let value = up_to(expression, |kind| kind == Kind::Comma || is_close(kind));
    let default = name().then_ignore(equals.clone()).then(value.clone());
    let lacking = mistake(Context::missing_default).then(value).map(|_| None);
    let later = token(Kind::Comma).ignore_then(default.clone().map(Some).or(lacking)).repeated().collect::<Vec<_>>();
    let end = any()
        .filter(|token: &Token| is_close(token.kind))
        .or_not()
        .then(equals.ignored().or(mistake(Context::missing_equals)));
    let required = name().then_ignore(token(Kind::Comma)).repeated().collect::<Vec<_>>();
    group((token(Kind::Open(Bracket::Round)), required, default, later, end)).map(
        |(_, mut parameters, first, later, _)| {
            let (names, defaults): (Vec<Name>, _) = [first].into_iter().chain(later.into_iter().flatten()).unzip();
            parameters.extend(names);
            (parameters, defaults)
        },
    )
}

fn declared(keyword: Keyword, head: Head, Series { body, interval }: Series) -> Vec<Declaration> {
    let (head, body) = match head {
        Head::Typed(name, written) => (
            Head::Series(name),
            Expr { span: body.span, kind: ExprKind::Typed(Box::new(Typed { written, value: body })) },
        ),
        other => (other, body),
    };
    let (role, body) = match keyword {
        Keyword::Let => (Role::Let, body),
        Keyword::Out => (Role::Out, body),
        Keyword::Each => (Role::Each, body),
        Keyword::In => (Role::In, body),
        Keyword::Shared => (Role::Let, shared(body)),
    };
    let one = |name, body, interval| vec![Declaration { role, name, series: Series { body, interval } }];
    match head {
        Head::Series(name) | Head::Typed(name, _) => one(name, body, interval),
        Head::Invalid(name) => {
            let body = Expr { kind: ExprKind::Invalid, span: name.span };
            let role = if role == Role::Each { Role::Let } else { role };
            vec![Declaration { role, name, series: Series { body, interval: None } }]
        }
        Head::Function(name, parameters, defaults) => {
            let span = name.span.to(body.span);
            one(
                name,
                Expr { kind: ExprKind::Function(Box::new(Function { parameters, defaults, body })), span },
                interval,
            )
        }
        Head::Items(names, span) => {
            let list = list_name(&names, span);
            let (list_role, role) = if role == Role::Each { (role, Role::Let) } else { (Role::Let, role) };
            let items = (0..).zip(names).map(|(position, name)| {
                let at = |kind| Expr { kind, span: name.span };
                let index =
                    at(ExprKind::Number(Number { value: f64::from(position), is_integer: true, is_huge: false }));
                let suffixes = vec![Suffix { kind: SuffixKind::Index(index), span: name.span, starts_line: false }];
                let body = at(ExprKind::Factor(Box::new(Factor {
                    base: at(ExprKind::Name(list.text.clone())),
                    suffixes,
                    exponent: None,
                })));
                Declaration { role, name, series: Series { body, interval: None } }
            });
            let mut all: Vec<Declaration> = items.collect();
            all.insert(0, Declaration { role: list_role, name: list, series: Series { body, interval } });
            all
        }
    }
}

/// A function is shared when it is called.
fn shared(value: Expr) -> Expr {
    let span = value.span;
    let kind = match value.kind {
        ExprKind::Function(function) => {
            let Function { parameters, defaults, body } = *function;
            ExprKind::Function(Box::new(Function { parameters, defaults, body: with_stack(|| shared(body)) }))
        }
        kind => ExprKind::Shared(Box::new(Expr { kind, span })),
    };
    Expr { kind, span }
}

/// Each item repeats this name, so it stays short however many there are.
fn list_name(names: &[Name], span: Span) -> Name {
    let first: String = names[0].text.chars().take(200).collect();
    Name { text: format!("[{first} of {}]", names.len()), span }
}
