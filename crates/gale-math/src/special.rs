//! Special functions, built on the `libm` crate. That is plain Rust, so the bits are the same everywhere.

use crate::Unary;
use crate::complex::{real_digamma, real_inverse_gamma};

macro_rules! one_at_a_time {
    ($name:literal, $range:expr, $function:path) => {
        Unary {
            name: $name,
            range: $range,
            one: |_, x| $function(x),
            block: |_, x, out| out.iter_mut().zip(x).for_each(|(out, &x)| *out = $function(x)),
        }
    };
}

const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// The error function.
pub static ERF: Unary = Unary { name: "erf", range: [-1.0, 1.0], one: |_, x| libm::erf(x), block: crate::twins::erf };
/// One less the error function.
pub static ERFC: Unary = one_at_a_time!("erfc", [0.0, 2.0], libm::erfc);
/// The gamma function.
pub static GAMMA: Unary = one_at_a_time!("gamma", ANY, libm::tgamma);
/// The logarithm of the size of the gamma function.
pub static LOG_GAMMA: Unary = one_at_a_time!("loggamma", ANY, libm::lgamma);
/// The reciprocal of the gamma function, which is zero at that function's poles.
pub static INV_GAMMA: Unary = one_at_a_time!("invgamma", ANY, real_inverse_gamma);
/// The derivative of the logarithm of the gamma function.
pub static DIGAMMA: Unary = one_at_a_time!("digamma", ANY, real_digamma);
