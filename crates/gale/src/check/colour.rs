//! Colours, as three terms each: red, green and blue, from 0 to 1.

use std::f64::consts::{FRAC_2_PI, TAU};

use gale_math::elementary::ATAN;

use super::complex::Complex;
use super::term::Term;

pub(crate) type Colour<'a> = [Term<'a>; 3];

pub(super) const NAMED: &[(&str, [f64; 3])] = &[
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("black", [0.0; 3]),
    ("white", [1.0; 3]),
    ("grey", [0.5; 3]),
    ("gray", [0.5; 3]),
    ("orange", [1.0, 0.5, 0.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("purple", [0.5, 0.0, 0.5]),
    ("violet", [0.5, 0.0, 1.0]),
];

/// The purest colour of a hue, which is given in turns from red.
fn pure(hue: Term<'_>) -> Colour<'_> {
    [0.0, 4.0, 2.0].map(|lead| (((6.0 * hue + lead).modulo(6.0) - 3.0).abs() - 1.0).min(1.0).max(0.0))
}

pub(super) fn from_hsv<'a>(hue: Term<'a>, saturation: Term<'a>, value: Term<'a>) -> Colour<'a> {
    pure(hue).map(|part| value * (1.0 - saturation * (1.0 - part)))
}

/// The angle is the hue, and the size the lightness: black at 0, the pure colour at 1, white at infinity. NaN is grey.
pub(super) fn domain(number: Complex<'_>) -> Colour<'_> {
    let lightness = FRAC_2_PI * number.size().apply(&ATAN);
    let chroma = 2.0 * lightness.min(1.0 - lightness);
    pure(number.angle() / TAU).map(|part| {
        let part = (lightness + chroma * (part - 0.5)).min(1.0).max(0.0);
        part.equals(part).choose(part, lightness.equals(lightness).choose(lightness, 0.5))
    })
}
