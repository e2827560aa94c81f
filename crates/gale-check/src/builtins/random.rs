//! Random draws. Where it can, a row scales a standard draw, so that the draw itself never waits on a lookup.

use gale_math::elementary::{EXP, LN, LOG2};
use gale_math::random::{BETA, EXPONENTIAL, GAMMA, NORMAL, POISSON, UNIFORM};

use super::Body::{Flag, Integer, Real};
use super::{Call, Function, Term, row};
use gale_graph::BinaryOp;

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["unifR"], "lo, hi", "a uniform draw from lo up to, but not including, hi", ["3 ≤ unifR(3, 4) < 4", "true"],
        Real(uniform)).units(1.0),
    row(&["normR", "norm"], "mean, sd", "a normal draw", ["normR(5, 0)", "5"], Real(normal)).units(1.0),
    row(&["betaR"], "a, b", "a beta draw, between 0 and 1", ["0 < betaR(2, 5) < 1", "true"], Real(beta)),
    row(&["gammaR"], "shape, scale", "a gamma draw, whose mean is shape × scale", ["gammaR(2, 3) > 0", "true"], Real(gamma))
        .scaled_by(1),
    row(&["expR"], "rate", "an exponential draw, whose mean is 1/rate", ["expR(2) > 0", "true"], Real(exponential))
        .units(-1.0),
    row(&["poissonR"], "mean", "a Poisson draw: a count of events", ["poissonR(0)", "0"], Integer(poisson)),
    row(&["intR"], "lo, hi", "an integer drawn evenly from lo up to, but not including, hi", ["intR(4, 5)", "4"],
        Integer(integer)).units(1.0),
    row(&["bernoulliR"], "p", "1 with probability p, or else 0", ["bernoulliR(1)", "1"], Flag(bernoulli)),
    row(&["lognormR"], "mu, sigma", "a draw whose logarithm is normal, with mean mu and sd sigma", ["lognormR(0, 0)", "1"],
        Real(|x| normal(x).apply(&EXP))),
    row(&["studentR"], "df", "a draw from Student's t, with df degrees of freedom", ["abs(studentR(3)) < inf", "true"], Real(student)),
    row(&["pinkR"], "", "noise of variance 1 whose power falls as 1/f over 20 octaves", ["abs(pinkR()) < 6", "true"], Real(pink)),
    row(&["smoothR"], "length", "smooth noise of variance 1, which changes over `length` steps (or a cycle of a frequency)", ["abs(smoothR(1s)) < 6", "true"],
        Real(smooth)),
];

fn finite<'a>(call: &mut Call<'_, 'a>, position: usize) -> Term<'a> {
    call.valid(position, call[position].is_finite(), "be a finite number")
}

/// An argument that is finite and not negative.
fn size<'a>(call: &mut Call<'_, 'a>, position: usize) -> Term<'a> {
    let x = call[position];
    call.valid(position, x.at_least(0.0).and(x.below(f64::INFINITY)), "be 0 or more, and finite")
}

/// The ends of a range that does not run backwards.
fn ends<'a>(call: &mut Call<'_, 'a>) -> (Term<'a>, Term<'a>) {
    call.checker.warn_of_bare_steps(&call.arguments);
    let low = finite(call, 0);
    finite(call, 1);
    (low, call.valid(1, call[1].is_finite().and(!call[1].below(call[0])), "not be below `lo`"))
}

fn uniform<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let (low, high) = ends(call);
    let unit = call.draw(&UNIFORM, &[]);
    // Halving first keeps the width finite for the widest ranges.
    let value =
        (high - low).is_finite().choose(low + (high - low) * unit, 2.0 * (low / 2.0 + (high / 2.0 - low / 2.0) * unit));
    // Rounding can reach the upper end, which is left out.
    value.at_least(high).choose(low, value)
}

fn integer<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let (low, high) = ends(call);
    let (first, end) = (low.ceil(), high.ceil());
    let has_none = first.equals(end).and(first.differs(low));
    let end = call.valid(1, !has_none, "leave an integer between `lo` and itself").ceil().min(end);
    let (time, at) = (call.checker.draw_step(), call.draws(&UNIFORM, &[]));
    let value = first + ((end - first) * at(time)).floor();
    // One draw has too few bits for a huge range. Moving on round the range by a second evens that out.
    let value = (!(end - first).above(1e12)).settle(value, || {
        let shift = (at(-1.0 - time) * f64::from(1 << 26)).floor();
        value.below(end - shift).choose(value + shift, value - end + shift + first)
    });
    value.min(end - 1.0).max(first).floor()
}

