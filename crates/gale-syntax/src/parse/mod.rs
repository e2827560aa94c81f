//! Tokens to tree, with chumsky.
//!
//! The grammar accepts every sequence of tokens: where something is missing or left over, a rule reports it through
//! the [`Context`] and goes on. So the parser never backtracks, and takes time in proportion to its input.

mod atom;
mod declaration;
mod expression;
mod mistakes;
mod protocol;
mod statement;

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use crate::ast::{Expr, ExprKind, Name, Program};
use crate::token::{Bracket, Kind, Token};
use crate::{Problems, Span, Text, with_stack};

/// How deeply brackets, branches, prefix operators and exponents may nest. WebAssembly's stack of calls is its host's,
/// which is small and cannot grow.
pub const MAX_NESTING: usize = if cfg!(target_family = "wasm") { 100 } else { 500 };

/// What the rules share. They see positions as indices of `tokens`.
struct Context<'a> {
    source: Text<'a>,
    tokens: &'a [Token],
    problems: Problems,
    depth: usize,
    /// Mistakes before this token follow from one already reported.
    quiet_until: usize,
}

type Extra<'a> = extra::Full<EmptyErr, SimpleState<Context<'a>>, ()>;

/// A rule of the grammar.
trait Rule<'a, Output>: Parser<'a, &'a [Token], Output, Extra<'a>> + Clone + 'a {}

impl<'a, Output, P: Parser<'a, &'a [Token], Output, Extra<'a>> + Clone + 'a> Rule<'a, Output> for P {}

pub(crate) fn program(source: Text, tokens: &[Token], problems: &mut Problems) -> Program {
    let context = Context { source, tokens, problems: std::mem::take(problems), depth: 0, quiet_until: 0 };
    let mut state = SimpleState(context);
    let program = statement::program(expression::expression()).parse_with_state(tokens, &mut state).into_output();
    *problems = state.0.problems;
    program.expect("the grammar accepts any tokens")
}

impl Context<'_> {
    /// The bytes of a run of tokens.
    fn span(&self, tokens: SimpleSpan) -> Span {
        match &self.tokens[tokens.start..tokens.end.max(tokens.start)] {
            [] => self.before(tokens.start).map_or(self.start(), |token| token.span.after()),
            run => run[0].span.to(run[run.len() - 1].span),
        }
    }

    fn start(&self) -> Span {
        Span::new(self.source.offset..self.source.offset)
    }

    fn before(&self, position: usize) -> Option<Token> {
        self.tokens.get(position.checked_sub(1)?).copied()
    }
}

/// A token of one kind.
fn token<'a>(kind: Kind) -> impl Rule<'a, Span> {
    select! { Token { kind: found, span, .. } if found == kind => span }
}

fn name<'a>() -> impl Rule<'a, Name> {
    token(Kind::Name).map_with(|span, extra| Name { text: Context::text(extra.state(), span).to_owned(), span })
}

/// Most lists in a tree hold one item, and a `Vec` starts with room for four.
fn shrunk<T>(mut items: Vec<T>) -> Vec<T> {
    items.shrink_to_fit();
    items
}

fn is_close(kind: Kind) -> bool {
    matches!(kind, Kind::Close(_))
}

fn ends_statement(kind: Kind) -> bool {
    kind == Kind::End || is_close(kind)
}

/// Reports and takes a keyword that belongs outside all braces.
fn misplaced_declaration<'a>() -> impl Rule<'a, ()> {
    token(Kind::Out).or(token(Kind::Import)).rewind().then(mistake(Context::only_at_top)).then(any()).ignored()
}

/// The closing bracket is absent only after the parser has given up.
fn bracketed<'a, Output: 'a>(bracket: Bracket, inner: impl Rule<'a, Output>) -> impl Rule<'a, Output> {
    inner.delimited_by(token(Kind::Open(bracket)), token(Kind::Close(bracket)).or_not())
}

/// Adds the span of the tokens that a rule has read.
fn with_span<'a, Output: 'a>(rule: impl Rule<'a, Output>) -> impl Rule<'a, (Output, Span)> {
    rule.map_with(|output, extra| {
        let tokens = extra.span();
        (output, extra.state().span(tokens))
    })
}

fn spanned<'a>(rule: impl Rule<'a, ExprKind>) -> impl Rule<'a, Expr> {
    with_span(rule).map(|(kind, span)| Expr { kind, span })
}

/// Reports a mistake at the position reached, and takes no token.
fn mistake<'a>(report: impl Fn(&mut Context<'a>, usize) + Clone + 'a) -> impl Rule<'a, ()> {
    custom(move |input: &mut chumsky::input::InputRef<'a, '_, &'a [Token], Extra<'a>>| {
        let position = *input.cursor().inner();
        report(input.state(), position);
        Ok(())
    })
}

/// Applies `rule` one level deeper. Past [`MAX_NESTING`], gives up on the rest of the program.
fn nested<'a>(rule: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    nested_or(rule, |span| Expr { kind: ExprKind::Invalid, span })
}

fn nested_or<'a, Output: 'a>(rule: impl Rule<'a, Output>, invalid: fn(Span) -> Output) -> impl Rule<'a, Output> {
    custom(move |input: &mut chumsky::input::InputRef<'a, '_, &'a [Token], Extra<'a>>| {
        if input.state().depth > MAX_NESTING {
            let position = *input.cursor().inner();
            let span = input.state().too_deep(position);
            while input.next().is_some() {}
            return Ok(invalid(span));
        }
        input.state().depth += 1;
        let parsed = with_stack(|| input.parse(&rule));
        input.state().depth -= 1;
        parsed
    })
}

/// An expression that must reach a token that `ends` it, or the end. Whatever is left over is reported and skipped.
fn up_to<'a>(expression: impl Rule<'a, Expr>, ends: fn(Kind) -> bool) -> impl Rule<'a, Expr> {
    let stray = any().filter(move |token: &Token| !ends(token.kind));
    let separator = any().filter(|token: &Token| !token.kind.starts_value());
    let skipped = stray
        .rewind()
        .then(mistake(Context::left_over))
        .then(separator.then(token(Kind::Colon).or_not()).or_not())
        .then(expression.clone());
    with_span(expression.then(skipped.repeated().count()))
        .map(|((first, skipped), span)| if skipped == 0 { first } else { Expr { kind: ExprKind::Invalid, span } })
}
