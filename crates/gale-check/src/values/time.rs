//! The power of time in a number, and the one rule by which operations combine it.
//!
//! A duration has the power 1 and a frequency -1, whether it was written `5ms` or `5.ms`. Products add powers, and
//! values that meet in a sum, a choice or a call share the power of the first that has one, since a plain number can
//! always be read as a count of steps.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Time {
    pub power: i8,
    /// Its factors of `$t`. Each is a plain count, but cancels a frequency: `5Hz $t` is a number of turns.
    steps: i8,
    /// It has π as a factor, so it is an angle even if a frequency went into it.
    pub is_angle: bool,
    /// It is something that varies, divided by a duration. That may be a rate, or a counter that measures time.
    pub is_ratio: bool,
    /// It carries on a series' own past, so a rate that is added to it is added up over the steps.
    is_running: bool,
}

impl Time {
    pub(crate) const PLAIN: Time = Time { power: 0, steps: 0, is_angle: false, is_ratio: false, is_running: false };
    pub(crate) const STEP: Time = Time { steps: 1, ..Time::PLAIN };
    pub(crate) const DURATION: Time = Time::of_power(1);

    pub(crate) const fn of_power(power: i8) -> Time {
        Time { power, ..Time::PLAIN }
    }

    /// That of a number as it was written. `6.283` is meant as 2π.
    #[expect(clippy::approx_constant)]
    pub(crate) fn of_constant(value: f64) -> Time {
        Time { is_angle: (3.14..3.142).contains(&value) || (6.28..6.284).contains(&value), ..Time::PLAIN }
    }

    pub(crate) fn running(self) -> Time {
        Time { is_running: true, ..self }
    }

    pub(crate) fn counts_steps(self) -> bool {
        self.steps > 0
    }

    /// With its factors of `$t` forgotten, as they are by rounding and other functions.
    pub(crate) fn without_steps(self) -> Time {
        Time { steps: 0, is_running: false, ..self }
    }

    /// With its power handed over to a unit.
    pub(crate) fn without_power(self) -> Time {
        Time { power: 0, ..self }
    }

    /// As a series or a loop's variable keeps it. There are few of these, so that checking settles on one.
    pub(crate) fn kept(self) -> Time {
        Time { steps: self.steps.min(2), is_running: false, ..self }
    }

    pub(crate) fn times(self, other: Time) -> Time {
        let (power, steps) = (self.power.saturating_add(other.power), self.steps.saturating_add(other.steps).max(0));
        let cancelled = steps.min(power.saturating_neg()).max(0);
        Time {
            power: power + cancelled,
            steps: steps - cancelled,
            is_ratio: power + cancelled < 0 && (self.is_ratio || other.is_ratio),
            is_angle: self.is_angle || other.is_angle,
            is_running: false,
        }
    }

    pub(crate) fn per(self, other: Time) -> Time {
        let inverse = Time { power: other.power.saturating_neg(), steps: -other.steps, ..Time::PLAIN };
        Time { is_angle: self.is_angle && !other.is_angle, ..self.times(inverse) }
    }

    /// That of a quotient whose left side varies.
    pub(crate) fn varying_per(self, other: Time) -> Time {
        let quotient = self.per(other);
        Time { is_ratio: quotient.power < 0 && (self.power == 0 || self.is_ratio), ..quotient }
    }

    /// A power that does not come out whole is dropped.
    pub(crate) fn raised(self, exponent: f64) -> Time {
        let raised =
            |power: i8| Some(f64::from(power) * exponent).filter(|power| power.fract() == 0.0).unwrap_or(0.0) as i8;
        Time {
            power: raised(self.power),
            steps: raised(self.steps).max(0),
            is_angle: self.is_angle && exponent == 1.0,
            is_ratio: self.is_ratio && exponent == 1.0,
            is_running: false,
        }
    }

    pub(crate) fn meeting(self, other: Time) -> Time {
        let shared = match (self.power, other.power) {
            (0, 0) => Time { steps: self.steps.max(other.steps), ..self },
            (0, _) => other,
            (_, 0) => self,
            _ => Time { is_ratio: self.is_ratio && other.is_ratio, ..self },
        };
        Time { is_angle: self.is_angle || other.is_angle, is_running: self.is_running || other.is_running, ..shared }
    }

    pub(crate) fn plus(self, other: Time) -> Time {
        let is_total = |total: Time, rate: Time| total.is_running && total.power == 0 && rate.power < 0;
        let sum = self.meeting(other);
        if is_total(self, other) || is_total(other, self) { Time { power: 0, ..sum } } else { sum }
    }
}
