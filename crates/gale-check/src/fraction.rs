//! Exact fractions.
//!
//! π is one particular fraction, good to 31 digits. A multiple of π is then a fraction too, and π cancels exactly.

use std::sync::LazyLock;

use gale_graph::STEP_LIMIT;
use gale_graph::ticks::{self, Ticks};
use num_bigint::BigInt;
pub(crate) use num_rational::BigRational as Fraction;
use num_traits::{Signed, ToPrimitive, Zero};

pub(crate) const PI_DIGITS: &str = "3.141592653589793238462643383279";

/// 2π
pub(crate) static TURN: LazyLock<Fraction> = LazyLock::new(|| decimal(PI_DIGITS).unwrap_or_default() * whole(2));

pub(crate) fn whole(number: u64) -> Fraction {
    Fraction::from_integer(number.into())
}

/// The shortest decimal that reads as this double, which is how it was most likely written.
pub(crate) fn of_double(value: f64) -> Option<Fraction> {
    if value.fract() == 0.0 && value.abs() < 1e18 {
        return Some(Fraction::from_integer((value as i64).into()));
    }
    decimal(&format!("{:e}", value.abs())).map(|size| if value < 0.0 { -size } else { size })
}

/// The nearest double.
pub(crate) fn rounded(fraction: &Fraction) -> f64 {
    fraction.to_f64().unwrap_or(f64::NAN)
}

/// A number of steps that is not negative, rounded down to a tick. None that is above 0 comes to nothing.
pub(crate) fn in_ticks(steps: &Fraction) -> Option<Ticks> {
    let ticks =
        (steps.min(&whole(STEP_LIMIT)) * Fraction::from_integer(ticks::STEP.into())).floor().numer().to_u128()?;
    Some(ticks.max(Ticks::from(steps.is_positive())))
}

pub(crate) fn bits(fraction: &Fraction) -> u64 {
    fraction.numer().bits().max(fraction.denom().bits())
}

/// An angle in turns, if it is a multiple of π. Otherwise the digits of π stay behind in the denominator.
pub(crate) fn in_turns(angle: &Fraction) -> Option<Fraction> {
    let turns = angle / &*TURN;
    let left_behind = turns.denom() / Fraction::new(TURN.numer().clone(), turns.denom().clone()).denom();
    (left_behind.bits() < 64).then_some(turns)
}

/// Whether π is a factor of it, above or below the line.
pub(crate) fn has_pi(fraction: &Fraction) -> bool {
    let shares_digits = |part: &BigInt| Fraction::new(TURN.numer().clone(), part.clone()).numer().bits() < 64;
    !fraction.is_zero() && (shares_digits(fraction.numer()) || shares_digits(fraction.denom()))
}

/// The last convergent of a positive fraction whose two parts fit 64 bits. That is the fraction itself, if it fits.
pub(crate) fn narrowed(fraction: &Fraction) -> Option<(u64, u64)> {
    let (mut rest, mut before, mut latest) = (fraction.clone(), (0, 1), (1u64, 0u64));
    while let Some(next) = rest.floor().to_u64().and_then(|term| {
        Some((latest.0.checked_mul(term)?.checked_add(before.0)?, latest.1.checked_mul(term)?.checked_add(before.1)?))
    }) {
        (before, latest) = (latest, next);
        if rest.is_integer() {
            break;
        }
        rest = rest.fract().recip();
    }
    (latest.0 > 0 && latest.1 > 0).then_some(latest)
}

/// The exact value of digits with an optional point and exponent. Absurd lengths, which would be slow, are refused.
pub(crate) fn decimal(text: &str) -> Option<Fraction> {
    decimal_within(text, 400)
}

/// As [`decimal`], with a limit on the digits and on the exponent.
pub(crate) fn decimal_within(text: &str, limit: usize) -> Option<Fraction> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole_part, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (digits, exponent) = ([whole_part, fraction].concat(), exponent.parse::<i32>().ok()?);
    if digits.len() > limit
        || exponent.unsigned_abs() as usize > limit
        || !digits.bytes().all(|digit| digit.is_ascii_digit())
    {
        return None;
    }
    let (digits, power): (BigInt, _) = (digits.parse().ok()?, exponent - fraction.len() as i32);
    let scale = BigInt::from(10).pow(power.unsigned_abs());
    Some(if power < 0 { Fraction::new(digits, scale) } else { Fraction::from_integer(digits * scale) })
}
