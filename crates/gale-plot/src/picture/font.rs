//! Measures and rasterises text in DejaVu Sans, which is built in so that no system font is needed.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScale, point};

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid"));

/// Pixels for each unit of the font's design, at a size of `em` pixels.
fn factor(em: f64) -> f32 {
    em as f32 / FONT.units_per_em().unwrap_or(2048.0)
}

pub(super) fn width(text: &str, em: f64) -> f64 {
    f64::from(text.chars().map(|character| FONT.h_advance_unscaled(FONT.glyph_id(character))).sum::<f32>() * factor(em))
}

/// Calls `cover` with each pixel that the text touches, and the part of it that is covered.
pub(super) fn rasterise(text: &str, em: f64, start: (f64, f64), mut cover: impl FnMut(i64, i64, f32)) {
    let scale = PxScale::from(FONT.height_unscaled() * factor(em));
    let mut pen = point(start.0 as f32, start.1 as f32);
    for glyph in text.chars().map(|character| FONT.glyph_id(character)) {
        if let Some(outline) = FONT.outline_glyph(glyph.with_scale_and_position(scale, pen)) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, part| cover(corner.x as i64 + i64::from(x), corner.y as i64 + i64::from(y), part));
        }
        pen.x += FONT.h_advance_unscaled(glyph) * factor(em);
    }
}
