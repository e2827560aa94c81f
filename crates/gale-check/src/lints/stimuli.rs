//! Tones, pulses and periods that would give another stimulus than the one meant.

use gale_graph::{BinaryOp, Op, UnaryOp, Value as Shown};
use gale_syntax::{Problem, Span};
use num_traits::{Signed, Zero};

use super::tracing::{choices, is_drawn, moves, parts};
use crate::checker::Checker;
use crate::fraction::{Fraction, TURN, of_double, rounded, whole};
use crate::values::term::{Nodes, Note};
use crate::values::{Scalar, Sort, Spanned, Term, Value};

/// No rounding changes a duration of this many steps by over 5%.
const FINE_ENOUGH: u64 = 20;

/// How a frequency was written.
#[derive(Clone, Copy)]
enum Written {
    WithUnit,
    Plain,
    /// As a plain factor of `$t`.
    InAngle,
}

/// As it is written in a program, such as `2.5kHz`.
fn written(hertz: f64) -> String {
    let (unit, size) =
        [("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3)].into_iter().find(|&(_, size)| hertz >= size).unwrap_or(("Hz", 1.0));
    format!("{}{unit}", Shown::Real(format!("{:.5e}", hertz / size).parse().unwrap_or(hertz)))
}

impl<'a> Checker<'a> {
    fn in_hertz(&self, per_step: &Fraction) -> f64 {
        rounded(&(per_step / self.timebase.seconds()))
    }

    /// Whether a number tells the time, and so moves a step at a time.
    pub(crate) fn is_clock(&mut self, number: Scalar<'a>) -> bool {
        let is_noted =
            |nodes: &Nodes| matches!(nodes.notes.get(&nodes.behind_names(number.term.id)), Some(Note::Clock));
        number.term.known.is_none()
            && (number.sort == Sort::Integer || is_noted(&self.builder.nodes()) || self.lines.follows_step(number.term))
    }

    /// The least multiple of this rate at which some steps are whole, unless that is absurd or fewer whole kilohertz will do.
    fn rate_for(&self, steps: &Fraction) -> String {
        let least = Some(Fraction::from(steps.denom().clone())).filter(|least| least * steps <= whole(100));
        let enough = if *steps < whole(1) { whole(1) } else { whole(FINE_ENOUGH) };
        let multiple = self.in_hertz(&least.unwrap_or_else(|| (enough / steps).ceil()));
        let grain = rounded(&Fraction::from((steps * self.timebase.seconds() * whole(1000)).denom().clone())) * 1000.0;
        written(multiple.min((self.in_hertz(&whole(1)) / grain).ceil() * grain))
    }

    /// Looks at a constant duration, which begins at `start` if that is always the same place between two steps.
    pub(crate) fn warn_if_rounded(&mut self, length: Term<'a>, start: Option<&Fraction>, span: Span) {
        const MESSAGE: &str = "rounding to steps changes this duration by over 5%";
        self.warn_if_brief(length, span);
        let is_coarse = length.known.is_some_and(|steps| 1.0 < steps && steps < FINE_ENOUGH as f64);
        let Some(steps) = is_coarse.then(|| self.lines.constant(length)).flatten() else { return };
        let played = match start {
            Some(start) => vec![(start + &steps).ceil() - start.ceil()],
            None => vec![steps.floor(), steps.ceil()],
        };
        if played.iter().any(|own| (own - &steps).abs() * whole(FINE_ENOUGH) > steps) && !self.problems.has(MESSAGE) {
            let played: Vec<String> = played.iter().map(ToString::to_string).collect();
            let label = format!("this is {} steps, and lasts {}", Shown::Real(rounded(&steps)), played.join(" or "));
            let help = format!("run with `--rate {}`, or make it a whole number of steps", self.rate_for(&steps));
            self.warn(Problem::warning(MESSAGE).at(span, label).help(help));
        }
    }

    pub(crate) fn warn_if_brief(&mut self, length: Term<'a>, span: Span) {
        let brief = length.known.filter(|&steps| 0.0 < steps && steps < 1.0).and_then(|_| self.lines.constant(length));
        if let Some(steps) = brief.filter(|steps| steps.is_positive() && *steps < whole(1)) {
            let rate = self.rate_for(&steps);
            self.warn(
                Problem::warning("this is shorter than a step, so it lasts a whole step or is missed")
                    .at(span, format!("this is {} steps", Shown::Real(rounded(&steps))))
                    .help(format!("run with `--rate {rate}`, or make it at least a step long")),
            );
        }
    }

    /// Looks at the period and the width of a `pulse`.
    pub(crate) fn check_pulse(&mut self, period: Term<'a>, width: Scalar<'a>, span: Span) {
        let (periods, widths) = (choices(period), choices(width.term));
        if width.time.power == -1 {
            let problem =
                Problem::warning("the width of this pulse is a frequency").at(span, "a duration belongs here");
            return self.warn(problem.help("the frequency or the period comes first, as in `pulse(20Hz, 5ms)`"));
        }
        // Only where one of them is constant is it known that they meet.
        let can_meet = period.known.or(width.term.known).is_some();
        if let (Some(period), Some(width), true) =
            (periods.into_iter().reduce(f64::min), widths.iter().copied().reduce(f64::max), can_meet)
            && width >= period
            && period > 1.0
        {
            let label = format!("this is {} steps, in a period of {}", Shown::Real(width), Shown::Real(period));
            let problem = Problem::warning("these pulses run together, with no gap").at(span, label);
            self.warn(problem.help("make the width less than the period"));
        }
        let least = widths.into_iter().filter(|&steps| 0.0 < steps && steps < 1.0).reduce(f64::min);
        let least = least.filter(|_| width.term.known.is_none()).map(|steps| self.builder.constant(steps));
        let start = period.known.filter(|steps| steps.fract() == 0.0).map(|_| whole(0));
        self.warn_if_rounded(least.unwrap_or(width.term), start.as_ref(), span);
    }

    /// Warns of a constant frequency, in cycles per step, that the steps are too far apart to show.
    pub(crate) fn warn_if_aliased(&mut self, cycles: &Fraction, span: Span) {
        self.warn_of_speed(cycles, Written::WithUnit, span);
    }

    /// The same for an argument that comes to `cycles`, or for the most that it is picked from.
    pub(crate) fn check_frequency(&mut self, found: &Spanned<'a>, cycles: Term<'a>) {
        let is_plain = found.value.unit().is_none() && found.value.scalar().is_some_and(|own| own.time.power == 0);
        let most = || choices(cycles).into_iter().map(f64::abs).filter(|own| own.is_finite()).reduce(f64::max);
        if let Some(cycles) = self.lines.constant(cycles).or_else(|| of_double(most()?)) {
            self.warn_of_speed(&cycles, if is_plain { Written::Plain } else { Written::WithUnit }, found.span);
        }
    }

    fn warn_of_speed(&mut self, cycles: &Fraction, how: Written, span: Span) {
        if cycles.abs() * whole(2) > whole(1) {
            let [frequency, rate] = [cycles.abs(), whole(1)].map(|per_step| self.in_hertz(&per_step));
            let message = match cycles.is_integer() {
                true => "every step meets this wave at the same phase",
                false => "this wave is above half the rate, so it comes out at another frequency",
            };
            let help = match how {
                Written::Plain => {
                    format!("a plain number counts cycles in each step; write `{}`", written(rounded(&cycles.abs())))
                }
                Written::WithUnit => format!(
                    "run at over twice the frequency, as with `--rate {}`",
                    written(libm::pow(10.0, libm::log10(frequency * 4.0).ceil()))
                ),
                Written::InAngle => format!(
                    "`$t` counts steps, not seconds; give the frequency its unit, as in `sin(2π {} $t)`",
                    written(rounded(&cycles.abs()))
                ),
            };
            let label = format!("this is {}, at a rate of {}", written(frequency), written(rate));
            self.warn(Problem::warning(message).at(span, label).help(help));
        }
    }

    /// Looks at the argument of a sine or another wave.
    pub(crate) fn check_angle(&mut self, angle: Scalar<'a>, span: Span) {
        if angle.term.known.is_some_and(|known| known != 0.0) && angle.time.power == -1 {
            let problem = Problem::warning("this is a constant, not a tone")
                .at(span, "this is a frequency, where an angle belongs")
                .help(match angle.time.is_angle {
                    true => "a factor of π, or of a number near π or 2π such as 3.14, makes an angle; write `sine(3.14Hz)`, or `sin(2π 440Hz $t)`",
                    false => "write `sine(440Hz)`, or `sin(2π 440Hz $t)`",
                });
            // The coefficients of a filter are made so.
            if !angle.time.is_angle {
                self.warn(problem);
            } else if !self.context.is_trial && !self.is_never_reached() && self.unless_recurrent.len() < 100 {
                self.unless_recurrent.push(self.located(problem));
            }
        }
        if angle.time.is_angle
            && let Some(line) = self.lines.line_to_check(angle.term)
        {
            let how = if angle.time.counts_steps() { Written::InAngle } else { Written::WithUnit };
            self.last_wave = Some(span).filter(|_| !line.is_level() && !self.scope.is_library).or(self.last_wave);
            self.warn_of_speed(&(line.slope / &*TURN), how, span);
        }
        let nodes = self.builder.nodes();
        let is_linear = |op, _| {
            matches!(
                op,
                Op::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply) | Op::Unary(UnaryOp::Negate)
            )
        };
        let swept = parts(&nodes, angle.term, is_linear).into_iter().find_map(|id| match nodes.notes.get(&id) {
            Some(&Note::Swept(frequency)) => Some(frequency),
            _ => None,
        });
        drop(nodes);
        if let Some(frequency) = swept {
            self.warn(
                Problem::warning("this wave does not have that frequency, and strays further as time goes on")
                    .at(frequency, "this frequency varies, and is multiplied by the time")
                    .help("write `sine(f)`, which adds the frequency up step by step"),
            );
        }
    }

    /// Looks at the frequency of a `sine`, in cycles per step.
    pub(crate) fn check_tone(&mut self, cycles: Term<'a>, span: Span) {
        let cycles = self.lines.constant(cycles);
        self.warn_of_half_rate(cycles, span);
    }

    /// Looks at the angle of a `sin`. With no frequency in it, as in `sin(π $t)`, the steps are not samples of a tone.
    pub(crate) fn check_sine(&mut self, angle: Scalar<'a>, span: Span) {
        let line =
            (angle.time.is_angle && !angle.time.counts_steps()).then(|| self.lines.line_to_check(angle.term)).flatten();
        self.warn_of_half_rate(line.filter(|line| line.offset.is_zero()).map(|line| line.slope / &*TURN), span);
    }

    fn warn_of_half_rate(&mut self, cycles: Option<Fraction>, span: Span) {
        if let Some(cycles) = cycles.filter(|cycles| cycles.abs() * whole(2) == whole(1)) {
            self.warn(
                Problem::warning("a sine at half the rate is 0 at every step")
                    .at(span, format!("this is {}", written(self.in_hertz(&cycles.abs()))))
                    .help("raise the rate, or for a value that flips at every step, write `square(f)`"),
            );
        }
    }

    /// Marks the product of the step and a frequency that bends, in case it becomes the angle of a wave.
    pub(crate) fn note_sweep(&mut self, left: &Spanned<'a>, right: &Spanned<'a>, product: &Value<'a>) {
        for (frequency, clock) in [(left, right), (right, left)] {
            let (Some(rate), Some(clock), Some(product)) =
                (frequency.value.scalar(), clock.value.scalar(), product.scalar())
            else {
                return;
            };
            let power = frequency.value.unit().map_or(Some(rate.time.power.into()), |unit| unit.as_power_of_time());
            if power != Some(-1)
                || rate.term.known.is_some()
                || !self.lines.follows_step(clock.term)
                || self.lines.line(rate.term).is_some()
            {
                continue;
            }
            // A frequency that is picked, rounded or held is right between its jumps.
            let nodes = self.builder.nodes();
            let found = parts(&nodes, rate.term, |op, position| match op {
                Op::Choose => position > 0,
                Op::Unary(UnaryOp::Floor | UnaryOp::Ceil | UnaryOp::Round) | Op::Binary(BinaryOp::FloorDivide) => false,
                Op::Binary(op) => !op.is_comparison(),
                _ => true,
            });
            let bends = found.iter().any(|&id| moves(&nodes, id) || matches!(nodes.graph[id].op, Op::Lookup { .. }));
            let bends = bends || is_drawn(&nodes, rate.term);
            drop(nodes);
            if bends {
                product.term.noted(Note::Swept(frequency.span));
            }
        }
    }

    pub(crate) fn warn_of_drawn_period(&mut self, clock: Term<'a>, period: Term<'a>, span: Span) {
        let is_drawn = period.known.is_none() && is_drawn(&self.builder.nodes(), period);
        if is_drawn && self.lines.follows_step(clock) {
            self.warn(
                Problem::warning("this period is drawn anew at every step")
                    .at(span, "so no gap has this length")
                    .help("for random gaps, write `every(unifR(2s, 4s))`"),
            );
        }
    }
}
