//! The date and time of each step, and the step of each date and time.
//!
//! Each is worked out from step 0 in whole numbers, so none drifts. An instant is nanoseconds since 1970.

mod fields;
mod listed;
mod looks;
mod marks;
mod rows;
mod start;
mod zone;

use std::sync::Arc;

use jiff::civil::{Date, DateTime};
use jiff::fmt::temporal::DateTimePrinter;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

pub use fields::Field;
pub use listed::Listed;
pub use looks::{is_time_heading, looks_like_time};
pub use rows::Times;
pub use start::Start;
pub use zone::Zone;

pub const SECOND: i64 = 1_000_000_000;
pub const DAY: i64 = 86_400 * SECOND;
/// A twelfth of the mean year.
pub const MONTH: i64 = 2_629_746 * SECOND;

/// How far one step is from the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    /// A numerator and a denominator.
    Nanoseconds(u64, u64),
    /// From one time on the wall to the same one, this many days later.
    Days(i64),
    Months(i64),
    /// From one row of a file to the next.
    Rows,
}

#[derive(Clone, Debug)]
pub struct Calendar {
    start: Start,
    origin: i128,
    stride: Stride,
    /// Where steps are rows, their times, and the row of step 0.
    rows: Option<(Arc<Listed>, i64)>,
}

impl Calendar {
    pub fn new(start: &Start, stride: Stride) -> Calendar {
        let stride = match stride {
            Stride::Days(days) if start.zone.0.to_fixed_offset().is_ok() => {
                Stride::Nanoseconds(days as u64 * DAY as u64, 1)
            }
            other => other,
        };
        Calendar { start: start.clone(), origin: start.instant.as_nanosecond(), stride, rows: None }
    }

    /// Step 0 is the first of the rows that is not before the start.
    pub fn of_rows(start: &Start, rows: &Arc<Listed>) -> Calendar {
        let first = rows.before(start.instant.as_nanosecond()) as i64;
        Calendar { rows: Some((rows.clone(), first)), ..Calendar::new(start, Stride::Rows) }
    }

    /// Where steps are rows, the instant of each, and the step of the first.
    pub fn rows(&self) -> Option<(&[i128], i64)> {
        self.rows.as_ref().map(|(rows, first)| (rows.instants(), -first))
    }

    pub fn start(&self) -> &Start {
        &self.start
    }

    pub fn stride(&self) -> Stride {
        self.stride
    }

    fn zone(&self) -> &TimeZone {
        &self.start.zone.0
    }

    /// The decimals of a second that show the time of every step: 0, 3, 6 or 9.
    pub fn decimals(&self) -> u8 {
        match self.stride {
            Stride::Nanoseconds(length, 1) => decimals_of(self.origin).max(decimals_of(length.into())),
            Stride::Nanoseconds(..) => 9,
            Stride::Days(_) | Stride::Months(_) => decimals_of(self.origin),
            Stride::Rows => self.rows.as_ref().map_or(0, |(rows, _)| rows.decimals),
        }
    }

    /// The instant nearest to a step, which may be beyond the years that can be written.
    #[inline]
    pub fn instant(&self, step: i64) -> Option<i128> {
        match self.stride {
            Stride::Nanoseconds(length, 1) => self.origin.checked_add(i128::from(step) * i128::from(length)),
            Stride::Nanoseconds(length, parts) => {
                let scaled = i128::from(step) * i128::from(length) + i128::from(parts / 2);
                Some(self.origin + floor_divide(scaled, parts.into()))
            }
            Stride::Rows => {
                let (instants, first) = self.rows()?;
                instants.get(usize::try_from(step.checked_sub(first)?).ok()?).copied()
            }
            _ if step == 0 => Some(self.origin),
            Stride::Days(days) => {
                let span = SignedDuration::from_secs(step.checked_mul(days)?.checked_mul(86_400)?);
                self.of_wall(self.start.wall.checked_add(span).ok()?)
            }
            Stride::Months(months) => self.months_later(step.checked_mul(months)?),
        }
    }

    /// The start's day and time in a later month, or that month's last day if it has no such day.
    pub fn months_later(&self, months: i64) -> Option<i128> {
        let wall = self.start.wall;
        let count = months.checked_add(month_number(wall))?;
        let first = Date::new(count.div_euclid(12).try_into().ok()?, count.rem_euclid(12) as i8 + 1, 1).ok()?;
        let day = self.start.day_of_month.unwrap_or(wall.day()).min(first.days_in_month());
        self.of_wall(first.with().day(day).build().ok()?.to_datetime(wall.time()))
    }

    /// As [`instant`](Self::instant), for a step that may have a fraction.
    #[inline]
    pub fn at(&self, step: f64) -> Option<i128> {
        if step as i64 as f64 == step { self.instant(step as i64) } else { self.between(step) }
    }

    fn between(&self, step: f64) -> Option<i128> {
        let whole = Some(step.floor()).filter(|whole| whole.abs() < (1u64 << 53) as f64)?;
        let (before, after) = (self.instant(whole as i64)?, self.instant(whole as i64 + 1)?);
        let length = (after - before) as f64;
        // Digits that the double does not have are dropped, or 13:00 could come out a few nanoseconds early.
        let noise = step.abs().max(1.0) * f64::EPSILON * length * 2.0;
        let grain = (0..7).map(|power| 10_i128.pow(power)).find(|&grain| grain as f64 >= noise).unwrap_or(1_000_000);
        Some(rounded(before + ((step - whole) * length).round() as i128, grain))
    }

