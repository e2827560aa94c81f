//! The cues by which a graph reads a sequence.
//!
//! What a sequence is playing depends only on the seed and on a cue's inputs, so a cue can be read at any step, in any order.
//! A sequence that responds is the exception. Its [`Field::Respond`] must be read at every step in turn, and its other
//! cues, which have that one for a third input, know only the latest steps.

use std::fmt;
use std::ops::Range;

/// One thing to know of a sequence. Its node has the inputs `[elapsed, beginning, capture, …]`, where `elapsed` counts
/// from the beginning, and is below 0 while the sequence is not in use.
#[derive(Clone, Debug)]
pub struct Cue {
    pub sequence: u32,
    pub field: Field,
    /// The cue is 0 unless one of these is playing.
    pub segments: Range<u32>,
    /// Its least and greatest value. Only a slot can hold a fraction or NaN.
    pub range: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    /// The number of the segment. Reading it stops the run if the sequence is in trouble.
    Segment,
    /// 1 where that happens.
    Trouble,
    /// 0. Reading it takes the sequence through a step. It is the root of a series that changes at every step.
    Respond,
    /// 1.
    Playing,
    /// The segment's first step, the steps since then, and their sum.
    Start,
    Elapsed,
    Step,
    Slot(u32),
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Field::Slot(slot) => write!(f, "slot {slot}"),
            other => f.write_str(&format!("{other:?}").to_lowercase()),
        }
    }
}
