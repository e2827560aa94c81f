//! Text to tokens. The brackets of the result are always balanced.

mod brackets;
mod forms;
mod hexadecimal;
mod layout;
mod name;
mod number;
mod segments;
mod text;
mod word;

pub(crate) use number::quantity;
pub(crate) use text::unescape;

use crate::token::{Kind, SYMBOLS, Token};
use crate::{Problem, Problems, Span, Text};

pub(crate) fn tokens(
    source: Text,
    is_function: fn(&str) -> bool,
    names: &[&str],
    problems: &mut Problems,
) -> Vec<Token> {
    let tokens = unpaired_tokens(source, is_function, problems);
    let mut tokens = brackets::balance(source, hexadecimal::join(source, tokens), problems);
    forms::mark(source, &mut tokens, names);
    layout::end_declarations(tokens)
}

pub(crate) fn unpaired_tokens(source: Text, is_function: fn(&str) -> bool, problems: &mut Problems) -> Vec<Token> {
    let mut lexer =
        Lexer { source, position: 0, starts_line: true, column: 0, tokens: Vec::new(), is_function, problems };
    while let Some(next) = lexer.rest().chars().next() {
        match next {
            '#' => lexer.position += lexer.rest().find(is_line_break).unwrap_or(lexer.rest().len()),
            '"' => lexer.text(),
            _ if is_space(next) || is_line_break(next) => lexer.skip(next),
            _ if number::length(lexer.rest()) > 0 => lexer.number(),
            '.' if lexer.rest()[1..].starts_with(name::starts_name) => {
                lexer.take(Kind::Marked, 1 + name::name_length(&lexer.rest()[1..], usize::MAX));
            }
            _ if next == '$' || name::starts_name(next) => lexer.word(),
            _ => lexer.symbol(next),
        }
    }
    lexer.tokens
}

struct Lexer<'a> {
    source: Text<'a>,
    position: usize,
    starts_line: bool,
    column: u32,
    tokens: Vec<Token>,
    is_function: fn(&str) -> bool,
    problems: &'a mut Problems,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text[self.position..]
    }

    /// The span of the next `length` bytes.
    fn ahead(&self, length: usize) -> Span {
        let start = self.source.offset + self.position;
        Span::new(start..start + length)
    }

    /// Takes the next `length` bytes as a token.
    fn take(&mut self, kind: Kind, length: usize) -> Span {
        let span = self.ahead(length);
        let starts_line = std::mem::take(&mut self.starts_line);
        self.tokens.push(Token { kind, span, starts_line, holds_segments: false, column: self.column });
        self.column += self.rest()[..length].chars().count() as u32;
        self.position += length;
        span
    }

    fn skip(&mut self, space: char) {
        self.position += space.len_utf8();
        self.starts_line |= is_line_break(space);
        self.column = match space {
            '\t' => (self.column + 1).next_multiple_of(8),
            _ if is_line_break(space) => 0,
            _ => self.column + 1,
        };
    }

    fn symbol(&mut self, first: char) {
        let rest = self.rest();
        let mut likely = SYMBOLS.iter().filter(|(symbol, _)| symbol.as_bytes()[0] == rest.as_bytes()[0]);
        match likely.find_map(|&(symbol, kind)| Some((kind, spaced_length(rest, symbol)?))) {
            Some((kind, length)) => _ = self.take(kind, length),
            None => {
                let span = self.take(Kind::Invalid, rest.len() - rest.trim_start_matches(first).len());
                self.problems.push(unknown_character(first, span));
            }
        }
    }
}

/// The length of `symbol` at the start of `text`, where spaces may stand between its characters.
fn spaced_length(text: &str, symbol: &str) -> Option<usize> {
    let mut rest = text;
    for character in symbol.chars() {
        // Points are kept together, or `1.. .5` would hold an ellipsis.
        rest = if character == '.' { rest } else { rest.trim_start_matches(is_space) }.strip_prefix(character)?;
    }
    Some(text.len() - rest.len())
}

pub(crate) fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_space(character: char) -> bool {
    character.is_whitespace() && !is_line_break(character)
}

fn unknown_character(character: char, span: Span) -> Problem {
    let is_visible = character.is_ascii_graphic() || character.escape_debug().len() == 1;
    let named = if is_visible {
        format!("`{character}`")
    } else {
        format!("the invisible character U+{:04X}", u32::from(character))
    };
    let problem = Problem::error(format!("{named} has no meaning in Gale")).at(span, "not understood");
    problem.help(match character {
        '&' => "to ask that two conditions both hold, write `and`",
        '!' => "write `not` to negate a condition, or `!=` for \"is not equal to\"",
        '~' => "write `not` to negate a condition, or `~=` for \"is nearly equal to\"",
        '?' => "write a choice as `if condition: a else: b`",
        '\'' | '`' => "text goes between double quotes, as in \"on\"",
        '÷' => "write `/` to divide",
        '·' | '⋅' | '∗' => "write `*` to multiply",
        '⁰' | '¹' | '⁴'..='⁹' | '⁻' => "write a power with `^`, as in `x^4`",
        '.' => "a point belongs in a number or before a unit, as in `1.5.kg`",
        _ => "remove it, or put `#` before it if it starts a comment",
    })
}
