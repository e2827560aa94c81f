//! Gamma draws of scale 1: rand_distr's, extended to the shape 0, which always gives 0.

use rand_distr::{Distribution, Open01};

use super::family::Family;
use super::real::Real;
use super::stream::{Generator, later_word};
use super::ziggurat::{GROUP, sure_normals};
use crate::Cpu;

pub(super) enum Gamma {
    Zero,
    Positive(rand_distr::Gamma<Real>),
}

impl Family<1> for Gamma {
    #[inline]
    fn new([shape]: [f64; 1]) -> Option<Gamma> {
        if shape == 0.0 {
            Some(Gamma::Zero)
        } else {
            rand_distr::Gamma::new(Real(shape), Real(1.0)).ok().map(Gamma::Positive)
        }
    }

    #[inline]
    fn draw(&self, generator: &mut Generator) -> f64 {
        match self {
            Gamma::Zero => 0.0,
            Gamma::Positive(gamma) => gamma.sample(generator).0,
        }
    }

    #[inline(always)]
    fn first_tries(cpu: Cpu, [shapes]: &[[f64; GROUP]; 1], words: &[u64; GROUP]) -> [f64; GROUP] {
        squeezed::<0>(cpu, shapes, words)
    }
}

/// Marsaglia and Tsang's candidate for a shape above 1, where their quick test accepts it, and otherwise NaN. It takes
/// two words, after the `SKIPPED` that an earlier draw has taken.
#[inline(always)]
pub(super) fn squeezed<const SKIPPED: u64>(cpu: Cpu, shapes: &[f64; GROUP], words: &[u64; GROUP]) -> [f64; GROUP] {
    let mut starts = *words;
    if SKIPPED > 0 {
        starts.iter_mut().for_each(|word| *word = later_word(*word, SKIPPED));
    }
    let mut tries = sure_normals(cpu, &starts);
    for lane in 0..GROUP {
        let (normal, lowered) = (tries[lane], shapes[lane] - 1.0 / 3.0);
        let root = 1.0 + 1.0 / (9.0 * lowered).sqrt() * normal;
        let uniform: f64 = Open01.sample(&mut Generator::new(later_word(words[lane], SKIPPED + 1)));
        let is_accepted = (root > 0.0) & (uniform < 1.0 - 0.0331 * (normal * normal) * (normal * normal));
        let applies = (shapes[lane] > 1.0) & (shapes[lane] < f64::INFINITY);
        tries[lane] = if applies & is_accepted { root * root * root * lowered } else { f64::NAN };
    }
    tries
}
