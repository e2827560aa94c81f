//! Gale's virtual machine. A checked graph goes through `optimise`, `compile` and `run`, in that order.
//!
//! This crate is a part of `gale`, and may change with any version. Programs should use `gale` itself.

mod compile;
mod optimise;
mod run;

pub use compile::{Compiled, compile};
pub use run::start;
