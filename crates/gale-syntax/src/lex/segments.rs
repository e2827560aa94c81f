//! Finds what `until`, `if` and `as` mean directly among segments, where each also has an older meaning.

use crate::Text;
use crate::ast::LoopKind;
use crate::token::{Bracket, Kind, Token, Word};

/// What is known between one pair of braces that hold segments.
#[derive(Default)]
pub(super) struct Segments {
    /// The item in progress has had its colon.
    is_in_value: bool,
    /// Where the body of the latest `iterate` closes, which its own `until` may follow.
    iterate_end: Option<usize>,
    /// Where the body of the latest branch closes.
    branch_end: Option<usize>,
}

/// The tokens, and the group that each opening bracket starts.
#[derive(Clone, Copy)]
pub(super) struct Grouped<'a> {
    pub source: Text<'a>,
    pub tokens: &'a [Token],
    pub groups: &'a [Group],
}

impl Segments {
    /// Looks at the next token between these braces. It gives the word that this is, and where segments then open.
    pub(super) fn read(&mut self, all: Grouped, position: usize) -> (Option<Word>, Option<usize>) {
        let (token, before) = (all.tokens[position], all.tokens[position - 1]);
        let is_first = matches!(before.kind, Kind::End | Kind::Open(Bracket::Curly))
            || token.starts_line
                && before.kind.ends_value()
                && (token.kind.starts_value() || token.kind == Kind::Until);
        self.is_in_value = self.is_in_value && !is_first || matches!(token.kind, Kind::Colon | Kind::Let);
        let follows = |end: Option<usize>| end == Some(position - 1);
        let (word, body) = match token.kind {
            Kind::Loop(LoopKind::Iterate) => {
                let end = |at: usize| all.groups.get(at).map_or(at, |group| group.close.max(at));
                self.iterate_end = Some(end(end(position + 1) + 1));
                return (None, None);
            }
            Kind::Until if follows(self.iterate_end) => return (None, None),
            Kind::Until => return (Some(Word::Wait), all.body_after(position).filter(|_| !is_first)),
            Kind::If if is_first || before.kind == Kind::Else && self.branch_end == Some(position - 2) => {
                (Some(Word::Branch), all.body_after(position))
            }
            Kind::Elif if follows(self.branch_end) => (None, all.body_after(position)),
            Kind::Else if follows(self.branch_end) => {
                (None, Some(position + 1).filter(|&next| all.kind(next) == Some(Kind::Open(Bracket::Curly))))
            }
            Kind::Name if before.kind.ends_value() && all.source.at(token.span) == "as" => {
                let is_label =
                    all.kind(position + 1) == Some(Kind::Text) || !self.is_in_value && !all.converts(position);
                return (is_label.then_some(Word::Label), None);
            }
            _ => return (None, None),
        };
        self.branch_end = body.map(|body| all.groups[body].close).or(self.branch_end);
        (word.filter(|_| body.is_some()), body)
    }
}

impl Grouped<'_> {
    fn kind(&self, position: usize) -> Option<Kind> {
        self.tokens.get(position).map(|token| token.kind)
    }

    /// The `{` that ends the condition after a word, unless a colon comes first. That of a loop has more after it.
    fn body_after(&self, word: usize) -> Option<usize> {
        let mut position = word + 1;
        loop {
            position = match self.kind(position)? {
                Kind::Colon | Kind::End | Kind::Close(_) | Kind::If | Kind::Elif | Kind::Until => return None,
                Kind::Open(bracket) => {
                    let next = self.groups[position].close.max(position) + 1;
                    let is_last = self.tokens.get(next).is_none_or(|next| {
                        matches!(next.kind, Kind::End | Kind::Close(_) | Kind::Elif | Kind::Else)
                            || next.starts_line && !next.kind.is_operator() && next.kind != Kind::Open(Bracket::Curly)
                    });
                    if bracket == Bracket::Curly && is_last {
                        return Some(position);
                    }
                    next
                }
                _ => position + 1,
            };
        }
    }

    /// Whether an `as` gives a kind to what comes before it. A duration can only be made `real`.
    fn converts(&self, position: usize) -> bool {
        let Some(next) = self.tokens.get(position + 1).filter(|next| next.kind == Kind::Name) else { return false };
        let name = self.source.at(next.span);
        let is_used = || self.tokens.iter().any(|other| other.span != next.span && self.source.at(other.span) == name);
        let is_among = |kinds: &[&str]| kinds.iter().any(|kind| kind.eq_ignore_ascii_case(name));
        is_among(&["real", "ℝ"])
            || is_among(&["r"]) && !is_used()
            || is_among(&["text", "string"]) && !matches!(self.kind(position + 2), Some(Kind::Colon | Kind::Open(_)))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    pub close: usize,
    pub has_comma: bool,
}

/// What each opening bracket starts, at its position.
pub(super) fn groups(tokens: &[Token]) -> Vec<Group> {
    let (mut groups, mut open) = (vec![Group::default(); tokens.len()], Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(_) => open.push(position),
            Kind::Close(_) => open.pop().into_iter().for_each(|opening| groups[opening].close = position),
            Kind::Comma => open.last().into_iter().for_each(|&opening| groups[opening].has_comma = true),
            _ => {}
        }
    }
    groups
}
