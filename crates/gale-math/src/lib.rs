//! Elementary functions and random draws, one value or one block at a time.
//!
//! Every function here gives the same bits on every [`Cpu`], for one value or for any length of block. NaNs may differ
//! in sign and payload. The crate knows nothing of the Gale language.

pub mod complex;
mod cpu;
pub mod decimal;
pub mod elementary;
mod kernel;
#[cfg(all(windows, target_env = "gnu", target_arch = "x86_64"))]
mod mingw;
mod operand;
pub mod random;
pub mod special;
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), expect(unused, reason = "there are no vectors"))]
mod transpose;
mod twins;

pub use cpu::Cpu;
pub use kernel::{Binary, Unary};
pub use operand::{Operand, map1, map2, map3};
