//! The grammar of programs and blocks.

use chumsky::prelude::*;

use super::declaration::{Keyword, declaration, local_keyword};
use super::{Context, Rule, bracketed, ends_statement, is_close, mistake, protocol, token, up_to};
use crate::ast::{Block, Expr, Name, Program, Series, Statement};
use crate::lex::unescape;
use crate::token::{Bracket, Kind, Token, Word};

enum Line {
    Statements(Vec<Statement>),
    Result(Series),
}

pub(super) fn program<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Program> {
    let body = up_to(expression.clone(), |kind| kind == Kind::At || kind == Kind::End);
    let interval = token(Kind::At).ignore_then(up_to(expression.clone(), |kind| kind == Kind::End));
    let series = body.then(interval.or_not()).map(|(body, interval)| Series { body, interval }).boxed();

    let path =
        token(Kind::Text).map_with(|span, extra| Name { text: unescape(Context::text(extra.state(), span)), span });
    let path = path.then_ignore(token(Kind::End).rewind().ignored().or(end())).map(Some);
    let rest = any().filter(|token: &Token| token.kind != Kind::End).repeated();
    let import = token(Kind::Import).ignore_then(path.or(mistake(Context::bad_import).then(rest).map(|_| None)));
    let keyword = select! {
        Token { kind: Kind::Let, .. } => Keyword::Let,
        Token { kind: Kind::Out, .. } => Keyword::Out,
        Token { kind: Kind::Form(Word::Each), .. } => Keyword::Each,
        Token { kind: Kind::Form(Word::Shared), .. } => Keyword::Shared,
        Token { kind: Kind::Form(Word::In), .. } => Keyword::In,
    };
    let statement = choice((
        import.map(|path| path.map(|path| Line::Statements(vec![Statement::Import(path)]))),
        protocol::directive(expression.clone()).map(|made| Some(Line::Statements(vec![made]))),
        declaration(keyword, expression, series.clone())
            .map(|made| Some(Line::Statements(made.into_iter().map(Statement::Declaration).collect()))),
        any().rewind().ignore_then(series).map(|series| Some(Line::Result(series))),
    ));
    let ends = token(Kind::End).repeated();
    ends.clone().ignore_then(statement.then_ignore(ends).repeated().collect::<Vec<_>>()).map_with(
        |statements, extra| {
            let mut program = Program::default();
            for statement in statements.into_iter().flatten() {
                if let Some(early) = program.result.take() {
                    Context::result_too_early(extra.state(), early.body.span);
                }
                match statement {
                    Line::Statements(made) => program.statements.extend(made),
                    Line::Result(series) => program.result = Some(series),
                }
            }
            program
        },
    )
}

/// The inside of `{ … }`: declarations, then one result, or in a loop one for each variable.
pub(super) fn block<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Block> {
    let body = up_to(expression.clone(), ends_statement).map(|body| Series { body, interval: None });
    let ends = token(Kind::End).repeated();
    let declarations =
        declaration(local_keyword(), expression.clone(), body).then_ignore(ends.clone()).repeated().collect::<Vec<_>>();
    let declarations = declarations.map(|made| made.into_iter().flatten().collect());
    let result = up_to(expression, |kind| kind == Kind::Comma || is_close(kind));
    let results = result.separated_by(token(Kind::Comma)).at_least(1).collect();
    let inside =
        ends.ignore_then(declarations).then(results).map(|(declarations, results)| Block { declarations, results });
    bracketed(Bracket::Curly, inside).boxed()
}
