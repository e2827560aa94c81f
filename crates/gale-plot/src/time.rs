//! The time axis: round ticks in a unit that suits the window.
//!
//! Ticks are whole nanoseconds in 128 bits, so they stay exact near step 2^53.

use std::ops::Range;

use gale::Timebase;
use gale_graph::calendar::{self, Calendar};
use gale_graph::duration::in_words;

use crate::scale::Tick;
use crate::trace::Grid;

const SECOND: u128 = calendar::SECOND as u128;

/// Each unit, its length in nanoseconds, and the counts of it that make round intervals.
const UNITS: &[(&str, u128, &[u128])] = &[
    ("ns", 1, DECIMAL),
    ("µs", 1_000, DECIMAL),
    ("ms", 1_000_000, DECIMAL),
    ("s", SECOND, &[1, 2, 5, 10, 15, 30]),
    ("min", 60 * SECOND, &[1, 2, 5, 10, 15, 30]),
    ("h", 3600 * SECOND, &[1, 2, 3, 4, 6, 12]),
    ("d", DAY, DECIMAL),
];
const DAY: u128 = 86_400 * SECOND;
const DECIMAL: &[u128] = &[1, 2, 5, 10, 20, 50, 100, 200, 500];

/// The window in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    start: u128,
    /// The part of a nanosecond by which the window starts after `start`.
    fraction: f64,
    span: f64,
    step: f64,
}

pub(crate) struct TimeAxis {
    pub ticks: Vec<Tick>,
    /// What the ticks count from, when the window is too short beside its start for them to count from 0.
    pub caption: Option<String>,
}

impl TimeAxis {
    /// An axis of local dates and times, unless the window is too short for those.
    pub(crate) fn of_dates(calendar: &Calendar, window: &Range<u64>, most: usize) -> Option<TimeAxis> {
        let (marks, caption) = calendar.marks(window.clone(), most.clamp(3, 16))?;
        let at = |step: f64| (step - window.start as f64) / (window.end - window.start) as f64;
        let ticks = marks.into_iter().map(|(step, label)| Tick { at: at(step), label });
        Some(TimeAxis { ticks: ticks.collect(), caption: Some(caption) })
    }
}

impl Clock {
    pub(crate) fn new(grid: Grid, timebase: &Timebase) -> Clock {
        let (numerator, denominator) = timebase.step_nanoseconds();
        let (start, step) = (u128::from(grid.start) * u128::from(numerator), numerator as f64 / denominator as f64);
        Clock {
            start: start / u128::from(denominator),
            fraction: (start % u128::from(denominator)) as f64 / denominator as f64,
            span: grid.steps as f64 * step,
            step,
        }
    }

    /// An axis with about `most` intervals or fewer.
    pub(crate) fn axis(self, most: usize) -> TimeAxis {
        // Ticks between steps would mark times that have no value.
        let least = (self.span / most.clamp(3, 16) as f64).max(self.step.min(self.span / 3.0));
        let listed = UNITS.iter().flat_map(|&(_, length, counts)| counts.iter().map(move |count| count * length));
        let long = (3..24).flat_map(|power| [1, 2, 5].map(|count| count * 10_u128.pow(power) * DAY));
        let interval = listed.chain(long).find(|&interval| interval as f64 >= least).unwrap_or(DAY);
        let first = (self.start + u128::from(self.fraction > 0.0)).next_multiple_of(interval);
        let origin = if first / interval > 200 { first } else { 0 };
        let reach = (self.start as f64 - origin as f64).max(0.0) + self.span;
        // 1.5 s reads better than 1500 ms, but minutes, hours and days do not divide by ten.
        let suits = |length: u128| {
            interval.is_multiple_of(length) || (length <= SECOND && interval * 100 >= length && reach >= length as f64)
        };
        let &(unit, length, _) = UNITS.iter().rfind(|unit| suits(unit.1)).unwrap_or(&UNITS[0]);
        let sign = if origin > 0 { "+" } else { "" };
        let ticks = (0..=16).map(|count| first + count * interval).map(|time| {
            let count = (time - origin) as f64 / length as f64;
            let label = if count < 1e7 { format!("{sign}{count} {unit}") } else { format!("{sign}{count:e} {unit}") };
            Tick { at: ((time - self.start) as f64 - self.fraction) / self.span, label }
        });
        TimeAxis {
            ticks: ticks.take_while(|tick| tick.at <= 1.0 + 1e-9).collect(),
            caption: (origin > 0).then(|| format!("from {}", in_words(origin))),
        }
    }
}
