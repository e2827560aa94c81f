//! Units. A number keeps the unit that it was written in, and only a conversion costs anything per step.

mod table;
mod unit;

use std::rc::Rc;

use gale_syntax::tree::Arithmetic;
use gale_syntax::{Problem, Span};
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

pub(crate) use unit::Unit;

use super::Checker;
use super::operators::both_sides;
use super::value::{Cause, Scalar, Sort, Spanned, Value};
use crate::api::decimal;
use crate::limits;

pub(crate) struct Measured<'a> {
    /// A scalar or a complex number.
    pub number: Value<'a>,
    pub unit: Unit,
}

/// What a built-in function does with the units of its arguments.
#[derive(Clone, Copy)]
pub(crate) enum Rule {
    /// It takes only plain numbers.
    Plain,
    /// Its first so many arguments share a unit, which its result has to this power.
    Shared(usize, f64),
}

impl<'a> Value<'a> {
    pub(super) fn unit(&self) -> Option<&Unit> {
        if let Value::Measured(measured) = self.plain() { Some(&measured.unit) } else { None }
    }

    pub(super) fn number(&self) -> &Value<'a> {
        if let Value::Measured(measured) = self.plain() { &measured.number } else { self.plain() }
    }

    pub(super) fn with_unit(self, unit: &Unit) -> Value<'a> {
        if unit.is_none() || self.is_unknown() {
            self
        } else {
            Value::Measured(Rc::new(Measured { number: self, unit: unit.clone() }))
        }
    }

    fn counts_steps(&self) -> bool {
        matches!(self.number(), Value::Scalar(Scalar { counts_steps: true, .. }))
    }

    /// Whether it is a duration that divides, or a frequency that multiplies.
    fn is_per_step(&self, operator: Arithmetic) -> bool {
        let power = if operator == Arithmetic::Divide { 1 } else { -1 };
        matches!(self.plain(), Value::Scalar(scalar) if scalar.time == power)
    }

    /// 0 is the same in every unit, and what is unknown may be in any.
    fn fits_any_unit(&self) -> bool {
        self.is_unknown()
            || matches!(self.plain(), Value::Scalar(Scalar { sort: Sort::Integer | Sort::Real, term, .. }) if term.known == Some(0.0))
    }

    /// The bare number, in another unit of the same dimension.
    pub(super) fn number_in(&self, unit: &Unit) -> Value<'a> {
        match self.unit() {
            Some(own) if own != unit => scaled(self.number(), own.scale() / unit.scale()),
            _ => self.number().clone(),
        }
    }
}

/// Multiplying by a numerator and dividing by a denominator keeps round numbers round: 2700 times 1/60 is not 45.
fn scaled<'a>(number: &Value<'a>, factor: BigRational) -> Value<'a> {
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

