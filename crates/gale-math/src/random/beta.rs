//! Beta draws, as X / (X + Y) for gamma draws X and Y of shapes a and b.
//!
//! rand_distr's own `Beta` is not used, because its acceptance test cancels for large shapes: its draws for (2, 1e17)
//! are 18% too large on average. The ratio holds for all finite shapes, and never leaves [0, 1].

use rand_distr::{Distribution, Exp1, Gamma};

use super::family::Family;
use super::gamma::squeezed;
use super::real::Real;
use super::stream::Generator;
use super::ziggurat::{GROUP, Ziggurat};
use crate::Cpu;

/// A gamma draw of shape below 1 has a factor as small as 2^(-53 / shape), which from this shape up cannot underflow.
const LEAST_PLAIN_SHAPE: f64 = 0.1;

pub(super) enum Beta {
    Constant(f64),
    Ratio([Gamma<Real>; 2]),
    /// X and Y could both underflow, so each is the logarithm of Gamma(shape + 1) · exp(-Exp(1) / shape).
    Logarithmic {
        raised: [Gamma<Real>; 2],
        shapes: [f64; 2],
    },
}

impl Family<2> for Beta {
    #[inline]
    fn new([a, b]: [f64; 2]) -> Option<Beta> {
        let gamma = |shape| Gamma::new(Real(shape), Real(1.0)).ok();
        match (a == 0.0, b == 0.0) {
            (true, true) => None,
            (true, false) => Some(Beta::Constant(0.0)),
            (false, true) => Some(Beta::Constant(1.0)),
            _ if a.min(b) >= LEAST_PLAIN_SHAPE => Some(Beta::Ratio([gamma(a)?, gamma(b)?])),
            _ => Some(Beta::Logarithmic { raised: [gamma(a + 1.0)?, gamma(b + 1.0)?], shapes: [a, b] }),
        }
    }

    #[inline]
    fn draw(&self, generator: &mut Generator) -> f64 {
        match *self {
            Beta::Constant(value) => value,
            Beta::Ratio([first, second]) => {
                // Halving keeps the sum finite.
                let x = 0.5 * first.sample(generator).0;
                let y = 0.5 * second.sample(generator).0;
                x / (x + y)
            }
            Beta::Logarithmic { raised, shapes } => {
                // Dividing by the lesser shape last keeps two subnormal shapes from giving infinity minus infinity.
                let least = shapes[0].min(shapes[1]);
                let [x, y] = raised.map(|gamma| libm::log(gamma.sample(generator).0));
                let [x_decay, y_decay] = shapes.map(|shape| Exp1.draw(generator) * (least / shape));
                logistic(x - y + (y_decay - x_decay) / least)
            }
        }
    }

    #[inline(always)]
    fn first_tries(cpu: Cpu, [a, b]: &[[f64; GROUP]; 2], words: &[u64; GROUP]) -> [f64; GROUP] {
        let (mut tries, seconds) = (squeezed::<0>(cpu, a, words), squeezed::<2>(cpu, b, words));
        for (x, y) in tries.iter_mut().zip(seconds) {
            *x = 0.5 * *x / (0.5 * *x + 0.5 * y);
        }
        tries
    }
}

/// The probability that has these log odds, accurate down to the subnormals.
fn logistic(log_odds: f64) -> f64 {
    let odds = libm::exp(-log_odds.abs());
    let lesser = odds / (1.0 + odds);
    if log_odds < 0.0 { lesser } else { 1.0 - lesser }
}
