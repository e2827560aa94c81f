//! A sequence as the engines see it: a script of segments and repeats.
//!
//! Its *formulas* are nodes of a graph of their own, in which `Present(n)` reads the sequence's slot n.
//!
//! Most scripts depend only on the seed, and can be followed to any step. One that *responds* reads series, whose
//! values it captures anew at each step, and so is taken through the steps in order.

use gale_syntax::Span;

use crate::ticks::Ticks;
use crate::{Kind, NodeId};

/// The slot that holds the step at which the sequence began.
pub const BEGINNING: u32 = 0;

#[derive(Clone, Debug, Default)]
pub struct Script {
    pub actions: Vec<Action>,
    pub slots: u32,
    /// The slots that take a cue's inputs after the first two. If it responds, the last is the step itself.
    pub captures: Vec<u32>,
    pub responds: bool,
    /// It is on the program's own clock, and so begins just once.
    pub is_outermost: bool,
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
        self.actions.iter().any(|action| matches!(action, Action::Play { exact, until: None, .. } if *exact == endless))
    }

    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        self.actions
            .iter()
            .filter_map(|action| if let Action::Play { label, .. } = action { label.as_deref() } else { None })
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
        until: Option<Box<Wait>>,
        label: Option<Box<Label>>,
    },
    /// Computes the slots from `first` on.
    Set {
        first: u32,
        formulas: Vec<NodeId>,
    },
    /// Notes in a slot the first step from here on, and computes some others from the series at that step.
    Mark {
        slot: u32,
        held: Vec<(u32, NodeId)>,
    },
    /// Goes on at another action, unless a condition holds.
    Skip {
        unless: Option<NodeId>,
        to: usize,
    },
    /// Runs the actions up to the `Next` at `last`, with the round in a slot. It is regular if all rounds last as long.
    Repeat {
        slot: u32,
        count: NodeId,
        last: usize,
        is_regular: bool,
        has_labels: bool,
        has_exit: bool,
    },
    /// Ends the repeat that it is in, if a condition holds.
    Leave(NodeId, Span),
    Next,
}

/// What ends a segment early.
#[derive(Clone, Debug)]
pub struct Wait {
    pub condition: NodeId,
    pub span: Span,
    /// The captures that the condition reads, by position. While they stay as they are, so does it.
    pub watched: Vec<usize>,
}

/// A segment's row in the table of trials.
#[derive(Clone, Debug)]
pub struct Label {
    /// The code of its text, and then one for each cell.
    pub formulas: Vec<NodeId>,
    pub cells: Vec<Cell>,
}

/// A variable or a `let` around a labelled segment.
#[derive(Clone, Debug)]
pub struct Cell {
    pub name: String,
    pub kind: Kind,
    /// 1 for a duration, which counts steps, and -1 for a frequency.
    pub time_power: i8,
    pub unit: Option<String>,
}
