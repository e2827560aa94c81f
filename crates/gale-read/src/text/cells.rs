//! The text of one cell, and the words that it can be.

use std::borrow::Cow;

const MISSING: [&str; 10] = ["", "NA", "N/A", "#N/A", "<NA>", "NaN", "NaT", "null", "None", "\\N"];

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

pub(super) fn condition(text: &str) -> Option<bool> {
    [("true", true), ("false", false)].into_iter().find(|known| known.0.eq_ignore_ascii_case(text)).map(|known| known.1)
}
