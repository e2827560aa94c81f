//! Where each step falls in a cycle, with every edge where exact fractions put it.

use gale_graph::mapping::Mapping;
use gale_graph::turns::{Reading, Share, Turns};
use num_traits::{One, Pow, Zero};

use super::line::Line;
use super::term::{Builder, Term};
use crate::fraction::{Fraction, rounded, whole};

/// Whole numbers up to this can be added exactly.
const LARGEST: u64 = 1 << 52;

/// The fractional part of a line, which counts turns.
pub(crate) struct Cycle<'a> {
    step: Term<'a>,
    slope: Fraction,
    offset: Fraction,
    /// The steps after which it repeats. Each falls on one of as many evenly spaced places.
    places: Fraction,
}

fn fractional_part(number: &Fraction) -> Fraction {
    number - number.floor()
}

/// A number below 1 in 256 bits, rounded one way or the other.
fn share(number: &Fraction, round: fn(&Fraction) -> Fraction) -> Share {
    let mut words = round(&(number * Pow::pow(whole(2), 256))).numer().to_u64_digits().1;
    words.resize(4, 0);
    [words[0], words[1], words[2], words[3]]
}

impl<'a> Cycle<'a> {
    pub(crate) fn new(builder: &'a Builder, turns: &Line) -> Cycle<'a> {
        let slope = fractional_part(&turns.slope);
        Cycle {
            step: turns.step(builder),
            places: slope.denom().clone().into(),
            slope,
            offset: fractional_part(&turns.offset),
        }
    }

    /// How far past a place each step is, in places.
    fn excess(&self) -> Fraction {
        fractional_part(&(&self.offset * &self.places))
    }

    /// The number of each step's place, if doubles can compute it exactly.
    fn place(&self) -> Option<Term<'a>> {
        let [places, stride, first] =
            [self.places.clone(), &self.slope * &self.places, (&self.offset * &self.places).floor()]
                .map(|whole| rounded(&whole));
        (places * stride.max(1.0) <= LARGEST as f64).then(|| match (stride, first, self.step.modulo(places)) {
            (1.0, 0.0, step) => step,
            (_, 0.0, step) => (step * stride).modulo(places),
            (_, _, step) => (step * stride + first).modulo(places),
        })
    }

    fn turns(&self, reading: Reading) -> Term<'a> {
        let [slope, offset] = [&self.slope, &self.offset].map(|part| share(part, Fraction::ceil));
        let builder = self.step.builder;
        builder.node(builder.mapping(None, Mapping::Turns(Turns { slope, offset, reading })), &[self.step])
    }

    /// Whether less than this part of a turn has passed.
    pub(crate) fn is_before(&self, part: &Fraction) -> Term<'a> {
        let first_after = (part * &self.places - self.excess()).ceil();
        match self.place() {
            Some(place) => place.below(rounded(&first_after)),
            None if first_after <= Fraction::zero() || first_after >= self.places => {
                self.step.builder.constant(f64::from(first_after > Fraction::zero()))
            }
            None => self.turns(Reading::Below(share(&((first_after + self.excess()) / &self.places), Fraction::floor))),
        }
    }

    /// The part of a turn that has passed, where a whole turn is `length`.
    pub(crate) fn passed(&self, length: &Fraction) -> Term<'a> {
        let (Some(place), excess) = (self.place(), self.excess()) else {
            let nearest = rounded(length);
            let rest = Fraction::from_float(nearest).map_or(0.0, |nearest| rounded(&(length - nearest)));
            return self.turns(Reading::Times([nearest, rest]));
        };
        let parts = Fraction::from(excess.denom().clone());
        if &parts * &self.places > whole(LARGEST) {
            return ((place + rounded(&excess)) * rounded(&(length / &self.places))).min(rounded(length).next_down());
        }
        // Whole numbers until one division at the end, which rounds once.
        let count = if excess.is_zero() { place } else { place * rounded(&parts) + rounded(&(excess * &parts)) };
        let each = length / (parts * &self.places);
        let count = if each.numer().is_one() { count } else { count * rounded(&each.numer().clone().into()) };
        if each.is_integer() { count } else { count / rounded(&each.denom().clone().into()) }
    }
}
