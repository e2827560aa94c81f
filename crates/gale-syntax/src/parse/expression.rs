//! The grammar of operators, tightest level first. One grammar serves every kind of value.

use chumsky::prelude::*;

use super::atom::{atom, suffix};
use super::{Context, Rule, declaration, mistake, name, nested, shrunk, spanned, token};
use crate::ast::{
    Arithmetic, Arm, Chain, Conversion, Expr, ExprKind, Factor, Function, If, Link, Prefix, Range, Suffix,
};
use crate::token::{Bracket, Kind, Token};

pub(super) fn expression<'a>() -> impl Rule<'a, Expr> {
    recursive(|expression| {
        let conditional = conditional(expression.clone());
        let item = item(atom(expression.clone(), conditional.clone()), suffix(expression.clone()));
        let signed = recursive(|signed| prefixed(sign(), signed).or(juxtaposition(item)));
        let product = chain(signed, ExprKind::Arithmetic, |kind| {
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
        let basic = recursive(|basic| prefixed(token(Kind::Basic).to(Prefix::Basic), basic).or(sum));
        let conversion = chain(basic, ExprKind::Conversion, |kind| (kind == Kind::In).then_some(Conversion::In))
            .map_with(|conversion, extra| with_as(conversion, extra.state()));
        let comparison = chain(range(conversion), ExprKind::Comparison, |kind| match kind {
            Kind::Comparison(operator) => Some(operator),
            _ => None,
        });
        let negation = recursive(|negation| prefixed(token(Kind::Not).to(Prefix::Not), negation).or(comparison));
        let logic = chain(negation, ExprKind::Logic, |kind| match kind {
            Kind::Logic(operator) => Some(operator),
            _ => None,
        });
        nested(choice((conditional, function(expression), logic)).boxed())
    })
}

fn sign<'a>() -> impl Rule<'a, Prefix> {
    select! {
        Token { kind: Kind::Arithmetic(Arithmetic::Add), .. } => Prefix::Plus,
        Token { kind: Kind::Arithmetic(Arithmetic::Subtract), .. } => Prefix::Minus,
    }
}

/// An atom with its suffixes and exponent, or a root of one. An exponent or a root may take a sign: `2^-1`.
fn item<'a>(atom: impl Rule<'a, Expr>, suffix: impl Rule<'a, Suffix>) -> impl Rule<'a, Expr> {
    recursive(|item| {
        let signed = recursive(|signed| prefixed(sign(), signed).or(item));
        let exponent = token(Kind::Arithmetic(Arithmetic::Power)).ignore_then(nested(signed.clone()));
        let factor = group((atom, suffix.repeated().collect().map(shrunk), exponent.or_not())).map(
            |(base, suffixes, exponent): (Expr, Vec<Suffix>, Option<Expr>)| {
                let last = exponent.as_ref().map(|exponent| exponent.span).or(suffixes.last().map(|last| last.span));
                let Some(span) = last.map(|last| base.span.to(last)) else { return base };
                Expr { kind: ExprKind::Factor(Box::new(Factor { base, suffixes, exponent })), span }
            },
        );
        let root = token(Kind::SquareRoot).to(Prefix::SquareRoot).or(token(Kind::CubeRoot).to(Prefix::CubeRoot));
        prefixed(root, signed).or(factor).boxed()
    })
}

/// Items side by side on one line: `2 cos x`.
fn juxtaposition<'a>(item: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let beside =
        any().filter(|next: &Token| !next.starts_line && next.kind.starts_item() && next.kind != Kind::Text).rewind();
    let rest = beside.ignore_then(item.clone()).repeated().collect::<Vec<_>>();
    item.then(rest)
        .map(|(first, mut items)| {
            let Some(span) = items.last().map(|last| first.span.to(last.span)) else { return first };
            items.insert(0, first);
            Expr { kind: ExprKind::Juxtaposition(shrunk(items)), span }
        })
        .boxed()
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
        .then(link.repeated().collect().map(shrunk))
        .map(move |(first, links)| {
            let Some(span) = links.last().map(|last| first.span.to(last.operand.span)) else { return first };
            Expr { kind: build(Chain { first: Box::new(first), links }), span }
        })
        .boxed()
}

/// Tells the links of a conversion that are written `as` from those written `in`.
fn with_as(mut conversion: Expr, context: &Context) -> Expr {
    if let ExprKind::Conversion(chain) = &mut conversion.kind {
        for link in chain.links.iter_mut().filter(|link| context.text(link.operator_span) == "as") {
            link.operator = Conversion::As;
        }
    }
    conversion
}

fn range<'a>(bound: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let open = |span| Expr { kind: ExprKind::Open, span };
    let is_open = token(Kind::By).or(token(Kind::Close(Bracket::Square))).rewind();
    let end = token(Kind::Dots).then(is_open.map(|_| None).or(bound.clone().map(Some)));
    let rest = end.then(token(Kind::By).ignore_then(bound.clone()).or_not());
    token(Kind::Dots).rewind().map(open).or(bound).then(rest.or_not()).map(move |(start, rest)| {
        let Some(((dots, end), step)) = rest else { return start };
        let end = end.unwrap_or_else(|| open(dots));
        let span = start.span.to(step.as_ref().unwrap_or(&end).span);
        Expr { kind: ExprKind::Range(Box::new(Range { start, end, step })), span }
    })
}

/// `x -> …` or `(x, y) -> …`.
fn function<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let parameters = name().map(|name| vec![name]).or(declaration::parameters()).then_ignore(token(Kind::Arrow));
    spanned(
        parameters.then(expression).map(|(parameters, body)| {
            ExprKind::Function(Box::new(Function { parameters, defaults: Vec::new(), body }))
        }),
    )
}

fn conditional<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let colon = token(Kind::Then).then(token(Kind::Colon).or_not()).ignored().or(token(Kind::Colon).ignored());
    let after_decimal_comma = token(Kind::Comma).then(any()).then(token(Kind::Colon));
    let no_colon = mistake(Context::missing_colon).then(after_decimal_comma.or_not());
    let arm = group((expression.clone(), colon.to(true).or(no_colon.to(false)), expression.clone()));
    let arm = arm.map(|(mut condition, has_colon, value): (Expr, bool, Expr)| {
        // Without a colon, the condition has probably swallowed the value.
        if !has_colon && matches!(value.kind, ExprKind::Invalid) {
            condition.kind = ExprKind::Invalid;
        }
        Arm { condition, value }
    });
    let elif = token(Kind::Elif).or(token(Kind::Else).then_ignore(token(Kind::If)));
    let arms = token(Kind::If).ignore_then(arm.separated_by(elif).at_least(1).collect());
    let otherwise = token(Kind::Else).then(token(Kind::Colon).or_not()).ignore_then(expression);
    spanned(arms.then(otherwise.or_not()).map(|(arms, otherwise)| ExprKind::If(Box::new(If { arms, otherwise }))))
        .boxed()
}
