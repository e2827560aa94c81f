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
//! A value never depends on the engine, native code, the instruction set, the number of threads, or the window that is asked for.

// This crate is the interface alone. Whatever is public here is promised for good, so it stays small.
mod block;
mod data;
mod decode;
mod diagnostic;
mod ending;
mod error;
mod evaluate;
mod foresight;
mod listener;
mod live;
mod options;
mod program;
mod report;
mod runner;
mod source;
mod stream;
mod timebase;
mod trials;

pub use block::Block;
pub use data::Data;
pub use diagnostic::{Diagnostic, Label, Severity};
pub use error::Error;
pub use evaluate::{evaluate, evaluate_condition, evaluate_integer, evaluate_real, evaluate_text};
pub use gale_check::Function;
pub use gale_graph::calendar::{Start, Zone};
pub use gale_graph::data::DataError;
pub use gale_graph::text::Rounding;
pub use gale_graph::{Channel, ErrorKind, Kind, Value};
pub use gale_vm::Jit;
pub use options::Options;
pub use program::{Checked, Parsed, Program, check, compile, parse};
pub use runner::{Engine, Runner, Simd};
pub use source::Source;
pub use stream::Stream;
pub use timebase::Timebase;
pub use trials::{Trial, TrialColumn};

/// The number of steps in every series, 2^53. A stream that ends here runs until it is dropped.
pub const STEP_LIMIT: u64 = gale_graph::STEP_LIMIT;

/// Every built-in function, group by group.
///
/// ```
/// let sqrt = gale::functions().find(|function| function.name() == "sqrt").unwrap();
/// assert_eq!(sqrt.signature(), "sqrt(x)");
/// ```
pub fn functions() -> impl Iterator<Item = &'static Function> {
    gale_check::functions()
}