impl<'a> Checker<'a> {
    /// 1 of a unit that the program has not declared. An unknown one is a new base unit.
    pub(super) fn built_in_unit(&self, name: &str) -> Value<'a> {
        let unit =
            if name == "step" { self.step_unit() } else { table::find(name).unwrap_or_else(|| Unit::base(name)) };
        Value::from(Scalar::integer(self.builder.constant(1.0))).with_unit(&unit)
    }

    pub(super) fn is_built_in_unit(name: &str) -> bool {
        name == "step" || table::find(name).is_some()
    }

    fn step_unit(&self) -> Unit {
        Unit::named("step", self.options.timebase.seconds(), Unit::base("s").dimension())
    }

    /// 1 of the unit that `let .name = definition` declares.
    pub(super) fn declare_unit(&mut self, name: &str, definition: &Spanned<'a>) -> Value<'a> {
        let definition = self.durations_measured(definition);
        let size = match definition.value.number() {
            Value::Scalar(Scalar { sort: Sort::Integer | Sort::Real, term, .. }) => {
                term.known.filter(|&size| size > 0.0)
            }
            _ => None,
        };
        let Some(size) = size.and_then(|size| decimal(&format!("{size:e}"))) else {
            let problem = Problem::error("a unit must be a constant above 0").at(definition.span, "this is not one");
            return if definition.value.is_unknown() {
                self.unknown()
            } else {
                self.refuse(problem.help("write it as in `let .N = .kg.m/.s^2`"))
            };
        };
        let of = definition.value.unit().cloned().unwrap_or_default();
        let one = Scalar::integer(self.builder.constant(1.0));
        self.measured(one.into(), &Unit::named(&name[1..], size * of.scale(), of.dimension()), definition.span)
    }

    fn measured(&mut self, number: Value<'a>, unit: &Unit, span: Span) -> Value<'a> {
        self.work += 10 * unit.complexity().min(limits::UNIT_POWERS) as usize;
        if unit.complexity() <= limits::UNIT_POWERS {
            return number.with_unit(unit);
        }
        self.refuse(
            Problem::error(format!("the powers in a unit can add up to at most {}", limits::UNIT_POWERS))
                .at(span, "this has more"),
        )
    }

    /// Turns time alone into steps, and a unit with no dimension into a plain number. Anything else stays as it is.
    pub(super) fn without_unit(&self, found: &Spanned<'a>) -> Spanned<'a> {
        let Some(power) = found.value.unit().and_then(Unit::as_power_of_time) else { return found.clone() };
        match found.value.number_in(&self.step_unit().raised(power as f64).unwrap_or_default()) {
            Value::Scalar(scalar) => Value::from(Scalar { time: power.clamp(-100, 100) as i8, ..scalar }),
            other => other,
        }
        .at(found.span)
    }

    /// Beside a unit, `2s` is a time and not a count of steps.
    fn durations_measured(&self, found: &Spanned<'a>) -> Spanned<'a> {
        let Value::Scalar(scalar @ Scalar { time: power @ (..=-1 | 1..), .. }) = *found.value.plain() else {
            return found.clone();
        };
        let [steps, seconds] =
            [self.step_unit(), Unit::base("s")].map(|unit| unit.raised(power.into()).unwrap_or_default());
        Value::from(Scalar { time: 0, ..scalar })
            .with_unit(&steps)
            .number_in(&seconds)
            .with_unit(&seconds)
            .at(found.span)
    }

    /// Brings values to the unit of the first that has one. If some are plain, time turns into steps instead.
    pub(super) fn in_one_unit(&mut self, values: &[Spanned<'a>]) -> Option<(Unit, Vec<Spanned<'a>>)> {
        let Some((first, unit)) = values.iter().find_map(|found| Some((found, found.value.unit()?))) else {
            return Some((Unit::default(), values.to_vec()));
        };
        self.work += 10 * values.len();
        let fits = |found: &Spanned| {
            found.value.fits_any_unit() || found.value.unit().is_some_and(|own| own.measures_like(unit))
        };
        let Some(other) = values.iter().find(|found| !fits(found)) else {
            return Some((
                unit.clone(),
                values.iter().map(|found| found.value.number_in(unit).at(found.span)).collect(),
            ));
        };
        let plain: Vec<Spanned> = values.iter().map(|found| self.without_unit(found)).collect();
        if other.value.unit().is_none() && plain.iter().all(|found| found.value.unit().is_none()) {
            return Some((Unit::default(), plain));
        }
        let help = match other.value.unit() {
            None => "give the plain number a unit too, or divide the other by its own",
            Some(_) => "only quantities of one dimension can be added, compared or chosen between",
        };
        self.report(mismatch(first, other, help));
        None
    }

    /// Arithmetic in which one side or both have a unit.
    pub(super) fn measured_arithmetic(
        &mut self,
        span: Span,
        operator: Arithmetic,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
    ) -> Value<'a> {
        let bare = |found: &Spanned<'a>| found.value.number().clone().at(found.span);
        match operator {
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Remainder | Arithmetic::FloorDivide => {
                let Some((unit, sides)) = self.in_one_unit(&[left.clone(), right.clone()]) else {
                    return self.unknown();
                };
                let number = self.operate_at(span, operator, &sides[0], &sides[1]);
                if operator == Arithmetic::FloorDivide { number } else { number.with_unit(&unit) }
            }
            // `5.V * $t / 1s` is in volts.
            Arithmetic::Multiply | Arithmetic::Divide
                if left.value.counts_steps() && right.value.is_per_step(operator) =>
            {
                let unit = left.value.unit().cloned().unwrap_or_default();
                self.operate_at(span, operator, &bare(left), right).with_unit(&unit)
            }
            Arithmetic::Divide
                if left.value.counts_steps()
                    && left.value.unit().is_none()
                    && right.value.unit().and_then(Unit::as_power_of_time) == Some(1) =>
            {
                self.operate_at(span, operator, left, &self.without_unit(right))
            }
            Arithmetic::Multiply | Arithmetic::Divide => {
                let (left, right) = (self.durations_measured(left), self.durations_measured(right));
                let [ours, theirs] = [&left, &right].map(|side| side.value.unit().cloned().unwrap_or_default());
                let theirs = theirs.raised(if operator == Arithmetic::Divide { -1.0 } else { 1.0 }).unwrap_or_default();
                let (written, mut unit) = (ours.times(&theirs), ours.absorbing(&theirs));
                if !ours.is_none() && !theirs.is_none() && unit.dimension().is_empty() {
                    unit = Unit::default();
                }
                let number =
                    self.operate_at(span, operator, &bare(&left), &bare(&right)).with_unit(&written).number_in(&unit);
                self.measured(number, &unit, span)
            }
            Arithmetic::Power => {
                let exponent = self.without_unit(right);
                let known = if let Value::Scalar(scalar) = exponent.value.plain() { scalar.term.known } else { None };
                match known.and_then(|known| self.for_power(left, known)) {
                    Some((base, unit)) => {
                        let number = self.operate_at(span, operator, &base, &exponent);
                        self.measured(number, &unit, span)
                    }
                    None if exponent.value.unit().is_some() => self.refuse(needs_plain(&exponent)),
                    None if exponent.value.is_unknown() => self.unknown(),
                    None => match self.without_unit(left) {
                        base if base.value.unit().is_some() => self.refuse(no_such_power(left)),
                        base => self.operate_at(span, operator, &base, &exponent),
                    },
                }
            }
        }
    }

    /// The bare number to raise to a power, and the unit that the result has, if there can be one.
    pub(super) fn for_power(&self, base: &Spanned<'a>, exponent: f64) -> Option<(Spanned<'a>, Unit)> {
        let own = base.value.unit()?;
        let (unit, raised) =
            [own.clone(), own.basic()].into_iter().find_map(|unit| Some((unit.clone(), unit.raised(exponent)?)))?;
        Some((base.value.number_in(&unit).at(base.span), raised))
    }

    /// `value in target`, or with no target `basic value`.
    pub(super) fn convert(&mut self, found: &Spanned<'a>, target: Option<&Spanned<'a>>) -> Value<'a> {
        let found = self.durations_measured(found);
        let own = found.value.unit().cloned().unwrap_or_default();
        let number = match found.value.number() {
            Value::Complex(_) => found.value.number().clone(),
            other => self.as_number(&other.clone().at(found.span)).into(),
        };
        let Some(target) = target else { return scaled(&number, own.scale()).with_unit(&own.basic()) };
        let is_one = matches!(target.value.number(), Value::Scalar(scalar) if scalar.term.known == Some(1.0));
        match target.value.unit().filter(|_| is_one) {
            _ if target.value.is_unknown() || number.is_unknown() => self.unknown(),
            None => self.refuse(
                Problem::error("a unit must follow `in`")
                    .at(target.span, "this is not one")
                    .help("write it as in `x in .km/.hr`"),
            ),
            Some(unit) if unit.measures_like(&own) || found.value.fits_any_unit() => {
                scaled(&number, own.scale() / unit.scale()).with_unit(unit)
            }
            // A plain number that is asked for as a time counts steps.
            Some(unit) if own.is_none() && unit.as_power_of_time() == Some(1) => {
                number.with_unit(&self.step_unit()).number_in(unit).with_unit(unit)
            }
            Some(_) => self.refuse(mismatch(&found, target, "`in` changes only the unit, never the dimension")),
        }
    }
}

/// A unit that Gale does not know is the likeliest cause, so that takes the place of `help`.
fn mismatch(left: &Spanned, right: &Spanned, help: &str) -> Problem {
    let [ours, theirs] = [left, right].map(|side| side.value.unit().map(Unit::dimension).unwrap_or_default());
    let mut bases = ours.keys().chain(theirs.keys());
    let unknown = bases.find(|&base| ours.get(base) != theirs.get(base) && table::find(base).is_none());
    let help = unknown.map_or(help.to_owned(), |name| {
        let guess = table::nearest(name).map(|near| format!("; did you mean `.{near}`?")).unwrap_or_default();
        format!("`.{}` is not built in, so it counts as a base unit of its own{guess}", gale_syntax::shorten(name))
    });
    both_sides("these do not measure the same kind of thing", left, right).help(help)
}

pub(super) fn needs_plain(found: &Spanned) -> Problem {
    Problem::error("a plain number is needed here")
        .at(found.span, format!("this is {}", found.value.described()))
        .help("divide it by the unit to count it in, as in `mass / 1.kg`")
}

pub(super) fn no_such_power(base: &Spanned) -> Problem {
    Problem::error("this unit cannot be raised to that power")
        .at(base.span, format!("this is {}", base.value.described()))
        .help("the exponent must be constant, and leave the unit's own powers whole")
}
