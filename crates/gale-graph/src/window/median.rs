//! The median, from the lower and the upper half of the values, each kept in order.

use std::collections::BTreeMap;

use super::{Latest, Statistic, Summary};
use crate::table::rank;

/// The values are found by their rank and their step.
#[derive(Default)]
pub(super) struct Halves {
    lower: BTreeMap<(u64, u64), f64>,
    upper: BTreeMap<(u64, u64), f64>,
}

fn key(values: &Latest, back: usize) -> (u64, u64) {
    (rank(values.back(back)), values.seen - back as u64)
}

impl Halves {
    fn half_for(&mut self, key: (u64, u64)) -> &mut BTreeMap<(u64, u64), f64> {
        if self.upper.first_key_value().is_some_and(|(&least, _)| key >= least) {
            &mut self.upper
        } else {
            &mut self.lower
        }
    }

    fn insert(&mut self, values: &Latest, back: usize) {
        if !values.back(back).is_nan() {
            let key = key(values, back);
            self.half_for(key).insert(key, values.back(back));
        }
    }
}

impl Summary for Halves {
    fn push(&mut self, values: &Latest) {
        self.insert(values, 0);
    }

    fn extend(&mut self, values: &Latest) {
        self.insert(values, values.held);
    }

    fn shrink(&mut self, values: &Latest) {
        let key = key(values, values.held - 1);
        self.half_for(key).remove(&key);
    }

    fn value(&mut self, _: Statistic) -> f64 {
        while self.lower.len() > self.upper.len() + 1 {
            self.upper.extend(self.lower.pop_last());
        }
        while self.lower.len() < self.upper.len() {
            self.lower.extend(self.upper.pop_first());
        }
        match (self.lower.last_key_value(), self.upper.first_key_value()) {
            (Some((_, &low)), Some((_, &high))) if self.lower.len() == self.upper.len() => low.midpoint(high),
            (middle, _) => middle.map_or(f64::NAN, |(_, &middle)| middle),
        }
    }
}
