//! The grammar of expressions, tightest level first. One grammar serves numbers, conditions and text.

use chumsky::prelude::*;

use super::{Context, Rule, mistake, nested, spanned, token, up_to};
use crate::lex::unescape;
use crate::token::{Bracket, Kind, Token};
use crate::tree::{Arithmetic, Arm, Chain, Expr, ExprKind, Factor, Link, Prefix, Suffix, SuffixKind};

pub(super) fn expression<'a>() -> impl Rule<'a, Expr> {
    recursive(|expression| {
        let conditional = conditional(expression.clone());
        let unary = unary(atom(expression.clone(), conditional.clone()), suffix(expression));
        let product = chain(unary, ExprKind::Arithmetic, |kind| {
            use Arithmetic::{Divide, FloorDivide, Multiply, Remainder};
            match kind {
                Kind::Arithmetic(operator @ (Multiply | Divide | FloorDivide | Remainder)) => Some(operator),
                _ => None,
            }
        });
        let sum = chain(product, ExprKind::Arithmetic, |kind| match kind {
            Kind::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract)) => Some(operator),
            _ => None,
        });
        let comparison = chain(sum, ExprKind::Comparison, |kind| match kind {
            Kind::Comparison(operator) => Some(operator),
            _ => None,
        });
        let negation = recursive(|negation| prefixed(token(Kind::Not).to(Prefix::Not), negation).or(comparison));
        let logic = chain(negation, ExprKind::Logic, |kind| match kind {
            Kind::Logic(operator) => Some(operator),
            _ => None,
        });
        nested(conditional.or(logic).boxed())
    })
}

/// Whether an expression that begins with this token takes it.
pub(super) fn starts_value(kind: Kind) -> bool {
    use Kind::{CubeRoot, Dollar, If, Name, Not, Number, Open, SquareRoot, Text};
    matches!(kind, Number(_) | Text | Name | Dollar | Open(_) | If | Not | SquareRoot | CubeRoot)
}

fn atom<'a>(expression: impl Rule<'a, Expr>, conditional: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let single = select! {
        Token { kind: Kind::Number(number), .. } => ExprKind::Number(number),
        Token { kind: Kind::Invalid, .. } => ExprKind::Invalid,
    };
    let written = |kind, read: fn(&str) -> ExprKind| {
        token(kind).map_with(move |span, extra| read(Context::text(extra.state(), span)))
    };
    let inside = |bracket| bracketed(bracket, up_to(expression.clone(), is_close));
    spanned(choice((
        single,
        written(Kind::Name, |name| ExprKind::Name(name.to_owned())),
        written(Kind::Dollar, |name| ExprKind::Dollar(name[1..].trim_start().to_owned())),
        written(Kind::Text, |literal| ExprKind::Text(unescape(literal))),
        inside(Bracket::Round).map(|inner| ExprKind::Parenthesised(Box::new(inner))),
        misplaced(Kind::Open(Bracket::Square), Context::index_of_nothing, inside(Bracket::Square)),
        misplaced(Kind::If, Context::bare_if, conditional),
        misplaced(Kind::Not, Context::bare_not, expression),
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

fn is_close(kind: Kind) -> bool {
    matches!(kind, Kind::Close(_))
}

/// The closing bracket is absent only after the parser has given up.
fn bracketed<'a, Output: 'a>(bracket: Bracket, inner: impl Rule<'a, Output>) -> impl Rule<'a, Output> {
    inner.delimited_by(token(Kind::Open(bracket)), token(Kind::Close(bracket)).or_not())
}

fn suffix<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Suffix> {
    let argument = up_to(expression.clone(), |kind| kind == Kind::Comma || is_close(kind));
    let none = token(Kind::Close(Bracket::Round)).rewind().map(|_| Vec::new());
    let arguments = none.or(argument.separated_by(token(Kind::Comma)).at_least(1).collect());
    let call = bracketed(Bracket::Round, arguments).map(SuffixKind::Call);
    let index = bracketed(Bracket::Square, up_to(expression, is_close)).map(SuffixKind::Index);
    call.or(index)
        .map_with(|kind, extra| {
            let tokens = extra.span();
            Suffix { kind, span: extra.state().span(tokens) }
        })
        .boxed()
}

/// Prefix operators and powers, which nest in each other: `-2^-1`.
fn unary<'a>(atom: impl Rule<'a, Expr>, suffix: impl Rule<'a, Suffix>) -> impl Rule<'a, Expr> {
    recursive(|unary| {
        let exponent = token(Kind::Arithmetic(Arithmetic::Power)).ignore_then(nested(unary.clone()));
        let factor = group((atom, suffix.repeated().collect::<Vec<_>>(), exponent.or_not())).map(
            |(base, suffixes, exponent): (Expr, Vec<Suffix>, Option<Expr>)| {
                let last = exponent.as_ref().map(|exponent| exponent.span).or(suffixes.last().map(|last| last.span));
                let Some(span) = last.map(|last| base.span.to(last)) else { return base };
                Expr { kind: ExprKind::Factor(Box::new(Factor { base, suffixes, exponent })), span }
            },
        );
        let operator = select! {
            Token { kind: Kind::Arithmetic(Arithmetic::Add), .. } => Prefix::Plus,
            Token { kind: Kind::Arithmetic(Arithmetic::Subtract), .. } => Prefix::Minus,
            Token { kind: Kind::SquareRoot, .. } => Prefix::SquareRoot,
            Token { kind: Kind::CubeRoot, .. } => Prefix::CubeRoot,
        };
        prefixed(operator, unary).or(factor).boxed()
    })
}

fn prefixed<'a>(operator: impl Rule<'a, Prefix>, operand: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    spanned(operator.then(nested(operand)).map(|(operator, operand)| ExprKind::Prefix(operator, Box::new(operand))))
}

fn chain<'a, Operator: 'a>(
    operand: impl Rule<'a, Expr>,
    build: fn(Chain<Operator>) -> ExprKind,
    operator: fn(Kind) -> Option<Operator>,
) -> impl Rule<'a, Expr> {
    let link = chumsky::primitive::select(move |token: Token, _| Some((operator(token.kind)?, token.span)))
        .then(operand.clone())
        .map(|((operator, operator_span), operand)| Link { operator, operator_span, operand });
    operand
        .then(link.repeated().collect::<Vec<_>>())
        .map(move |(first, links)| {
            let Some(span) = links.last().map(|last| first.span.to(last.operand.span)) else { return first };
            Expr { kind: build(Chain { first: Box::new(first), links }), span }
        })
        .boxed()
}

fn conditional<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let after_decimal_comma = token(Kind::Comma).then(any()).then(token(Kind::Colon));
    let colon =
        token(Kind::Colon).ignored().or(mistake(Context::missing_colon).then_ignore(after_decimal_comma.or_not()));
    let value = colon.ignore_then(expression.clone());
    let arm = expression.then(value.clone()).map(|(condition, value)| Arm { condition, value });
    let elif = token(Kind::Elif).or(token(Kind::Else).then_ignore(token(Kind::If)));
    let arms = token(Kind::If).ignore_then(arm.separated_by(elif).at_least(1).collect());
    let otherwise = token(Kind::Else).ignore_then(value).map(Box::new);
    spanned(arms.then(otherwise.or_not()).map(|(arms, otherwise)| ExprKind::If { arms, otherwise })).boxed()
}
