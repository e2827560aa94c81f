//! Statements of other languages, which in Gale lead to errors that do not show their cause.

use std::collections::HashSet;

use crate::ast::Comparison;
use crate::token::{Bracket, Kind, Token};
use crate::{Problem, Problems, Text, lex, shorten};

const EQUALS: Kind = Kind::Comparison(Comparison::Equal);

/// The error for the first such statement, in a program that is known to be wrong.
///
/// `is_known` tells the names that mean something without a declaration in `text`.
pub fn foreign_statement(
    text: &str,
    is_function: fn(&str) -> bool,
    is_known: impl Fn(&str) -> bool,
) -> Option<Problem> {
    let source = Text { text, offset: 0 };
    let tokens = lex::unpaired_tokens(source, is_function, &mut Problems::default());
    let mut seen = HashSet::new();
    (0..tokens.len()).find_map(|position| {
        let (first, before) = (tokens[position], tokens[..position].last());
        let starts_statement = before.is_none_or(|before| {
            matches!(before.kind, Kind::End | Kind::Open(Bracket::Curly)) || first.starts_line && before.kind.ends_value()
        });
        let rest = &tokens[position + 1..tokens.len().min(position + 100)];
        let is_new = first.kind == Kind::Name && seen.insert(source.at(first.span));
        match (first.kind, rest) {
            (Kind::At, [second @ Token { kind: Kind::At, .. }, ..]) if second.span.start == first.span.end => Some(
                Problem::error("`@@` has no meaning in Gale")
                    .at(first.span.to(second.span), "not understood")
                    .help("`list[k]` picks an item, `join(a, b)` joins lists, and `text(a, b)` texts; `f(x)` applies a function, and `iter(n, z: start) { f(z) }` applies it n times"),
            ),
            (Kind::Name, [of, open @ Token { kind: Kind::Open(Bracket::Round), .. }, ..])
                if (source.at(first.span), source.at(of.span)) == ("List", "of") => Some(
                Problem::error("a kind has no brackets").at(open.span, "leave these out").help("write `List of List of Z`"),
            ),
            (Kind::Name, [Token { kind: EQUALS, .. }, right @ ..])
                if let Some(stem) = source.at(first.span).strip_suffix('\'')
                    && !(is_known(stem) && is_known(source.at(first.span)))
                    && right.iter().any(|token| source.at(token.span) == stem) => Some(
                Problem::error("a `'` is only a part of a name, not a derivative")
                    .at(first.span, "here")
                    .help("for x' = -x from x = 1, write `let x = ode(x -> -x, 1, 0.01)`, where 0.01 is the time of a step"),
            ),
            (Kind::While, _) if starts_statement && rest.iter().any(|token| source.at(token.span) == "do") => Some(
                Problem::error("a loop is a value, and its test comes last")
                    .at(first.span, "this cannot start one")
                    .help("write `iterate(x: 1) { 2x } while x < 100`"),
            ),
            _ if is_new && starts_statement && !is_known(source.at(first.span)) => named(source, first, rest),
            _ => None,
        }
    })
}

/// A statement that starts with a name that means nothing.
fn named(source: Text, first: Token, rest: &[Token]) -> Option<Problem> {
    let (word, next) = (shorten(source.at(first.span)), rest.first()?);
    let is_parameter = |token: &&Token| matches!(token.kind, Kind::Name | Kind::Comma);
    let (message, help) = match (&word[..], next.kind, &rest[1 + rest[1..].iter().take_while(is_parameter).count()..]) {
        (_, Kind::Open(Bracket::Round), [close @ Token { kind: Kind::Close(_), .. }, Token { kind: EQUALS, .. }, ..]) => (
            "a function is declared with `let`".to_owned(),
            format!("write `let {} = …`", shorten(source.at(first.span.to(close.span)))),
        ),
        ("for", Kind::Name | Kind::Open(Bracket::Round), _) => (
            "there is no `for`, as a loop is a value".to_owned(),
            "write `transform(0..5, k -> k^2)` for a list, `sum(k: 1, 5) { k^2 }` for a total, `iter(5, x: 1) { 2x }`, or in a sequence `repeat(k: 1, 5) { … }`".to_owned(),
        ),
        ("write" | "print" | "return", kind, _) if kind.starts_value() => (
            format!("there is no `{word}`, as a program only gives values"),
            "end with the value itself, or name several with `out name = …`; `gale eval` prints them, and `-o FILE` saves a run".to_owned(),
        ),
        (_, EQUALS, _) if rest.iter().skip(2).any(|later| source.at(later.span) == source.at(first.span)) => {
            ("a name is declared with `let`".to_owned(), format!("write `let {word} = …`, or `out {word} = …` for a channel"))
        }
        _ => return None,
    };
    Some(Problem::error(message).at(first.span, "here").help(help))
}
