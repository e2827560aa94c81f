//! Poisson draws: rand_distr's, extended to the mean 0 and to every finite mean. A draw is always a whole number.

use rand_distr::{Distribution, StandardNormal};

use super::family::Family;
use super::stream::Generator;

/// Above this mean, a normal draw corrected for skew is off by about 1 / mean in probability. That is less than the
/// error of the ten-digit series in rand_distr's acceptance test, which anyway refuses means above 1.8e19.
const GREATEST_EXACT_MEAN: f64 = 1e12;

pub(super) enum Poisson {
    Zero,
    Exact(rand_distr::Poisson<f64>),
    NearlyNormal { mean: f64, deviation: f64 },
}

impl Family<1> for Poisson {
    #[inline]
    fn new([mean]: [f64; 1]) -> Option<Poisson> {
        if mean == 0.0 {
            Some(Poisson::Zero)
        } else if mean <= GREATEST_EXACT_MEAN {
            rand_distr::Poisson::new(mean).ok().map(Poisson::Exact)
        } else {
            Some(Poisson::NearlyNormal { mean, deviation: mean.sqrt() })
        }
    }

    #[inline]
    fn draw(&self, generator: &mut Generator) -> f64 {
        match self {
            Poisson::Zero => 0.0,
            Poisson::Exact(poisson) => poisson.sample(generator),
            Poisson::NearlyNormal { mean, deviation } => {
                let normal: f64 = StandardNormal.sample(generator);
                // The first two terms of the Cornish-Fisher expansion.
                (mean + (deviation * normal + (normal * normal - 1.0) / 6.0)).round()
            }
        }
    }
}
