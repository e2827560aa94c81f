//! The checked graph, the words that every stage of Gale shares, and the tree-walker that defines what a graph means.
//!
//! This crate is a part of `gale`, and may change with any version. Programs should use `gale` itself.

#![allow(missing_docs, reason = "what is public here is so only for the other stages")]

// What a checked program is.
pub mod across;
pub mod arithmetic;
pub mod bounds;
pub mod calendar;
mod channel;
pub mod colour;
pub mod cue;
pub mod data;
pub mod duration;
pub mod escape;
mod family;
pub mod feed;
pub mod loops;
pub mod mapping;
mod model;
mod node;
pub mod order;
mod outline;
pub mod script;
pub mod table;
pub mod text;
pub mod ticks;
pub mod turns;

// What it takes to run one.
pub mod cautions;
mod cursor;
pub mod engine;
mod fault;
pub mod history;
pub mod journal;
pub mod memory;
pub mod meter;
pub mod walk;
pub mod window;

pub use arithmetic::{BinaryOp, UnaryOp};
pub use channel::{Channel, Kind, Traits, Value};
pub use family::{Family, Key, Values};
pub use fault::{ErrorKind, Fault};
pub use outline::Outline;
// With these at hand, the VM needs no dependency through which it could name the syntax tree.
pub use gale_syntax::{Problem, with_stack};
pub use model::{Assertion, Model, Origin, Series};
pub use node::{Bits, Graph, LoopId, Node, NodeId, Op, SeriesId, visible_step};

/// The number of steps that a series has. Every step's index is exact as a double.
pub const STEP_LIMIT: u64 = 1 << 53;
