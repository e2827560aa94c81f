//! Pairs up brackets, reporting and mending those without a partner, so that the parser need not.

use crate::token::{Bracket, Kind, Token};
use crate::{Problem, Problems, Span};

pub(super) fn balance(tokens: Vec<Token>, problems: &mut Problems) -> Vec<Token> {
    let mut balanced: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut open: Vec<(Bracket, Span)> = Vec::new();
    // Counting what is open of each shape spares a search of `open` for every stray bracket.
    let mut counts = [0usize; 2];
    for token in tokens {
        match token.kind {
            Kind::Open(bracket) => {
                open.push((bracket, token.span));
                counts[bracket as usize] += 1;
                balanced.push(token);
            }
            Kind::Close(bracket) if open.is_empty() => problems.push(never_opened(bracket, token.span)),
            Kind::Close(bracket) => {
                while let Some((inner, opening)) = open.pop() {
                    let is_last = inner == bracket || counts[bracket as usize] == 0;
                    counts[inner as usize] -= 1;
                    balanced.push(Token { kind: Kind::Close(inner), span: token.span });
                    if inner != bracket {
                        let other = format!("this `{}` does not match it", bracket.symbols().1);
                        problems.push(never_closed(inner, opening).at(token.span, other));
                    }
                    if is_last {
                        break;
                    }
                }
            }
            _ => balanced.push(token),
        }
    }
    let end = balanced.last().map(|token| token.span.after()).unwrap_or_default();
    for (bracket, opening) in open.into_iter().rev() {
        problems.push(never_closed(bracket, opening));
        balanced.push(Token { kind: Kind::Close(bracket), span: end });
    }
    balanced
}

fn never_closed(bracket: Bracket, opening: Span) -> Problem {
    let (open, close) = bracket.symbols();
    Problem::error(format!("this `{open}` is never closed"))
        .at(opening, "opened here")
        .help(format!("add `{close}` where it should end"))
}

fn never_opened(bracket: Bracket, span: Span) -> Problem {
    let (open, close) = bracket.symbols();
    Problem::error(format!("this `{close}` closes nothing"))
        .at(span, format!("there is no `{open}` for it"))
        .help(format!("remove it, or add `{open}` where it should begin"))
}
