//! A unit: a product of named units, each with an exact scale and a dimension.

pub(crate) mod table;

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

use num_traits::{One, Pow};

use crate::fraction::{Fraction, TURN};

/// The power of each base unit. None is 0.
pub(crate) type Dimension = BTreeMap<Rc<str>, i64>;

#[derive(Debug, PartialEq)]
pub(crate) struct Named {
    pub name: Rc<str>,
    /// Its size in base units.
    pub scale: Fraction,
    pub dimension: Dimension,
    pub rotation: Rotation,
}

/// The powers of the ways to measure a rotation, none of which is a dimension.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rotation {
    /// As in `rad` and `deg`.
    pub angles: i64,
    /// As in `rpm`.
    pub turns: i64,
    /// As in `Hz`, which need not count rotations at all.
    pub cycles: i64,
}

/// Named units with their powers, in the order in which they were written. None is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Unit(Vec<(Rc<Named>, i64)>);

impl Unit {
    pub(crate) fn named(name: &str, scale: Fraction, dimension: Dimension, rotation: Rotation) -> Unit {
        Unit(vec![(Rc::new(Named { name: name.into(), scale, dimension, rotation }), 1)])
    }

    pub(crate) fn base(name: &str) -> Unit {
        Unit::named(name, Fraction::one(), Dimension::from([(name.into(), 1)]), Rotation::default())
    }

    pub(crate) fn is_none(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn scale(&self) -> Fraction {
        self.0.iter().map(|(named, power)| Pow::pow(&named.scale, *power)).product()
    }

    pub(crate) fn rotation(&self) -> Rotation {
        let total = |part: fn(Rotation) -> i64| self.0.iter().map(|(named, power)| part(named.rotation) * power).sum();
        Rotation { angles: total(|own| own.angles), turns: total(|own| own.turns), cycles: total(|own| own.cycles) }
    }

    /// What a number is multiplied by to be in another unit. A turn that becomes an angle is 2π.
    pub(crate) fn factor_to(&self, target: &Unit) -> Fraction {
        let (ours, theirs) = (self.rotation(), target.rotation());
        let (lost, gained) = (ours.turns - theirs.turns, theirs.angles - ours.angles);
        let turns = gained.clamp(lost.min(0), lost.max(0));
        let factor = self.scale() / target.scale();
        if turns == 0 { factor } else { factor * Pow::pow(&*TURN, turns) }
    }

    pub(crate) fn dimension(&self) -> Dimension {
        let mut dimension = Dimension::new();
        for (named, power) in &self.0 {
            named.dimension.iter().for_each(|(base, own)| *dimension.entry(base.clone()).or_default() += own * power);
        }
        dimension.retain(|_, power| *power != 0);
        dimension
    }

    pub(crate) fn measures_like(&self, other: &Unit) -> bool {
        self == other || self.dimension() == other.dimension()
    }

    /// The same dimension in base units.
    pub(crate) fn basic(&self) -> Unit {
        Unit(self.dimension().iter().map(|(base, &power)| (Unit::base(base).0[0].0.clone(), power)).collect())
    }

    /// The power of time, if it has no other dimension.
    pub(crate) fn as_power_of_time(&self) -> Option<i64> {
        let mut dimension = self.dimension();
        Some(dimension.remove("s").unwrap_or(0)).filter(|_| dimension.is_empty())
    }

    /// The plain product, in which only equal units cancel.
    pub(crate) fn times(&self, other: &Unit) -> Unit {
        self.merged(other, |a, b| a == b)
    }

    /// The product in which each of `other`'s units gives way to one of ours that measures the same: `km/hr` by `min` is `km`.
    pub(crate) fn absorbing(&self, other: &Unit) -> Unit {
        self.merged(other, |a, b| a.dimension == b.dimension)
    }

    fn merged(&self, other: &Unit, is_same: fn(&Named, &Named) -> bool) -> Unit {
        let mut factors = self.0.clone();
        for (named, power) in &other.0 {
            let ours = &mut factors[..self.0.len()];
            match ours
                .iter()
                .position(|(own, _)| own == named)
                .or_else(|| ours.iter().position(|(own, _)| is_same(own, named)))
            {
                Some(position) => factors[position].1 += power,
                None => factors.push((named.clone(), *power)),
            }
        }
        factors.retain(|(_, power)| *power != 0);
        Unit(factors)
    }

    /// This unit to a power, if that leaves every one of its own powers whole.
    pub(crate) fn raised(&self, exponent: f64) -> Option<Unit> {
        let raised = self.0.iter().map(|(named, power)| {
            let power = *power as f64 * exponent;
            ((power - power.round()).abs() < 1e-12 && power.abs() <= 1e6).then(|| (named.clone(), power.round() as i64))
        });
        Some(Unit(raised.filter(|factor| !matches!(factor, Some((_, 0)))).collect::<Option<_>>()?))
    }

    /// How much it costs to work with: the sum of its powers, each weighted by the digits of its scale.
    pub(crate) fn complexity(&self) -> u64 {
        let own = |named: &Named| {
            let powers: u64 = named.dimension.values().map(|power| power.unsigned_abs()).sum();
            let Rotation { angles, turns, cycles } = named.rotation;
            powers
                .max(angles.unsigned_abs())
                .max(turns.unsigned_abs())
                .max(cycles.unsigned_abs())
                .max((named.scale.numer().bits() + named.scale.denom().bits()) / 64)
                .max(1)
        };
        self.0.iter().map(|(named, power)| power.unsigned_abs() * own(named)).sum()
    }
}

/// As in `kg*m/s^2`.
impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let shown = |(named, power): &(Rc<Named>, i64)| match power.abs() {
            1 => named.name.to_string(),
            power => format!("{}^{power}", named.name),
        };
        let above: Vec<String> = self.0.iter().filter(|(_, power)| *power > 0).map(shown).collect();
        f.write_str(&if above.is_empty() { "1".to_owned() } else { above.join("*") })?;
        self.0.iter().filter(|(_, power)| *power < 0).try_for_each(|factor| write!(f, "/{}", shown(factor)))
    }
}
