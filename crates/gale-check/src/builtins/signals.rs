//! Waveforms, interpolation and special functions. None needs a lookup.

use std::f64::consts::{PI, TAU};

use gale_math::complex;
use gale_math::elementary::{COS, EXP};
use gale_math::special::{DIGAMMA, ERF, GAMMA, INV_GAMMA, LOG_GAMMA};

use super::Body::{General, Integer, Kernel, Real};
use super::{Call, Function, Term, row};
use crate::values::Value;

#[rustfmt::skip]
pub(super) const WAVES: &[Function] = &[
    row(&["square"], "x, duty = 0.5", "1 for the first `duty` of each 2π, then -1", ["square(4)", "-1"], Real(square)),
    row(&["saw"], "x", "a rise from -1 to 1 over each 2π", ["saw(pi/2)", "-0.5"], Real(|x| x[0].modulo(TAU) / PI - 1.0)),
    row(&["triangle"], "x", "a rise from -1 to 1 and a fall back, over each 2π", ["triangle(pi)", "1"], Real(triangle)),
    row(&["pulse"], "period, width", "1 for the first `width` steps of each `period` (or cycle of a frequency), then 0", ["pulse(1s, 10ms)", "1"], Integer(pulse)),
    row(&["chirp"], "f0, f1, duration", "a cosine whose frequency goes steadily from f0 to f1 in `duration` steps",
        ["chirp(10Hz, 200Hz, 5s)", "1"], Real(chirp)),
];

#[rustfmt::skip]
pub(super) const CURVES: &[Function] = &[
    row(&["interp"], "x, xs, ys", "the line through the points (xs, ys), level beyond its ends",
        ["interp(2, [1, 3], [10, 20])", "15"], General(interpolate)),
    row(&["lerp"], "a, b, u", "a at u = 0, b at u = 1, and the line through them", ["lerp(10, 20, 0.25)", "12.5"],
        Real(|x| x[2].equals(1.0).choose(x[1], x[0] + (x[1] - x[0]) * x[2])))
        .complex(|_, z| (z[0] + (z[1] - z[0]) * z[2]).into()).units_of_first(2, 1.0),
    row(&["smoothstep"], "lo, hi, x", "a smooth rise from 0 at lo to 1 at hi", ["smoothstep(0, 4, 1)", "0.15625"],
        Real(|x| x[0].equals(x[1]).choose(x[2].at_least(x[0]), ease(((x[2] - x[0]) / (x[1] - x[0])).min(1.0).max(0.0)))))
        .units(0.0),
    row(&["sigmoid"], "x", "the logistic function, 1/(1 + exp(-x))", ["sigmoid(0)", "0.5"], Real(|x| 1.0 / (1.0 + (-x[0]).apply(&EXP)))),
    row(&["erf"], "x", "the error function", ["erf(inf)", "1"], Kernel(&ERF)),
    row(&["gamma", "Γ"], "x", "the gamma function, which is (x - 1)! for whole x", ["gamma(5)", "24"], Kernel(&GAMMA))
        .complex_kernel(&complex::GAMMA),
    row(&["loggamma"], "x", "the logarithm of gamma(x), or of its size for a real x", ["loggamma(5) ≈ ln(24)", "true"], Kernel(&LOG_GAMMA))
        .complex_kernel(&complex::LOG_GAMMA),
    row(&["invgamma"], "x", "1/gamma(x), which is 0 where that has a pole", ["invgamma(3)", "0.5"], Kernel(&INV_GAMMA))
        .complex_kernel(&complex::INV_GAMMA),
    row(&["digamma", "ψ"], "x", "the slope of loggamma", ["digamma(1) ≈ -γ", "true"], Kernel(&DIGAMMA))
        .complex_kernel(&complex::DIGAMMA),
];

/// A rise from 0 to 1 that starts and ends level.
pub(super) fn ease(u: Term<'_>) -> Term<'_> {
    u * u * (3.0 - 2.0 * u)
}

fn square<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let duty = call.valid(1, call[1].at_least(0.0).and(call[1].at_most(1.0)), "be from 0 to 1");
    let (phase, turn) = (call[0].modulo(TAU), duty * TAU);
    phase.below(turn).choose(1.0, phase.at_least(turn).choose(-1.0, f64::NAN))
}

fn triangle<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let phase = call[0].modulo(TAU);
    phase.below(PI).choose(phase / (PI / 2.0) - 1.0, (1.5 * PI - phase) / (PI / 2.0))
}

fn pulse<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    call.numbers[0].term = call.numbers[0].as_steps();
    let period = call.valid(0, call[0].above(0.0), "be above 0");
    call.time().modulo(period).below(call[1])
}

fn chirp<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let (duration, time) = (call.valid(2, call[2].above(0.0), "be above 0"), call.time());
    let slope = (call[1] - call[0]) / duration;
    (TAU * (call[0] * time + 0.5 * slope * time * time)).apply(&COS)
}

fn interpolate<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let [places, heights] = [1, 2].map(|position| {
        let (list, span) = (call.list(position)?, call.arguments[position].span);
        call.checker
            .afford(list.size, span)
            .then(|| list.items.iter().map(|item| item.clone().at(span)).collect::<Vec<_>>())
    });
    let (_, places) = call.checker.in_one_unit(&[&call.arguments[..1], &places?].concat())?;
    let (unit, heights) = call.checker.in_one_unit(&heights?)?;
    let [places, ys] = [places, heights]
        .map(|values| values.iter().map(|found| call.checker.as_number(found).term).collect::<Vec<_>>());
    let (&x, xs) = places.split_first()?;
    let falls = xs.windows(2).position(|pair| matches!((pair[0].known, pair[1].known), (Some(a), Some(b)) if a > b));
    let (position, rule, label) = match falls {
        _ if xs.is_empty() => (1, "have at least one item", "this list is empty".to_owned()),
        _ if xs.len() != ys.len() => (2, "be as long as `xs`", format!("its length is {}, not {}", ys.len(), xs.len())),
        Some(at) => (1, "be in rising order", format!("the item at {} is below the one before it", at + 1)),
        None => return Some(super::complex::real(along(x, xs, &ys)).with_unit(&unit)),
    };
    call.complain(position, rule, label);
    None
}

/// Segment 0 is left of the first point, and each other one starts at a point. The outer two are level.
fn along<'a>(x: Term<'a>, xs: &[Term<'a>], ys: &[Term<'a>]) -> Term<'a> {
    let (count, constant) = (xs.len(), |number: usize| x.builder.constant(number as f64));
    let segment = (0..count).rfold(constant(count), |later, point| x.below(xs[point]).choose(constant(point), later));
    let inner = (1..count).map(|point| (ys[point] - ys[point - 1]) / (xs[point] - xs[point - 1]));
    let slopes: Vec<Term> = [constant(0)].into_iter().chain(inner).chain([constant(0)]).collect();
    let at_start = |points: &[Term<'a>]| segment.pick(&[&points[..1], points].concat());
    let (distance, start) = (x.min(xs[count - 1]).max(xs[0]) - at_start(xs), at_start(ys));
    // On a point itself, a slope that is not finite must not matter.
    distance.equals(0.0).choose(start, segment.pick(&slopes) * distance + start)
}
