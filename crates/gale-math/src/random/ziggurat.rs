//! Normal and exponential draws: rand_distr's ziggurats, with their first try made across a whole block.
//!
//! A ziggurat covers a density with 256 stacked layers. A draw's first word picks a layer and a fraction of its width,
//! and about 98 times in 100 that point lies under the layer above too, and is the answer. Only that case is computed
//! here. Every other lane, and every single draw, goes to rand_distr, which defines the values.

use std::sync::LazyLock;

use rand_distr::{Distribution, Exp1, StandardNormal};

use super::stream::{CHUNK, Generator, Stream};
use crate::{Cpu, Operand};

const LAYERS: usize = 256;

/// The lanes that share one mask.
pub(super) const GROUP: usize = u64::BITS as usize;

/// A shorter block does not repay clearing the scratch space and trying a whole group.
pub(super) const LEAST_VECTOR_BLOCK: usize = 24;

/// From the bottom up.
type Layers = [Layer; LAYERS];

/// One of rand_distr's ziggurats.
pub(super) trait Ziggurat: Distribution<f64> + Sized {
    const DISTRIBUTION: Self;

    /// A word of layer 0 whose fraction is a tiny power of two.
    const PROBE: u64;

    /// The signed fraction of a layer's width that a word stands for.
    fn fraction(word: u64) -> f64;

    fn layers() -> &'static Layers;
}

impl Ziggurat for StandardNormal {
    const DISTRIBUTION: Self = StandardNormal;
    const PROBE: u64 = 1 << 63 | 1 << 12;

    #[inline(always)]
    fn fraction(word: u64) -> f64 {
        f64::from_bits(2f64.to_bits() | word >> 12) - 3.0
    }

    fn layers() -> &'static Layers {
        static MEASURED: LazyLock<Layers> = LazyLock::new(measure_layers::<StandardNormal>);
        &MEASURED
    }
}

impl Ziggurat for Exp1 {
    const DISTRIBUTION: Self = Exp1;
    const PROBE: u64 = 0;

    #[inline(always)]
    fn fraction(word: u64) -> f64 {
        f64::from_bits(1f64.to_bits() | word >> 12) - 1f64.next_down()
    }

    fn layers() -> &'static Layers {
        static MEASURED: LazyLock<Layers> = LazyLock::new(measure_layers::<Exp1>);
        &MEASURED
    }
}

/// A layer's width and the share of it that is surely accepted, in one word, because fetching it is the dearest step.
///
/// Widths lie in [2^-4, 2^4), so three bits of exponent are enough. That leaves the top nine bits for the share.
#[derive(Clone, Copy)]
pub(super) struct Layer(u64);

impl Layer {
    const LEAST_WIDTH: f64 = 0.0625;
    const WIDTH_BITS: u32 = 55;
    const SHARE_BITS: u32 = u64::BITS - Self::WIDTH_BITS;

    fn new(width: f64, width_above: f64) -> Layer {
        // Rounding keeps order, so if this share of the width passes rand_distr's test, every lesser fraction does.
        let whole = 1u32 << Self::SHARE_BITS;
        let share = (0..whole).rfind(|&share| f64::from(share) / f64::from(whole) * width < width_above).unwrap_or(0);
        Layer(u64::from(share) << Self::WIDTH_BITS | (width.to_bits() - Self::LEAST_WIDTH.to_bits()))
    }

    #[inline(always)]
    fn width(self) -> f64 {
        f64::from_bits(self.0 % (1 << Self::WIDTH_BITS) + Self::LEAST_WIDTH.to_bits())
    }

    #[inline(always)]
    fn surely_accepts(self, fraction: f64) -> bool {
        let mantissa = self.0 >> Self::WIDTH_BITS << (f64::MANTISSA_DIGITS - 1 - Self::SHARE_BITS);
        1.0 + fraction.abs() < f64::from_bits(1f64.to_bits() | mantissa)
    }
}

/// Learns the widths, which rand_distr keeps private, by drawing a point next to the axis in each layer.
///
/// Such a point is under the density, and scaling by a power of two is exact, so the widths are exact too.
fn measure_layers<Z: Ziggurat>() -> Layers {
    let width = |layer| match layer {
        LAYERS => 0.0,
        _ => from_word::<Z>(Z::PROBE | layer as u64) / Z::fraction(Z::PROBE),
    };
    std::array::from_fn(|layer| Layer::new(width(layer), width(layer + 1)))
}

#[inline(always)]
fn from_word<Z: Ziggurat>(word: u64) -> f64 {
    Z::DISTRIBUTION.sample(&mut Generator::new(word))
}

/// The layer of each word. Out of line it stays scalar, which is quicker than the processors' own gathers.
#[inline(never)]
fn pick_layers(layers: &Layers, words: &[u64], picked: &mut [Layer]) {
    for (picked, words) in picked.as_chunks_mut::<8>().0.iter_mut().zip(words.as_chunks::<8>().0) {
        *picked = words.map(|word| layers[word as usize % LAYERS]);
    }
}

