//! A number with a unit. It keeps the unit that it was written in, and only a conversion costs anything per step.

use std::rc::Rc;

use gale_syntax::Problem;
use gale_syntax::tree::Arithmetic;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::unit::table;
use super::{Cause, Scalar, Sort, Spanned, Unit, Value, both_sides};
use crate::timebase::decimal;

pub(crate) struct Measured<'a> {
    /// A scalar or a complex number.
    pub number: Value<'a>,
    pub unit: Unit,
}

impl<'a> Value<'a> {
    pub(crate) fn unit(&self) -> Option<&Unit> {
        if let Value::Measured(measured) = self.plain() { Some(&measured.unit) } else { None }
    }

    pub(crate) fn number(&self) -> &Value<'a> {
        if let Value::Measured(measured) = self.plain() { &measured.number } else { self.plain() }
    }

    pub(crate) fn with_unit(self, unit: &Unit) -> Value<'a> {
        if unit.is_none() || self.is_unknown() {
            self
        } else {
            Value::Measured(Rc::new(Measured { number: self, unit: unit.clone() }))
        }
    }

    pub(crate) fn counts_steps(&self) -> bool {
        matches!(self.number(), Value::Scalar(Scalar { counts_steps: true, .. }))
    }

    /// Whether it is a duration that divides, or a frequency that multiplies.
    pub(crate) fn is_per_step(&self, operator: Arithmetic) -> bool {
        let power = if operator == Arithmetic::Divide { 1 } else { -1 };
        matches!(self.plain(), Value::Scalar(scalar) if scalar.time == power)
    }

    /// 0 is the same in every unit, and what is unknown may be in any.
    pub(crate) fn fits_any_unit(&self) -> bool {
        self.is_unknown()
            || matches!(self.plain(), Value::Scalar(Scalar { sort: Sort::Integer | Sort::Real, term, .. }) if term.known == Some(0.0))
    }

    /// The bare number, in another unit of the same dimension.
    pub(crate) fn number_in(&self, unit: &Unit) -> Value<'a> {
        match self.unit() {
            Some(own) if own != unit => scaled(self.number(), own.scale() / unit.scale()),
            _ => self.number().clone(),
        }
    }
}

/// Multiplying by a numerator and dividing by a denominator keeps round numbers round: 2700 times 1/60 is not 45.
pub(crate) fn scaled<'a>(number: &Value<'a>, factor: BigRational) -> Value<'a> {
    if factor.is_one() {
        return number.clone();
    }
    let parts =
        factor.numer().to_u32().zip(factor.denom().to_u32()).map(|(above, below)| (f64::from(above), f64::from(below)));
    let (above, below) = parts.unwrap_or((factor.to_f64().unwrap_or(f64::NAN), 1.0));
    let exact = |known: f64| {
        Some(decimal(&format!("{:e}", known.abs()))? * &factor)
            .and_then(|exact| exact.to_f64())
            .map(|size| size.copysign(known))
    };
    let converted = number.map_terms(&mut |term, _| match term.known.and_then(exact) {
        // A constant is converted from its decimal digits, as a duration is.
        Some(constant) => term.builder.constant(constant),
        None if below == 1.0 => term * above,
        None => term * above / below,
    });
    match converted {
        Value::Scalar(scalar) if scalar.term.known.is_some() => Scalar::literal(scalar.term).into(),
        Value::Scalar(scalar) if !factor.is_integer() => Scalar::real(scalar.term, Cause::Conversion).into(),
        other => other,
    }
}

/// A unit that Gale does not know is the likeliest cause, so that takes the place of `help`.
pub(crate) fn mismatch(left: &Spanned, right: &Spanned, help: &str) -> Problem {
    let [ours, theirs] = [left, right].map(|side| side.value.unit().map(Unit::dimension).unwrap_or_default());
    let mut bases = ours.keys().chain(theirs.keys());
    let unknown = bases.find(|&base| ours.get(base) != theirs.get(base) && table::find(base).is_none());
    let help = unknown.map_or(help.to_owned(), |name| {
        let guess = table::nearest(name).map(|near| format!("; did you mean `.{near}`?")).unwrap_or_default();
        format!("`.{}` is not built in, so it counts as a base unit of its own{guess}", gale_syntax::shorten(name))
    });
    both_sides("these do not measure the same kind of thing", left, right).help(help)
}

pub(crate) fn needs_plain(found: &Spanned) -> Problem {
    Problem::error("a plain number is needed here")
        .at(found.span, format!("this is {}", found.value.described()))
        .help("divide it by the unit to count it in, as in `mass / 1.kg`")
}

pub(crate) fn no_such_power(base: &Spanned) -> Problem {
    Problem::error("this unit cannot be raised to that power")
        .at(base.span, format!("this is {}", base.value.described()))
        .help("the exponent must be constant, and leave the unit's own powers whole")
}
