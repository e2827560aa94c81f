//! Text as each format of lines holds it: it may not end a line or a cell, command a terminal, or run as a formula.

use std::borrow::Cow;

use gale_graph::escape;

pub(crate) fn plain(text: &str, bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(escape::plain(text).as_bytes());
}

pub(super) fn json(text: &str, bytes: &mut Vec<u8>) {
    bytes.push(b'"');
    bytes.extend_from_slice(escape::for_quotes(text).as_bytes());
    bytes.push(b'"');
}

/// CSV has no escapes that a reader would undo, so control codes stay as they are except on a terminal.
pub(crate) fn csv(text: &str, is_terminal: bool, bytes: &mut Vec<u8>) {
    bytes.push(b'"');
    if escape::could_be_formula(text) {
        bytes.push(b'\'');
    }
    for byte in if is_terminal { escape::plain(text) } else { Cow::Borrowed(text) }.bytes() {
        bytes.extend(std::iter::repeat_n(byte, if byte == b'"' { 2 } else { 1 }));
    }
    bytes.push(b'"');
}
