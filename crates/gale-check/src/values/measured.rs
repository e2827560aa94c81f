//! A number with a unit. It keeps the unit that it was written in, and only a conversion costs anything per step.

use std::rc::Rc;

use gale_syntax::Problem;
use num_traits::{One, ToPrimitive};

use super::term::Note;
use super::unit::table;
use super::{Cause, Scalar, Sort, Spanned, Unit, Value, both_sides};
use crate::fraction::{Fraction, of_double, rounded};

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

    /// 0 and `missing` are the same in every unit, and what is unknown may be in any.
    pub(crate) fn fits_any_unit(&self) -> bool {
        self.is_unknown()
            || matches!(self.plain(), Value::Scalar(Scalar { sort: Sort::Flag | Sort::Integer | Sort::Real, term, .. }) if term.known == Some(0.0) || term.is_missing())
    }

    /// The bare number, in another unit of the same dimension.
    pub(crate) fn number_in(&self, unit: &Unit) -> Value<'a> {
        match self.unit() {
            Some(own) if own != unit => scaled(self.number(), own.factor_to(unit)),
            _ => self.number().clone(),
        }
    }
}

/// Multiplying by a numerator and dividing by a denominator keeps round numbers round: 2700 times 1/60 is not 45.
pub(crate) fn scaled<'a>(number: &Value<'a>, factor: Fraction) -> Value<'a> {
    if factor.is_one() {
        return number.clone();
    }
    let parts =
        factor.numer().to_u32().zip(factor.denom().to_u32()).map(|(above, below)| (f64::from(above), f64::from(below)));
    let converted = number.map_terms(&mut |term, _| {
        let product = match parts {
            Some((above, 1.0)) => term * above,
            Some((above, below)) => term * above / below,
            None => term * term.builder.fraction(factor.clone()),
        };
        // A constant is converted from its decimal digits, as a duration is.
        let known = term.known.filter(|_| product.exact().is_none());
        let constant = known.and_then(|known| Some(rounded(&(of_double(known)? * &factor)).copysign(known)));
        constant.map_or(product, |constant| term.builder.constant(constant).noted(Note::Names(product.id)))
    });
    match converted {
        Value::Scalar(scalar) if scalar.term.known.is_some() => Scalar::literal(scalar.term).timed(scalar.time).into(),
        Value::Scalar(scalar) if !factor.is_integer() => {
            Scalar::real(scalar.term, Cause::Conversion).timed(scalar.time).into()
        }
        other => other,
    }
}

/// What to say of a base unit that is not built in, which is the likeliest cause of a mistake that involves it.
fn invented(name: &str) -> Option<String> {
    let guess = match table::nearest(name) {
        _ if table::find(name).is_some() => return None,
        _ if matches!(name, "month" | "months" | "mo") => {
            "; months differ in length, so write days, as in `30.d`".to_owned()
        }
        near => near.map(|near| format!("; did you mean `.{near}`?")).unwrap_or_default(),
    };
    Some(format!("`.{}` is not built in, so it counts as a base unit of its own{guess}", gale_syntax::shorten(name)))
}

pub(crate) fn mismatch(left: &Spanned, right: &Spanned, help: &str) -> Problem {
    let [ours, theirs] = [left, right].map(|side| side.value.unit().map(Unit::dimension).unwrap_or_default());
    let mut differing = ours.keys().chain(theirs.keys()).filter(|&base| ours.get(base) != theirs.get(base));
    let help = differing.find_map(|base| invented(base)).unwrap_or(help.to_owned());
    both_sides("these do not measure the same kind of thing", left, right).help(help)
}

pub(crate) fn needs_plain(found: &Spanned) -> Problem {
    let cause = found.value.unit().and_then(|unit| unit.dimension().keys().find_map(|base| invented(base)));
    Problem::error("a plain number is needed here")
        .at(found.span, format!("this is {}", found.value.described()))
        .help(cause.unwrap_or("divide it by the unit to count it in, as in `mass / 1.kg`".to_owned()))
}

pub(crate) fn no_such_power(base: &Spanned) -> Problem {
    Problem::error("this unit cannot be raised to that power")
        .at(base.span, format!("this is {}", base.value.described()))
        .help("the exponent must be constant, and leave the unit's own powers whole")
}