/// The first candidate of each draw, and a mask of the lanes where it may not be the answer.
#[inline(always)]
fn first_tries<Z: Ziggurat>(layers: &[Layer; GROUP], words: &[u64; GROUP]) -> ([f64; GROUP], u64) {
    let mut candidates = [0.0; GROUP];
    let mut doubtful = 0;
    for lane in 0..GROUP {
        let layer = layers[lane];
        let fraction = Z::fraction(words[lane]);
        candidates[lane] = fraction * layer.width();
        doubtful |= u64::from(!layer.surely_accepts(fraction)) << lane;
    }
    (candidates, doubtful)
}

/// The normal draw that each word gives by itself, or NaN where a draw may take more words.
#[inline(always)]
pub(super) fn sure_normals(words: &[u64; GROUP]) -> [f64; GROUP] {
    let (mut layers, mut normals) = ([Layer(0); GROUP], [0.0; GROUP]);
    pick_layers(StandardNormal::layers(), words, &mut layers);
    for lane in 0..GROUP {
        let (layer, fraction) = (layers[lane], StandardNormal::fraction(words[lane]));
        normals[lane] = if layer.surely_accepts(fraction) { fraction * layer.width() } else { f64::NAN };
    }
    normals
}

/// Sets each lane of `out` to the draw that starts with that lane of `words`.
#[inline(always)]
fn from_words<Z: Ziggurat>(layers: &Layers, words: &[u64; CHUNK], out: &mut [f64]) {
    let mut retries = [0u16; CHUNK];
    let (mut count, mut picked) = (0, [Layer(0); CHUNK]);
    pick_layers(layers, &words[..out.len().next_multiple_of(GROUP)], &mut picked);
    for (group, (out, words)) in out.chunks_mut(GROUP).zip(words.as_chunks().0).enumerate() {
        let (candidates, mut doubtful) = first_tries::<Z>(&picked.as_chunks().0[group], words);
        match out.first_chunk_mut() {
            Some(whole) => *whole = candidates,
            None => out.copy_from_slice(&candidates[..out.len()]),
        }
        // A group seldom has more than three doubtful lanes. Listing three at a time makes the branch predictable.
        loop {
            for _ in 0..3 {
                if let Some(retry) = retries.get_mut(count) {
                    *retry = (group * GROUP) as u16 + doubtful.trailing_zeros() as u16;
                }
                count += usize::from(doubtful != 0);
                doubtful &= doubtful.wrapping_sub(1);
            }
            if doubtful == 0 {
                break;
            }
        }
    }
    for lane in retries[..count].iter().copied().map(usize::from) {
        // The last group may reach past the end of the block.
        if let Some(out) = out.get_mut(lane) {
            *out = from_word::<Z>(words[lane]);
        }
    }
}

pub(super) fn one<Z: Ziggurat>(_: Cpu, stream: Stream, [step, round, ..]: [f64; 4]) -> f64 {
    from_word::<Z>(stream.word(step, round))
}

pub(super) fn block<Z: Ziggurat>(cpu: Cpu, stream: Stream, [step, round, ..]: [Operand; 4], out: &mut [f64]) {
    if out.len() < LEAST_VECTOR_BLOCK {
        for (lane, out) in out.iter_mut().enumerate() {
            *out = from_word::<Z>(stream.word(step.at(lane), round.at(lane)));
        }
        return;
    }
    let layers = Z::layers();
    stream.for_each_chunk(cpu, step, round, out, |_, words, out| {
        cpu.run(
            #[inline(always)]
            || from_words::<Z>(layers, words, out),
        );
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Walks both sides of every boundary between shares, where a wrong acceptance would be, in every layer.
    fn agrees_with_rand_distr<Z: Ziggurat>() {
        for cpu in Cpu::available() {
            for boundary in (0..1024u64).map(|share| share << 54) {
                let words: [u64; CHUNK] = std::array::from_fn(|lane| {
                    boundary.wrapping_sub(((lane / LAYERS) as u64) << 12) | (lane % LAYERS) as u64
                });
                let mut out = [0.0; CHUNK];
                cpu.run(
                    #[inline(always)]
                    || from_words::<Z>(Z::layers(), &words, &mut out),
                );
                assert_eq!(out.map(f64::to_bits), words.map(|word| from_word::<Z>(word).to_bits()));
            }
        }
    }

    #[test]
    fn first_tries_agree_with_rand_distr() {
        agrees_with_rand_distr::<StandardNormal>();
        agrees_with_rand_distr::<Exp1>();
    }

    #[test]
    fn a_chunk_may_be_doubtful_in_every_lane() {
        let words = [u64::MAX; CHUNK];
        let mut out = [0.0; CHUNK];
        from_words::<Exp1>(Exp1::layers(), &words, &mut out);
        assert_eq!(out, words.map(from_word::<Exp1>));
    }
}
