//! The times that a format can write: that of each step, and those of timestamp channels.

use gale::STEP_LIMIT;
use gale_graph::calendar::Calendar;

use crate::{Error, Output, OutputFormat, Start};

pub(crate) struct Clock {
    pub calendar: Calendar,
    /// The decimals of a second that show the time of every step. Readers guess one pattern for a whole column.
    pub decimals: u8,
    /// The first step whose time is too late to write.
    pub end: u64,
    /// Times with this many decimals, or more, must fit 64 bits of nanoseconds.
    narrow_from: u8,
}

impl Clock {
    pub(crate) fn new(start: &Start, output: &Output) -> Result<Clock, Error> {
        let calendar = output.timebase.calendar(start);
        let narrow_from = match output.format {
            OutputFormat::Arrow | OutputFormat::Parquet => 9,
            OutputFormat::Influx => 0,
            _ => u8::MAX,
        };
        let window = &output.window;
        let mut clock = Clock { decimals: calendar.decimals(), calendar, end: window.start, narrow_from };
        let has_time = |clock: &Clock, step: u64| clock.instant(step as f64, clock.decimals).is_some();
        let mut too_late = if has_time(&clock, window.start) { STEP_LIMIT } else { window.start };
        while clock.end < too_late {
            let middle = clock.end.midpoint(too_late);
            if has_time(&clock, middle) { clock.end = middle + 1 } else { too_late = middle }
        }
        // An endless run goes on for as long as it can.
        if output.steps().map_or(clock.end == window.start, |steps| steps > 0 && window.end > clock.end) {
            return Err(clock.out_of_range(&format!("the time of step {}", clock.end), clock.decimals));
        }
        Ok(clock)
    }

    /// The nanoseconds since 1970 at a step, if they can be written.
    pub(crate) fn instant(&self, step: f64, decimals: u8) -> Option<i128> {
        // The least 64-bit integer means "not a time" to NumPy and pandas, and InfluxDB keeps the next and the greatest.
        let fits = |instant: &i128| decimals < self.narrow_from || instant.abs() < i64::MAX.into();
        self.calendar.rounded_at(step, decimals).filter(fits)
    }

    /// Those of a step before `end`.
    #[inline]
    pub(crate) fn nanoseconds(&self, step: u64) -> i128 {
        self.calendar.instant(step as i64).expect("rows stop at the clock's end")
    }

    pub(crate) fn print(&self, step: u64, bytes: &mut Vec<u8>) {
        self.calendar.print(self.nanoseconds(step), self.decimals, bytes);
    }

    pub(crate) fn out_of_range(&self, what: &str, decimals: u8) -> Error {
        if self.calendar.rows().is_some() && decimals < self.narrow_from {
            return Error::unsuited(format!("{what} is not known, as the file has no such row"), "end at its last row");
        }
        let range = if decimals >= self.narrow_from {
            "timestamps in nanoseconds run from 1677-09-21 to 2262-04-11"
        } else {
            "timestamps end on 9999-12-30"
        };
        Error::unsuited(format!("{what} is out of range: {range}"), "change `--start`, or end sooner")
    }
}
