//! Finds the names that start a form such as `sequence { … }` or `assert …`. None of those words is reserved.

use super::segments::{Grouped, Segments, groups};
use crate::Text;
use crate::ast::{Arithmetic, Comparison};
use crate::token::{Bracket, Kind, LATER_WORDS, Token, Word};

/// `tokens` are balanced. `imported` has the words that other files have made names.
pub(super) fn mark(source: Text, tokens: &mut [Token], imported: &[&str]) {
    let word = |token: &Token| {
        let text = (token.kind == Kind::Name).then(|| source.at(token.span))?;
        LATER_WORDS.iter().find(|(known, _)| *known == text).map(|&(_, word)| word)
    };
    if !tokens.iter().any(|token| word(token).is_some() || token.kind == Kind::In) {
        return;
    }
    let mut names: Vec<Word> =
        LATER_WORDS.iter().filter(|(known, _)| imported.contains(known)).map(|&(_, word)| word).collect();
    for (position, token) in tokens.iter().enumerate() {
        names.extend(word(token).filter(|word| !names.contains(word) && may_be_declared(tokens, position)));
    }
    let groups = groups(tokens);
    // For each open bracket, what is known of the segments that it holds, and where the next such brackets will open.
    let (mut open, mut bodies): (Vec<Option<Segments>>, Vec<usize>) = Default::default();
    for position in 0..tokens.len() {
        let kind = |position: usize| tokens.get(position).map(|token| token.kind);
        let (before, token, next) = (position.checked_sub(1).and_then(kind), tokens[position], position + 1);
        let arguments = (kind(next) == Some(Kind::Open(Bracket::Round))).then(|| groups[next]);
        let body = arguments.map_or(next, |group| group.close + 1);
        let has_body = kind(body) == Some(Kind::Open(Bracket::Curly));
        let starts_statement =
            before.is_none_or(|before| before == Kind::End || token.starts_line && before.ends_value());
        let found = word(&token).filter(|word| match word {
            // Among segments there is no older meaning to keep.
            Word::Repeat => matches!(open.last(), Some(Some(_))) && (has_body || !names.contains(word)),
            Word::Shared => {
                let is_first = starts_statement || before == Some(Kind::Open(Bracket::Curly));
                is_first && kind(next) == Some(Kind::Let) && !tokens[next].starts_line
            }
            _ if names.contains(word) => false,
            Word::Each => {
                let is_declaration =
                    matches!(kind(next), Some(Kind::Marked | Kind::Name)) && kind(next + 1) == Some(EQUALS);
                starts_statement && open.is_empty() && is_declaration
            }
            Word::As => before.is_some_and(Kind::ends_value) && kind(next) == Some(Kind::Name),
            Word::Sequence => has_body && arguments.is_none(),
            Word::Restart => has_body,
            Word::Assert | Word::Keep => {
                let is_sign = |kind| matches!(kind, Kind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract));
                let has_condition = kind(next).is_some_and(|kind| kind.starts_value() || is_sign(kind));
                starts_statement && open.is_empty() && has_condition && !arguments.is_some_and(|group| group.has_comma)
            }
            Word::Option => {
                let is_setting = kind(next) == Some(Kind::Name) && kind(next + 1) == Some(EQUALS);
                starts_statement && open.is_empty() && is_setting
            }
            Word::In | Word::Wait | Word::Branch | Word::Label | Word::Body => false,
        });
        let is_in = token.kind == Kind::In && kind(next) == Some(Kind::Name) && kind(next + 1) == Some(EQUALS);
        let mut found = found.or((is_in && starts_statement && open.is_empty()).then_some(Word::In));
        if let Some(Some(segments)) = open.last_mut() {
            let (word, body) = segments.read(Grouped { source, tokens, groups: &groups }, position);
            found = word.filter(|&word| word != Word::Label || !names.contains(&Word::As)).or(found);
            bodies.extend(body);
        }
        match (token.kind, found) {
            (Kind::Open(_), _) => {
                tokens[position].holds_segments = bodies.pop_if(|body| *body == position).is_some();
                open.push(tokens[position].holds_segments.then(Segments::default));
            }
            (Kind::Close(_), _) => _ = open.pop(),
            (_, Some(Word::As)) => tokens[position].kind = Kind::In,
            (_, Some(word)) => {
                bodies.extend((has_body && matches!(word, Word::Sequence | Word::Repeat)).then_some(body));
                tokens[position].kind = Kind::Form(word);
            }
            _ => {}
        }
    }
}

const EQUALS: Kind = Kind::Comparison(Comparison::Equal);

/// Whether a name stands where one is declared. No form can start there.
fn may_be_declared(tokens: &[Token], position: usize) -> bool {
    tokens[..position].last().is_some_and(|before| matches!(before.kind, Kind::Let | Kind::Out))
        || tokens.get(position + 1).is_some_and(|next| {
            matches!(next.kind, Kind::Arrow | Kind::Colon | Kind::Comma | EQUALS)
                || matches!(next.kind, Kind::Close(Bracket::Round | Bracket::Square))
        })
}
