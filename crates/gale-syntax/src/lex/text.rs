//! Text literals and their escapes.

use super::{Lexer, is_line_break};
use crate::token::Kind;
use crate::{Problem, Span};

fn escaped(character: char) -> Option<char> {
    match character {
        '"' | '\\' => Some(character),
        'n' => Some('\n'),
        't' => Some('\t'),
        _ => None,
    }
}

/// The value of a literal that the lexer accepted.
pub(crate) fn unescape(literal: &str) -> String {
    let mut characters = literal[1..literal.len() - 1].chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.extend(if character == '\\' { characters.next().and_then(escaped) } else { Some(character) });
    }
    text
}

/// Whether the text that starts here has a drive or an extension.
fn is_path(rest: &str) -> bool {
    let text: String = rest.chars().take_while(|&own| own != '"' && !is_line_break(own)).take(300).collect();
    let is_extension = |end: &str| (2..8).contains(&end.len()) && end.bytes().all(|own| own.is_ascii_alphabetic());
    text.get(1..3) == Some(":\\") || text.rsplit_once('.').is_some_and(|(_, end)| is_extension(end))
}

impl Lexer<'_> {
    pub(super) fn text(&mut self) {
        let rest = self.rest();
        let mut characters = rest.char_indices().skip(1).peekable();
        while let Some((at, character)) = characters.next_if(|&(_, character)| !is_line_break(character)) {
            if character == '"' {
                self.take(Kind::Text, at + 1);
                return;
            }
            if character == '\\'
                && let Some((_, code)) = characters.next_if(|&(_, code)| !is_line_break(code))
                && escaped(code).is_none()
            {
                let start = self.ahead(at).end;
                let help = match is_path(&rest[1..]) {
                    true => {
                        r#"write `\\` for a backslash; in the path of a file `/` does as well, as in "C:/data/a.csv""#
                    }
                    false => r#"write `\\` for a backslash, `\"` for a quote, `\n` for a new line or `\t` for a tab"#,
                };
                self.problems.push(
                    Problem::error(format!("`\\{code}` has no meaning in text"))
                        .at(Span { start, end: start + 1 + code.len_utf8() as u32 }, "not understood")
                        .help(help),
                );
            }
        }
        self.problems.push(
            Problem::error("this text is never closed")
                .at(self.ahead(1), "it starts here")
                .help("end it with `\"` on the same line"),
        );
        self.take(Kind::Invalid, characters.peek().map_or(rest.len(), |&(at, _)| at));
    }
}
