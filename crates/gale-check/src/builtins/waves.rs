//! Waveforms. Those of a constant frequency have exact edges.

use std::f64::consts::{PI, TAU};

use gale_math::elementary::{COS, EXP, LN};
use gale_syntax::Problem;
use num_traits::Signed;

use super::Body::{Flag, General, Real};
use super::{Call, Function, Term, row};
use crate::fraction::{TURN, in_turns, whole};
use crate::values::cycle::Cycle;
use crate::values::line::Line;
use crate::values::{Cause, Scalar, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["square"], "x, duty = 0.5", "1 for the first `duty` of each 2π (or cycle of a frequency), then -1", ["square(4)", "-1"], Real(square)),
    row(&["saw"], "x", "a rise from -1 to 1 over each 2π (or cycle of a frequency)", ["saw(pi/2)", "-0.5"], Real(saw)),
    row(&["triangle"], "x", "a rise from -1 to 1 and a fall back, over each 2π (or cycle of a frequency)", ["triangle(pi)", "1"], Real(triangle)),
    row(&["pulse"], "period, width", "1 for the first `width` steps of each `period` (or cycle of a frequency), then 0", ["pulse(1s, 10ms)", "1"], Flag(pulse)),
    row(&["chirp"], "f0, f1, duration, method = \"linear\"", "a cosine whose frequency goes from f0 to f1 in `duration` steps, steadily or by \"log\"",
        ["chirp(10Hz, 200Hz, 5s)", "1"], General(chirp)),
    row(&["phase"], "f", "turns from 0 up to 1, which start at 0 and gain f after each step", ["phase(50Hz)", "0"], Real(turns)).later(),
];

/// How far a wave is through its cycle.
enum Phase<'a> {
    Exact(Cycle<'a>),
    /// From 0 up to 2π.
    Radians(Term<'a>),
    /// From 0 up to 1.
    Turns(Term<'a>),
}

/// A sequence's variables are doubles. Read at this time, an edge that should fall on a step has come, however they round.
fn a_hair_late(time: Term<'_>) -> Term<'_> {
    time * (1.0 + 4.0 * f64::EPSILON)
}

/// The phase of a frequency, which is exact if that is constant, and is added up if it varies within a segment.
fn turning<'a>(call: &mut Call<'_, 'a>, frequency: Term<'a>) -> Phase<'a> {
    let span = call.arguments[0].span;
    call.checker.check_frequency(&call.arguments[0], frequency);
    if let Some(cycles) = call.checker.lines.constant(frequency) {
        return Phase::Exact(Cycle::new(frequency.builder, &Line::rising(cycles, call.time())));
    }
    if call.checker.is_steady(frequency) {
        return Phase::Turns((frequency * a_hair_late(call.time())).modulo(1.0));
    }
    call.checker.warn_of_drawn_frequency(frequency, span);
    let frequency = Value::from(Scalar::real(frequency, Cause::Function)).at(span);
    let turns = call.checker.call_builtin(super::named("running_phase"), vec![frequency], call.span);
    Phase::Turns(turns.scalar().map_or(call.time(), |turns| turns.term))
}

fn turns<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let frequency = call.cycles(0);
    match turning(call, frequency) {
        Phase::Exact(cycle) => call.checker.builder.internally(|| cycle.passed(&whole(1))),
        Phase::Turns(turns) | Phase::Radians(turns) => turns,
    }
}

fn phase<'a>(call: &mut Call<'_, 'a>) -> Phase<'a> {
    let (angle, span, builder) = (call.numbers[0], call.arguments[0].span, call.checker.builder);
    // In `5.Hz $t` the step has cancelled the frequency, though the unit is still there.
    let is_frequency = angle.time.power == -1 && !angle.time.is_angle;
    if let Some(frequency) = call.checker.frequency(&call.arguments[0]).filter(|_| is_frequency) {
        if !angle.time.is_ratio {
            return turning(call, frequency);
        }
        call.checker.warn(
            Problem::warning("this is read as an angle, though it could be a frequency")
                .at(span, "something that varies, divided by a duration")
                .help("for the wave of this frequency, write `2π phase(…)` around it; for a count of steps with a period, write `2π n/period`"),
        );
    }
    call.checker.check_angle(angle, span);
    match call.checker.lines.line(angle.term).filter(|line| !line.is_level() && in_turns(&line.slope).is_some()) {
        Some(line) => Phase::Exact(Cycle::new(builder, &line.times(&TURN.recip()))),
        None => Phase::Radians(angle.term.modulo(TAU)),
    }
}

