//! Random Gale programs, and the check that every way of running one gives the walker's bits.
//!
//! Every choice is read from a string of bytes, so seeded tests and the fuzzer share one generator.

mod agreement;
pub mod cases;
mod choices;
mod generator;
mod record;
pub mod targets;

pub use agreement::{Outcome, assert_agreement, assert_long_agreement};
pub use choices::Choices;
pub use generator::{Case, generate, generate_long};
