//! Makes a user's text safe to show, and short enough to fit.

use gale_graph::escape::is_disruptive;
use unicode_width::UnicodeWidthChar;

/// The most characters kept of any label.
const LONGEST: usize = 72;

/// One line, with nothing that a terminal would obey, that reorders its neighbours, or that XML forbids.
pub(crate) fn clean(text: &str) -> String {
    let words = text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let safe = words.take(LONGEST + 1).filter_map(|character| match character {
        '\u{fffe}' | '\u{ffff}' => Some('\u{fffd}'),
        // Terminals disagree on how wide a joined or restyled emoji is.
        '\u{200d}' | '\u{fe00}'..='\u{fe0f}' => None,
        _ if is_disruptive(character) => Some('\u{fffd}'),
        _ => Some(character),
    });
    shorten(&safe.collect::<String>(), LONGEST as f64, |text| text.chars().count() as f64)
}

/// The text, cut with an ellipsis if `measure` finds it wider than `room`.
pub(crate) fn shorten(text: &str, room: f64, measure: impl Fn(&str) -> f64) -> String {
    if measure(text) <= room {
        return text.to_owned();
    }
    let mut cuts = text.char_indices().rev().map(|(end, _)| format!("{}…", text[..end].trim_end()));
    cuts.find(|cut| measure(cut) <= room).unwrap_or_default()
}

/// How many terminal cells the text fills.
pub(crate) fn cells(text: &str) -> usize {
    text.chars().filter_map(UnicodeWidthChar::width).sum()
}

/// The text, cut to at most `room` terminal cells.
pub(crate) fn fit(text: &str, room: usize) -> String {
    shorten(text, room as f64, |text| cells(text) as f64)
}
