//! Undoes what word processors, web pages and input methods do to a program, so that it means what it looks like.
//!
//! What is inside quotes stays as it is, and every line keeps its number.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::lex::is_line_break;

/// Drops invisible characters, straightens quotes, narrows full-width characters, and composes accents (NFC).
pub fn tidy(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let (mut tidied, mut code) = (String::with_capacity(text.len()), String::new());
    let mut characters = text.chars();
    while let Some(written) = characters.next() {
        match plain(written) {
            Some(opening @ ('"' | '#')) => {
                tidied.extend(code.drain(..).nfc().chain([opening]));
                // Only a curly quote is closed by a curly one.
                let closes = |next| opening == '"' && (next == '"' || written != '"' && plain(next) == Some('"'));
                let mut is_escaped = false;
                for next in characters.by_ref() {
                    let is_closing = closes(next) && !is_escaped;
                    tidied.push(if is_closing { '"' } else { next });
                    is_escaped = next == '\\' && !is_escaped;
                    if is_closing || is_line_break(next) {
                        break;
                    }
                }
            }
            other => code.extend(other),
        }
    }
    tidied.extend(code.nfc());
    Cow::Owned(tidied)
}

fn plain(character: char) -> Option<char> {
    match character {
        // A soft hyphen, zero-width spaces and joiners, direction marks, variation selectors, a byte-order mark.
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' => None,
        '“' | '”' | '„' => Some('"'),
        '‘' | '’' | '′' => Some('\''),
        '\u{2010}' | '\u{2011}' => Some('-'),
        // The micro sign looks just like the Greek letter.
        '\u{b5}' => Some('μ'),
        '！'..='～' => char::from_u32(character as u32 - '！' as u32 + '!' as u32),
        _ => Some(character),
    }
}
