//! Gale is a small language for building time series.
//!
//! ```
//! let program = gale::compile("if $t%1000=0: 255 @ 100")?;
//! let mut values = [0.0; 2000];
//! program.runner().fill(0, &mut values)?;
//! assert_eq!((values[99], values[100], values[1000]), (255.0, 0.0, 255.0));
//! # Ok::<(), gale::Error>(())
//! ```
//!
//! The layers, each of which can be used on its own:
//!
//! | From | Call | To |
//! |---|---|---|
//! | text | [`parse`] | [`Parsed`] |
//! | [`Parsed`] | [`Parsed::check`], or [`check`] from text | [`Checked`] |
//! | [`Checked`] | [`Checked::compile`], or [`compile`] from text | [`Program`] |
//! | [`Program`] | [`Program::runner`], then [`Runner::fill`] or [`Runner::stream`] | values |
//! | text | [`evaluate`], [`evaluate_real`] and the like | one value |
//!
//! A value never depends on the engine, the instruction set, the number of threads, or the window that is asked for.

// A reader follows a program through these in order: check, graph, then walk or optimise, compile and vm.
mod api;
mod check;
mod compile;
mod engine;
mod graph;
mod history;
mod limits;
mod link;
mod meter;
mod optimise;
mod report;
mod vm;
mod walk;

pub use api::{
    Block, Channel, Checked, Diagnostic, Engine, Error, ErrorKind, Kind, Label, Options, Parsed, Program, Runner,
    Severity, Simd, Source, Stream, Timebase, Value, check, compile, evaluate, evaluate_condition, evaluate_integer,
    evaluate_real, evaluate_text, parse,
};
pub use check::builtins::{Function, functions};

/// The number of steps in every series, 2^53. A stream that ends here runs until it is dropped.
pub const STEP_LIMIT: u64 = graph::STEP_LIMIT;
