//! The native tier: turns the bytecode of a hot cycle into machine code, with Cranelift.
//!
//! `frame` says what the code may touch, `translate` writes it, `calls` is what it can call, and `executable`, which has
//! all of the `unsafe`, owns and runs it. Whenever there is no code, for any reason, the interpreter runs the cycle.

#[cfg(feature = "jit")]
mod calls;
#[cfg(feature = "jit")]
mod executable;
#[cfg(feature = "jit")]
mod frame;
#[cfg_attr(not(feature = "jit"), path = "absent.rs")]
mod tier;
#[cfg(feature = "jit")]
mod translate;

use crate::bytecode::Code;
use crate::bytecode::operation::Tables;
pub(crate) use tier::{Scratch, Tier};

/// Whether recurrences become machine code. It changes no value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Jit {
    /// Once a program's runs are long enough to repay compiling.
    #[default]
    Auto,
    /// From the first step, wherever this build and this system allow it.
    On,
    /// Never.
    Off,
}

impl Jit {
    /// Its name in lower case, such as `auto`.
    pub fn name(self) -> &'static str {
        match self {
            Jit::Auto => "auto",
            Jit::On => "on",
            Jit::Off => "off",
        }
    }
}

/// A cycle with more nodes than this is interpreted, as compiling it could not be cancelled for too long.
const LARGEST: usize = 5000;

/// The stage that a cycle's code is made from.
#[cfg_attr(not(feature = "jit"), expect(dead_code))]
pub(crate) struct Source<'a> {
    pub code: &'a Code,
    pub stride: u64,
    pub tables: &'a Tables,
    /// The stride of each track.
    pub strides: &'a [Option<u64>],
}

pub(crate) fn can_compile(size: usize) -> bool {
    cfg!(feature = "jit") && size <= LARGEST
}

/// The operations that the interpreter does in the time that it takes to compile a cycle of this size.
pub(crate) fn break_even(size: usize) -> u64 {
    const FOR_ANY: u64 = 2_000_000;
    const FOR_EACH_NODE: u64 = 30_000;
    FOR_ANY + FOR_EACH_NODE * size as u64
}

/// How a cycle of this size runs.
pub(crate) fn described(jit: Jit, size: usize) -> String {
    match jit {
        Jit::Off => "interpreted".to_owned(),
        _ if cfg!(not(feature = "jit")) => "interpreted, as this build has no native code".to_owned(),
        _ if size > LARGEST => format!("interpreted, as it has over {LARGEST} operations"),
        Jit::On => "as native code".to_owned(),
        Jit::Auto => {
            format!(
                "as native code in runs of {} steps or more",
                (break_even(size) / size as u64).next_multiple_of(1000)
            )
        }
    }
}
