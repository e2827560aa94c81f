//! The year, the hour and the other parts of a step's local time.
//!
//! Neighbouring steps mostly share a day and an offset, so a block remembers for how long the last ones hold.

use std::ops::Range;

use gale_math::Cpu;
use jiff::Timestamp;
use jiff::tz::Offset;

use super::{Calendar, SECOND, Stride, floor_divide};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    /// Monday is 0.
    Weekday,
    /// From 1.
    Yearday,
    /// That of ISO 8601.
    Week,
    /// The year, the month and the day as one number, such as 20241225.
    Date,
}

/// This many steps are first tried as one.
const RUN: usize = 64;

impl Field {
    pub fn range(self) -> [f64; 2] {
        match self {
            Field::Year => [-9999.0, 9999.0],
            Field::Month => [1.0, 12.0],
            Field::Day => [1.0, 31.0],
            Field::Hour => [0.0, 23.0],
            Field::Minute | Field::Second => [0.0, 59.0],
            Field::Weekday => [0.0, 6.0],
            Field::Yearday => [1.0, 366.0],
            Field::Week => [1.0, 53.0],
            Field::Date => [-1e8, 1e8],
        }
    }

    /// Its value at some local seconds since 1970, and the local seconds that surely share it.
    #[inline(always)]
    fn of(self, local: i64) -> (f64, Range<i64>) {
        let within = |length: i64| local - local.rem_euclid(length)..local - local.rem_euclid(length) + length;
        let value = match self {
            Field::Second => return (local.rem_euclid(60) as f64, within(1)),
            Field::Minute => return ((local.rem_euclid(3600) / 60) as f64, within(60)),
            Field::Hour => return ((local.rem_euclid(86_400) / 3600) as f64, within(3600)),
            Field::Weekday => (local.div_euclid(86_400) + 3).rem_euclid(7) as f64,
            _ => self.of_day(within(86_400).start).map_or(f64::NAN, f64::from),
        };
        (value, within(86_400))
    }

    fn of_day(self, midnight: i64) -> Option<i32> {
        let date = Offset::UTC.to_datetime(Timestamp::from_second(midnight).ok()?).date();
        Some(match self {
            Field::Year => date.year().into(),
            Field::Month => date.month().into(),
            Field::Day => date.day().into(),
            Field::Yearday => date.day_of_year().into(),
            Field::Week => date.iso_week_date().week().into(),
            _ => i32::from(date.year()) * 10_000 + i32::from(date.month()) * 100 + i32::from(date.day()),
        })
    }
}

impl Calendar {
    #[inline]
    fn second(&self, step: f64) -> Option<i64> {
        floor_divide(self.at(step)?, SECOND.into()).try_into().ok()
    }

    /// It is NaN beyond the calendar.
    pub fn field(&self, field: Field, step: f64) -> f64 {
        let instant = self.second(step).and_then(|second| Timestamp::from_second(second).ok());
        instant.map_or(f64::NAN, |at| field.of(at.as_second() + i64::from(self.zone().to_offset(at).seconds())).0)
    }

    pub fn fields(&self, cpu: Cpu, field: Field, steps: &[f64], out: &mut [f64]) {
        let mut last = Last { calendar: self, field, steady: 0..0, offset: 0, seconds: 0..0, value: f64::NAN };
        for (steps, out) in steps.chunks(RUN).zip(out.chunks_mut(RUN)) {
            let (low, high) = (steps[0], steps[steps.len() - 1]);
            let value = last.at(low);
            let are_between = steps.iter().fold(true, |all, step| all & (low..=high).contains(step));
            let ends = self.second(low).zip(self.second(high)).filter(|_| are_between);
            // The margin allows for the rounding of a step with a fraction.
            let are_inside =
                |range: &Range<i64>| ends.is_some_and(|(low, high)| range.start < low && high < range.end - 1);
            if are_inside(&last.seconds) {
                out.fill(value);
            } else if !(ends.is_some_and(|(low, high)| last.steady.contains(&low) && last.steady.contains(&high))
                && self.fields_at_offset(cpu, field, last.offset, steps, out))
            {
                out.iter_mut().zip(steps).for_each(|(out, &step)| *out = last.at(step));
            }
        }
    }

