//! The length of a step, and the exact conversion of durations into steps.

use std::ops::Range;
use std::sync::Arc;

use gale_graph::STEP_LIMIT;
use gale_graph::calendar::{self, Calendar, Listed, Start, Stride};
use gale_syntax::{Problem, shorten};
use num_traits::{ToPrimitive, Zero};

use crate::fraction::{Fraction, decimal, narrowed, rounded, whole};

/// Each unit of time, in nanoseconds.
const DURATIONS: &[(&str, u64)] = &[
    ("ns", 1),
    ("us", 1_000),
    ("µs", 1_000),
    ("μs", 1_000),
    ("ms", 1_000_000),
    ("s", SECOND),
    ("min", 60 * SECOND),
    ("h", 3600 * SECOND),
    ("d", 86_400 * SECOND),
];

/// Units that a count of steps also takes: `w` for weeks, `m` for minutes, and the prefixes `m` and `k`.
const SHORT_DURATIONS: &[(&str, u64)] = &[
    ("w", 604_800 * SECOND),
    ("m", 60 * SECOND),
    ("mm", 60 * SECOND / 1000),
    ("mh", 3600 * SECOND / 1000),
    ("ks", 1000 * SECOND),
    ("km", 60_000 * SECOND),
    ("kh", 3_600_000 * SECOND),
];

/// Each unit of frequency, in millihertz.
const FREQUENCIES: &[(&str, u64)] =
    &[("mHz", 1), ("Hz", 1000), ("kHz", 1_000_000), ("MHz", 1_000_000_000), ("GHz", 1_000_000_000_000)];

const SECOND: u64 = gale_graph::calendar::SECOND as u64;
const USUAL_STEP: u64 = SECOND / 1000;

/// How long a step lasts: 1 ms by default.
#[derive(Clone, Debug, Eq)]
pub struct Timebase {
    /// For months and rows, their mean.
    nanoseconds: Fraction,
    /// It was given in days, weeks, months or years, which follow the calendar, or in rows.
    by_calendar: Option<Stride>,
    /// The times of the rows, once a file has given them.
    rows: Option<Arc<Listed>>,
}

impl PartialEq for Timebase {
    fn eq(&self, other: &Timebase) -> bool {
        (&self.nanoseconds, self.uneven(), &self.rows) == (&other.nanoseconds, other.uneven(), &other.rows)
    }
}

impl Default for Timebase {
    fn default() -> Timebase {
        Timebase::of(Stride::Nanoseconds(USUAL_STEP, 1))
    }
}

impl Timebase {
    pub(crate) fn of(stride: Stride) -> Timebase {
        let (nanoseconds, by_calendar) = match stride {
            Stride::Nanoseconds(length, parts) => (whole(length) / whole(parts), None),
            Stride::Days(days) => (whole(days as u64) * whole(calendar::DAY as u64), Some(stride)),
            Stride::Months(months) => (whole(months as u64) * whole(calendar::MONTH as u64), Some(stride)),
            Stride::Rows => (whole(USUAL_STEP), Some(stride)),
        };
        Timebase { nanoseconds, by_calendar, rows: None }
    }

    pub(crate) fn of_rows(rows: Option<Listed>) -> Timebase {
        let bare = Timebase::of(Stride::Rows);
        let nanoseconds = rows.as_ref().and_then(Listed::mean_gap).map_or(bare.nanoseconds.clone(), whole);
        Timebase { nanoseconds, rows: rows.map(Arc::new), ..bare }
    }

    /// The date and time of each step.
    pub fn calendar(&self, start: &Start) -> Calendar {
        self.rows.as_ref().map_or_else(|| Calendar::new(start, self.stride()), |rows| Calendar::of_rows(start, rows))
    }

