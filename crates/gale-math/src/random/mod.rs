//! Counter-based random draws.
//!
//! A draw depends only on its seed, call, step, round and parameters, so blocks, threads, windows and skipped branches
//! cannot change it. Steps and rounds are only identities: any double will do, both zeros are one, and so are all NaNs.
//! A sampler ignores the parameters that it does not have, and gives NaN for one that is negative, infinite or NaN.
//!
//! Every draw has the same bits on every platform, as rand_distr computes with a type that has functions of its own.

mod beta;
mod family;
mod gamma;
mod maths;
mod poisson;
mod real;
mod shuffle;
mod stream;
mod uniform;
mod ziggurat;

use rand_distr::{Exp1, StandardNormal};

use crate::{Cpu, Operand};
use beta::Beta;
use gamma::Gamma;
use poisson::Poisson;
pub use stream::{Stream, call_key, member_key};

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

/// Uniform on the multiples of 2^-53 in [0, 1).
pub static UNIFORM: Sampler =
    Sampler { name: "uniform", range: [0.0, 1f64.next_down()], one: uniform::one, block: uniform::block };

/// Normal, with mean 0 and standard deviation 1.
pub static NORMAL: Sampler = Sampler {
    name: "normal",
    // The tail starts at 3.66, and a draw from 53-bit uniforms goes at most sqrt(2 · 53 · ln 2) = 8.58 beyond that.
    range: [-13.0, 13.0],
    one: ziggurat::one::<StandardNormal>,
    block: ziggurat::block::<StandardNormal>,
};

/// Exponential, with rate 1.
pub static EXPONENTIAL: Sampler = Sampler {
    name: "exponential",
    // The tail takes the logarithm of a uniform draw, which is 0 once in 2^53.
    range: [0.0, f64::INFINITY],
    one: ziggurat::one::<Exp1>,
    block: ziggurat::block::<Exp1>,
};

/// Gamma, with the first parameter as its shape, and scale 1. The shape 0 gives 0.
pub static GAMMA: Sampler = Sampler {
    name: "gamma",
    range: [0.0, f64::INFINITY],
    one: family::one::<1, Gamma>,
    block: family::block::<1, Gamma>,
};

/// Beta, with the parameters as its shapes a and b. Alone, a = 0 gives 0 and b = 0 gives 1. Together they give NaN.
pub static BETA: Sampler =
    Sampler { name: "beta", range: [0.0, 1.0], one: family::one::<2, Beta>, block: family::block::<2, Beta> };

/// Poisson, with the first parameter as its mean. The mean 0 gives 0.
pub static POISSON: Sampler =
    Sampler { name: "poisson", range: [0.0, f64::MAX], one: poisson::one, block: family::block::<1, Poisson> };

/// What stands at the place that the first parameter gives, when the whole numbers below the second are shuffled.
pub static SHUFFLE: Sampler =
    Sampler { name: "shuffle", range: [0.0, 16_777_215.0], one: shuffle::one, block: shuffle::block };