fn square<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let duty = call.valid(1, call[1].at_least(0.0).and(call[1].at_most(1.0)), "be from 0 to 1");
    let (phase, share) = (phase(call), call.checker.lines.constant(duty));
    let around = |phase: Term<'a>, turn| phase.below(turn).choose(1.0, phase.at_least(turn).choose(-1.0, f64::NAN));
    duty.builder.internally(|| match (phase, share) {
        (Phase::Exact(cycle), Some(share)) => cycle.is_before(&share).choose(1.0, -1.0),
        (Phase::Exact(cycle), None) => around(cycle.passed(&whole(1)), duty),
        (Phase::Turns(turns), _) => around(turns, duty),
        (Phase::Radians(phase), _) => around(phase, duty * TAU),
    })
}

fn saw<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    match phase(call) {
        Phase::Exact(cycle) => call.checker.builder.internally(|| cycle.passed(&whole(2))) - 1.0,
        Phase::Turns(turns) => 2.0 * turns - 1.0,
        Phase::Radians(phase) => phase / PI - 1.0,
    }
}

fn triangle<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    match phase(call) {
        Phase::Exact(cycle) => 1.0 - (call.checker.builder.internally(|| cycle.passed(&whole(4))) - 2.0).abs(),
        Phase::Turns(turns) => 1.0 - (4.0 * turns - 2.0).abs(),
        Phase::Radians(phase) => phase.below(PI).choose(phase / (PI / 2.0) - 1.0, (1.5 * PI - phase) / (PI / 2.0)),
    }
}

fn pulse<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let (period, width, time) = (call.period(0), call[1], call.time());
    call.checker.check_pulse(period, call.numbers[1], call.arguments[1].span);
    call.checker.warn_of_drawn_period(time, period, call.arguments[0].span);
    let Some(length) = call.checker.lines.constant(period).filter(Signed::is_positive) else {
        let time = if call.checker.is_steady(period) { a_hair_late(time) } else { time };
        return time.modulo(period).below(width);
    };
    if length < whole(1) {
        call.checker.warn_if_aliased(&length.recip(), call.arguments[0].span);
    }
    let cycle = Cycle::new(time.builder, &Line::rising(length.recip(), time));
    match call.checker.lines.constant(width) {
        Some(width) => cycle.is_before(&(width / length)),
        None => cycle.passed(&length).below(width),
    }
}

fn chirp<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    call.numbers = (0..3).map(|position| call.number(position)).collect();
    for end in [0, 1] {
        call.numbers[end].term = call.checker.frequency(&call.arguments[end]).unwrap_or(call[end]);
        call.checker.check_frequency(&call.arguments[end], call.numbers[end].term);
    }
    let (duration, time) = (call.valid(2, call[2].above(0.0), "be above 0"), call.time());
    let turns = match (call.arguments.len() > 3).then(|| call.text(3)) {
        Some(Some(method)) if method == "log" => {
            let growth = (call.valid(1, (call[0] * call[1]).above(0.0), "have the sign of `f0`, and neither be 0")
                / call[0])
                .apply(&LN)
                / duration;
            growth.differs(0.0).settle(call[0] / growth * ((growth * time).apply(&EXP) - 1.0), || call[0] * time)
        }
        Some(method) if method.as_deref() != Some("linear") => {
            call.complain(3, "be \"linear\" or \"log\"", "this is neither".to_owned());
            return None;
        }
        _ => call[0] * time + 0.5 * ((call[1] - call[0]) / duration) * time * time,
    };
    Some(super::complex::real((TAU * turns).apply(&COS)))
}
