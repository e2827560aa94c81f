//! The place of a step in a cycle whose length is a fraction too long for doubles to work with.

/// A number from 0 up to 1, in 256 bits with the lowest word first.
pub type Share = [u64; 4];

/// The fractional part of `slope * step + offset`.
///
/// With both rounded up, this is above the truth by less than 2^-202 at any step. Fractions with a smaller denominator
/// than 2^202 lie further apart than that, so every edge is exact.
#[derive(Clone, Debug)]
pub struct Turns {
    pub slope: Share,
    pub offset: Share,
    pub reading: Reading,
}

#[derive(Clone, Copy, Debug)]
pub enum Reading {
    /// Whether it is below this share.
    Below(Share),
    /// Its product with the sum of these two, kept below the first.
    Times([f64; 2]),
}

impl Turns {
    pub fn at(&self, step: f64) -> f64 {
        let (mut turn, mut carry) = (self.offset, 0);
        for (word, slope) in turn.iter_mut().zip(self.slope) {
            (*word, carry) = slope.carrying_mul_add(step as u64, *word, carry);
        }
        match self.reading {
            Reading::Below(share) => f64::from(turn.iter().rev().lt(share.iter().rev())),
            Reading::Times([scale, rest]) => {
                const WORD: f64 = 1.0 / (1u128 << 64) as f64;
                let high = (turn[3] >> 11 << 11) as f64 * WORD;
                let low = ((turn[3] % (1 << 11)) as f64 + turn[2] as f64 * WORD) * WORD;
                high.mul_add(scale, low.mul_add(scale, high * rest)).min(scale.next_down())
            }
        }
    }
}
