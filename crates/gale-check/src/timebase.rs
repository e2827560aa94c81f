//! The length of a step, and the exact conversion of durations into steps.

use std::ops::Range;

use gale_graph::STEP_LIMIT;
use gale_syntax::{Problem, shorten};
use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive, Zero};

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

/// Units that a count of steps also takes: `m` for minutes, and the prefixes `m` and `k`.
const SHORT_DURATIONS: &[(&str, u64)] = &[
    ("m", 60 * SECOND),
    ("mm", 60 * SECOND / 1000),
    ("mh", 3600 * SECOND / 1000),
    ("ks", 1000 * SECOND),
    ("km", 60_000 * SECOND),
    ("kh", 3_600_000 * SECOND),
];

/// Each unit of frequency, in millihertz.
const FREQUENCIES: &[(&str, u64)] = &[("mHz", 1), ("Hz", 1000), ("kHz", 1_000_000), ("MHz", 1_000_000_000)];

const SECOND: u64 = 1_000_000_000;

/// How long a step lasts: 1 ms by default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timebase {
    nanoseconds: BigRational,
}

impl Default for Timebase {
    fn default() -> Timebase {
        Timebase { nanoseconds: whole(1_000_000) }
    }
}

/// A duration in steps, or a frequency in cycles per step.
pub(crate) struct Steps {
    /// The double nearest to the exact value.
    pub value: f64,
    pub is_whole: bool,
    /// The exact value is above 2^53.
    pub is_huge: bool,
    pub is_frequency: bool,
}

impl Timebase {
    /// Steps of a length such as `1min` or `20us`.
    pub fn from_step(text: &str) -> Result<Timebase, Problem> {
        let nanoseconds = quantity(text.trim()).and_then(|(number, unit)| Some(number * duration(unit)?));
        Timebase::new(
            nanoseconds,
            text,
            "length for a step",
            "write a duration with its unit, such as 1ms, 20us or 15min",
        )
    }

    /// Steps at a rate such as `48kHz`. A bare number is in hertz.
    pub fn from_rate(text: &str) -> Result<Timebase, Problem> {
        let rate = quantity(text.trim())
            .and_then(|(number, unit)| Some(number * frequency(if unit.is_empty() { "Hz" } else { unit })?));
        let nanoseconds = rate.filter(|rate| !rate.is_zero()).map(|rate| rate.recip());
        Timebase::new(nanoseconds, text, "rate", "write a frequency above 0, such as 100Hz or 48kHz")
    }

    fn new(nanoseconds: Option<BigRational>, text: &str, what: &str, help: &str) -> Result<Timebase, Problem> {
        let timebase = nanoseconds.map(|nanoseconds| Timebase { nanoseconds });
        let refusal = || Problem::error(format!("`{}` is not a usable {what}", shorten(text))).help(help);
        timebase.filter(|timebase| timebase.step_nanoseconds().0 > 0).ok_or_else(refusal)
    }

    /// The exact length of a step in nanoseconds, as a numerator and a denominator in lowest terms.
    pub fn step_nanoseconds(&self) -> (u64, u64) {
        self.nanoseconds.numer().to_u64().zip(self.nanoseconds.denom().to_u64()).unwrap_or((0, 1))
    }

    pub(crate) fn seconds(&self) -> BigRational {
        &self.nanoseconds / whole(SECOND)
    }

    /// The value of a literal such as `2s` or `440Hz`.
    pub(crate) fn convert(&self, digits: &str, unit: &str) -> Option<Steps> {
        let factor = frequency(unit).map(|cycles| cycles * &self.nanoseconds);
        let is_frequency = factor.is_some();
        let exact = decimal(digits)? * factor.or_else(|| Some(duration(unit)? / &self.nanoseconds))?;
        Some(Steps {
            value: exact.to_f64()?,
            is_whole: exact.is_integer(),
            is_huge: exact > whole(STEP_LIMIT),
            is_frequency,
        })
    }

    /// Reads a count (`5000`, `1e9`, `1_000_000`), a duration (`1.5s`, `5min`, `14d`) or `inf` as a number of steps.
    pub fn steps(&self, text: &str) -> Result<u64, Problem> {
        let text = text.trim();
        let refuse = |what: &str, help: String| Problem::error(format!("`{}` {what}", shorten(text))).help(help);
        if matches!(text, "inf" | "Infinity" | "∞") {
            return Ok(STEP_LIMIT);
        }
        let steps = quantity(text).and_then(|(number, unit)| match unit {
            "" => Some(number),
            _ => Some(number * duration(unit)? / &self.nanoseconds),
        });
        let Some(steps) = steps else {
            let help = "write a number of steps, such as 5000 or 1e9, or a duration, such as 1.5s, 5min, 20h or 14d";
            return Err(refuse("is not a count or a duration", help.to_owned()));
        };
        if !steps.is_integer() {
            let help = format!("it comes to {} steps", steps.to_f64().unwrap_or(f64::NAN));
            return Err(refuse("is not a whole number of steps", help));
        }
        let steps = steps.to_u64().filter(|&steps| steps <= STEP_LIMIT);
        steps.ok_or_else(|| refuse("is too far", "a series ends at step 2^53; write `inf` for all of it".to_owned()))
    }

    /// Reads two [`steps`](Self::steps) with `-`, `–` or `..` between them.
    pub fn window(&self, text: &str) -> Result<Range<u64>, Problem> {
        // A minus sign after an `e` belongs to an exponent.
        let dash = text.match_indices(['-', '–', '—', '−']).find(|&(at, _)| !text[..at].ends_with(['e', 'E']));
        let Some((at, separator)) = text.match_indices("..").next().or(dash) else {
            let problem = Problem::error(format!("`{}` is not a range", shorten(text)));
            return Err(problem.help("write a start and an end, such as 5s-20h or 0..1000"));
        };
        Ok(self.steps(&text[..at])?..self.steps(&text[at + separator.len()..])?)
    }
}

fn whole(number: u64) -> BigRational {
    BigRational::from_integer(number.into())
}

fn duration(unit: &str) -> Option<BigRational> {
    DURATIONS.iter().chain(SHORT_DURATIONS).find(|(name, _)| *name == unit).map(|&(_, nanoseconds)| whole(nanoseconds))
}

/// A unit of frequency, in cycles per nanosecond.
fn frequency(unit: &str) -> Option<BigRational> {
    FREQUENCIES.iter().find(|(name, _)| *name == unit).map(|&(_, millihertz)| whole(millihertz) / whole(1000 * SECOND))
}

/// Splits `1.5 s` into its exact number and its unit.
fn quantity(text: &str) -> Option<(BigRational, &str)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let digits: String = number.chars().filter(|&character| character != '_' && !character.is_whitespace()).collect();
    Some((decimal(&digits)?, &text[number.len()..]))
}

/// The exact value of digits with an optional point and exponent. Absurd lengths, which would be slow, are refused.
pub(crate) fn decimal(text: &str) -> Option<BigRational> {
    const LIMIT: usize = 400;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole_part, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (digits, exponent) = ([whole_part, fraction].concat(), exponent.parse::<i32>().ok()?);
    if digits.len() > LIMIT
        || exponent.unsigned_abs() as usize > LIMIT
        || !digits.bytes().all(|digit| digit.is_ascii_digit())
    {
        return None;
    }
    Some(BigRational::from_integer(digits.parse().ok()?) * Pow::pow(whole(10), exponent - fraction.len() as i32))
}
