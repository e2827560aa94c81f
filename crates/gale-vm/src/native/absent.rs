//! The native tier of a build without Cranelift, which leaves every cycle to the interpreter.

use std::ops::Range;

use super::{Jit, Source};
use crate::bytecode::operation::Context;
use crate::track::Track;

#[derive(Debug, Default)]
pub(crate) struct Tier {}

#[derive(Default)]
pub(crate) struct Scratch {}

impl Tier {
    pub(crate) fn code(&self, _: Jit, _: &Source, _: u64) -> Option<&Executable> {
        None
    }

    pub(crate) fn note_interpreted(&self, _: u64) {}
}

pub(crate) enum Executable {}

impl Executable {
    pub(crate) fn run(&self, _: Context, _: Range<u64>, _: &mut [Track], _: &mut Scratch) {
        match *self {}
    }
}
