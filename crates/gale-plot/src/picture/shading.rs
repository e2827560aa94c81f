//! Draws labelled segments as pale bands behind the traces, and a key to them.

use super::{Anchor, Frame, INK, Picture, Shape, font};
use crate::shading::{MOST_LABELS, Shading};
use crate::strip::Colour;

#[rustfmt::skip]
const TINTS: [Colour; MOST_LABELS] = [
    [255, 232, 170], [205, 228, 248], [196, 236, 204], [250, 208, 208], [226, 214, 244], [222, 222, 222],
    [190, 238, 236], [255, 214, 180], [228, 238, 170], [248, 206, 234], [218, 204, 184], [194, 204, 236],
];

impl Picture {
    pub(super) fn shade(&mut self, frame: Frame, shading: &Shading) {
        let (left, rows) = (frame.left as usize, frame.top as usize..frame.bottom as usize);
        for (run, label) in shading.runs((frame.right - frame.left) as usize) {
            let columns = left + run.start..left + run.end;
            self.shapes.push(Shape::Rectangle { columns, rows: rows.clone(), colour: TINTS[label] });
        }
    }

    pub(super) fn name_shades(&mut self, frame: Frame, baseline: f64, shading: &Shading) {
        let (em, mut x) = (self.em, frame.left);
        for (label, name) in shading.names.iter().enumerate() {
            let share = (frame.right - x) / (shading.names.len() - label) as f64;
            let (columns, rows) = (
                x as usize..(x + em.min(share)) as usize,
                (baseline - 0.9 * em) as usize..(baseline + 0.1 * em) as usize,
            );
            self.shapes.push(Shape::Rectangle { columns, rows, colour: TINTS[label] });
            let name = self.fit(name, (share - 2.0 * em).max(0.0));
            let advance = (font::width(&name, em) + 2.8 * em).min(share);
            self.text(name, (x + 1.4 * em, baseline), Anchor::Start, INK);
            x += advance;
        }
    }
}
