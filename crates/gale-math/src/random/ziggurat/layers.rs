//! The two ziggurats, and their layers as a draw's first try needs them.

use std::sync::OnceLock;

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1, Open01, StandardNormal};

use crate::random::maths::{exp, ln};
use crate::random::stream::Generator;

pub(super) const LAYERS: usize = 256;

/// One of rand_distr's ziggurats.
pub(in crate::random) trait Ziggurat: Distribution<f64> + Sized {
    const DISTRIBUTION: Self;

    /// Its place among tables that are kept for each.
    const NUMBER: usize;

    /// A word of layer 0 whose fraction is a tiny power of two.
    const PROBE: u64;

    /// A word's top bits become the mantissa of the first of these, and the second is taken from that.
    const SCALE: [f64; 2];

    /// Up to a constant factor.
    fn density(x: f64) -> f64;

    /// A draw from beyond `edge`, on the side of the axis that `side` is on.
    fn tail<R: Rng + ?Sized>(generator: &mut R, edge: f64, side: f64) -> f64;

    /// The signed fraction of a layer's width that a word stands for.
    #[inline(always)]
    fn fraction(word: u64) -> f64 {
        f64::from_bits(Self::SCALE[0].to_bits() | word >> 12) - Self::SCALE[1]
    }

    /// The draw that starts with a word.
    #[inline(always)]
    fn from_word(word: u64) -> f64 {
        Self::DISTRIBUTION.draw(&mut Generator::new(word))
    }

    /// What rand_distr would draw. Its own loop cannot be kept from the system's `exp` and `ln`.
    #[inline(always)]
    fn draw<R: Rng + ?Sized>(&self, generator: &mut R) -> f64 {
        static EDGES: [OnceLock<[[f64; 2]; LAYERS + 1]>; 2] = [const { OnceLock::new() }; 2];
        let edges = EDGES[Self::NUMBER].get_or_init(|| Self::widths().map(|width| [width, Self::density(width)]));
        loop {
            let word = generator.next_u64();
            let layer = word as usize % LAYERS;
            let ([width, bottom], [width_above, top]) = (edges[layer], edges[layer + 1]);
            let point = Self::fraction(word) * width;
            if point.abs() < width_above {
                return point;
            } else if layer == 0 {
                return Self::tail(generator, width_above, point);
            } else if top + (bottom - top) * generator.random::<f64>() < Self::density(point) {
                return point;
            }
        }
    }

    /// Learns the widths from the bottom up, which rand_distr keeps private, by drawing a point next to the axis in each
    /// layer. Such a point is under the density, and scaling by a power of two is exact, so the widths are exact too.
    fn widths() -> [f64; LAYERS + 1] {
        std::array::from_fn(|layer| match layer {
            LAYERS => 0.0,
            _ => {
                Self::DISTRIBUTION.sample(&mut Generator::new(Self::PROBE | layer as u64)) / Self::fraction(Self::PROBE)
            }
        })
    }
}

impl Ziggurat for StandardNormal {
    const DISTRIBUTION: Self = StandardNormal;
    const NUMBER: usize = 0;
    const PROBE: u64 = 1 << 63 | 1 << 12;
    const SCALE: [f64; 2] = [2.0, 3.0];

    fn density(x: f64) -> f64 {
        exp(-x * x / 2.0)
    }

    /// Marsaglia's method.
    #[cold]
    fn tail<R: Rng + ?Sized>(generator: &mut R, edge: f64, side: f64) -> f64 {
        loop {
            let beyond = -ln(generator.sample(Open01)) / edge;
            if -2.0 * ln(generator.sample(Open01)) >= beyond * beyond {
                return (edge + beyond).copysign(side);
            }
        }
    }
}

impl Ziggurat for Exp1 {
    const DISTRIBUTION: Self = Exp1;
    const NUMBER: usize = 1;
    const PROBE: u64 = 0;
    const SCALE: [f64; 2] = [1.0, 1f64.next_down()];

    fn density(x: f64) -> f64 {
        exp(-x)
    }

    #[cold]
    fn tail<R: Rng + ?Sized>(generator: &mut R, edge: f64, _: f64) -> f64 {
        edge - ln(generator.random())
    }
}

/// A layer's width and the share of it that is surely accepted, in one word, because fetching it is the dearest step.
///
/// Widths lie in [2^-4, 2^4), so three bits of exponent are enough. That leaves the top nine bits for the share.
#[derive(Clone, Copy)]
pub(super) struct Layer(pub u64);

impl Layer {
    pub(super) const LEAST_WIDTH: f64 = 0.0625;
    pub(super) const WIDTH_BITS: u32 = 55;
    const SHARE_BITS: u32 = u64::BITS - Self::WIDTH_BITS;

    pub(super) fn new(width: f64, width_above: f64) -> Layer {
        // Rounding keeps order, so if this share of the width passes rand_distr's test, every lesser fraction does.
        let whole = 1u32 << Self::SHARE_BITS;
        let share = (0..whole).rfind(|&share| f64::from(share) / f64::from(whole) * width < width_above).unwrap_or(0);
        Layer(u64::from(share) << Self::WIDTH_BITS | (width.to_bits() - Self::LEAST_WIDTH.to_bits()))
    }

    #[inline(always)]
    pub(super) fn width(self) -> f64 {
        f64::from_bits(self.0 % (1 << Self::WIDTH_BITS) + Self::LEAST_WIDTH.to_bits())
    }

    #[inline(always)]
    pub(super) fn surely_accepts(self, fraction: f64) -> bool {
        let mantissa = self.0 >> Self::WIDTH_BITS << (f64::MANTISSA_DIGITS - 1 - Self::SHARE_BITS);
        1.0 + fraction.abs() < f64::from_bits(1f64.to_bits() | mantissa)
    }
}