    /// What its steps are, if they differ in length so that no duration is a number of them.
    pub fn uneven(&self) -> Option<&'static str> {
        match self.by_calendar? {
            Stride::Months(_) => Some("months"),
            Stride::Rows => Some("rows"),
            Stride::Nanoseconds(..) | Stride::Days(_) => None,
        }
    }

    /// Steps of a length such as `1min`, `20us` or `3mo`, or `row`.
    pub fn from_step(text: &str) -> Result<Timebase, Problem> {
        if text.trim() == "row" {
            return Ok(Timebase::of_rows(None));
        }
        let by_calendar = months(text).map(Stride::Months).or_else(|| {
            let (number, unit) = quantity(text.trim())?;
            let days = number * whole([("d", 1), ("w", 7)].into_iter().find(|known| known.0 == unit)?.1);
            days.to_i64().filter(|_| days.is_integer()).map(Stride::Days)
        });
        let nanoseconds = match by_calendar {
            Some(stride) => Some(Timebase::of(stride).nanoseconds),
            None => quantity(text.trim()).and_then(|(number, unit)| Some(number * duration(unit)?)),
        };
        let help =
            "write a duration with its unit, such as 1ms or 15min, whole months or years, such as 3mo or 1y, or `row`";
        Ok(Timebase { by_calendar, ..Timebase::new(nanoseconds, text, "length for a step", help)? })
    }

    /// How far one step is from the next.
    pub fn stride(&self) -> Stride {
        self.by_calendar.unwrap_or_else(|| {
            let (length, parts) = self.step_nanoseconds();
            Stride::Nanoseconds(length, parts)
        })
    }

    /// The months in a step, if it is made of those.
    pub fn months(&self) -> Option<i64> {
        if let Some(Stride::Months(months)) = self.by_calendar { Some(months) } else { None }
    }

    /// Steps at a rate such as `48kHz`. A bare number is in hertz.
    pub fn from_rate(text: &str) -> Result<Timebase, Problem> {
        let rate = quantity(text.trim())
            .and_then(|(number, unit)| Some(number * frequency(if unit.is_empty() { "Hz" } else { unit })?));
        let nanoseconds = rate.filter(|rate| !rate.is_zero()).map(|rate| rate.recip());
        Timebase::new(nanoseconds, text, "rate", "write a frequency above 0, such as 100Hz, 48kHz or 30000/1001Hz")
    }

    fn new(nanoseconds: Option<Fraction>, text: &str, what: &str, help: &str) -> Result<Timebase, Problem> {
        let timebase = nanoseconds.map(|nanoseconds| Timebase { nanoseconds, by_calendar: None, rows: None });
        let refusal = || Problem::error(format!("`{}` is not a usable {what}", shorten(text))).help(help);
        timebase.filter(|timebase| timebase.step_nanoseconds().0 > 0).ok_or_else(refusal)
    }

    /// The length of a step in nanoseconds, as a numerator and a denominator in lowest terms. If those need more than
    /// 64 bits, it is within 2^-63 of that.
    pub fn step_nanoseconds(&self) -> (u64, u64) {
        narrowed(&self.nanoseconds).unwrap_or((0, 1))
    }

    pub(crate) fn seconds(&self) -> Fraction {
        &self.nanoseconds / whole(SECOND)
    }

    /// A literal such as `2s` in steps, or one such as `440Hz` in cycles per step, and its power of time.
    pub(crate) fn convert(&self, digits: &str, unit: &str) -> Option<(Fraction, i8)> {
        Some(match frequency(unit) {
            Some(cycles) => (decimal(digits)? * cycles * &self.nanoseconds, -1),
            None => (decimal(digits)? * duration(unit)? / &self.nanoseconds, 1),
        })
    }

    /// Reads a count (`5000`, `1e9`, `1_000_000`), a duration (`1.5s`, `5min`, `14d`) or `inf` as a number of steps.
    pub fn steps(&self, text: &str) -> Result<u64, Problem> {
        self.count(text, Fraction::clone)
    }

    /// As [`steps`](Self::steps), but with a part of a step at the end counted as one.
    pub(crate) fn steps_covering(&self, text: &str) -> Result<u64, Problem> {
        self.count(text, Fraction::ceil)
    }

    fn count(&self, text: &str, round: fn(&Fraction) -> Fraction) -> Result<u64, Problem> {
        let text = text.trim();
        let refuse = |what: &str, help: String| Problem::error(format!("`{}` {what}", shorten(text))).help(help);
        if matches!(text, "inf" | "Infinity" | "∞") {
            return Ok(STEP_LIMIT);
        }
        let steps = match (quantity(text), self.months(), months(text)) {
            (Some((number, "")), ..) => Some(number),
            (found, _, months)
                if self.stride() == Stride::Rows
                    && (months.is_some() || found.as_ref().is_some_and(|own| duration(own.1).is_some())) =>
            {
                let help = "write a count of rows, or a date";
                return Err(refuse("is no number of steps, as rows differ in length", help.to_owned()));
            }
            (_, Some(own), Some(months)) => Some(whole(months as u64) / whole(own as u64)),
            (_, None, Some(_)) => {
                let help = "months differ in length, so give a `--start`, or write days, as in 30d";
                return Err(refuse("is no fixed number of steps", help.to_owned()));
            }
            (Some((_, unit)), Some(_), _) if duration(unit).is_some() => {
                let help = "write a count of steps, a number of months or years such as 18mo or 2y, or a date";
                return Err(refuse("is no number of steps, as months differ in length", help.to_owned()));
            }
            (found, ..) => found.and_then(|(number, unit)| Some(number * duration(unit)? / &self.nanoseconds)),
        };
        let Some(steps) = steps.as_ref().map(round) else {
            let help = "write a number of steps, such as 5000 or 1e9, or a duration, such as 1.5s, 5min, 20h or 14d";
            return Err(refuse("is not a count or a duration", help.to_owned()));
        };
        if !steps.is_integer() {
            let help = format!(
                "it comes to {} steps; write {} or {}",
                rounded(&steps),
                rounded(&steps.floor()),
                rounded(&steps.ceil())
            );
            return Err(refuse("is not a whole number of steps", help));
        }
        let steps = steps.to_u64().filter(|&steps| steps <= STEP_LIMIT);
        steps.ok_or_else(|| refuse("is too far", "a series ends at step 2^53; write `inf` for all of it".to_owned()))
    }

    /// Reads two [`steps`](Self::steps) with `-`, `–` or `..` between them.
    pub fn window(&self, text: &str) -> Result<Range<u64>, Problem> {
        let (from, to) = ends(text)?;
        Ok(self.steps(from)?..self.steps(to)?)
    }
}

