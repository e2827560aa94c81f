//! The point that a step stands for in an image, and the font of `label`. The shapes are in the library.

use font8x8::legacy::{BASIC_LEGACY, GREEK_LEGACY, LATIN_LEGACY};
use gale_math::{Binary, map2};
use gale_syntax::Problem;

use super::Body::General;
use super::{Call, Complex, Function, Value, row};
use crate::values::Scalar;

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["pixel"], "width, top_left, bottom_right", "the point at the centre of this step's pixel, in an image of that width and those corners",
        ["pixel(2, -1 + i, 1 - i)", "-0.5+0.5i"], General(pixel)).later(),
];

fn pixel<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let width = call.number(0).term;
    let [first, last] = [1, 2].map(|corner| call.checker.as_complex(&call.arguments[corner]));
    if call.arguments.iter().any(|argument| argument.value.is_unknown()) {
        return None;
    }
    let mut refuse = |position: usize, rule: &str| {
        call.complain(position, rule, "this is not".to_owned());
        None
    };
    let Some(columns) = width.known.filter(|&width| width >= 1.0 && width.fract() == 0.0) else {
        return refuse(0, "be a constant whole number, 1 or more");
    };
    if let Some(corner) = [first, last].iter().position(|corner| corner.size().is_finite().known != Some(1.0)) {
        return refuse(1 + corner, "be a finite constant");
    }
    let size = (last.re() - first.re()) / width;
    let rows = ((first.im() - last.im()) / size).known.filter(|&rows| rows > 0.0 && size.known > Some(0.0));
    let Some(rows) = rows.map(|rows| rows.round().max(1.0)) else {
        return refuse(2, "lie to the right of `top_left` and below it");
    };
    if rows * columns > gale_graph::STEP_LIMIT as f64 {
        return refuse(0, "give an image of at most 2^53 pixels");
    }
    let own = [columns as u64, rows as u64];
    match call.checker.image {
        _ if call.checker.context.is_trial || call.checker.is_never_reached() => {}
        None => call.checker.image = Some((own, call.span)),
        Some(([width, height], first)) if width != own[0] => call.checker.report(
            Problem::error("an image has one width")
                .at(call.span, format!("this is {columns} by {rows} pixels"))
                .at(first, format!("this is {width} by {height}"))
                .help("give both the same width"),
        ),
        Some(([width, height], first)) => call.checker.image = Some(([width, height.max(own[1])], first)),
    }
    let column = call.time().modulo(width);
    let row = (call.time() - column) / width;
    Some(Complex::new(first.re() + (column + 0.5) * size, first.im() - (row + 0.5) * size).into())
}

/// A letter is 8 dots by 8, counted from its top left. One that the font lacks is a question mark.
fn has_ink(letter: f64, dot: f64) -> f64 {
    let glyph = match letter as usize {
        letter @ ..0x80 => BASIC_LEGACY[letter],
        letter @ 0xa0..0x100 => LATIN_LEGACY[letter - 0xa0],
        letter @ 0x390..0x3ca => GREEK_LEGACY[letter - 0x390],
        _ => BASIC_LEGACY[usize::from(b'?')],
    };
    (u64::from_le_bytes(glyph) >> (dot as u32 % 64) & 1) as f64
}

static INK: Binary = Binary {
    name: "ink",
    one: |_, letter, dot| has_ink(letter, dot),
    block: |cpu, letters, dots, out| map2(cpu, letters, dots, out, has_ink),
};

pub(super) fn ink<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let [letter, dot] = [0, 1].map(|position| call.number(position).term);
    Some(Scalar::condition(letter.apply2(&INK, dot).above(0.0)).into())
}
