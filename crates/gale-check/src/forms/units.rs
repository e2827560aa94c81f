//! Declaring and converting units, and arithmetic on numbers that have them.

use gale_syntax::ast::Arithmetic;
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::fraction::{of_double, rounded};
use crate::limits;
use crate::values::measured::{mismatch, needs_plain, no_such_power, scaled};
use crate::values::unit::{Rotation, table};
use crate::values::{Scalar, Sort, Spanned, Time, Unit, Value};

impl<'a> Checker<'a> {
    /// 1 of a unit that the program has not declared. An unknown one is a new base unit.
    pub(crate) fn built_in_unit(&self, name: &str) -> Value<'a> {
        let unit =
            if name == "step" { self.step_unit() } else { table::find(name).unwrap_or_else(|| Unit::base(name)) };
        Value::from(Scalar::integer(self.builder.constant(1.0))).with_unit(&unit)
    }

    pub(crate) fn is_built_in_unit(name: &str) -> bool {
        name == "step" || table::find(name).is_some()
    }

    /// A step of months or of rows measures nothing else, as they differ in length.
    fn step_unit(&self) -> Unit {
        if self.timebase.uneven().is_some() {
            return Unit::base("step");
        }
        Unit::named("step", self.timebase.seconds(), Unit::base("s").dimension(), Rotation::default())
    }

    /// 1 of the unit that `let .name = definition` declares.
    pub(crate) fn declare_unit(&mut self, name: &str, definition: &Spanned<'a>) -> Value<'a> {
        let definition = self.durations_measured(definition);
        let size = match definition.value.number() {
            Value::Scalar(Scalar { sort: Sort::Flag | Sort::Integer | Sort::Real, term, .. }) => {
                term.known.filter(|&size| size > 0.0)
            }
            _ => None,
        };
        let Some(size) = size.and_then(of_double) else {
            let problem = Problem::error("a unit must be a constant above 0").at(definition.span, "this is not one");
            return if definition.value.is_unknown() {
                self.unknown()
            } else {
                self.refuse(problem.help("write it as in `let .N = .kg.m/.s^2`"))
            };
        };
        let of = definition.value.unit().cloned().unwrap_or_default();
        let one = Scalar::integer(self.builder.constant(1.0));
        self.measured(
            one.into(),
            &Unit::named(&name[1..], size * of.scale(), of.dimension(), of.rotation()),
            definition.span,
        )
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
    pub(crate) fn without_unit(&self, found: &Spanned<'a>) -> Spanned<'a> {
        let power = found.value.unit().and_then(Unit::as_power_of_time);
        let Some(power) = power.filter(|&power| power == 0 || self.timebase.uneven().is_none()) else {
            return found.clone();
        };
        self.inputs.uses_durations.update(|before| before || power != 0);
        match found.value.number_in(&self.step_unit().raised(power as f64).unwrap_or_default()) {
            Value::Scalar(scalar) => {
                Value::from(scalar.timed(scalar.time.times(Time::of_power(power.clamp(-100, 100) as i8))))
            }
            other => other,
        }
        .at(found.span)
    }

    /// Beside a unit, `2s` is a time and not a count of steps.
    fn durations_measured(&mut self, found: &Spanned<'a>) -> Spanned<'a> {
        let Value::Scalar(scalar @ Scalar { time: time @ Time { power: power @ (..=-1 | 1..), .. }, .. }) =
            *found.value.plain()
        else {
            return found.clone();
        };
        let [steps, seconds] =
            [self.step_unit(), Unit::base("s")].map(|unit| unit.raised(power.into()).unwrap_or_default());
        // A constant is rounded once, so that `500Hz` is 500 at any rate.
        if let Some(exact) =
            self.lines.constant(scalar.term).filter(|_| !self.options.is_exact && self.timebase.uneven().is_none())
        {
            let size = rounded(&(exact * steps.factor_to(&seconds)));
            let number =
                Scalar::literal(self.builder.constant(scalar.term.known.map_or(size, |known| size.copysign(known))));
            return Value::from(number.timed(time.without_power())).with_unit(&seconds).at(found.span);
        }
        Value::from(scalar.timed(time.without_power()))
            .with_unit(&steps)
            .number_in(&seconds)
            .with_unit(&seconds)
            .at(found.span)
    }

    /// Brings values to the unit of the first that has one. If some are plain, time turns into steps instead.
    pub(crate) fn in_one_unit(&mut self, values: &[Spanned<'a>]) -> Option<(Unit, Vec<Spanned<'a>>)> {
        let Some((first, unit)) = values.iter().find_map(|found| Some((found, found.value.unit()?))) else {
            return Some((Unit::default(), values.to_vec()));
        };
        self.work += 10 * values.len();
        let fits = |found: &Spanned| {
            found.value.fits_any_unit() || found.value.unit().is_some_and(|own| own.measures_like(unit))
        };
        let Some(other) = values.iter().find(|found| !fits(found)) else {
            values.iter().for_each(|found| self.warn_of_radians(found, first));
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
    pub(crate) fn measured_arithmetic(
        &mut self,
        span: Span,
        operator: Arithmetic,
        left: &Spanned<'a>,
        right: &Spanned<'a>,
    ) -> Value<'a> {
        let bare = |found: &Spanned<'a>| found.value.number().clone().at(found.span);
        match operator {
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Remainder | Arithmetic::FloorDivide => {
                let Some((unit, mut sides)) = self.in_one_unit(&[left.clone(), right.clone()]) else {
                    return self.unknown();
                };
                if unit.as_power_of_time() == Some(1)
                    && let (Some(a), Some(b)) = (sides[0].value.scalar(), sides[1].value.scalar())
                    && let Some(exact) = self.by_duration(operator, a, b)
                {
                    sides[0].value = exact.timed(Time::PLAIN).into();
                } else {
                    sides[0].value = self.operate_at(span, operator, &sides[0], &sides[1]);
                }
                let number = sides.swap_remove(0).value;
                if operator == Arithmetic::FloorDivide { number } else { number.with_unit(&unit) }
            }
            Arithmetic::Multiply | Arithmetic::Divide if let Some(right) = self.cancelling(operator, left, right) => {
                let unit = left.value.unit().cloned().unwrap_or_default();
                self.operate_at(span, operator, &bare(left), &right).with_unit(&unit)
            }
            Arithmetic::Multiply | Arithmetic::Divide => {
                self.warn_of_label(operator, left, right);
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

    /// The right side in steps, if the `$t` on the left cancels it: `5.V * $t / 1s` is in volts, and `$t / 1.s` is plain.
    fn cancelling(&self, operator: Arithmetic, left: &Spanned<'a>, right: &Spanned<'a>) -> Option<Spanned<'a>> {
        let (ours, is_division) = (left.value.scalar()?.time, operator == Arithmetic::Divide);
        let right = if is_division && left.value.unit().is_none() { self.without_unit(right) } else { right.clone() };
        let theirs = right.value.scalar().filter(|_| right.value.unit().is_none())?.time;
        (ours.counts_steps() && theirs.power == if is_division { 1 } else { -1 }).then_some(right)
    }

    /// The bare number to raise to a power, and the unit that the result has, if there can be one.
    pub(crate) fn for_power(&self, base: &Spanned<'a>, exponent: f64) -> Option<(Spanned<'a>, Unit)> {
        let own = base.value.unit()?;
        let (unit, raised) =
            [own.clone(), own.basic()].into_iter().find_map(|unit| Some((unit.clone(), unit.raised(exponent)?)))?;
        Some((base.value.number_in(&unit).at(base.span), raised))
    }

    /// `value in target`, or with no target `basic value`.
    pub(crate) fn convert(&mut self, found: &Spanned<'a>, target: Option<&Spanned<'a>>) -> Value<'a> {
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
            None => self.refuse(Problem::error("a unit must follow `in`").at(target.span, "this is not one").help(
                match target.value.is_composite() {
                    true => "to look for a value, write `x = 1 or x = 2`, or `sum(transform(list, k -> k = x)) > 0`",
                    false => "write it as in `x in .km/.hr`",
                },
            )),
            Some(unit) if unit.measures_like(&own) || found.value.fits_any_unit() => {
                self.warn_of_radians(&found, target);
                scaled(&number, own.factor_to(unit)).with_unit(unit)
            }
            // A plain number that is asked for as a time counts steps.
            Some(unit) if own.is_none() && unit.measures_like(&self.step_unit()) => {
                number.with_unit(&self.step_unit()).number_in(unit).with_unit(unit)
            }
            Some(_) => self.refuse(mismatch(&found, target, "`in` changes only the unit, never the dimension")),
        }
    }
}
