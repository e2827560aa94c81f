//! The names that have been declared: at the top level, and in blocks, calls and loops.

mod globals;

use foldhash::HashMap;
use gale_syntax::tree;

use crate::values::Value;
pub(crate) use globals::{Global, Globals, Part, RESULT};

/// The locals of one block, call or loop.
pub(crate) struct Frame<'a> {
    pub outer: Option<(usize, usize)>,
    pub positions: HashMap<&'a str, usize>,
    pub locals: Vec<Local<'a>>,
}

pub(crate) struct Local<'a> {
    pub name: &'a tree::Name,
    pub value: Value<'a>,
    pub is_used: bool,
}
