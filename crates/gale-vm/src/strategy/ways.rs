//! The ways in which steps can be computed, by the names that `gale explain` prints.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

macro_rules! ways {
    ($($way:ident $name:literal $meaning:literal)*) => {
        /// One of the engines that a run can use. Most runs use several.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Way {
            $(#[doc = $meaning] $way,)*
        }

        impl Way {
            /// Every one of them.
            pub const ALL: &[Way] = &[$(Way::$way),*];

            /// What it is called.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub(super) fn meaning(self) -> &'static str {
                [$($meaning),*][self as usize]
            }
        }
    };
}

ways! {
    Walker "walker" "the reference computes one value at a time"
    Blocks "blocks" "each operation takes hundreds of steps at once"
    Periods "periods" "what repeats is computed once, and then copied"
    Segments "segments" "a segment that rests is filled in"
    InterpretedCycles "interpreted cycles" "a recurrence takes one step at a time, in the interpreter"
    NativeCycles "native cycles" "a recurrence takes one step at a time, as machine code"
    Stretches "stretches" "parts of the run go side by side, if the recurrence proves to forget its start"
    Lanes "lanes" "members take each step side by side"
    Apart "apart" "each member runs by itself"
    Slices "slices" "each thread takes some of the steps"
    Pipeline "pipeline" "other threads compute what needs no past, ahead of the recurrence"
    Threads "threads" "the work is shared among"
}

/// A set of [`Way`]s.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ways(u32);

impl Ways {
    /// Whether it is among them.
    pub fn has(self, way: Way) -> bool {
        self.0 >> way as u32 & 1 == 1
    }

    /// Each of them, in the order of [`Way::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Way> {
        Way::ALL.iter().copied().filter(move |&way| self.has(way))
    }

    pub(super) fn add_if(&mut self, way: Way, holds: bool) {
        self.0 |= u32::from(holds) << way as u32;
    }
}

impl FromIterator<Way> for Ways {
    fn from_iter<All: IntoIterator<Item = Way>>(ways: All) -> Ways {
        Ways(ways.into_iter().fold(0, |all, way| all | 1 << way as u32))
    }
}

impl std::fmt::Debug for Ways {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

/// Collects the ways that have really computed something, for a test to see.
#[derive(Debug, Default)]
pub struct Witness(AtomicU32);

impl Witness {
    /// Those since it was last asked.
    pub fn take(&self) -> Ways {
        Ways(self.0.swap(0, Relaxed))
    }

    pub(super) fn note(&self, way: Way) {
        self.0.fetch_or(1 << way as u32, Relaxed);
    }
}
