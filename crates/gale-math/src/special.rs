//! Special functions, from the `libm` crate one value at a time. That is plain Rust, so its bits are the same everywhere.

use crate::Unary;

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
pub static ERF: Unary = one_at_a_time!("erf", [-1.0, 1.0], libm::erf);
/// The gamma function.
pub static GAMMA: Unary = one_at_a_time!("gamma", ANY, libm::tgamma);
/// The logarithm of the size of the gamma function.
pub static LOG_GAMMA: Unary = one_at_a_time!("loggamma", ANY, libm::lgamma);
