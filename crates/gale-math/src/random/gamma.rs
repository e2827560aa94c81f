//! Gamma draws of scale 1: rand_distr's, extended to the shape 0, which always gives 0.

use rand_distr::Distribution;

use super::family::Family;
use super::stream::Generator;

pub(super) enum Gamma {
    Zero,
    Positive(rand_distr::Gamma<f64>),
}

impl Family<1> for Gamma {
    #[inline]
    fn new([shape]: [f64; 1]) -> Option<Gamma> {
        if shape == 0.0 { Some(Gamma::Zero) } else { rand_distr::Gamma::new(shape, 1.0).ok().map(Gamma::Positive) }
    }

    #[inline]
    fn draw(&self, generator: &mut Generator) -> f64 {
        match self {
            Gamma::Zero => 0.0,
            Gamma::Positive(gamma) => gamma.sample(generator),
        }
    }
}
