//! Steps that are the rows of a file, each with its own time.

use std::fmt;

use super::decimals_of;

/// The instants of the rows, ascending. There is at least one.
#[derive(PartialEq, Eq)]
pub struct Listed {
    instants: Vec<i128>,
    pub(super) decimals: u8,
}

impl Listed {
    pub fn new(instants: impl Iterator<Item = i128>) -> Option<Listed> {
        let mut instants: Vec<i128> = instants.collect();
        instants.sort_unstable();
        Some(Listed { decimals: instants.iter().map(|&instant| decimals_of(instant)).max()?, instants })
    }

    pub fn instants(&self) -> &[i128] {
        &self.instants
    }

    /// The mean nanoseconds from a row to the next, unless all have one time.
    pub fn mean_gap(&self) -> Option<u64> {
        let span = self.instants.last()? - self.instants[0];
        span.checked_div(self.instants.len() as i128 - 1)?.try_into().ok().filter(|&gap| gap > 0)
    }

    /// How many rows come before an instant.
    pub(super) fn before(&self, instant: i128) -> usize {
        self.instants.partition_point(|&own| own < instant)
    }

    /// The first row at an instant, or else a fraction between two. Beyond the ends, rows go on at their mean gap.
    pub(super) fn row_of(&self, instant: i128) -> f64 {
        let (next, mean) = (self.before(instant), self.mean_gap().unwrap_or(1) as f64);
        match (next.checked_sub(1).map(|row| self.instants[row]), self.instants.get(next)) {
            (_, Some(&after)) if after == instant => next as f64,
            (Some(before), after) => {
                let gap = after.map_or(mean, |after| (after - before) as f64);
                (next - 1) as f64 + (instant - before) as f64 / gap
            }
            (None, _) => (instant - self.instants[0]) as f64 / mean,
        }
    }
}

impl fmt::Debug for Listed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the times of {} rows", self.instants.len())
    }
}