fn normal<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    call.checker.warn_of_bare_steps(&call.arguments);
    call.valid(0, call[0].equals(call[0]), "be a number");
    let scaled = size(call, 1) * call.draw(&NORMAL, &[]);
    // Adding a mean of 0 matters only to an sd of 0, whose product can be -0.
    if call[0].known == Some(0.0) && call[1].known > Some(0.0) { scaled } else { scaled + call[0] }
}

fn beta<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let parameters = [size(call, 0), size(call, 1)];
    call.valid(1, (call[0] + call[1]).differs(0.0), "be above 0 when `a` is 0");
    call.draw(&BETA, &parameters)
}

fn gamma<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let shape = size(call, 0);
    size(call, 1) * call.draw(&GAMMA, &[shape])
}

fn exponential<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let rate = call.valid(0, call[0].at_least(0.0), "be 0 or more");
    call.draw(&EXPONENTIAL, &[]) / rate.abs()
}

fn poisson<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let mean = size(call, 0);
    call.draw(&POISSON, &[mean])
}

fn bernoulli<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let p = call.valid(0, call[0].at_least(0.0).and(call[0].at_most(1.0)), "be from 0 to 1");
    p.equals(p).choose(call.draw(&UNIFORM, &[]).below(p), f64::NAN)
}

fn student<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    // Beyond this, the distribution is the normal one to the last bit.
    let shape = call.valid(0, call[0].above(0.0), "be above 0").min(1e40) / 2.0;
    let (normal, time, key) = (call.draw(&NORMAL, &[]), call.checker.draw_step(), call.checker.next_draw());
    let gamma = call.keyed(key, &GAMMA, &[shape])(time);
    let (usual, uniform) = (normal / (gamma / shape).sqrt(), call.keyed(key, &UNIFORM, &[]));
    // A tiny shape can give a gamma draw below the least double, of which it is then a share U^(1/shape).
    shape.at_least(0.1).settle(usual, || {
        let logarithm = -745.0 + (1.0 - uniform(-1.0 - time)).apply(&LN) / shape;
        let size = (normal.abs().apply(&LN) + (shape.apply(&LN) - logarithm) / 2.0).apply(&EXP);
        gamma.equals(0.0).choose(normal.sign() * size, usual)
    })
}

/// Voss and McCartney's method: a sum of normal draws, each held twice as long as the one before.
fn pink<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    const OCTAVES: u32 = 20;
    /// The draw that changes every step also stands in for the faster ones that there cannot be.
    const WHITE_VARIANCE: f64 = 1.5;
    let time = call.checker.draw_step();
    let held = (1..=OCTAVES).rev().map(|octave| {
        // Each changes halfway between the changes of all the slower ones, so no step has a jump of many.
        let period = f64::from(1u32 << octave);
        call.draws(&NORMAL, &[])((time + period / 2.0).binary(BinaryOp::FloorDivide, period))
    });
    let slow = super::reduce(&held.collect::<Vec<_>>(), |sum, draw| sum + draw);
    (slow + WHITE_VARIANCE.sqrt() * call.draw(&NORMAL, &[])) * (f64::from(OCTAVES) + WHITE_VARIANCE).sqrt().recip()
}

fn smooth<'a>(call: &mut Call<'_, 'a>) -> Term<'a> {
    let is_frequency = call.checker.frequency(&call.arguments[0]).is_some();
    let length = if is_frequency { call.period(0) } else { call.valid(0, call[0].above(0.0), "be above 0") };
    let (time, at) = (call.checker.draw_step(), call.draws(&NORMAL, &[]));
    // Noise of one length eases from draw to draw. The `tag` gives each length draws of its own.
    let noise = |length: Term<'a>, tag: Term<'a>| {
        let position = time / length;
        let knot = position.floor();
        blend(at(knot + tag), at(knot + 1.0 + tag), position - knot)
    };
    if length.known.is_some() {
        return noise(length, time.builder.constant(0.0));
    }
    // Dividing the step by a length that changes would move ever faster through the draws. So a length that changes
    // eases between the noises of the powers of two on either side.
    let octave = length.apply(&LOG2);
    let [shorter, longer] = [0.0, 1.0]
        .map(|above| octave.floor() + above)
        .map(|octave| noise(time.builder.constant(2.0).pow(octave), octave / 4096.0));
    blend(shorter, longer, octave - octave.floor())
}

/// Eases from one standard normal value to another, scaled so that the variance does not dip in between.
fn blend<'a>(from: Term<'a>, to: Term<'a>, progress: Term<'a>) -> Term<'a> {
    let after = super::signals::ease(progress);
    let before = 1.0 - after;
    (before * from + after * to) / (before * before + after * after).sqrt()
}
