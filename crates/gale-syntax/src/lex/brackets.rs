//! Pairs up brackets, reporting and mending those without a partner, so that the parser need not.
//!
//! It also settles the two things that the brackets around a token decide: whether a `|` opens or closes, and whether
//! `sum(` starts a loop or a call.

use crate::ast::LoopKind;
use crate::token::{Bracket, Kind, Token};
use crate::{Problem, Problems, Span, Text};

struct Pairing<'a> {
    balanced: Vec<Token>,
    /// Each open bracket, and its position in `balanced`.
    open: Vec<(Bracket, usize)>,
    /// Counting what is open of each shape spares a search of `open` for every stray bracket.
    counts: [usize; 4],
    problems: &'a mut Problems,
}

pub(super) fn balance(source: Text, tokens: Vec<Token>, problems: &mut Problems) -> Vec<Token> {
    let mut pairing =
        Pairing { balanced: Vec::with_capacity(tokens.len()), open: Vec::new(), counts: [0; 4], problems };
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let follows_value = pairing.balanced.last().is_some_and(|last| last.kind.ends_value());
        let is_in_bars = matches!(pairing.open.last(), Some((Bracket::Bar, _)));
        match token.kind {
            Kind::Open(Bracket::Bar) if follows_value && is_in_bars => pairing.close(Bracket::Bar, token),
            Kind::Open(Bracket::Bar) if follows_value && tokens.peek().is_some_and(|next| next.kind == token.kind) => {
                let span = token.span.to(tokens.next().unwrap_or(token).span);
                pairing
                    .problems
                    .push(Problem::error("`||` has no meaning in Gale").at(span, "not understood").help(OR_HINT));
                pairing.balanced.push(Token { kind: Kind::Invalid, span, ..token });
            }
            Kind::Open(bracket) => {
                pairing.open.push((bracket, pairing.balanced.len()));
                pairing.counts[bracket as usize] += 1;
                pairing.balanced.push(token);
            }
            Kind::Close(bracket) => pairing.close(bracket, token),
            kind => {
                if kind == Kind::Colon {
                    pairing.notice_loop(source);
                }
                pairing.balanced.push(token);
            }
        }
    }
    while let (Some((bracket, opening)), Some(&last)) = (pairing.open.pop(), pairing.balanced.last()) {
        pairing.problems.push(never_closed(bracket, pairing.balanced[opening].span));
        pairing.balanced.push(Token {
            kind: Kind::Close(bracket),
            span: last.span.after(),
            starts_line: false,
            ..last
        });
    }
    pairing.balanced
}

impl Pairing<'_> {
    fn close(&mut self, bracket: Bracket, token: Token) {
        if self.open.is_empty() {
            return self.problems.push(never_opened(bracket, token.span));
        }
        while let Some((inner, opening)) = self.open.pop() {
            let is_last = inner == bracket || self.counts[bracket as usize] == 0;
            self.counts[inner as usize] -= 1;
            self.balanced.push(Token { kind: Kind::Close(inner), ..token });
            if inner != bracket {
                let other = format!("this `{}` does not match it", bracket.symbols().1);
                self.problems.push(never_closed(inner, self.balanced[opening].span).at(token.span, other));
            }
            if is_last {
                break;
            }
        }
    }

    /// A colon follows. If it ends `name` in `sum(name:` or `iter(…, name:`, those brackets head a loop.
    fn notice_loop(&mut self, source: Text) {
        if let Some(&(Bracket::Round, opening @ 1..)) = self.open.last()
            && let [.., before, name] = self.balanced[..]
            && matches!((before.kind, name.kind), (Kind::Comma | Kind::Open(_), Kind::Name))
            && let head @ Token { kind: Kind::Name, .. } = &mut self.balanced[opening - 1]
            && let Some(kind) = LoopKind::named(source.at(head.span))
        {
            head.kind = Kind::Loop(kind);
        }
    }
}

const OR_HINT: &str = "to ask that one of two conditions holds, write `or`";

fn never_closed(bracket: Bracket, opening: Span) -> Problem {
    let (open, close) = bracket.symbols();
    let help = match bracket {
        Bracket::Bar => format!("`|x|` is x without its sign; {OR_HINT}"),
        _ => format!("add `{close}` where it should end"),
    };
    Problem::error(format!("this `{open}` is never closed")).at(opening, "opened here").help(help)
}

fn never_opened(bracket: Bracket, span: Span) -> Problem {
    let (open, close) = bracket.symbols();
    Problem::error(format!("this `{close}` closes nothing"))
        .at(span, format!("there is no `{open}` for it"))
        .help(format!("remove it, or add `{open}` where it should begin"))
}
