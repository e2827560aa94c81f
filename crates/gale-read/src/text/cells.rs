//! The text of one cell, and the words that it can be.

use std::borrow::Cow;

const MISSING: [&str; 11] = ["", ".", "NA", "N/A", "#N/A", "<NA>", "NaN", "NaT", "null", "None", "\\N"];

/// UTF-8, or else Windows-1252.
pub(crate) fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Whether that reading is likely to be wrong: Western text has few accents in a row, and no UTF-8 among them.
pub(super) fn is_garbled(bytes: &[u8]) -> bool {
    let is_crowded = || bytes.windows(3).any(|three| three.iter().all(|byte| !byte.is_ascii()));
    str::from_utf8(bytes).is_err() && (is_crowded() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()))
}

pub(super) fn is_missing(text: &str) -> bool {
    MISSING.iter().any(|known| known.eq_ignore_ascii_case(text))
}

/// Whether a row that starts with this sums up those above it.
#[inline]
pub(super) fn is_total(bytes: &[u8]) -> bool {
    const WORDS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];
    let word = bytes.strip_suffix(b":").unwrap_or(bytes);
    word.first().is_some_and(u8::is_ascii_alphabetic)
        && WORDS.iter().any(|own| word.eq_ignore_ascii_case(own.as_bytes()))
}

pub(super) fn condition(text: &str) -> Option<bool> {
    [("true", true), ("false", false)].into_iter().find(|known| known.0.eq_ignore_ascii_case(text)).map(|known| known.1)
}
