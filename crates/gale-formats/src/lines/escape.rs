//! Keeps text as text: it may not end a line or a cell, command a terminal, or run as a formula.

/// Control codes, Unicode's line breaks, and the marks that reorder what is shown around them.
fn is_disruptive(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn push(character: char, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
}

/// JSON's escapes serve every format. All disruptive characters have four hexadecimal digits.
fn push_escaped(character: char, bytes: &mut Vec<u8>) {
    match character {
        '\n' => bytes.extend_from_slice(br"\n"),
        '\r' => bytes.extend_from_slice(br"\r"),
        '\t' => bytes.extend_from_slice(br"\t"),
        _ if is_disruptive(character) => bytes.extend(format!("\\u{:04x}", u32::from(character)).bytes()),
        _ => push(character, bytes),
    }
}

pub(super) fn plain(text: &str, bytes: &mut Vec<u8>) {
    text.chars().for_each(|character| push_escaped(character, bytes));
}

pub(super) fn json(text: &str, bytes: &mut Vec<u8>) {
    bytes.push(b'"');
    for character in text.chars() {
        if matches!(character, '"' | '\\') {
            bytes.push(b'\\');
        }
        push_escaped(character, bytes);
    }
    bytes.push(b'"');
}

/// CSV has no escapes that a reader would undo, so control codes stay as they are except on a terminal.
pub(super) fn csv(text: &str, is_terminal: bool, bytes: &mut Vec<u8>) {
    bytes.push(b'"');
    if could_be_formula(text) {
        bytes.push(b'\'');
    }
    for character in text.chars() {
        match character {
            '"' => bytes.extend_from_slice(b"\"\""),
            _ if is_terminal && is_disruptive(character) => push_escaped(character, bytes),
            _ => push(character, bytes),
        }
    }
    bytes.push(b'"');
}

/// Quotes do not stop a spreadsheet from running a cell, and some skip blanks or take full-width signs.
fn could_be_formula(text: &str) -> bool {
    let visible = text.trim_start_matches(|character: char| character.is_whitespace() || character.is_control());
    visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
