//! Counter-based random draws.

use crate::{Cpu, Operand};

/// A distribution.
#[derive(Debug)]
pub struct Sampler {
    /// Its usual name.
    pub name: &'static str,
    /// The least and the greatest value that it can give, NaN aside.
    pub range: [f64; 2],
    /// Draws one value for the inputs `[step, round, first parameter, second parameter]`.
    pub one: fn(Cpu, Stream, [f64; 4]) -> f64,
    /// Draws a block, with the same inputs for each lane.
    pub block: fn(Cpu, Stream, [Operand; 4], &mut [f64]),
}

/// The draws of one call under one seed.
#[derive(Clone, Copy, Debug)]
pub struct Stream;
