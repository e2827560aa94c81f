//! Waveforms. Those of a constant frequency have exact edges.

use std::f64::consts::{PI, TAU};

use gale_math::elementary::COS;
use num_traits::Signed;

use super::Body::{Flag, Real};
use super::{Call, Function, Term, row};
use crate::fraction::{TURN, in_turns, whole};
use crate::values::cycle::Cycle;
use crate::values::line::Line;

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["square"], "x, duty = 0.5", "1 for the first `duty` of each 2π (or cycle of a frequency), then -1", ["square(4)", "-1"], Real(square)),
    row(&["saw"], "x", "a rise from -1 to 1 over each 2π (or cycle of a frequency)", ["saw(pi/2)", "-0.5"], Real(saw)),
    row(&["triangle"], "x", "a rise from -1 to 1 and a fall back, over each 2π (or cycle of a frequency)", ["triangle(pi)", "1"], Real(triangle)),
    row(&["pulse"], "period, width", "1 for the first `width` steps of each `period` (or cycle of a frequency), then 0", ["pulse(1s, 10ms)", "1"], Flag(pulse)),
    row(&["chirp"], "f0, f1, duration", "a cosine whose frequency goes steadily from f0 to f1 in `duration` steps",
        ["chirp(10Hz, 200Hz, 5s)", "1"], Real(chirp)),
];

/// How far a wave is through its cycle.
enum Phase<'a> {
    Exact(Cycle<'a>),
    /// From 0 up to 2π.
    Radians(Term<'a>),
}

fn phase<'a>(call: &mut Call<'_, 'a>) -> Phase<'a> {
    let (angle, span, builder) = (call.numbers[0], call.arguments[0].span, call.checker.builder);
    // In `5.Hz $t` the step has cancelled the frequency, though the unit is still there.
    let is_frequency = angle.time.power == -1 && !angle.time.is_angle;
    if let Some(frequency) = call.checker.frequency(&call.arguments[0]).filter(|_| is_frequency) {
        let Some(cycles) = call.checker.lines.constant(frequency) else {
            call.complain(0, "be an angle or a constant frequency", "this frequency varies".to_owned());
            return Phase::Radians(frequency);
        };
        call.checker.warn_if_aliased(&cycles, span);
        return Phase::Exact(Cycle::new(builder, &Line::rising(cycles)));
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
        (Phase::Radians(phase), _) => around(phase, duty * TAU),
    })
}

fn saw<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    match phase(call) {
        Phase::Exact(cycle) => call.checker.builder.internally(|| cycle.passed(&whole(2))) - 1.0,
        Phase::Radians(phase) => phase / PI - 1.0,
    }
}

fn triangle<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    match phase(call) {
        Phase::Exact(cycle) => 1.0 - (call.checker.builder.internally(|| cycle.passed(&whole(4))) - 2.0).abs(),
        Phase::Radians(phase) => phase.below(PI).choose(phase / (PI / 2.0) - 1.0, (1.5 * PI - phase) / (PI / 2.0)),
    }
}

fn pulse<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let (period, width, time) = (call.period(0), call[1], call.time());
    call.checker.warn_if_brief(width, call.arguments[1].span);
    call.checker.warn_of_drawn_period(time, period, call.arguments[0].span);
    let Some(length) = call.checker.lines.constant(period).filter(Signed::is_positive) else {
        return time.modulo(period).below(width);
    };
    if length < whole(1) {
        call.checker.warn_if_aliased(&length.recip(), call.arguments[0].span);
    }
    let cycle = Cycle::new(time.builder, &Line::rising(length.recip()));
    match call.checker.lines.constant(width) {
        Some(width) => cycle.is_before(&(width / length)),
        None => cycle.passed(&length).below(width),
    }
}

fn chirp<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    for end in [0, 1] {
        call.numbers[end].term = call.checker.frequency(&call.arguments[end]).unwrap_or(call[end]);
        if let Some(cycles) = call.checker.lines.constant(call[end]) {
            call.checker.warn_if_aliased(&cycles, call.arguments[end].span);
        }
    }
    let (duration, time) = (call.valid(2, call[2].above(0.0), "be above 0"), call.time());
    let slope = (call[1] - call[0]) / duration;
    (TAU * (call[0] * time + 0.5 * slope * time * time)).apply(&COS)
}
