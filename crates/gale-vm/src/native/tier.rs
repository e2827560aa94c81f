//! Decides when a cycle is compiled, and keeps its code for every later run of the program.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::executable::Executable;
pub(crate) use super::frame::Scratch;
use super::{Jit, LARGEST, Source, break_even};

#[derive(Debug, Default)]
pub(crate) struct Tier {
    /// The operations that the interpreter has done for this cycle, in all runs.
    interpreted: AtomicU64,
    /// It holds none if the system has refused.
    code: OnceLock<Option<Executable>>,
}

impl Tier {
    /// The code for a run that has `left` points to go, if it is to have any.
    pub(crate) fn code(&self, jit: Jit, source: &Source, left: u64) -> Option<&Executable> {
        if jit == Jit::Off || source.size > LARGEST {
            return None;
        }
        let work = || left.saturating_mul(source.size as u64).saturating_add(self.interpreted.load(Relaxed));
        if self.code.get().is_none() && (jit == Jit::On || work() >= break_even(source.size)) {
            // Nobody waits for another thread's compiler, which a fork may have left behind.
            _ = self.code.set(Executable::compile(source));
        }
        self.code.get()?.as_ref()
    }

    pub(crate) fn note_interpreted(&self, operations: u64) {
        self.interpreted.fetch_add(operations, Relaxed);
    }
}
