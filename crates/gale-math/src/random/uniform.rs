//! Uniform draws on [0, 1): the top 53 bits of a draw's first word, as rand converts them. Every operation is exact.

use super::stream::Stream;
use crate::{Cpu, Operand};

/// The quickest way for one value, and in vectors that can convert an integer.
#[inline(always)]
pub(super) fn converted(word: u64) -> f64 {
    (word >> 11) as i64 as f64 * (f64::EPSILON / 2.0)
}

/// The same for any vectors. 52 bits are placed in a double above 1, and the last lowers what is then taken off.
#[inline(always)]
pub(super) fn from_word(word: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | word >> 12) - f64::from_bits(1f64.to_bits() - (word >> 11 & 1))
}

pub(super) fn one(_: Cpu, stream: Stream, [step, round, ..]: [f64; 4]) -> f64 {
    converted(stream.word(step, round))
}

pub(super) fn block(cpu: Cpu, stream: Stream, [step, round, ..]: [Operand; 4], out: &mut [f64]) {
    let out = bytemuck::cast_slice_mut(out);
    match cpu.0 {
        #[cfg(target_arch = "x86_64")]
        crate::cpu::Tier::Avx2(_) => stream.map_words(cpu, step, round, out, |word| from_word(word).to_bits()),
        _ => stream.map_words(cpu, step, round, out, |word| converted(word).to_bits()),
    }
}
