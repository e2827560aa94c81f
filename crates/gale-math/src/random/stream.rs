//! Turns the identity of a draw, (seed, call, step, round), into its random bits.
//!
//! Every constant and operation here decides what a seeded program prints, so none may ever change. For one stream and
//! round, steps map one-to-one onto first words. Seed, call and round all enter that map twice, either side of a
//! multiplication, so that no series is another with its steps shifted or permuted by an exclusive or.

use std::convert::Infallible;

use crate::{Cpu, Operand};

/// 2^64 over the golden ratio. It is odd, so its multiples visit every word.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// How many first words are hashed at a time, which bounds the scratch space for any length of block.
const CHUNK: usize = 512;

/// The draws of one call under one seed.
#[derive(Clone, Copy, Debug)]
pub struct Stream {
    outer_key: u64,
    inner_key: u64,
}

impl Stream {
    /// The stream of the call that [`call_key`] names `call`.
    #[inline]
    pub fn new(seed: u64, call: u64) -> Stream {
        // Feistel rounds are reversible, so no two pairs of seed and call share both keys.
        let middle = call ^ mix(seed.wrapping_add(GOLDEN));
        let outer_key = seed ^ mix(middle.wrapping_add(GOLDEN.wrapping_mul(2)));
        let inner_key = middle ^ mix(outer_key.wrapping_add(GOLDEN.wrapping_mul(3)));
        Stream { outer_key, inner_key }
    }

    /// The first random word of one draw.
    #[inline(always)]
    pub(super) fn word(self, step: f64, round: f64) -> u64 {
        // The usual round, 0, leaves the keys as they are.
        mix(if round == 0.0 { self } else { self.in_round(round) }.unmixed(step))
    }

    /// Sets each lane of `out` to `finish` of that lane's first random word, in loops that the compiler vectorises.
    ///
    /// It takes two passes, as a processor overlaps more rounds of a loop when the chain of operations in each is short.
    #[inline(always)]
    pub(super) fn map_words(
        self,
        cpu: Cpu,
        step: Operand,
        round: Operand,
        out: &mut [u64],
        finish: impl Fn(u64) -> u64,
    ) {
        self.unmixed_words(cpu, step, round, out);
        cpu.run(
            #[inline(always)]
            move || out.iter_mut().for_each(|word| *word = finish(mix(*word))),
        );
    }

    fn unmixed_words(self, cpu: Cpu, step: Operand, round: Operand, out: &mut [u64]) {
        cpu.run(
            #[inline(always)]
            move || match (step, round) {
                (Operand::Varying(steps), Operand::Uniform(round)) => {
                    let stream = self.in_round(round);
                    for (out, &step) in out.iter_mut().zip(steps) {
                        *out = stream.unmixed(step);
                    }
                }
                (Operand::Varying(steps), Operand::Varying(rounds)) => {
                    for ((out, &step), &round) in out.iter_mut().zip(steps).zip(rounds) {
                        *out = self.in_round(round).unmixed(step);
                    }
                }
                (Operand::Uniform(step), Operand::Varying(rounds)) => {
                    for (out, &round) in out.iter_mut().zip(rounds) {
                        *out = self.in_round(round).unmixed(step);
                    }
                }
                (Operand::Uniform(step), Operand::Uniform(round)) => out.fill(self.in_round(round).unmixed(step)),
            },
        );
    }

    /// Sets each lane of `out` to that lane's first random word.
    pub(super) fn words(self, cpu: Cpu, step: Operand, round: Operand, out: &mut [u64]) {
        self.map_words(cpu, step, round, out, |word| word);
    }

    /// Gives `finish` each chunk of `out`, with the lane where it starts and its first random words.
    ///
    /// Words beyond the length of the chunk mean nothing.
    #[inline(always)]
    pub(super) fn for_each_chunk(
        self,
        cpu: Cpu,
        step: Operand,
        round: Operand,
        out: &mut [f64],
        mut finish: impl FnMut(usize, &[u64; CHUNK], &mut [f64]),
    ) {
        let mut words = [0; CHUNK];
        for (index, out) in out.chunks_mut(CHUNK).enumerate() {
            let start = index * CHUNK;
            let [step, round] = [step, round].map(|operand| operand.lanes(start..start + out.len()));
            self.words(cpu, step, round, &mut words[..out.len()]);
            finish(start, &words, out);
        }
    }

    #[inline(always)]
    fn in_round(self, round: f64) -> Stream {
        let change = mix(identity(round));
        Stream { outer_key: self.outer_key ^ change, inner_key: self.inner_key ^ change.wrapping_mul(GOLDEN) }
    }

    #[inline(always)]
    fn unmixed(self, step: f64) -> u64 {
        let word = identity(step) ^ self.outer_key;
        // Whole doubles differ only in their high bits, and a product carries differences only upwards: fold first.
        let word = (word ^ (word >> 32)).wrapping_mul(GOLDEN);
        word.wrapping_add(self.inner_key)
    }
}

/// Names the call numbered `ordinal` within a declaration. The key is the same on every platform, for good.
pub fn call_key(declaration: &str, ordinal: u32) -> u64 {
    let absorb = |state: u64, value: u64| mix(state.wrapping_add(GOLDEN) ^ value);
    absorb(declaration.bytes().map(u64::from).fold(0, absorb), u64::from(ordinal))
}

/// Names one value of one of a member's keys. The name and a text have been through [`call_key`].
pub fn member_key(name: u64, value: u64) -> u64 {
    mix(mix(value ^ name).wrapping_add(name.wrapping_mul(GOLDEN)))
}

/// The bits of `value`, with one pattern for both zeros and one for all NaNs.
#[inline(always)]
fn identity(value: f64) -> u64 {
    // Adding zero turns -0 into 0 and changes no other number.
    if value.is_nan() { u64::MAX } else { (value + 0.0).to_bits() }
}

/// The output function of SplitMix64: one-to-one, and each input bit flips about half the output bits.
#[inline(always)]
fn mix(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// All the words of one draw: its first word, then SplitMix64 seeded with that word.
///
/// A counter has no short cycles, so no first word can trap a rejection loop.
pub(super) struct Generator {
    next: u64,
    counter: u64,
}

impl Generator {
    #[inline(always)]
    pub(super) fn new(first_word: u64) -> Generator {
        Generator { next: first_word, counter: first_word }
    }
}

/// The word that a [`Generator`] gives after giving `position` others, where that is above 0.
#[inline(always)]
pub(super) fn later_word(first_word: u64, position: u64) -> u64 {
    mix(first_word.wrapping_add(GOLDEN.wrapping_mul(position)))
}

impl rand::TryRng for Generator {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.counter = self.counter.wrapping_add(GOLDEN);
        Ok(std::mem::replace(&mut self.next, mix(self.counter)))
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|word| (word >> 32) as u32)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        rand::rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}
