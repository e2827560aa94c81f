//! A sequence as the engines see it: a script of segments and repeats.
//!
//! Its *formulas* are nodes of a graph of their own, in which `Present(n)` reads the sequence's slot n.

use gale_syntax::Span;

use crate::NodeId;
use crate::ticks::Ticks;

/// The slot that holds the step at which the sequence began.
pub const BEGINNING: u32 = 0;

#[derive(Clone, Debug, Default)]
pub struct Script {
    pub actions: Vec<Action>,
    pub slots: u32,
    /// The slots that take a cue's inputs after the first two.
    pub captures: Vec<u32>,
    /// The slots that some cue reads, ascending.
    pub shown: Vec<u32>,
    /// The number of its segments, which is also what it plays after its end.
    pub segments: u32,
    /// The cue that tells of its trouble, if it can have any.
    pub trouble: Option<u32>,
    pub ending: Ending,
    /// Whether its last segment has the value that follows its end.
    pub ends_at_rest: bool,
    /// Where its `sequence` is written.
    pub span: Span,
}

impl Script {
    /// Whether it has a segment whose duration is `inf`.
    pub fn holds_for_ever(&self) -> bool {
        let endless = Some(crate::ticks::of_double(f64::INFINITY));
        self.actions.iter().any(|action| matches!(action, Action::Play { exact, .. } if *exact == endless))
    }
}

/// What a sequence says about the length of the program.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ending {
    /// It is inside another, or is not played.
    #[default]
    Nothing,
    WithItsScript,
    /// It repeats for ever, or can be restarted.
    Never,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// `exact` stands in for the formula of a constant duration.
    Play {
        segment: u32,
        duration: NodeId,
        exact: Option<Ticks>,
    },
    /// Computes the slots from `first` on.
    Set {
        first: u32,
        formulas: Vec<NodeId>,
    },
    /// Notes in a slot the first step from here on.
    Mark(u32),
    /// Runs the actions up to the `Next` at `last`, with the round in a slot. It is regular if all rounds last as long.
    Repeat {
        slot: u32,
        count: NodeId,
        last: usize,
        is_regular: bool,
    },
    Next,
}
