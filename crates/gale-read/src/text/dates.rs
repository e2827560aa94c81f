//! Dates and times: `2024-01-31T09:30:00+01:00`, `2024-01`, `31.01.2024 09:30`, `1/31/2024 9:30 AM`, `31 Jan 2024`.

use gale::Zone;
use gale_graph::calendar::{SECOND, Times};
use jiff::civil::Date;

use super::cells;
use crate::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// One cell.
pub(super) struct Stamp<'a> {
    /// The days since 1970 if the day comes first, and if the month does. At least one is a date.
    days: [Option<i64>; 2],
    has_short_year: bool,
    nanoseconds: i64,
    /// Its seconds ahead of UTC, and any zone in brackets.
    offset: Option<(i32, &'a [u8])>,
}

#[derive(Clone, Copy)]
enum Part {
    /// Its value and how many digits it has.
    Digits(i64, usize),
    Month(i64),
}

struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    #[inline(always)]
    fn take(&mut self, any: &[u8]) -> Option<u8> {
        let first = *self.0.first().filter(|first| any.iter().any(|byte| byte == *first))?;
        self.0 = &self.0[1..];
        Some(first)
    }

    fn word(&mut self, word: &str) -> bool {
        let rest = self.0.trim_ascii_start().split_at_checked(word.len());
        let rest = rest.filter(|(first, _)| first.eq_ignore_ascii_case(word.as_bytes()));
        rest.inspect(|(_, rest)| self.0 = rest).is_some()
    }

    /// Up to `most` digits, and how many there were.
    #[inline(always)]
    fn digits(&mut self, most: usize) -> Option<(i64, usize)> {
        let (mut value, mut count) = (0, 0);
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0
            && count < most
        {
            (value, count, self.0) = (value * 10 + i64::from(digit - b'0'), count + 1, rest);
        }
        (count > 0).then_some((value, count))
    }

    #[inline(always)]
    fn part(&mut self) -> Option<Part> {
        self.digits(4).map(|(value, count)| Part::Digits(value, count)).or_else(|| {
            let month = MONTHS.iter().position(|name| self.word(name) || self.word(&name[..3]))?;
            Some(Part::Month(month as i64 + 1))
        })
    }

    /// The nanoseconds since midnight.
    #[inline(always)]
    fn time(&mut self) -> Option<i64> {
        let (mut hour, _) = self.digits(2)?;
        let (minute, _) =
            self.take(b":").and_then(|_| self.digits(2)).filter(|&(minute, count)| minute < 60 && count == 2)?;
        let (second, _) = self.take(b":").map_or(Some((0, 0)), |_| self.digits(2))?;
        let (fraction, count) = self.take(b".,").map_or(Some((0, 0)), |_| self.digits(9))?;
        if self.0.len() > 1
            && let Some(half) = ["AM", "PM"].iter().position(|half| self.word(half))
        {
            hour = Some(hour).filter(|hour| (1..=12).contains(hour))? % 12 + 12 * half as i64;
        }
        let seconds = (hour * 60 + minute) * 60 + second;
        (second < 60 && seconds <= 86_400).then(|| seconds * SECOND + fraction * 10_i64.pow(9 - count as u32))
    }

    fn offset(&mut self) -> Option<(i32, &'a [u8])> {
        let mut seconds = 0;
        if !(self.take(b"Z").is_some() || self.word("Z") || self.word("UTC") || self.word("GMT")) {
            self.take(b" ");
            let (sign, (hours, _)) = (self.take(b"+-")?, self.digits(2).filter(|&(hours, _)| hours < 24)?);
            self.take(b":");
            let (minutes, _) = Some(self.digits(2).unwrap_or_default()).filter(|&(minutes, _)| minutes < 60)?;
            seconds = (hours * 60 + minutes) as i32 * if sign == b'-' { -60 } else { 60 };
        }
        match std::mem::take(&mut self.0) {
            [] => Some((seconds, &[])),
            [b'[', zone @ .., b']'] => Some((seconds, zone)),
            _ => None,
        }
    }
}

/// A cell that is only a time of day, as the nanoseconds since midnight.
pub(super) fn time_of_day(text: &str) -> Option<i64> {
    let mut scanner = Scanner(text.as_bytes());
    scanner.time().filter(|_| scanner.0.is_empty())
}

