//! Interpolation and special functions.

use gale_math::complex;
use gale_math::elementary::EXP;
use gale_math::special::{DIGAMMA, ERF, GAMMA, INV_GAMMA, LOG_GAMMA};

use super::Body::{General, Kernel, Real};
use super::{Call, Function, Term, row};
use crate::values::{Cause, Scalar, Time, Value};

#[rustfmt::skip]
pub(super) const CURVES: &[Function] = &[
    row(&["interp"], "x, xs, ys", "the line through the points (xs, ys), level beyond its ends",
        ["interp(2, [1, 3], [10, 20])", "15"], General(interpolate)),
    row(&["lerp"], "a, b, u", "a at u = 0, b at u = 1, and the line through them", ["lerp(10, 20, 0.25)", "12.5"],
        Real(|x| between(x[0], x[1], x[2])))
        .complex(|_, z| (z[0] + (z[1] - z[0]) * z[2]).into()).units_of_first(2, 1.0),
    row(&["smoothstep"], "lo, hi, x", "a smooth rise from 0 at lo to 1 at hi", ["smoothstep(0, 4, 1)", "0.15625"],
        Real(|x| x[0].equals(x[1]).choose(x[2].at_least(x[0]), ease(progress(x[0], x[1], x[2]).min(1.0).max(0.0)))))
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

/// Here and in [`progress`], halving keeps the distance between huge ends finite.
fn between<'a>(a: Term<'a>, b: Term<'a>, u: Term<'a>) -> Term<'a> {
    u.equals(1.0).choose(b, (b - a).is_finite().settle(a + (b - a) * u, || 2.0 * (a / 2.0 + (b / 2.0 - a / 2.0) * u)))
}

fn progress<'a>(low: Term<'a>, high: Term<'a>, x: Term<'a>) -> Term<'a> {
    (high - low).is_finite().settle((x - low) / (high - low), || (x / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0))
}

/// A rise from 0 to 1 that starts and ends level.
pub(super) fn ease(u: Term<'_>) -> Term<'_> {
    u * u * (3.0 - 2.0 * u)
}

fn interpolate<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let [places, heights] = [1, 2].map(|position| {
        let (list, span) = (call.list(position)?, call.arguments[position].span);
        call.checker
            .afford(list.size, span)
            .then(|| list.items.iter().map(|item| item.clone().at(span)).collect::<Vec<_>>())
    });
    let (_, places) = call.checker.in_one_unit(&[&call.arguments[..1], &places?].concat())?;
    for place in &places[1..] {
        call.checker.warn_of_plain_frequency(place, &places[0]);
        call.checker.warn_of_plain_frequency(&places[0], place);
    }
    let (unit, heights) = call.checker.in_one_unit(&heights?)?;
    let [places, heights] =
        [places, heights].map(|values| values.iter().map(|found| call.checker.as_number(found)).collect::<Vec<_>>());
    let time = heights.iter().fold(Time::PLAIN, |time, height| time.meeting(height.time));
    let [places, ys] = [places, heights].map(|numbers| numbers.iter().map(|number| number.term).collect::<Vec<_>>());
    let (&x, xs) = places.split_first()?;
    let falls = xs.windows(2).position(|pair| matches!((pair[0].known, pair[1].known), (Some(a), Some(b)) if a > b));
    let (position, rule, label) = match falls {
        _ if xs.is_empty() => (1, "have at least one item", "this list is empty".to_owned()),
        _ if xs.len() != ys.len() => (2, "be as long as `xs`", format!("its length is {}, not {}", ys.len(), xs.len())),
        Some(at) => (1, "be in rising order", format!("the item at {} is below the one before it", at + 1)),
        None => {
            return Some(Value::from(Scalar::real(along(x, xs, &ys), Cause::Function).timed(time)).with_unit(&unit));
        }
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
