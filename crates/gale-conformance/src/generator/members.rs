//! Keys, for few members that run apart and for many that run side by side, and draws that they share.

use super::{Case, Writer};
use crate::Choices;

pub(super) struct Keys {
    /// How many values `$m` has. `$w` has two.
    count: u64,
}

impl Keys {
    pub(super) fn new(choices: &mut Choices) -> Keys {
        Keys { count: choices.pick(&[20, 1, 2, 16, 33, 130, 260]) }
    }

    pub(super) fn few(choices: &mut Choices) -> Keys {
        Keys { count: choices.pick(&[1, 2]) }
    }

    /// The walker takes every step of every member.
    pub(super) fn most_steps(&self) -> u64 {
        2000 / self.count + 10
    }

    pub(super) fn declare(&self, writer: &mut Writer) {
        writer.reals.extend(["$w", "$w", "common", "($m/7)"].map(str::to_owned));
        writer.integers.extend(["$m", "($m%3)", "($t-$m%5)"].map(str::to_owned));
        writer.timings.push("(1+$m%4)".to_owned());
        if writer.has_lookups {
            writer.series.push("common".to_owned());
        }
    }

    pub(super) fn given_to(&self, case: Case, choices: &mut Choices) -> Case {
        let shared = choices.pick(&["normR(0, 1)", "unifR(0, 9) @ 3", "once(normR(0, 1)) + $w", "$t % 7"]);
        // An interval must be a constant, which makes a model for each value of its key.
        let fixed = choices.pick(&["", "", "", "let _held = $t @ ceil(abs($w))\n"]);
        let source = format!("each $w = [0.5, -3]\nshared let common = {shared}\n{fixed}{}", case.source);
        let from = if case.window.start == 600 { 7 } else { case.window.start };
        let window = from..from + (case.window.end - case.window.start);
        Case { source, options: case.options.each("m", format!("0..{}", self.count)), window, ..case }
    }
}