/// The two sides of a range.
pub(crate) fn ends(text: &str) -> Result<(&str, &str), Problem> {
    // A minus sign after an `e` belongs to an exponent.
    let dash = text.match_indices(['-', '–', '—', '−']).find(|&(at, _)| !text[..at].ends_with(['e', 'E']));
    let Some((at, separator)) = text.match_indices("..").next().or(dash) else {
        let problem = Problem::error(format!("`{}` is not a range", shorten(text)));
        return Err(problem.help("write a start and an end, such as 5s-20h or 0..1000"));
    };
    Ok((&text[..at], &text[at + separator.len()..]))
}

/// The whole months in `3mo` or `1y`.
pub(crate) fn months(text: &str) -> Option<i64> {
    let (number, unit) = quantity(text.trim())?;
    let months = number * whole([("mo", 1), ("y", 12)].into_iter().find(|known| known.0 == unit)?.1);
    months.to_i64().filter(|_| months.is_integer())
}

fn duration(unit: &str) -> Option<Fraction> {
    DURATIONS.iter().chain(SHORT_DURATIONS).find(|(name, _)| *name == unit).map(|&(_, nanoseconds)| whole(nanoseconds))
}

/// A unit of frequency, in cycles per nanosecond.
fn frequency(unit: &str) -> Option<Fraction> {
    FREQUENCIES.iter().find(|(name, _)| *name == unit).map(|&(_, millihertz)| whole(millihertz) / whole(1000 * SECOND))
}

/// Splits `1.5 s` or `1/30s` into its exact number and its unit.
fn quantity(text: &str) -> Option<(Fraction, &str)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let digits: String = number.chars().filter(|&character| character != '_' && !character.is_whitespace()).collect();
    let (above, below) = digits.split_once('/').unwrap_or((&digits, "1"));
    Some((decimal(above)? / decimal(below).filter(|below| !below.is_zero())?, &text[number.len()..]))
}