    /// The step of an instant, with a fraction if it lies between two. It is NaN beyond the calendar.
    pub fn step_of(&self, instant: i128) -> f64 {
        let elapsed = instant - self.origin;
        let (length, parts) = match self.stride {
            Stride::Nanoseconds(length, parts) => (i128::from(length), i128::from(parts)),
            Stride::Days(days) => return self.search(instant, elapsed / i128::from(days) / i128::from(DAY)),
            Stride::Months(months) => return self.search(instant, elapsed / i128::from(months) / i128::from(MONTH)),
            Stride::Rows => {
                return self.rows.as_ref().map_or(f64::NAN, |(rows, first)| rows.row_of(instant) - *first as f64);
            }
        };
        let Some(scaled) = elapsed.checked_mul(parts) else { return elapsed as f64 * parts as f64 / length as f64 };
        let whole = floor_divide(scaled, length);
        // Where steps are not whole nanoseconds, their times have been rounded to those.
        match scaled - whole * length {
            rest if rest < parts => narrowed(whole),
            rest if length - rest < parts => narrowed(whole + 1),
            rest => narrowed(whole) + rest as f64 / length as f64,
        }
    }

    /// The last step that is not after an instant. Late in a long step, the fraction could round up to the next.
    pub fn step_holding(&self, instant: i128) -> f64 {
        let step = self.step_of(instant);
        let is_rounded_up = step.fract() == 0.0 && self.at(step).is_some_and(|own| own > instant);
        if is_rounded_up { step - 1.0 } else { step.floor() }
    }

    /// The step that is in the same month as an instant, if steps are months and one is.
    pub fn step_in_month_of(&self, instant: i128) -> Option<f64> {
        let Stride::Months(months) = self.stride else { return None };
        let wall = self.zone().to_datetime(Timestamp::from_nanosecond(instant).ok()?);
        let elapsed = month_number(wall) - month_number(self.start.wall);
        (elapsed % months == 0).then_some((elapsed / months) as f64)
    }

    fn search(&self, instant: i128, guess: i128) -> f64 {
        let from_above = (guess as i64 - 2..=guess as i64 + 2).rev();
        let mut earlier = from_above.filter_map(|step| Some((step, self.instant(step).filter(|&at| at <= instant)?)));
        let fraction = |step: i64, at: i128| Some((instant - at) as f64 / (self.instant(step + 1)? - at) as f64);
        let found = earlier
            .next()
            .and_then(|(step, at)| Some(step as f64 + if at == instant { 0.0 } else { fraction(step, at)? }));
        found.unwrap_or(f64::NAN)
    }

    fn of_wall(&self, wall: DateTime) -> Option<i128> {
        self.zone().to_timestamp(wall).ok().map(Timestamp::as_nanosecond)
    }

    /// The step of a date and time, which is local if it is bare.
    pub fn step_of_time(&self, time: &Start) -> f64 {
        let instant = if time.is_bare() { self.of_wall(time.wall) } else { Some(time.instant.as_nanosecond()) };
        instant.map_or(f64::NAN, |instant| self.step_of(instant))
    }

    /// The step at which a day begins. The day is a number such as 20241225, as in [`Field::Date`].
    pub fn step_of_date(&self, date: f64) -> f64 {
        let digits = Some(date as i64).filter(|&digits| digits as f64 == date && (0..100_000_000).contains(&digits));
        let day = digits.and_then(|at| Date::new((at / 10_000) as i16, (at / 100 % 100) as i8, (at % 100) as i8).ok());
        day.and_then(|day| self.of_wall(day.into())).map_or(f64::NAN, |instant| self.step_of(instant))
    }

    /// Prints an instant as RFC 3339 in local time, and says whether it could.
    pub fn print(&self, instant: i128, decimals: u8, bytes: &mut Vec<u8>) -> bool {
        let Ok(instant) = Timestamp::from_nanosecond(instant) else { return false };
        let printer = DateTimePrinter::new().precision(Some(decimals));
        if self.start.zone == Zone::UTC {
            return printer.print_timestamp(&instant, bytes).is_ok();
        }
        // Before standard time, offsets had seconds, which RFC 3339 cannot write.
        let offset = Offset::from_seconds(self.zone().to_offset(instant).seconds() / 60 * 60).unwrap_or(Offset::UTC);
        printer.print_timestamp_with_offset(&instant, offset, bytes).is_ok()
    }

    /// As [`at`](Self::at), rounded to some decimals of a second, if it is in the years from 0 to 9999.
    pub fn rounded_at(&self, step: f64, decimals: u8) -> Option<i128> {
        const YEAR_0: i128 = -719_528 * DAY as i128;
        let instant = rounded(self.at(step)?, 10_i128.pow(9 - u32::from(decimals)));
        (YEAR_0..=Timestamp::MAX.as_nanosecond()).contains(&instant).then_some(instant)
    }
}

/// The decimals of a second, of 0, 3, 6 and 9, that some nanoseconds need.
pub fn decimals_of(nanoseconds: i128) -> u8 {
    [0, 3, 6].into_iter().find(|&decimals| nanoseconds % 10_i128.pow(9 - u32::from(decimals)) == 0).unwrap_or(9)
}

fn month_number(wall: DateTime) -> i64 {
    i64::from(wall.year()) * 12 + i64::from(wall.month()) - 1
}

fn rounded(nanoseconds: i128, grain: i128) -> i128 {
    floor_divide(nanoseconds + grain / 2, grain) * grain
}

/// The divisor is above 0. Here and in [`narrowed`], 64 bits are many times quicker than 128, and nearly always enough.
#[inline]
fn floor_divide(number: i128, divisor: i128) -> i128 {
    match (i64::try_from(number), i64::try_from(divisor)) {
        (Ok(number), Ok(divisor)) => number.div_euclid(divisor).into(),
        _ => number.div_euclid(divisor),
    }
}

#[inline]
fn narrowed(number: i128) -> f64 {
    i64::try_from(number).map_or_else(|_| number as f64, |number| number as f64)
}
