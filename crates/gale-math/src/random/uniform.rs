//! Uniform draws on [0, 1): the top 53 bits of a draw's first word, as rand converts them. Every operation is exact.

use rand_distr::{Distribution, StandardUniform};

use super::stream::{Generator, Stream};
use crate::{Cpu, Operand};

#[inline(always)]
fn from_word(word: u64) -> f64 {
    StandardUniform.sample(&mut Generator::new(word))
}

pub(super) fn one(_: Cpu, stream: Stream, [step, round, ..]: [f64; 4]) -> f64 {
    from_word(stream.word(step, round))
}

pub(super) fn block(cpu: Cpu, stream: Stream, [step, round, ..]: [Operand; 4], out: &mut [f64]) {
    stream.map_words(cpu, step, round, out, from_word);
}
