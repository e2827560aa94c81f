//! Elementary functions: within 2 ULP everywhere, with C99's results for NaN, infinities and signed zeros.
//!
//! Each is written once, as scalar code without branches, which the compiler vectorises for every [`Cpu`](crate::Cpu).
//! It uses only operations that IEEE 754 defines exactly, fused multiply-add among them, so width cannot change a bit.
//!
//! To add a function, write an `#[inline(always)]` function that returns a `Lane`, and a static made by `unary!` or
//! `binary!`. Export it below. The tests need it in `tests/elementary/{table,accuracy}.rs` and `scripts/reference.py`.

pub(crate) mod arithmetic;
mod coefficients;
mod exponential;
mod hyperbolic;
mod inverse_trigonometry;
mod logarithm;
mod power;
mod remainder;
mod root;
pub(crate) mod tiers;
mod trigonometry;
mod whole_power;
pub(crate) mod wide;

pub use exponential::EXP;
pub use hyperbolic::{ACOSH, ASINH, ATANH, COSH, SINH, TANH};
pub use inverse_trigonometry::{ACOS, ASIN, ATAN, ATAN2};
pub use logarithm::{LN, LOG2, LOG10};
pub use power::POW;
pub use remainder::{FMOD, MODULO};
pub use root::{CBRT, HYPOT};
pub use trigonometry::{COS, SIN, TAN};
