//! Vector forms of some functions of the `libm` crate, with exactly its bits.
//!
//! `libm` defines the values of `erf` and of the complex functions, but its branches cannot be vectorised. A twin makes
//! the same roundings in the same order, selects where `libm` branches, and leaves it the awkward arguments. So nothing
//! here may use a fused multiply-add or regroup a sum.

mod circular;
mod coefficients;
mod erf;
mod exponential;
mod logarithm;

pub(crate) use circular::{ATAN2, COS, HYPOT, SIN};
pub(crate) use erf::erf;
pub(crate) use exponential::{COSH, EXP, SINH};
pub(crate) use logarithm::{LN, LN_ONE_PLUS};

use std::hint::select_unpredictable as select;

/// Fills its second slice with a function of the first.
pub(crate) type Twin = fn(crate::Cpu, &[f64], &mut [f64]);
pub(crate) type BinaryTwin = fn(crate::Cpu, &[f64], &[f64], &mut [f64]);

/// A [`Twin`] or a [`BinaryTwin`], from its tiers and the function of `libm`.
macro_rules! twin {
    ([$($tier:expr),+], |$x:ident| $original:expr) => {{
        $crate::elementary::tiers::tiers!(Function, |$x, _y| [$($tier($x)),+], $original);
        |cpu, x, out| $crate::elementary::tiers::sweep::<Function>(cpu, x.iter().map(|&x| (x, 0.0)), out)
    }};
    ([$tier:expr], |$x:ident, $y:ident| $original:expr) => {{
        $crate::elementary::tiers::tiers!(Function, |$x, $y| [$tier($x, $y)], $original);
        |cpu, x, y, out| $crate::elementary::tiers::sweep::<Function>(cpu, x.iter().zip(y).map(|(&x, &y)| (x, y)), out)
    }};
}
use twin;

/// The least number whose upper 32 bits are these. `libm` tells ranges apart by those bits alone.
const fn from_upper(bits: u32) -> f64 {
    f64::from_bits((bits as u64) << 32)
}

#[inline(always)]
fn upper_half(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 32 << 32)
}

/// Horner's rule. Zeros at the end of the coefficients change nothing.
#[inline(always)]
fn horner(x: f64, coefficients: &[f64]) -> f64 {
    let mut sum = coefficients[coefficients.len() - 1];
    for power in (0..coefficients.len() - 1).rev() {
        sum = coefficients[power] + x * sum;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cpu;

    /// Numbers of every size, crowded round each place where a twin or its original changes its method.
    fn arguments() -> Vec<f64> {
        let mut state = 1u64;
        let mut word = move || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            state ^ state >> 32
        };
        let mut edges = vec![0.84375, 1.25, 1.0 / 0.35, 6.0, 0.4375, 0.6875, 1.1875, 2.4375, 700.0, 708.0, 1647099.0];
        edges.extend([2f64.sqrt() - 1.0, 1.0 - 0.5f64.sqrt(), 2.0 * 2f64.sqrt() - 1.0]);
        edges.extend((-140..70).map(|half_octaves| libm::exp2(f64::from(half_octaves) / 2.0)));
        edges.extend((1..150).map(|halves| f64::from(halves) * std::f64::consts::LN_2 / 2.0));
        edges
            .extend((1..100).chain((100..2_000_000).step_by(9973)).map(|k| f64::from(k) * std::f64::consts::FRAC_PI_4));
        let mut all = vec![0.0, 5e-324, f64::INFINITY, f64::NAN];
        for edge in edges {
            for centre in [edge, upper_half(edge), f64::from_bits(upper_half(edge).to_bits() + (1 << 32))] {
                all.push(centre);
                for shift in 20..64 {
                    all.extend(
                        [centre.to_bits() + (word() >> shift), centre.to_bits() - (word() >> shift)]
                            .map(f64::from_bits),
                    );
                }
            }
        }
        all.extend((0..100_000).map(|_| f64::from_bits(word() >> 1)));
        all.extend((0..300_000).map(|at| word() as f64 / u64::MAX as f64 * [1.0, 8.0, 50.0, 2e6][at % 4]));
        all.iter().flat_map(|&x| [x, -x]).collect()
    }

    fn is_same(a: f64, b: f64) -> bool {
        a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan()
    }

    #[test]
    fn twins_of_one_number_have_the_bits_of_libm() {
        type Original = fn(f64) -> f64;
        let pairs: [(Twin, Original); 8] = [
            (SIN, |x| libm::sincos(x).0),
            (COS, |x| libm::sincos(x).1),
            (EXP, libm::exp),
            (SINH, libm::sinh),
            (COSH, libm::cosh),
            (LN, libm::log),
            (LN_ONE_PLUS, libm::log1p),
            (erf, libm::erf),
        ];
        let arguments = arguments();
        let mut out = arguments.clone();
        for (number, (twin, original)) in pairs.into_iter().enumerate() {
            for cpu in Cpu::available() {
                twin(cpu, &arguments, &mut out);
                for (&x, &got) in arguments.iter().zip(&out) {
                    assert!(is_same(got, original(x)), "twin {number} of {x:e} on {}", cpu.name());
                }
            }
        }
    }

    #[test]
    fn twins_of_two_numbers_have_the_bits_of_libm() {
        let first = arguments();
        let mut out = first.clone();
        let turned = |by: usize| [&first[by..], &first[..by]].concat();
        for second in [
            turned(1),
            turned(2),
            turned(1001),
            turned(400_000),
            vec![1.0; first.len()],
            vec![-1.0; first.len()],
            vec![0.0; first.len()],
        ] {
            for (twin, original) in [(ATAN2, libm::atan2 as fn(f64, f64) -> f64), (HYPOT, libm::hypot)] {
                for cpu in Cpu::available() {
                    twin(cpu, &first, &second, &mut out);
                    for ((&a, &b), &got) in first.iter().zip(&second).zip(&out) {
                        assert!(is_same(got, original(a, b)), "{a:e} and {b:e} on {}", cpu.name());
                    }
                }
            }
        }
    }
}
