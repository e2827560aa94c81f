//! A function in its two forms: for one value and for a block. Kernels are told apart by name.

use crate::{Cpu, Operand};

/// A function of one number.
#[derive(Debug)]
pub struct Unary {
    /// Its usual name.
    pub name: &'static str,
    /// The least and the greatest result that it can give, NaN aside.
    pub range: [f64; 2],
    /// Computes one value.
    pub one: fn(Cpu, f64) -> f64,
    /// Computes a block, into an output of the input's length.
    pub block: fn(Cpu, &[f64], &mut [f64]),
}

/// A function of two numbers.
#[derive(Debug)]
pub struct Binary {
    /// Its usual name.
    pub name: &'static str,
    /// Computes one value.
    pub one: fn(Cpu, f64, f64) -> f64,
    /// Computes a block.
    pub block: fn(Cpu, Operand, Operand, &mut [f64]),
}

macro_rules! identified_by_name {
    ($($kernel:ty),*) => {$(
        impl PartialEq for $kernel {
            fn eq(&self, other: &Self) -> bool {
                self.name == other.name
            }
        }

        impl Eq for $kernel {}

        impl std::hash::Hash for $kernel {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.name.hash(state);
            }
        }
    )*};
}

identified_by_name!(Unary, Binary, crate::random::Sampler);
