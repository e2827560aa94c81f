//! The native tier of a build without Cranelift, which leaves every cycle to the interpreter.

use std::ops::Range;

use super::Source;
use crate::bytecode::operation::Context;
use crate::track::Track;

#[derive(Debug, Default)]
pub(crate) struct Tier {}

#[derive(Default)]
pub(crate) struct Scratch {}

impl Tier {
    pub(crate) fn code(&self, _: &Source) -> Option<&Executable> {
        None
    }

    pub(crate) fn is_compiled(&self) -> bool {
        false
    }

    pub(crate) fn interpreted(&self) -> u64 {
        0
    }

    pub(crate) fn note_interpreted(&self, _: u64) {}
}

pub(crate) enum Executable {}

impl Executable {
    pub(crate) fn run(&self, _: Context, _: Range<u64>, _: &mut [Track], _: &mut Scratch) {
        match *self {}
    }
}
