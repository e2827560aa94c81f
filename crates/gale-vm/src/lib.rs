//! Gale's virtual machine. A checked graph goes through `optimise`, `compile`, `strategy` and `run`, in that order.
//!
//! `bytecode` is what the compiler writes, `track` how its stages hand on values, and `native` turns the bytecode of a
//! hot cycle into machine code.
//!
//! This crate is a part of `gale`, and may change with any version. Programs should use `gale` itself.

mod bytecode;
mod compile;
mod native;
mod optimise;
mod pool;
mod run;
mod strategy;
mod track;

pub use compile::{Compiled, compile, listing};
pub use native::Jit;
pub use run::start;
pub use strategy::{Request, Sizes, Strategy, Trial, Way, Ways, Witness, choose};
