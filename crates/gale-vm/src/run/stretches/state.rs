//! The state of a recurrence between two steps: all that later steps can reach, as one list of numbers.

use std::ops::Range;

use gale_graph::SeriesId;

use crate::compile::StatePart;
use crate::run::Machine;
use crate::run::band::{Band, Rows};

/// The series that make up a state.
pub(super) struct Parts(pub Vec<StatePart>);

/// All NaNs are one value.
pub(super) fn are_equal(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan())
}

impl Parts {
    /// Each series, and its points that are part of the state before a step.
    fn points(&self, step: u64) -> impl Iterator<Item = (SeriesId, Range<u64>)> {
        self.0.iter().map(move |&(series, count)| (series, count.map_or(0..1, |count| step - count..step)))
    }

    fn places(&self, step: u64) -> impl Iterator<Item = (SeriesId, u64)> {
        self.points(step).flat_map(|(series, points)| points.map(move |point| (series, point)))
    }

    /// The state of a machine that is about to compute a step.
    pub(super) fn read(&self, machine: &Machine, step: u64) -> Vec<f64> {
        self.places(step).map(|(series, point)| machine.histories[series as usize].get(point)).collect()
    }

    pub(super) fn write(&self, machine: &mut Machine, step: u64, mut state: &[f64]) {
        for (series, points) in self.points(step) {
            let own = state.split_off(..(points.end - points.start) as usize).expect("the state is whole");
            machine.histories[series as usize].replace(points.start, own);
        }
    }

    /// Gives every lane of a band one state.
    pub(super) fn guess(&self, band: &mut Band, step: u64, state: &[f64]) {
        self.places(step).zip(state).for_each(|((series, point), &value)| band.set(series, point, value));
    }

    /// The state of one lane after the step that it has just taken.
    pub(super) fn of_lane(&self, rows: &Rows, lane: usize) -> Vec<f64> {
        self.places(rows.step + 1).map(|(series, point)| rows.at(series, point).at(lane)).collect()
    }
}