    /// Works out a part of the week with no branch, if the steps are whole and so are their seconds, and says whether
    /// they were. All of them have this offset, and so lie within the calendar.
    fn fields_at_offset(&self, cpu: Cpu, field: Field, offset: i64, steps: &[f64], out: &mut [f64]) -> bool {
        let Stride::Nanoseconds(length, 1) = self.stride else { return false };
        // The seconds that it counts, how many of those make a cycle, and where 1970 began in that.
        let (unit, cycle, shift) = match field {
            _ if !length.is_multiple_of(SECOND as u64) => return false,
            Field::Second => (1.0, 60.0, 0),
            Field::Minute => (60.0, 60.0, 0),
            Field::Hour => (3600.0, 24.0, 0),
            Field::Weekday => (86_400.0, 7.0, 3 * 86_400),
            _ => return false,
        };
        let origin = (floor_divide(self.origin, SECOND.into()) as i64 + offset + shift) as f64;
        let (seconds, per_unit, per_cycle) = ((length / SECOND as u64) as f64, 1.0 / unit, 1.0 / cycle);
        // Seconds are below 2^40, so they are exact, and the half keeps each quotient clear of its rounding.
        cpu.run(
            #[inline(always)]
            move || {
                out.iter_mut().zip(steps).fold(true, |are_whole, (out, &step)| {
                    let count = ((origin + step * seconds + 0.5) * per_unit).floor();
                    *out = count - ((count + 0.5) * per_cycle).floor() * cycle;
                    are_whole & (step.floor() == step)
                })
            },
        )
    }
}

/// The last offset and the last value, each with the seconds for which it holds.
struct Last<'a> {
    calendar: &'a Calendar,
    field: Field,
    steady: Range<i64>,
    offset: i64,
    seconds: Range<i64>,
    value: f64,
}

impl Last<'_> {
    #[inline(always)]
    fn at(&mut self, step: f64) -> f64 {
        let Some(second) = self.calendar.second(step) else { return f64::NAN };
        if !self.seconds.contains(&second) {
            if !self.steady.contains(&second) && !self.find_offset(second) {
                return f64::NAN;
            }
            let (value, local) = self.field.of(second + self.offset);
            let (start, end) = (local.start - self.offset, local.end - self.offset);
            (self.value, self.seconds) = (value, start.max(self.steady.start)..end.min(self.steady.end));
        }
        self.value
    }

    #[cold]
    fn find_offset(&mut self, second: i64) -> bool {
        let Ok(instant) = Timestamp::from_second(second) else { return false };
        let zone = self.calendar.zone();
        let next = zone.following(instant).next().map_or(Timestamp::MAX, |change| change.timestamp());
        (self.steady, self.offset) =
            (second..next.as_second().max(second + 1), zone.to_offset(instant).seconds().into());
        true
    }
}

#[test]
fn a_block_has_the_fields_of_its_steps_in_any_year() {
    let starts =
        ["0001-01-01T00:00:01Z", "1969-12-01T23:59:59.5Z", "2024-03-01[Europe/Berlin]", "9990-06-01[Asia/Kolkata]"];
    for (start, seconds) in starts.into_iter().flat_map(|start| [1, 59, 3600, 86_401].map(|seconds| (start, seconds))) {
        let calendar = Calendar::new(&start.parse().unwrap(), Stride::Nanoseconds(seconds * SECOND as u64, 1));
        let steps: Vec<f64> = (-100..2000).map(|step| f64::from(step) + if step == 900 { 0.5 } else { 0.0 }).collect();
        for field in [Field::Second, Field::Minute, Field::Hour, Field::Weekday] {
            let expected: Vec<u64> = steps.iter().map(|&step| calendar.field(field, step).to_bits()).collect();
            for cpu in Cpu::available() {
                let mut out = vec![0.0; steps.len()];
                calendar.fields(cpu, field, &steps, &mut out);
                assert!(out.iter().map(|value| value.to_bits()).eq(expected.clone()), "{start} {seconds} {field:?}");
            }
        }
    }
}
