//! Keeps a cycle's code for every later run of the program, and counts the work that has been done without it.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Source;
use super::executable::Executable;
pub(crate) use super::frame::Scratch;

#[derive(Debug, Default)]
pub(crate) struct Tier {
    /// The operations that the interpreter has done for this cycle, in all runs.
    interpreted: AtomicU64,
    /// It holds none if the system has refused.
    code: OnceLock<Option<Executable>>,
}

impl Tier {
    pub(crate) fn code(&self, source: &Source) -> Option<&Executable> {
        if !self.is_compiled() {
            // Nobody waits for another thread's compiler, which a fork may have left behind.
            _ = self.code.set(Executable::compile(source));
        }
        self.code.get()?.as_ref()
    }

    pub(crate) fn is_compiled(&self) -> bool {
        self.code.get().is_some()
    }

    pub(crate) fn interpreted(&self) -> u64 {
        self.interpreted.load(Relaxed)
    }

    pub(crate) fn note_interpreted(&self, operations: u64) {
        self.interpreted.fetch_add(operations, Relaxed);
    }
}
