//! Uniform draws on [0, 1): the top 53 bits of a draw's first word, as rand converts them. Every operation is exact.

use super::stream::Stream;
use crate::{Cpu, Operand};

#[inline(always)]
pub(super) fn from_word(word: u64) -> f64 {
    // AVX2 cannot convert an integer, so 52 bits and then the last are each placed in a double.
    let (most, last) = (f64::from_bits(1f64.to_bits() | word >> 12), f64::from_bits(0.5f64.to_bits() | word >> 11 & 1));
    (most - 1.0) + (last - 0.5)
}

pub(super) fn one(_: Cpu, stream: Stream, [step, round, ..]: [f64; 4]) -> f64 {
    from_word(stream.word(step, round))
}

pub(super) fn block(cpu: Cpu, stream: Stream, [step, round, ..]: [Operand; 4], out: &mut [f64]) {
    stream.map_words(cpu, step, round, out, from_word);
}
