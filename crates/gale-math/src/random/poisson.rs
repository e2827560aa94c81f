//! Poisson draws: rand_distr's, extended to the mean 0 and to every finite mean. A draw is always a whole number.

use rand_distr::{Distribution, StandardNormal};

use super::family::{self, Family};
use super::real::Real;
use super::stream::{Generator, Stream, later_word};
use super::uniform;
use super::ziggurat::{GROUP, Ziggurat, sure_normals};
use crate::Cpu;
use crate::elementary::EXP;

/// Above this mean, a normal draw corrected for skew is off by about 1 / mean in probability. That is less than the
/// error of the ten-digit series in rand_distr's acceptance test, which anyway refuses means above 1.8e19.
const GREATEST_EXACT_MEAN: f64 = 1e12;

/// Below this mean, rand_distr counts the uniform draws whose product stays above e^-mean.
const LEAST_LARGE_MEAN: f64 = 12.0;

/// The e^-mean that rand_distr uses is certainly within this share of the one in a block.
const MARGIN: f64 = 1e-13;

pub(super) enum Poisson {
    Zero,
    Exact(rand_distr::Poisson<Real>),
    NearlyNormal { mean: f64, deviation: f64 },
}

impl Family<1> for Poisson {
    #[inline]
    fn new([mean]: [f64; 1]) -> Option<Poisson> {
        if mean == 0.0 {
            Some(Poisson::Zero)
        } else if mean <= GREATEST_EXACT_MEAN {
            rand_distr::Poisson::new(Real(mean)).ok().map(Poisson::Exact)
        } else {
            Some(Poisson::NearlyNormal { mean, deviation: mean.sqrt() })
        }
    }

    #[inline]
    fn draw(&self, generator: &mut Generator) -> f64 {
        match self {
            Poisson::Zero => 0.0,
            Poisson::Exact(poisson) => poisson.sample(generator).0,
            Poisson::NearlyNormal { mean, deviation } => {
                let normal = StandardNormal.draw(generator);
                // The first two terms of the Cornish-Fisher expansion.
                (mean + (deviation * normal + (normal * normal - 1.0) / 6.0)).round()
            }
        }
    }

    #[inline(always)]
    fn first_tries(cpu: Cpu, [means]: &[[f64; GROUP]; 1], words: &[u64; GROUP]) -> [f64; GROUP] {
        let small = means.iter().filter(|&&mean| mean < LEAST_LARGE_MEAN).count();
        let mut tries = if small < GROUP { from_normals(cpu, means, words) } else { [f64::NAN; GROUP] };
        if small > 0 {
            count_products(cpu, means, words, &mut tries);
        }
        tries
    }
}

/// Most draws of a small mean are 0. As e^-mean is above 1 - mean, that needs no exponential to tell.
pub(super) fn one(cpu: Cpu, stream: Stream, inputs: [f64; 4]) -> f64 {
    let [step, round, mean, _] = inputs;
    if mean >= 0.0 && uniform::from_word(stream.word(step, round)) < 1.0 - MARGIN - mean {
        return 0.0;
    }
    family::one::<1, Poisson>(cpu, stream, inputs)
}

/// Ahrens and Dieter's candidate for a large mean, where one of their two quick tests accepts it, and otherwise NaN.
#[inline(always)]
fn from_normals(cpu: Cpu, means: &[f64; GROUP], words: &[u64; GROUP]) -> [f64; GROUP] {
    let mut tries = sure_normals(cpu, words);
    for lane in 0..GROUP {
        let mean = means[lane];
        let count = (mean + mean.sqrt() * tries[lane]).floor();
        let (short, uniform) = (mean - count, uniform::from_word(later_word(words[lane], 1)));
        let is_accepted = (count >= (mean - 1.1484).floor()) | (6.0 * (mean * mean) * uniform >= short * short * short);
        let applies = (LEAST_LARGE_MEAN..=GREATEST_EXACT_MEAN).contains(&mean);
        tries[lane] = if applies & is_accepted & (count >= 0.0) { count } else { f64::NAN };
    }
    tries
}

/// Draws the lanes that have a small mean, with NaN where a product is too near its limit to tell.
#[inline(always)]
fn count_products(cpu: Cpu, means: &[f64; GROUP], words: &[u64; GROUP], tries: &mut [f64; GROUP]) {
    let (mut limits, mut products) = ([0.0; GROUP], [0.0; GROUP]);
    (EXP.block)(cpu, &means.map(|mean| -mean), &mut limits);
    for lane in 0..GROUP {
        let applies = (means[lane] >= 0.0) & (means[lane] < LEAST_LARGE_MEAN);
        tries[lane] = if applies { 0.0 } else { tries[lane] };
        limits[lane] = if applies { limits[lane] } else { 2.0 };
        products[lane] = uniform::from_word(words[lane]);
    }
    for position in 1.. {
        let mut goes_on = false;
        for lane in 0..GROUP {
            let is_above = products[lane] > limits[lane] * (1.0 + MARGIN);
            let is_below = products[lane] < limits[lane] * (1.0 - MARGIN);
            tries[lane] += if is_above {
                1.0
            } else if is_below {
                -0.0
            } else {
                f64::NAN
            };
            goes_on |= is_above;
        }
        if !goes_on {
            return;
        }
        for lane in 0..GROUP {
            products[lane] *= uniform::from_word(later_word(words[lane], position));
        }
    }
}
