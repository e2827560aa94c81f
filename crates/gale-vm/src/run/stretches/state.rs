//! The state of a recurrence between two steps: all that later steps can reach, as one list of numbers.

use std::ops::Range;

use gale_graph::{STEP_LIMIT, SeriesId};

use crate::compile::Compiled;
use crate::run::Machine;
use crate::run::band::{Band, Rows};

/// A longer past would not stay in the cache for a whole band.
pub(super) const LONGEST_LAG: u64 = 64;

/// The series that make up a state, each with how many of its latest steps do, or none for the one value of a `once`.
pub(super) struct Parts(Vec<(SeriesId, Option<u64>)>);

/// All NaNs are one value.
pub(super) fn are_equal(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan())
}

impl Parts {
    /// There are none if a program has any other state, or has loops, which a wrong guess could send round for ever.
    pub(super) fn of(compiled: &Compiled) -> Option<Parts> {
        let model = &compiled.model;
        let has_loops = compiled.plans.iter().flat_map(|plan| &plan.stages).any(|stage| !stage.code.repeats.is_empty());
        let mut parts = Vec::new();
        for (id, (series, layout)) in (0..).zip(model.series.iter().zip(&compiled.layouts)) {
            match (series.interval, layout.stride, series.keep.first, series.keep.latest) {
                (STEP_LIMIT, STEP_LIMIT, ..) => parts.push((id, None)),
                (1, _, 0, 0) => {}
                (1, _, 0, lag @ ..=LONGEST_LAG) => parts.push((id, Some(lag + 1))),
                _ => return None,
            }
        }
        (!has_loops && model.graph.windows.is_empty() && model.scripts.is_empty()).then_some(Parts(parts))
    }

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
