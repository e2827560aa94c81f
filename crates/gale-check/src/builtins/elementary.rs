//! Roots, powers, trigonometry, rounding and limits.

use gale_math::complex;
use gale_math::elementary::*;
use gale_syntax::ast::Arithmetic;

use super::Body::{Circular, General, Integer, Kernel, LikeArguments, Real};
use super::{Call, Function, Term, Value, reduce, row};
use crate::values::{Scalar, Unit};

#[rustfmt::skip]
pub(super) const POWERS: &[Function] = &[
    row(&["sqrt"], "x", "the square root", ["sqrt(9)", "3"], Real(|x| x[0].sqrt()))
        .complex_kernel(&complex::SQRT).units(0.5),
    row(&["cbrt"], "x", "the cube root", ["cbrt(-27)", "-3"], Kernel(&CBRT))
        .complex_kernel(&complex::CBRT).units(1.0 / 3.0),
    row(&["exp"], "x", "e to the power x", ["exp(0)", "1"], Kernel(&EXP)).complex(|_, z| z[0].exp().into()),
    row(&["pow"], "x, y", "x to the power y", ["pow(2, 10)", "1024"], General(power)),
    row(&["ln", "log"], "x", "the natural logarithm", ["ln(e)", "1"], Kernel(&LN)).complex_kernel(&complex::LN),
    row(&["log2"], "x", "the logarithm to base 2", ["log2(8)", "3"], Kernel(&LOG2)),
    row(&["log10"], "x", "the logarithm to base 10", ["log10(1000)", "3"], Kernel(&LOG10)),
    row(&["db"], "x", "the factor of amplitude that x decibels stand for, 10^(x/20)", ["db(40)", "100"], General(gain)).later(),
    row(&["hypot"], "x, y", "the distance from (0, 0) to (x, y)", ["hypot(3, 4)", "5"], Real(|x| x[0].apply2(&HYPOT, x[1])))
        .units(1.0),
];

#[rustfmt::skip]
pub(super) const TRIGONOMETRY: &[Function] = &[
    row(&["sin"], "x", "the sine of x radians", ["sin(pi/2)", "1"], Circular(&SIN)).complex_kernel(&complex::SIN),
    row(&["cos"], "x", "the cosine of x radians", ["cos(pi)", "-1"], Circular(&COS)).complex_kernel(&complex::COS),
    row(&["tan"], "x", "the tangent of x radians", ["tan(pi/4) ≈ 1", "true"], Kernel(&TAN))
        .complex_kernel(&complex::TAN),
    row(&["asin", "arcsin"], "x", "the angle whose sine is x", ["asin(1)/pi", "0.5"], Kernel(&ASIN))
        .complex_kernel(&complex::ASIN),
    row(&["acos", "arccos"], "x", "the angle whose cosine is x", ["acos(-1)/pi", "1"], Kernel(&ACOS))
        .complex_kernel(&complex::ACOS),
    row(&["atan", "arctan"], "x", "the angle whose tangent is x", ["atan(1)/pi", "0.25"], Kernel(&ATAN))
        .complex_kernel(&complex::ATAN),
    row(&["atan2", "arctan2"], "y, x", "the angle of the point (x, y), from -π to π", ["atan2(1, -1)/pi", "0.75"],
        Real(|x| x[0].apply2(&ATAN2, x[1]))).units(0.0),
    row(&["sinh"], "x", "the hyperbolic sine", ["sinh(ln(2)) ≈ 0.75", "true"], Kernel(&SINH))
        .complex_kernel(&complex::SINH),
    row(&["cosh"], "x", "the hyperbolic cosine", ["cosh(ln(2)) ≈ 1.25", "true"], Kernel(&COSH))
        .complex_kernel(&complex::COSH),
    row(&["tanh"], "x", "the hyperbolic tangent", ["tanh(ln(2)) ≈ 0.6", "true"], Kernel(&TANH))
        .complex_kernel(&complex::TANH),
    row(&["asinh", "arcsinh"], "x", "the inverse of sinh", ["asinh(0.75) ≈ ln(2)", "true"], Kernel(&ASINH))
        .complex_kernel(&complex::ASINH),
    row(&["acosh", "arccosh"], "x", "the inverse of cosh", ["acosh(1.25) ≈ ln(2)", "true"], Kernel(&ACOSH))
        .complex_kernel(&complex::ACOSH),
    row(&["atanh", "arctanh"], "x", "the inverse of tanh", ["atanh(0.6) ≈ ln(2)", "true"], Kernel(&ATANH))
        .complex_kernel(&complex::ATANH),
];

