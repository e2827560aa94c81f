//! The grammar of declarations, and of the programs and blocks that hold them.

use chumsky::prelude::*;

use super::{Context, Rule, bracketed, is_close, mistake, name, token, up_to, with_span};
use crate::lex::unescape;
use crate::token::{Bracket, Kind, Token};
use crate::tree::{Block, Comparison, Declaration, Expr, ExprKind, Function, Import, Name, Program, Role, Series};

fn ends_statement(kind: Kind) -> bool {
    kind == Kind::End || is_close(kind)
}

enum Statement {
    Declaration(Declaration),
    Import(Import),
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
    let role = token(Kind::Let).to(Role::Let).or(token(Kind::Out).to(Role::Out));
    let statement = choice((
        import.map(|path| path.map(|path| Statement::Import(Import { path, position: 0 }))),
        declaration(role, series.clone()).map(|declaration| Some(Statement::Declaration(declaration))),
        any().rewind().ignore_then(series).map(|series| Some(Statement::Result(series))),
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
                    Statement::Declaration(declaration) => program.declarations.push(declaration),
                    Statement::Import(import) => {
                        program.imports.push(Import { position: program.declarations.len(), ..import })
                    }
                    Statement::Result(series) => program.result = Some(series),
                }
            }
            program
        },
    )
}

/// The inside of `{ … }`: declarations, then one result, or in a loop one for each variable.
pub(super) fn block<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Block> {
    let body = up_to(expression.clone(), ends_statement).map(|body| Series { body, interval: None });
    let misplaced = token(Kind::Out).or(token(Kind::Import)).rewind().then(mistake(Context::only_at_top)).then(any());
    let role = token(Kind::Let).ignored().or(misplaced.ignored()).to(Role::Let);
    let ends = token(Kind::End).repeated();
    let declarations = declaration(role, body).then_ignore(ends.clone()).repeated().collect();
    let result = up_to(expression, |kind| kind == Kind::Comma || is_close(kind));
    let results = result.separated_by(token(Kind::Comma)).at_least(1).collect();
    let inside =
        ends.ignore_then(declarations).then(results).map(|(declarations, results)| Block { declarations, results });
    bracketed(Bracket::Curly, inside).boxed()
}

/// `name = …`, `$name = …` or `name(a, b) = …`, after its keyword.
fn declaration<'a>(role: impl Rule<'a, Role>, series: impl Rule<'a, Series>) -> impl Rule<'a, Declaration> {
    let parameter =
        token(Kind::Marked).map_with(|span, extra| Name { text: Context::text(extra.state(), span).to_owned(), span });
    let equals = token(Kind::Comparison(Comparison::Equal));
    let head = name().or(parameter).then(parameters().or_not()).then_ignore(equals);
    // After a bad head, the name is still declared if there is one, and the rest is skipped in silence.
    let bad_head = with_span(mistake(Context::bad_declaration).ignore_then(name().or_not()))
        .then_ignore(series.clone())
        .map(|(name, span)| {
            let body = Expr { kind: ExprKind::Invalid, span };
            (name.unwrap_or(Name { text: String::new(), span }), Series { body, interval: None })
        });
    let good = head.then(series).map(|((name, parameters), Series { body, interval })| {
        let Some(parameters) = parameters else { return (name, Series { body, interval }) };
        let span = name.span.to(body.span);
        (
            name,
            Series { body: Expr { kind: ExprKind::Function(Box::new(Function { parameters, body })), span }, interval },
        )
    });
    role.then(good.or(bad_head)).map(|(role, (name, series))| Declaration { role, name, series })
}

pub(super) fn parameters<'a>() -> impl Rule<'a, Vec<Name>> {
    let names = name().separated_by(token(Kind::Comma)).collect();
    names.delimited_by(token(Kind::Open(Bracket::Round)), token(Kind::Close(Bracket::Round)))
}
