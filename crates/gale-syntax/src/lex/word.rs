//! Names and keywords, and the splitting of words typed without spaces: `ifsin`, `$telse`, `and5`.

use super::name::{continues_name, name_length, starts_name};
use super::{Lexer, is_space, number};
use crate::token::{JOINING_KEYWORDS, Kind, WHOLE_KEYWORDS};

/// No built-in function has a longer name. Looking no further keeps the splitting of a huge word linear.
const LONGEST_FUNCTION: usize = 32;

impl Lexer<'_> {
    pub(super) fn word(&mut self) {
        let rest = self.rest();
        if let Some(pieces) = self.pieces(rest) {
            for (kind, length) in pieces {
                match kind {
                    Some(kind) => _ = self.take(kind, length),
                    None => self.take_number(length, 0),
                }
            }
        } else if let Some(after) = rest.strip_prefix('$') {
            let spaced = after.trim_start_matches(is_space);
            let name = if &spaced[..name_length(spaced, 2)] == "t" { spaced } else { after };
            let length = if name.starts_with(starts_name) { name_length(name, usize::MAX) } else { 0 };
            self.take(Kind::Marked, rest.len() - name.len() + length);
        } else {
            let word = &rest[..name_length(rest, usize::MAX)];
            let keyword = WHOLE_KEYWORDS.iter().find(|(keyword, _)| *keyword == word);
            self.take(keyword.map_or(Kind::Name, |&(_, kind)| kind), word.len());
        }
    }

    /// Splits the word at the start of `rest` if it holds a keyword, and otherwise only `$t`, numbers and a final function name.
    /// A piece with no kind is a number.
    pub(super) fn pieces(&self, mut rest: &str) -> Option<Vec<(Option<Kind>, usize)>> {
        let mut pieces = Vec::new();
        let mut has_keyword = false;
        if let Some(after) = rest.strip_prefix("$t") {
            pieces.push((Some(Kind::Marked), 2));
            rest = after;
        }
        while rest.starts_with(continues_name) {
            let name = &rest[..name_length(rest, LONGEST_FUNCTION)];
            let piece = if has_keyword && (self.is_function)(name) {
                (Some(Kind::Name), name.len())
            } else if let Some(&(word, kind)) = JOINING_KEYWORDS.iter().find(|(word, _)| rest.starts_with(word)) {
                has_keyword = true;
                (Some(kind), word.len())
            } else if number::length(rest) > 0 {
                (None, number::length(rest))
            } else {
                return None;
            };
            pieces.push(piece);
            rest = &rest[piece.1..];
        }
        has_keyword.then_some(pieces)
    }
}
