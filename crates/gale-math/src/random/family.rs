//! Draws from a distribution that has parameters, and so needs setting up.
//!
//! A block hashes its first words across lanes, and sets up again only where the parameters change. Invalid parameters
//! are turned away here and give NaN, so a family only ever sees finite ones that are not negative.

use super::stream::{Generator, Stream};
use crate::{Cpu, Operand};

/// A distribution with `N` parameters, set up for one choice of them.
pub(super) trait Family<const N: usize>: Sized {
    /// Gives `None` where the parameters name no distribution.
    fn new(parameters: [f64; N]) -> Option<Self>;

    fn draw(&self, generator: &mut Generator) -> f64;
}

#[inline(always)]
fn set_up<const N: usize, F: Family<N>>(parameters: [f64; N]) -> Option<F> {
    if parameters.iter().all(|parameter| (0.0..f64::INFINITY).contains(parameter)) { F::new(parameters) } else { None }
}

#[inline(always)]
fn from_word<const N: usize, F: Family<N>>(family: &Option<F>, word: u64) -> f64 {
    family.as_ref().map_or(f64::NAN, |family| family.draw(&mut Generator::new(word)))
}

pub(super) fn one<const N: usize, F: Family<N>>(_: Cpu, stream: Stream, inputs: [f64; 4]) -> f64 {
    let [step, round, parameters @ ..] = inputs;
    from_word(&set_up::<N, F>(std::array::from_fn(|index| parameters[index])), stream.word(step, round))
}

pub(super) fn block<const N: usize, F: Family<N>>(cpu: Cpu, stream: Stream, inputs: [Operand; 4], out: &mut [f64]) {
    let [step, round, parameters @ ..] = inputs;
    let mut current = [f64::NAN; N];
    let mut family: Option<F> = None;
    stream.for_each_chunk(cpu, step, round, out, |start, words, out| {
        for (offset, (out, &word)) in out.iter_mut().zip(words).enumerate() {
            let wanted = std::array::from_fn(|index| parameters[index].at(start + offset));
            if wanted != current {
                current = wanted;
                family = set_up(wanted);
            }
            *out = from_word(&family, word);
        }
    });
}
