//! Turns a trace's buckets into lines, the same way for every canvas.
//!
//! A point's x is in pixels, with whole numbers at their centres. Its y runs from 0 at the bottom of a scale to 1.

use crate::jump;
use crate::scale::Scale;
use crate::trace::Trace;

/// The ends of a column lie this far either side of its centre, which keeps slopes smooth.
const SPREAD: f64 = 0.375;

/// The drawing of one trace.
pub(crate) struct Path {
    /// Unbroken stretches, with a gap between each and the next. A stretch may be a single point.
    pub lines: Vec<Vec<(f64, f64)>>,
    /// The steps that are samples of a curve, rather than held. There are none once steps are merged.
    pub samples: Vec<(f64, f64)>,
    /// The x of each infinity, and whether it is positive.
    pub infinities: Vec<(f64, bool)>,
}

impl Path {
    pub(crate) fn new(trace: &Trace, scale: &Scale, pixels: usize) -> Path {
        if trace.power.is_some() {
            return Path::of_spectrum(trace, scale, pixels);
        }
        // While every step has its own bucket, it is drawn at its exact time.
        let is_exact = trace.grid.buckets == trace.grid.steps;
        let columns = trace.columns(if is_exact { usize::MAX } else { pixels });
        let pitch = pixels as f64 / columns.len() as f64;
        let is_square = if !trace.is_continuous() {
            vec![true; columns.len()]
        } else if is_exact {
            jump::held_steps(&Vec::from_iter(columns.iter().map(|step| step.map_or(f64::NAN, |step| step.first))))
        } else {
            jump::upright_columns(&columns)
        };
        let (mut lines, mut samples, mut infinities, mut line) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, column) in columns.into_iter().enumerate() {
            let Some(column) = column else {
                lines.push(std::mem::take(&mut line));
                continue;
            };
            let x = index as f64 * pitch;
            infinities
                .extend([false, true].into_iter().filter(|&up| column.infinities[usize::from(up)]).map(|up| (x, up)));
            let mut inner = [column.low, column.high];
            if column.first > column.last {
                inner.reverse();
            }
            let inner = inner.into_iter().filter(|&value| value != column.first && value != column.last);
            let (start, end) = match (is_exact, is_square[index]) {
                (true, true) => (x, (index + 1) as f64 * pitch),
                (true, false) | (false, true) => (x, x),
                (false, false) => (x - SPREAD, x + SPREAD),
            };
            if !is_exact && is_square[index] {
                // The level before is held right up to the edge.
                let after_gap = column.first.is_finite().then(|| (x - SPREAD, scale.height(column.first)));
                if let Some(point) = line.last().map(|&(_, level)| (x, level)).or(after_gap) {
                    push(&mut line, point);
                }
            }
            let ends_slope = index > 0 && !is_square[index - 1] && !line.is_empty();
            if is_exact && column.first.is_finite() && (ends_slope || !is_square[index]) {
                samples.push((x, scale.height(column.first)));
            }
            let points = [(start, column.first)].into_iter().chain(inner.map(|value| (x, value)));
            for (x, value) in points.chain([(end, column.last)]) {
                if value.is_finite() {
                    push(&mut line, (x, scale.height(value)));
                } else {
                    lines.push(std::mem::take(&mut line));
                }
            }
        }
        lines.push(line);
        lines.retain(|line| !line.is_empty());
        Path { lines, samples, infinities }
    }

    /// A spectrum has no jumps, and its first and last frequencies are the two ends of the axis.
    fn of_spectrum(trace: &Trace, scale: &Scale, pixels: usize) -> Path {
        let pitch = pixels as f64 / (trace.buckets.len() as f64 - 1.0);
        let levels = trace.buckets.iter().enumerate().filter_map(|(bin, level)| Some((bin, (*level)?.range()?.0)));
        let samples: Vec<_> = levels.map(|(bin, level)| (bin as f64 * pitch, scale.height(level))).collect();
        let mut line = Vec::new();
        samples.iter().for_each(|&point| push(&mut line, point));
        Path { lines: Vec::from_iter((!line.is_empty()).then_some(line)), samples, infinities: Vec::new() }
    }
}

/// Adds a point, and keeps a level stretch to its two ends so that an SVG stays small.
fn push(line: &mut Vec<(f64, f64)>, point: (f64, f64)) {
    match line.as_mut_slice() {
        [.., last] if *last == point => {}
        [.., before, last] if before.1 == point.1 && last.1 == point.1 => *last = point,
        _ => line.push(point),
    }
}