#[inline]
pub(super) fn parse(bytes: &[u8]) -> Option<Stamp<'_>> {
    use Part::{Digits, Month};
    const EPOCH: Date = Date::constant(1970, 1, 1);
    let mut scanner = Scanner(bytes);
    let (first, mark, second) = (scanner.part()?, scanner.take(b"-/. ")?, scanner.part()?);
    let third = scanner.take(&[mark, b',']).map(|_| (scanner.take(b" "), scanner.part()).1);
    let day = |year: i64, month: i64, day: i64| {
        let date = Date::new(year as i16, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(date.duration_since(EPOCH).as_hours() / 24)
    };
    let has_short_year = matches!((first, third), (Digits(_, ..=2) | Month(_), Some(Some(Digits(_, 2)))));
    // As in POSIX, 69 is the first of the 1900s.
    let full = |year: i64| if has_short_year { 1969 + (year + 31) % 100 } else { year };
    let days = match (first, second, third) {
        (Digits(..), Digits(..), _) if mark == b' ' => return None,
        (Digits(y, 4), Digits(m, ..=2) | Month(m), Some(Some(Digits(d, ..=2)))) => [day(y, m, d); 2],
        (Digits(y @ 1500..3000, _), Digits(m, 2) | Month(m), None)
        | (Digits(m, 2) | Month(m), Digits(y @ 1500..3000, _), None) => [day(y, m, 1); 2],
        (Digits(d, ..=2), Month(m), Some(Some(Digits(y, 2 | 4))))
        | (Month(m), Digits(d, ..=2), Some(Some(Digits(y, 2 | 4)))) => [day(full(y), m, d); 2],
        // With points the day always comes first, and `1.2.10` is a version.
        (Digits(d, ..=2), Digits(m, ..=2), Some(Some(Digits(y, 4))))
        | (Digits(d, 2), Digits(m, 2), Some(Some(Digits(y, 2))))
            if mark == b'.' =>
        {
            [day(full(y), m, d); 2]
        }
        (Digits(a, ..=2), Digits(b, ..=2), Some(Some(Digits(y, 2 | 4)))) if mark != b'.' => {
            [day(full(y), b, a), day(full(y), a, b)]
        }
        _ => return None,
    };
    (days != [None; 2]).then(|| with_time(Stamp { days, has_short_year, nanoseconds: 0, offset: None }, scanner))?
}

/// Adds what follows a date.
#[inline(always)]
fn with_time<'a>(mut stamp: Stamp<'a>, mut scanner: Scanner<'a>) -> Option<Stamp<'a>> {
    if !scanner.0.is_empty() {
        // After a bare comma, another is no decimal mark, as in `2024-03-01,09:00:00,7`.
        if scanner.take(b"Tt ,")? == b',' && scanner.0.contains(&b',') {
            return None;
        }
        scanner.0 = scanner.0.trim_ascii_start();
        stamp.nanoseconds = scanner.time()?;
        stamp.offset = if scanner.0.is_empty() { None } else { Some(scanner.offset()?) };
    }
    Some(stamp)
}

/// A column of times. Until a cell shows their order, the day is taken to come first.
pub(super) struct Dates {
    pub times: Times,
    order: Option<DateOrder>,
    is_order_given: bool,
    has_rows: bool,
    /// The last date that was written as in ISO 8601, and its day. Most rows share it with the one before.
    last: Option<([u8; 10], i64)>,
    /// The rows so far that the other order would change, and by how many days.
    doubtful: Vec<(usize, i64)>,
    /// The line and the text of the first of those.
    pub doubt: Option<(u64, String)>,
    /// The offset of the first row, unless it names its zone, and the first row that has another.
    offset: Option<i32>,
    pub shift: Option<(u64, String)>,
}

