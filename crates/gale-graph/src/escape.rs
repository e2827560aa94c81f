//! Keeps text as text wherever it is shown: it may not end a line, command a terminal, or reorder its neighbours.

use std::borrow::Cow;
use std::fmt::Write;

/// Control codes, Unicode's line breaks, and the marks that reorder what is shown around them.
pub fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A value, with JSON's escapes for its disruptive characters. All of those have four hexadecimal digits.
pub fn plain(text: &str) -> Cow<'_, str> {
    escaped(text, |_| false)
}

/// What goes between the quotes of a JSON string.
pub fn for_quotes(text: &str) -> Cow<'_, str> {
    escaped(text, |character| matches!(character, '"' | '\\'))
}

/// A text as a message shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", for_quotes(&gale_syntax::shorten(text)))
}

fn escaped(text: &str, needs_backslash: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(|character| is_disruptive(character) || needs_backslash(character)) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\n' => escaped += r"\n",
            '\r' => escaped += r"\r",
            '\t' => escaped += r"\t",
            _ if is_disruptive(character) => _ = write!(escaped, "\\u{:04x}", u32::from(character)),
            _ if needs_backslash(character) => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    Cow::Owned(escaped)
}

/// What stands for a character in a message, where it must take one place so that labels line up.
pub fn stand_in(character: char) -> char {
    match character {
        '\t' => ' ',
        '\0'..='\u{1f}' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if is_disruptive(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// A message, with the [`stand_in`] of each character.
pub fn printable(text: &str) -> String {
    text.chars().map(stand_in).collect()
}

/// Quotes do not stop a spreadsheet from running a cell, and some skip blanks or take full-width signs.
pub fn could_be_formula(text: &str) -> bool {
    let visible = text.trim_start_matches(|character: char| character.is_whitespace() || character.is_control());
    visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
