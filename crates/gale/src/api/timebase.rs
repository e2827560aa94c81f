//! The length of a step, and the exact conversion of durations into steps.

use std::ops::Range;

use gale_syntax::{Problem, shorten};
use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive};

use super::Error;
use crate::STEP_LIMIT;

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

const SECOND: u64 = 1_000_000_000;

/// How long a step lasts: 1 ms by default.
///
/// ```
/// let timebase = gale::Timebase::default();
/// assert_eq!(timebase.steps("20h")?, 72_000_000);
/// assert_eq!(timebase.window("1.5s-1e4")?, 1500..10_000);
/// # Ok::<(), gale::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timebase {
    nanoseconds: BigRational,
}

impl Default for Timebase {
    fn default() -> Timebase {
        Timebase { nanoseconds: whole(1_000_000) }
    }
}

impl Timebase {
    /// Reads a count (`5000`, `1e9`, `1_000_000`), a duration (`1.5s`, `5min`, `14d`) or `inf` as a number of steps.
    pub fn steps(&self, text: &str) -> Result<u64, Error> {
        let text = text.trim();
        let refuse =
            |what: &str, help: String| Error::misuse(Problem::error(format!("`{}` {what}", shorten(text))).help(help));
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
    pub fn window(&self, text: &str) -> Result<Range<u64>, Error> {
        // A minus sign after an `e` belongs to an exponent.
        let dash = text.match_indices(['-', '–', '—', '−']).find(|&(at, _)| !text[..at].ends_with(['e', 'E']));
        let Some((at, separator)) = text.match_indices("..").next().or(dash) else {
            let problem = Problem::error(format!("`{}` is not a range", shorten(text)));
            return Err(Error::misuse(problem.help("write a start and an end, such as 5s-20h or 0..1000")));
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

/// Splits `1.5 s` into its exact number and its unit.
fn quantity(text: &str) -> Option<(BigRational, &str)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let digits: String = number.chars().filter(|&character| character != '_' && !character.is_whitespace()).collect();
    Some((decimal(&digits)?, &text[number.len()..]))
}

/// The exact value of digits with an optional point and exponent. Absurd lengths, which would be slow, are refused.
fn decimal(text: &str) -> Option<BigRational> {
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
