//! The limits that keep any program from exhausting time, memory or the stack before it runs.

use gale_syntax::{Problem, Span};

/// The bytes in a program, its imports and its parameters together.
pub const SOURCE_SIZE: usize = 4 << 20;
/// The files that one program may import.
pub(crate) const IMPORTS: usize = 1000;
/// The operations in a program, once its functions and lists have been expanded.
pub(crate) const EXPANDED_SIZE: usize = 2_000_000;
/// The items in one list.
pub(crate) const LIST_LENGTH: usize = 250_000;
/// The items that a list whose length varies can grow to.
pub(crate) const VARYING_LENGTH: usize = 1000;
/// The digits in each part of an exact number, and the work on all of those, in products of words.
pub(crate) const EXACT_DIGITS: usize = 100_000;
pub(crate) const EXACT_WORK: u64 = 2_000_000_000;
/// The rounds of an exact loop, which is written out.
pub(crate) const EXACT_ROUNDS: f64 = 20_000.0;
/// Calls of declared functions inside each other.
pub(crate) const CALL_DEPTH: usize = 200;
/// The pieces that `text(…)` joins into one text.
pub(crate) const TEXT_PIECES: usize = 100;
/// The sum of the powers in one unit.
pub(crate) const UNIT_POWERS: u64 = 100;
/// The bits in each part of a constant's exact fraction. A longer one is rounded to a double.
pub(crate) const FRACTION_BITS: u64 = 2048;
/// The work on all such fractions, in products of words. It is enough for tens of thousands of waves.
pub(crate) const FRACTION_WORK: u64 = 10_000_000;
/// The members of one program, and the keys that tell them apart.
pub(crate) const MEMBERS: u64 = 1_000_000_000;
pub(crate) const KEYS: usize = 32;
/// The models of one program, where keys must be constants.
pub(crate) const VARIANTS: u64 = 10_000;
/// Repeats inside each other, in one sequence.
pub(crate) const REPEAT_DEPTH: usize = 50;
/// Lists inside each other.
pub(crate) const LIST_DEPTH: usize = 200;

/// The error for more bytes than [`SOURCE_SIZE`].
pub fn source_too_large() -> Problem {
    Problem::error(format!("the program is longer than {} MiB ({SOURCE_SIZE} bytes)", SOURCE_SIZE >> 20))
        .help("a loop, a function or a list can say the same in far less")
}

pub(crate) fn too_large() -> Problem {
    Problem::error(format!("the program comes to more than {} operations", EXPANDED_SIZE))
        .help("each call of a function counts its whole body, and each list its items; a loop counts only once")
}

pub(crate) fn list_too_long(length: f64, span: Span) -> Problem {
    Problem::error(format!("a list can hold at most {LIST_LENGTH} items"))
        .at(span, format!("this would hold {}", gale_graph::Value::Real(length)))
        .help("a longer range can still be indexed, sliced, measured and summed, and a loop has no such limit: `sum(k: 1, 1e6) { … }`")
}

/// Operations that each need the one before, under WebAssembly, whose host has a small stack that cannot grow.
pub(crate) const WEB_CHAIN: usize = 1500;

pub(crate) fn too_deep() -> Problem {
    Problem::error(format!("this needs over {WEB_CHAIN} operations one after another, which is too many for a browser"))
        .help("use a loop, as in `sum(k: 1, 5000) { … }`, or run it with the `gale` command")
}
