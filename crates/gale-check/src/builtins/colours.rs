//! The functions that make and change colours.

use gale_graph::colour::domain;

use super::Body::{Complex, General};
use super::{Call, Function, row};
use crate::fraction::TURN;
use crate::values::colour::{self, Colour};
use crate::values::measured::scaled;
use crate::values::{Term, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["rgb"], "r, g, b", "the colour with this much red, green and blue, from 0 to 1", ["rgb(1, 0.5, 0) = orange", "true"],
        General(|x| Some(Value::Colour(numbers(x))))),
    row(&["hsv"], "h, s, v", "the colour with this hue in turns or as an angle, saturation and brightness", ["hsv(0.5, 1, 1)", "rgb(0, 1, 1)"],
        General(from_hue)),
    row(&["light"], "colour", "the colour halfway to white", ["light(red)", "rgb(1, 0.5, 0.5)"], General(|x| each_part(x, |part| (part + 1.0) / 2.0))),
    row(&["dark"], "colour", "the colour halfway to black", ["dark(blue)", "rgb(0, 0, 0.5)"], General(|x| each_part(x, |part| part / 2.0))),
    row(&["invert"], "colour", "the opposite colour", ["invert(green)", "rgb(1, 0, 1)"], General(|x| each_part(x, |part| 1.0 - part))),
    row(&["blend"], "u, colour, other", "a mixture with u of the colour and 1 - u of the other", ["blend(0.25, red, blue)", "rgb(0.25, 0, 0.75)"],
        General(blend)),
    row(&["domain"], "z", "a picture of z: its angle is the hue, and its size the lightness", ["domain(inf)", "rgb(1, 1, 1)"],
        Complex(|_, z| Value::Colour(domain(z[0].size(), z[0].angle())))),
];

fn numbers<'a>(call: &mut Call<'_, 'a>) -> [Term<'a>; 3] {
    [0, 1, 2].map(|position| call.checker.as_number(&call.arguments[position]).term)
}

fn from_hue<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let hue = &mut call.arguments[0].value;
    if let Some(unit) = hue.unit().filter(|unit| unit.rotation().angles == 1 && unit.dimension().is_empty()) {
        *hue = scaled(hue.number(), unit.scale() / &*TURN);
    }
    let [hue, saturation, brightness] = numbers(call);
    Some(Value::Colour(colour::from_hsv(hue, saturation, brightness)))
}

fn colour<'a>(call: &mut Call<'_, 'a>, position: usize) -> Option<Colour<'a>> {
    // The past of a series whose kind is still being worked out may well be a colour.
    if call.arguments[position].value.is_unknown() {
        return Some([call.time(); 3]);
    }
    call.argument(position, "a colour", |value| if let Value::Colour(colour) = value { Some(*colour) } else { None })
}

fn each_part<'a>(call: &mut Call<'_, 'a>, change: fn(Term<'a>) -> Term<'a>) -> Option<Value<'a>> {
    Some(Value::Colour(colour(call, 0)?.map(change)))
}

fn blend<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let share = call.checker.as_number(&call.arguments[0]).term;
    let (first, second) = (colour(call, 1), colour(call, 2));
    let (first, second) = (first?, second?);
    Some(Value::Colour([0, 1, 2].map(|part| share * first[part] + (1.0 - share) * second[part])))
}
