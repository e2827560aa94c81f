//! The grammar of sequences, restarts, assertions and options.

use chumsky::prelude::*;

use super::declaration::{declaration, local_keyword};
use super::{Context, Rule, bracketed, ends_statement, is_close, mistake, name, nested_or, token, up_to, with_span};
use crate::ast::{
    Argument, Assert, Branch, Comparison, Expr, ExprKind, Item, ItemKind, Keep, Name, Repeat, Restart, Segment,
    Sequence, Series, Setting, Statement,
};
use crate::lex::unescape;
use crate::token::{Bracket, Kind, Token, Word};

/// Whether it ends the duration, the condition or the label of a segment.
fn ends_part(kind: Kind) -> bool {
    matches!(kind, Kind::Colon | Kind::Form(Word::Wait | Word::Label)) || ends_statement(kind)
}

/// `arguments` reads the brackets of a loop.
pub(super) fn sequence<'a>(
    expression: impl Rule<'a, Expr>,
    arguments: impl Rule<'a, Vec<Argument>>,
) -> impl Rule<'a, ExprKind> {
    let items = recursive(|items| {
        let body = up_to(expression.clone(), ends_statement);
        let series = body.clone().map(|body| Series { body, interval: None });
        let local = declaration(local_keyword(), expression.clone(), series).map(ItemKind::Let);

        let empty = token(Kind::Open(Bracket::Round)).then(token(Kind::Close(Bracket::Round))).rewind();
        let head = token(Kind::Form(Word::Repeat))
            .then(empty.then(mistake(Context::missing_count)).or_not())
            .ignore_then(arguments.or_not());
        let inner = token(Kind::Form(Word::Body)).ignore_then(items);
        let condition = up_to(expression.clone(), |kind| kind == Kind::Form(Word::Body) || ends_part(kind));
        let until = token(Kind::Form(Word::Wait)).ignore_then(condition.clone());
        let segments = inner.clone().map(Some).or(mistake(Context::missing_segments).map(|()| None));
        let repeat =
            group((with_span(head), until.clone().or_not(), segments)).map(|((arguments, head), until, items)| {
                ItemKind::Repeat(Repeat { head, arguments: arguments.unwrap_or_default(), until, items })
            });

        let arm = inner.or(mistake(Context::missing_branch).then(token(Kind::Colon).or_not()).map(|_| Vec::new()));
        let tested = condition.then(arm.clone()).map(|(own, items)| Branch { condition: Some(own), items }).boxed();
        let word = token(Kind::Form(Word::Branch));
        let elif = token(Kind::Elif).or(token(Kind::Else).ignore_then(word.clone())).ignore_then(tested.clone());
        let otherwise = token(Kind::Else).ignore_then(arm).map(|items| Branch { condition: None, items });
        let branches = group((word, tested, elif.repeated().collect::<Vec<_>>(), otherwise.or_not()))
            .map(|(_, first, more, last)| ItemKind::Branches([first].into_iter().chain(more).chain(last).collect()));

        let part = up_to(expression.clone(), ends_part);
        let is_timed = any().filter(|first: &Token| first.kind != Kind::Form(Word::Wait)).rewind();
        let label = token(Kind::Form(Word::Label)).ignore_then(part.clone());
        let segment = group((
            is_timed.ignore_then(part).or_not(),
            until.or_not(),
            label.or_not(),
            token(Kind::Colon).ignore_then(body).or_not(),
        ));
        let segment = segment.map_with(|parts, extra| match parts {
            (duration, until, label, Some(value)) => ItemKind::Segment(Segment { duration, until, label, value }),
            (Some(lone), None, None, None) => ItemKind::Lone(lone),
            _ => {
                let end = extra.span().end;
                Context::missing_played_value(extra.state(), end);
                ItemKind::Invalid
            }
        });

        let item = with_span(choice((local, repeat.boxed(), branches.boxed(), segment)))
            .map(|(kind, span)| Item { kind, span })
            .boxed();
        let (item, ends) =
            (nested_or(item, |span| Item { kind: ItemKind::Invalid, span }), token(Kind::End).repeated());
        let item = any().filter(|first: &Token| !is_close(first.kind)).rewind().ignore_then(item);
        bracketed(Bracket::Curly, ends.clone().ignore_then(item.then_ignore(ends).repeated().collect::<Vec<_>>()))
    });
    token(Kind::Form(Word::Sequence))
        .then(items)
        .map(|(word, items)| ExprKind::Sequence(Box::new(Sequence { word, items })))
}

pub(super) fn restart<'a>(arguments: impl Rule<'a, Vec<Expr>>, body: impl Rule<'a, Expr>) -> impl Rule<'a, ExprKind> {
    // Arguments that nest too deep take the rest of the program with them.
    let body = body.or(super::spanned(end().map(|()| ExprKind::Invalid)));
    with_span(token(Kind::Form(Word::Restart)).ignore_then(arguments.or_not()))
        .then(token(Kind::End).or_not().ignore_then(body))
        .map(|((arguments, head), body)| {
            ExprKind::Restart(Box::new(Restart { head, arguments: arguments.unwrap_or_default(), body }))
        })
}

/// `assert …`, `keep …` or `option …`.
pub(super) fn directive<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Statement> {
    let condition = up_to(expression.clone(), |kind| kind == Kind::Comma || kind == Kind::End);
    let last = up_to(expression, |kind| kind == Kind::End);
    let keep = with_span(token(Kind::Form(Word::Keep)).ignore_then(last.clone()))
        .map(|(condition, span)| Statement::Keep(Keep { condition, span }));
    let message = token(Kind::Comma).ignore_then(last);
    let assertion = with_span(token(Kind::Form(Word::Assert)).ignore_then(condition).then(message.or_not()))
        .map(|((condition, message), span)| Statement::Assert(Assert { condition, message, span }));

    // A value is written as on the command line, so it is kept as text.
    let rest = any().filter(|token: &Token| token.kind != Kind::End).repeated().collect::<Vec<_>>();
    let value = with_span(rest).map_with(|(tokens, span), extra| {
        let text = Context::text(extra.state(), span);
        let is_quoted = matches!(tokens[..], [Token { kind: Kind::Text, .. }]);
        (Name { text: text.to_owned(), span }, is_quoted)
    });
    let setting = name().then_ignore(token(Kind::Comparison(Comparison::Equal))).then(value);
    let option = with_span(token(Kind::Form(Word::Option)).ignore_then(setting)).map(
        |((name, (mut value, is_quoted)), span)| {
            // A rest is an expression, in which quotes make a text.
            if is_quoted && name.text != "rest" {
                value.text = unescape(&value.text);
            }
            Statement::Option(Setting { name, value, span })
        },
    );
    choice((assertion, keep, option))
}
