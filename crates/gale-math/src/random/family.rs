//! Draws from a distribution that has parameters, and so needs setting up.
//!
//! A block makes a first try across lanes, which settles most draws. rand_distr, which defines the values, makes the
//! others. Invalid parameters are turned away here and give NaN, so a family only ever sees finite ones that are not
//! negative.

use super::stream::{Generator, Stream};
use super::ziggurat::{GROUP, LEAST_VECTOR_BLOCK};
use crate::elementary::arithmetic::nan_mask;
use crate::{Cpu, Operand};

/// A distribution with `N` parameters, set up for one choice of them.
pub(super) trait Family<const N: usize>: Sized {
    /// Gives `None` where the parameters name no distribution.
    fn new(parameters: [f64; N]) -> Option<Self>;

    fn draw(&self, generator: &mut Generator) -> f64;

    /// The draws that start with these words, or NaN where that takes more work. The parameters may be invalid.
    fn first_tries(cpu: Cpu, parameters: &[[f64; GROUP]; N], words: &[u64; GROUP]) -> [f64; GROUP];
}

#[inline(always)]
fn set_up<const N: usize, F: Family<N>>(parameters: [f64; N]) -> Option<F> {
    if parameters.iter().all(|parameter| (0.0..f64::INFINITY).contains(parameter)) { F::new(parameters) } else { None }
}

#[inline(always)]
fn from_word<const N: usize, F: Family<N>>(family: &Option<F>, word: u64) -> f64 {
    family.as_ref().map_or(f64::NAN, |family| family.draw(&mut Generator::new(word)))
}

#[inline(never)]
pub(super) fn one<const N: usize, F: Family<N>>(_: Cpu, stream: Stream, inputs: [f64; 4]) -> f64 {
    let [step, round, parameters @ ..] = inputs;
    from_word(&set_up::<N, F>(std::array::from_fn(|index| parameters[index])), stream.word(step, round))
}

pub(super) fn block<const N: usize, F: Family<N>>(cpu: Cpu, stream: Stream, inputs: [Operand; 4], out: &mut [f64]) {
    let [step, round, parameters @ ..] = inputs;
    let mut current = [f64::NAN; N];
    let mut family: Option<F> = None;
    stream.for_each_chunk(cpu, step, round, out, |start, words, out| {
        for ((start, out), words) in (start..).step_by(GROUP).zip(out.chunks_mut(GROUP)).zip(words.as_chunks().0) {
            let mut lanes = [[f64::NAN; GROUP]; N];
            for (lanes, parameter) in lanes.iter_mut().zip(parameters) {
                match parameter {
                    Operand::Uniform(value) => *lanes = [value; GROUP],
                    Operand::Varying(values) => lanes[..out.len()].copy_from_slice(&values[start..][..out.len()]),
                }
            }
            let mut doubtful = u64::MAX >> (GROUP - out.len());
            if out.len() >= LEAST_VECTOR_BLOCK {
                doubtful &= cpu.run(
                    #[inline(always)]
                    || {
                        let tries = F::first_tries(cpu, &lanes, words);
                        out.copy_from_slice(&tries[..out.len()]);
                        nan_mask(&tries)
                    },
                );
            }
            while doubtful != 0 {
                let lane = doubtful.trailing_zeros() as usize;
                let wanted = std::array::from_fn(|index| lanes[index][lane]);
                if wanted != current {
                    current = wanted;
                    family = set_up(wanted);
                }
                out[lane] = from_word(&family, words[lane]);
                doubtful &= doubtful - 1;
            }
        }
    });
}
