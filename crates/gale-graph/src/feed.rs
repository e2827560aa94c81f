//! What the world has supplied for a program's `in`s: for each, the steps at which it changes.

use std::collections::VecDeque;
use std::sync::{PoisonError, RwLock};

use crate::arithmetic::one_nan;

/// Each step, in order, and the value from there on.
pub type Changes = VecDeque<(u64, f64)>;

/// A live run adds to it before each step is computed, and so engines can read it as they read any input.
#[derive(Debug, Default)]
pub struct Feed(RwLock<Vec<Changes>>);

/// What is asked about an `in` at a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Asked {
    IsSupplied,
    Condition,
    Number,
}

impl Feed {
    pub fn new(all: Vec<Changes>) -> Feed {
        Feed(RwLock::new(all))
    }

    /// Gives an `in` values from a step on, and forgets what it was before, or was to be.
    pub fn supply(&self, position: usize, first: u64, values: &[f64]) {
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() <= position {
            all.resize_with(position + 1, Changes::new);
        }
        let changes = &mut all[position];
        changes.clear();
        for (step, value) in (first..).zip(values.iter().copied().map(one_nan)) {
            if changes.back().is_none_or(|last| last.1.to_bits() != value.to_bits()) {
                changes.push_back((step, value));
            }
        }
    }

    pub fn read(&self, position: usize, asked: Asked, steps: &[f64], out: &mut [f64]) {
        let (all, none) = (self.0.read().unwrap_or_else(PoisonError::into_inner), Changes::new());
        let (changes, mut known) = (all.get(position).unwrap_or(&none), (0..0, 0.0));
        for (out, step) in out.iter_mut().zip(steps.iter().map(|&step| step as u64)) {
            if !known.0.contains(&step) {
                let next = changes.partition_point(|change| change.0 <= step);
                let last = next.checked_sub(1).map(|last| changes[last]);
                let value = last.map_or(0.0, |(_, value)| match asked {
                    Asked::IsSupplied => 1.0,
                    Asked::Condition => f64::from(value != 0.0),
                    Asked::Number => value,
                });
                known = (last.map_or(0, |last| last.0)..changes.get(next).map_or(u64::MAX, |next| next.0), value);
            }
            *out = known.1;
        }
    }
}