impl Dates {
    pub(super) fn new(order: Option<DateOrder>) -> Dates {
        let times = Times { ticks: Vec::new(), tick_nanoseconds: 1000, zone: None };
        Dates {
            times,
            order,
            is_order_given: order.is_some(),
            has_rows: false,
            last: None,
            doubtful: Vec::new(),
            doubt: None,
            offset: None,
            shift: None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        16 * self.doubtful.len()
    }

    /// On a mistake, it gives the cause and the cure.
    #[inline]
    pub(super) fn push(&mut self, bytes: &[u8], line: u64) -> Result<(), [&'static str; 2]> {
        let Some(stamp) = self.stamp(bytes).or_else(|| parse(bytes.trim_ascii())) else {
            self.times.ticks.push(Times::NONE);
            let is_missing = cells::is_missing(cells::decoded(bytes).trim());
            return is_missing
                .then_some(())
                .ok_or(["is not a date that exists", "write it as in 2024-01-31 or 2024-01-31 09:30"]);
        };
        if stamp.has_short_year && !self.is_order_given {
            return Err([
                "has a year of two digits",
                "say `--dates dmy` or `--dates mdy`, which takes years from 1969 to 2068",
            ]);
        }
        if !std::mem::replace(&mut self.has_rows, true) {
            let zone =
                |(seconds, name)| cells::decoded(name).parse().ok().or(Zone::ahead_by(seconds)).unwrap_or(Zone::UTC);
            self.times.zone = stamp.offset.map(zone);
            self.offset = stamp.offset.filter(|offset| offset.1.is_empty()).map(|offset| offset.0);
        }
        if self.offset.take_if(|first| stamp.offset.is_some_and(|own| own.0 != *first)).is_some() {
            self.shift = Some((line, cells::decoded(bytes).into_owned()));
        }
        if stamp.offset.is_some() != self.times.zone.is_some() {
            return Err([
                "is not like the times before it",
                "give an offset such as +01:00 to all of them, or to none",
            ]);
        }
        let day = match (stamp.days, self.order) {
            ([day, _], Some(DateOrder::DayFirst)) | ([_, day], Some(DateOrder::MonthFirst)) => day.ok_or([
                "has its day and month in another order than its column",
                "write all dates as in 2024-01-31",
            ])?,
            ([Some(day), Some(other)], None) => {
                if day != other {
                    self.doubtful.push((self.times.ticks.len(), other - day));
                    self.doubt.get_or_insert_with(|| (line, cells::decoded(bytes).into_owned()));
                }
                day
            }
            ([day_first, month_first], None) => {
                self.settle(if day_first.is_some() { DateOrder::DayFirst } else { DateOrder::MonthFirst });
                day_first.or(month_first).unwrap_or(0)
            }
        };
        let seconds = day * 86_400 - i64::from(stamp.offset.map_or(0, |offset| offset.0));
        let ticks = refine(&mut self.times, stamp.nanoseconds).and_then(|()| match self.times.tick_nanoseconds {
            1 => seconds.checked_mul(SECOND)?.checked_add(stamp.nanoseconds),
            _ => Some(seconds * 1_000_000 + stamp.nanoseconds / 1000),
        });
        self.times.ticks.push(
            ticks.ok_or(["is too fine for its column's years", "nanoseconds run from 1678 to 2261; leave them out"])?,
        );
        Ok(())
    }

    #[inline(always)]
    fn stamp<'a>(&mut self, bytes: &'a [u8]) -> Option<Stamp<'a>> {
        let Some((&date @ [_, _, _, _, b'-', _, _, b'-', _, b'0'..=b'9'], rest)) = bytes.split_first_chunk() else {
            return parse(bytes);
        };
        if self.last.is_none_or(|last| last.0 != date) {
            self.last =
                parse(&date).filter(|stamp| !stamp.has_short_year).and_then(|stamp| Some((date, stamp.days[0]?)));
        }
        let Some((_, day)) = self.last else { return parse(bytes) };
        with_time(Stamp { days: [Some(day); 2], has_short_year: false, nanoseconds: 0, offset: None }, Scanner(rest))
    }

    fn settle(&mut self, order: DateOrder) {
        for (row, days) in std::mem::take(&mut self.doubtful).into_iter().filter(|_| order == DateOrder::MonthFirst) {
            let ticks = &mut self.times.ticks[row];
            *ticks = ticks.saturating_add(days * 86_400 * (SECOND / self.times.tick_nanoseconds));
        }
        (self.order, self.doubt) = (Some(order), None);
    }
}

/// Makes the ticks fine enough for some nanoseconds, if they then still fit.
#[inline]
pub(super) fn refine(times: &mut Times, nanoseconds: i64) -> Option<()> {
    if times.tick_nanoseconds > 1 && nanoseconds % 1000 != 0 {
        for ticks in times.ticks.iter_mut().filter(|ticks| **ticks != Times::NONE) {
            *ticks = ticks.checked_mul(1000)?;
        }
        times.tick_nanoseconds = 1;
    }
    Some(())
}
