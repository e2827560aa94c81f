//! Round dates and times, for the ticks of an axis.

use std::ops::Range;

use jiff::civil::DateTime;
use jiff::{Span, Timestamp};

use super::{Calendar, SECOND, month_number};

const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;
const MONTH: i64 = super::MONTH / SECOND;

/// Each unit in seconds, and the counts of it that make round intervals.
const INTERVALS: [(i64, &[i64]); 5] = [
    (1, &[1, 2, 5, 10, 15, 30]),
    (60, &[1, 2, 5, 10, 15, 30]),
    (HOUR, &[1, 2, 3, 6, 12]),
    (DAY, &[1, 2, 7, 14]),
    (MONTH, &[1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12_000, 24_000, 60_000]),
];

impl Calendar {
    /// The steps and the labels of about `most` marks or fewer, and a caption. Under a few seconds there are none.
    pub fn marks(&self, steps: Range<u64>, most: usize) -> Option<(Vec<(f64, String)>, String)> {
        let instant = |step: u64| Timestamp::from_nanosecond(self.instant(step as i64)?).ok();
        let (start, end) = (instant(steps.start)?, instant(steps.end).or_else(|| instant(steps.end.checked_sub(1)?))?);
        let seconds = Some(end.duration_since(start).as_secs_f64()).filter(|&seconds| seconds >= 4.0)?;
        // Marks between steps would be times that have no value. A day or a month can be a little longer than its mean.
        let least = (seconds / most as f64).max(0.9 * seconds / (steps.end - steps.start).max(3) as f64);
        let mut intervals = INTERVALS.iter().flat_map(|&(unit, counts)| counts.iter().map(move |&count| (unit, count)));
        let (unit, count) = intervals.find(|(unit, count)| (unit * count) as f64 >= least)?;

        let first = self.zone().to_datetime(start);
        let midnight = first.start_of_day();
        let (origin, stride) = match unit {
            MONTH => {
                let months = Span::new().months(month_number(first) % count);
                (midnight.first_of_month().checked_sub(months).ok()?, Span::new().months(count))
            }
            DAY => {
                let days = if count < 7 { 0 } else { first.weekday().to_monday_zero_offset() };
                (midnight.checked_sub(Span::new().days(days)).ok()?, Span::new().days(count))
            }
            _ => {
                let (passed, length) = (first.duration_since(midnight).as_secs(), unit * count);
                (midnight.checked_add(Span::new().seconds(passed - passed % length)).ok()?, Span::new().seconds(length))
            }
        };
        let label = |wall: DateTime| match unit {
            MONTH if wall.month() == 1 => "%Y",
            MONTH => "%b",
            _ if wall == wall.start_of_day() => "%-d %b",
            1 => "%H:%M:%S",
            _ => "%H:%M",
        };
        // A time that the clocks skip gets no mark.
        let marks = origin.series(stride).take(most + 4).filter_map(|wall| {
            let at = self.zone().to_timestamp(wall).ok().filter(|&at| self.zone().to_datetime(at) == wall)?;
            (start..=end)
                .contains(&at)
                .then(|| (self.step_of(at.as_nanosecond()), wall.strftime(label(wall)).to_string()))
        });
        let zone = self.start.zone.name().map_or_else(|| self.zone().to_offset(start).to_string(), str::to_owned);
        Some((marks.collect(), format!("from {} {zone}", first.strftime("%Y-%m-%d %H:%M"))))
    }
}
