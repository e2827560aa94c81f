//! The errors for slips of spelling that both the parser and the checker come upon.

use crate::{Problem, Span, shorten};

impl Problem {
    /// The error for a word that is known only in other capitals.
    pub fn miscased(span: Span, written: &str, known: &str) -> Problem {
        Problem::error(format!("`{written}` is not known, as capital and small letters differ"))
            .at(span, "not known")
            .help(format!("write `{known}`"))
    }

    /// The error for a word that is no name here, if it starts a form when it is rightly used.
    pub fn misused_form(span: Span, word: &str) -> Option<Problem> {
        let help = match word {
            "sequence" => "put its segments in braces, as in `sequence { 1s: 255; 2s: 0 }`",
            "repeat" => "it goes directly in a sequence, as in `sequence { repeat(4) { 1s: 255; 2s: 0 } }`",
            "restart" => "give it a condition and a block, as in `restart(rises(cue)) { fade(1s, 10ms) }`",
            "assert" => "write `assert x < 5, \"message\"` on a line of its own, outside any brackets",
            "option" => "write `option rate = 48kHz` on a line of its own, outside any brackets",
            "keep" => "write `keep x > 0` on a line of its own, outside any brackets",
            "each" => "write `each $host = 0..10` on a line of its own, outside any brackets",
            "shared" => "it goes before a `let`, as in `shared let load = normR(50, 10)`",
            _ => return None,
        };
        Some(Problem::error(format!("`{word}` is not in its proper form or place")).at(span, "here").help(help))
    }

    /// The error for two runs of digits with only a comma between them, where one number belongs.
    pub(crate) fn decimal_comma(span: Span, whole: &str, fraction: &str) -> Problem {
        let (whole, fraction) = (shorten(whole), shorten(fraction));
        let thousands =
            if fraction.len() == 3 { format!(", or `{whole}{fraction}` for thousands") } else { String::new() };
        Problem::error("a number cannot have a comma in it")
            .at(span, "this is read as two numbers")
            .help(format!("write `{whole}.{fraction}` with a decimal point{thousands}"))
    }
}
