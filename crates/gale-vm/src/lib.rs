//! Gale's virtual machine. A checked graph goes through `optimise`, `compile` and `run`, in that order.
//!
//! `bytecode` is what the compiler writes, `track` how its stages hand on values, and `native` turns the bytecode of a
//! hot cycle into machine code.
//!
//! This crate is a part of `gale`, and may change with any version. Programs should use `gale` itself.

mod bytecode;
mod compile;
mod native;
mod optimise;
mod run;
mod track;

pub use compile::{Compiled, compile};
pub use native::Jit;
pub use run::{Request, explain_members, start, start_members};
