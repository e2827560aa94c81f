//! The steps on which the rows of an input fall.

use std::cell::OnceCell;

use gale_graph::STEP_LIMIT;
use gale_graph::data::DataError;

/// Why a row has no step of its own.
#[derive(Clone, Copy)]
pub(super) enum Misplaced {
    Between,
    /// It shares one with this row.
    Repeats(usize),
}

/// The step of each row, which may have a fraction.
#[derive(Default)]
pub(super) struct Positions {
    rows: usize,
    first: f64,
    /// It is empty for as long as each row is at the whole step after that of the one before.
    listed: Vec<f64>,
    are_stacked: OnceCell<bool>,
    misplaced: OnceCell<Option<(usize, Misplaced)>>,
}

impl Positions {
    pub(super) fn new(steps: impl Iterator<Item = Result<f64, DataError>>) -> Result<Positions, DataError> {
        let mut all = Positions::default();
        for step in steps {
            let step = step?;
            if all.rows == 0 {
                all.first = step.floor();
            }
            if !all.listed.is_empty() || step != all.first + all.rows as f64 {
                all.listed.extend((all.listed.len()..all.rows).map(|row| all.first + row as f64).chain([step]));
            }
            all.rows += 1;
        }
        Ok(all)
    }

    /// Row n is at step n.
    pub(super) fn plain(rows: usize) -> Positions {
        Positions { rows, ..Positions::default() }
    }

    /// Whether each row is at the whole step after that of the one before.
    pub(super) fn are_consecutive(&self) -> bool {
        self.listed.is_empty()
    }

    pub(super) fn at(&self, row: usize) -> f64 {
        self.listed.get(row).copied().unwrap_or(self.first + row as f64)
    }

    /// The first step that the rows cover, and the one after the last.
    pub(super) fn span(&self) -> [f64; 2] {
        let extreme = |pick: fn(f64, f64) -> f64| self.listed.iter().copied().reduce(pick);
        let last = extreme(f64::max).unwrap_or(self.first + self.rows as f64 - 1.0);
        [extreme(f64::min).unwrap_or(self.first).ceil(), last.floor() + 1.0]
    }

    /// Whether the times come mostly twice or more, as they do where a file holds several series.
    pub(super) fn are_stacked(&self) -> bool {
        *self.are_stacked.get_or_init(|| {
            let mut steps = self.listed.clone();
            steps.sort_unstable_by(f64::total_cmp);
            steps.dedup();
            steps.len() > 1 && 3 * steps.len() <= 2 * self.rows
        })
    }

    /// The first row that has no step of its own.
    pub(super) fn first_misplaced(&self) -> Option<(usize, Misplaced)> {
        *self.misplaced.get_or_init(|| {
            let between = self.listed.iter().position(|step| step.fract() != 0.0).map(|row| (row, Misplaced::Between));
            let mut rows: Vec<usize> = (0..self.listed.len()).collect();
            rows.sort_by(|&a, &b| self.listed[a].total_cmp(&self.listed[b]));
            let pairs = rows.windows(2).filter(|pair| self.listed[pair[0]] == self.listed[pair[1]]);
            pairs.map(|pair| (pair[1], Misplaced::Repeats(pair[0]))).chain(between).min_by_key(|found| found.0)
        })
    }

    pub(super) fn have_fractions(&self) -> bool {
        self.listed.iter().any(|step| step.fract() != 0.0)
    }

    /// How many steps between the rows have none, if each row has its own.
    pub(super) fn empty_steps(&self) -> Option<usize> {
        let [first, end] = self.span();
        self.first_misplaced().is_none().then(|| ((end - first) as usize).saturating_sub(self.rows))
    }

    /// How many rows come after the last step that they cover.
    pub(super) fn after_last_step(&self) -> usize {
        let last = self.span()[1] - 1.0;
        self.listed.iter().filter(|&&step| step > last).count()
    }

    pub(super) fn end(&self) -> u64 {
        (self.span()[1] as u64).min(STEP_LIMIT)
    }
}