#[rustfmt::skip]
pub(super) const ROUNDING: &[Function] = &[
    row(&["abs"], "x", "x without its sign, or the size of a complex x", ["abs(-2.5)", "2.5"], LikeArguments(|x| x[0].abs()))
        .complex(|_, z| super::complex::real(z[0].size())).units(1.0),
    row(&["round"], "x", "the nearest integer, with ties going up", ["round(-2.5)", "-2"], Integer(|x| x[0].round()))
        .units(1.0),
    row(&["ceil"], "x", "x rounded up", ["ceil(2.1)", "3"], Integer(|x| x[0].ceil())).units(1.0),
    row(&["floor"], "x", "x rounded down", ["floor(-2.1)", "-3"], Integer(|x| x[0].floor())).units(1.0),
    row(&["sgn"], "x", "the sign of x: -1, 0 or 1", ["sgn(-7)", "-1"], Integer(|x| x[0].sign())).units(0.0),
    row(&["bool"], "x", "0 for 0, and 1 for anything else", ["bool(-7)", "1"], Integer(|x| x[0].differs(0.0)))
        .units(0.0),
    row(&["mod"], "a, b", "the remainder of a divided by b, with the sign of b", ["mod(-135, 360)", "225"],
        General(modulo)),
];

#[rustfmt::skip]
pub(super) const LIMITS: &[Function] = &[
    row(&["min"], "x, …", "the least argument, or NaN if one is NaN", ["min(3, 1, 2)", "1"],
        LikeArguments(|x| reduce(&x.terms(), Term::min))).units(1.0),
    row(&["max"], "x, …", "the greatest argument, or NaN if one is NaN", ["max(3, 1, 2)", "3"],
        LikeArguments(|x| reduce(&x.terms(), Term::max))).units(1.0),
    row(&["constrain"], "x, lo = 0, hi = 255", "x, kept between lo and hi", ["constrain(300)", "255"],
        LikeArguments(|x| x[0].min(x[2]).max(x[1]))).units(1.0),
];

fn power<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    Some(call.checker.operate_at(call.span, Arithmetic::Power, &call.arguments[0], &call.arguments[1]))
}

fn gain<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let found = &call.arguments[0];
    let level = if found.value.unit() == Some(&Unit::base("dB")) {
        found.value.number().clone().at(found.span)
    } else {
        found.clone()
    };
    let level = call.checker.as_number(&level);
    if level.is_level {
        call.complain(0, "be a plain number", "with its `dB`, this is a factor already".to_owned());
    }
    let level = level.term;
    Some(super::complex::real(level.builder.constant(10.0).pow(level / 20.0)))
}

/// Like `%`, it takes a frequency for a period, and has exact edges.
fn modulo<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let sides = [call.arguments[0].clone(), call.checker.divisor(&call.arguments[0], &call.arguments[1])];
    if sides.iter().all(|side| side.value.is_unknown()) {
        return None;
    }
    let (unit, sides) = call.checker.in_one_unit(&sides)?;
    let [a, b] = [0, 1].map(|side| call.checker.as_number(&sides[side]));
    let is_duration = b.time.power == 1 || unit.as_power_of_time() == Some(1);
    let rest = match is_duration.then(|| call.checker.by_duration(Arithmetic::Remainder, a, b)).flatten() {
        Some(exact) => exact.term.below(0.0).choose(exact.term.modulo(b.term), exact.term.abs()),
        None => a.term.modulo(b.term),
    };
    Some(Value::from(Scalar::like(&[a, b], rest)).with_unit(&unit))
}
