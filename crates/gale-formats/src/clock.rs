//! The date and time of each step. Each is worked out from step 0 in whole numbers, so none drifts.

use gale::STEP_LIMIT;
use jiff::Timestamp;
use jiff::fmt::temporal::DateTimePrinter;
use jiff::tz::Offset;

use crate::{Error, Format, Settings, Start};

pub(crate) struct Clock {
    /// Nanoseconds since 1970.
    start: i128,
    offset: Offset,
    /// A step in nanoseconds, as a fraction.
    step: (u64, u64),
    /// The decimals of a second that show every time, 0, 3, 6 or 9. Readers guess one pattern for a whole column.
    pub decimals: u8,
    /// The first step whose time is too late to write.
    pub end: u64,
    /// Times must fit 64 bits of nanoseconds.
    is_narrow: bool,
}

impl Clock {
    pub(crate) fn new(start: &Start, settings: &Settings) -> Result<Clock, Error> {
        let (offset, start, step) = (start.offset, start.instant.as_nanosecond(), settings.timebase.step_nanoseconds());
        let is_exact = |&decimals: &u8| {
            let unit = 10_u64.pow(u32::from(9 - decimals));
            step.1 == 1 && step.0.is_multiple_of(unit) && start % i128::from(unit) == 0
        };
        let decimals = [0, 3, 6].into_iter().find(is_exact).unwrap_or(9);
        let is_narrow = decimals == 9 && matches!(settings.format, Format::Arrow | Format::Parquet);
        let mut clock = Clock { start, offset, step, decimals, end: 0, is_narrow };

        let latest = if is_narrow { i64::MAX.into() } else { Timestamp::MAX.as_nanosecond() };
        let mut too_late = STEP_LIMIT;
        while clock.end < too_late {
            let middle = clock.end.midpoint(too_late);
            if clock.nanoseconds(middle) <= latest { clock.end = middle + 1 } else { too_late = middle }
        }
        let window = &settings.window;
        // The least 64-bit integer means "not a time" to NumPy and pandas.
        if is_narrow && clock.nanoseconds(window.start) <= i64::MIN.into() {
            return Err(clock.out_of_range(window.start));
        }
        // An endless run goes on for as long as it can.
        if settings.steps().is_some_and(|steps| steps > 0) && window.end > clock.end {
            return Err(clock.out_of_range(clock.end.max(window.start)));
        }
        Ok(clock)
    }

    /// The nearest nanosecond since 1970.
    pub(crate) fn nanoseconds(&self, step: u64) -> i128 {
        let (scaled, denominator) = (i128::from(step) * i128::from(self.step.0), i128::from(self.step.1));
        self.start + if denominator == 1 { scaled } else { (scaled + denominator / 2) / denominator }
    }

    /// Prints the time of a step before `end` as RFC 3339, at the offset that the start was given in.
    pub(crate) fn print(&self, step: u64, bytes: &mut Vec<u8>) {
        let instant = Timestamp::from_nanosecond(self.nanoseconds(step)).expect("rows stop at the clock's end");
        let printer = DateTimePrinter::new().precision(Some(self.decimals));
        let printed = if self.offset == Offset::UTC {
            printer.print_timestamp(&instant, bytes)
        } else {
            printer.print_timestamp_with_offset(&instant, self.offset, bytes)
        };
        printed.expect("a vector takes any text");
    }

    pub(crate) fn out_of_range(&self, step: u64) -> Error {
        let range = if self.is_narrow {
            "timestamps in nanoseconds run from 1677-09-21 to 2262-04-11"
        } else {
            "timestamps end on 9999-12-30"
        };
        Error::unsuited(format!("the time of step {step} is out of range: {range}"), "change `--start`, or end sooner")
    }
}
