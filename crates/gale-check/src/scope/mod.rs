//! The names that have been declared: at the top level, and in blocks, calls and loops.

mod clock;
mod globals;

use foldhash::HashMap;
use gale_syntax::ast;

use crate::values::{Shape, Value};
pub(crate) use clock::{Clock, ClockId};
pub(crate) use globals::{Global, Globals, KeySet, Part, RESULT};

/// The locals of one block, call or loop.
pub(crate) struct Frame<'a> {
    pub outer: Option<(usize, usize)>,
    /// The clock on which the pasts of its locals run.
    pub clock: Option<ClockId>,
    /// A block has these from its start.
    pub positions: HashMap<&'a str, usize>,
    pub locals: Vec<Local<'a>>,
    /// In a block, the locals whose past has been used before their declarations, by position.
    pub ahead: HashMap<usize, Ahead>,
}

#[derive(Clone)]
pub(crate) struct Ahead {
    /// The shape that it is taken to have, and the draft that will hold it.
    pub guess: Shape,
    pub draft: usize,
}

/// For each block with a recurrence, by its address: for each summary of what it saw, the shapes of its locals by position.
pub(crate) type SettledBlocks = HashMap<usize, HashMap<String, HashMap<usize, Shape>>>;

pub(crate) struct Local<'a> {
    pub name: &'a ast::Name,
    pub value: Value<'a>,
    pub is_used: bool,
}
