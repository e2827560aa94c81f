//! Normal and exponential draws: rand_distr's ziggurats, with their first try made across a whole block.
//!
//! A ziggurat covers a density with 256 stacked layers. A draw's first word picks a layer and a fraction of its width,
//! and about 98 times in 100 that point lies under the layer above too, and is the answer. Only that case is computed
//! here. Every other lane, and every single draw, goes to rand_distr, which defines the values.

use std::sync::LazyLock;

use rand_distr::{Distribution, Exp1, StandardNormal};

use super::stream::{Generator, Stream};
use crate::{Cpu, Operand};

const LAYERS: usize = 256;

/// The width of each layer from the bottom up, then 0, since nothing lies above the top one.
type Widths = [f64; LAYERS + 1];

/// One of rand_distr's ziggurats.
pub(super) trait Ziggurat: Distribution<f64> + Sized {
    const DISTRIBUTION: Self;

    /// A word of layer 0 whose fraction is a tiny power of two.
    const PROBE: u64;

    /// The signed fraction of a layer's width that a word stands for.
    fn fraction(word: u64) -> f64;

    fn widths() -> &'static Widths;
}

impl Ziggurat for StandardNormal {
    const DISTRIBUTION: Self = StandardNormal;
    const PROBE: u64 = 1 << 63 | 1 << 12;

    #[inline(always)]
    fn fraction(word: u64) -> f64 {
        f64::from_bits(2f64.to_bits() | word >> 12) - 3.0
    }

    fn widths() -> &'static Widths {
        static WIDTHS: LazyLock<Widths> = LazyLock::new(measure_widths::<StandardNormal>);
        &WIDTHS
    }
}

impl Ziggurat for Exp1 {
    const DISTRIBUTION: Self = Exp1;
    const PROBE: u64 = 0;

    #[inline(always)]
    fn fraction(word: u64) -> f64 {
        f64::from_bits(1f64.to_bits() | word >> 12) - 1f64.next_down()
    }

    fn widths() -> &'static Widths {
        static WIDTHS: LazyLock<Widths> = LazyLock::new(measure_widths::<Exp1>);
        &WIDTHS
    }
}

/// Learns the widths, which rand_distr keeps private, by drawing a point next to the axis in each layer.
///
/// Such a point is under the density, and scaling by a power of two is exact, so the widths are exact too.
fn measure_widths<Z: Ziggurat>() -> Widths {
    std::array::from_fn(|layer| match layer {
        LAYERS => 0.0,
        _ => from_word::<Z>(Z::PROBE | layer as u64) / Z::fraction(Z::PROBE),
    })
}

#[inline(always)]
fn from_word<Z: Ziggurat>(word: u64) -> f64 {
    Z::DISTRIBUTION.sample(&mut Generator::new(word))
}

/// The draw that starts with `word`, or NaN where that takes more words.
#[inline(always)]
fn first_try<Z: Ziggurat>(widths: &Widths, word: u64) -> f64 {
    let layer = word as usize % LAYERS;
    let value = Z::fraction(word) * widths[layer];
    if value.abs() < widths[layer + 1] { value } else { f64::NAN }
}

pub(super) fn one<Z: Ziggurat>(_: Cpu, stream: Stream, [step, round, ..]: [f64; 4]) -> f64 {
    from_word::<Z>(stream.word(step, round))
}

pub(super) fn block<Z: Ziggurat>(cpu: Cpu, stream: Stream, [step, round, ..]: [Operand; 4], out: &mut [f64]) {
    let widths = Z::widths();
    stream.map_words(
        cpu,
        step,
        round,
        out,
        #[inline(always)]
        |word| first_try::<Z>(widths, word),
    );
    cpu.run(
        #[inline(always)]
        || {
            for (index, chunk) in out.chunks_mut(64).enumerate() {
                let mut rejected = 0u64;
                for (offset, value) in chunk.iter().enumerate() {
                    rejected |= u64::from(value.is_nan()) << offset;
                }
                while rejected != 0 {
                    let offset = rejected.trailing_zeros() as usize;
                    let lane = index * 64 + offset;
                    chunk[offset] = from_word::<Z>(stream.word(step.at(lane), round.at(lane)));
                    rejected &= rejected - 1;
                }
            }
        },
    );
}
