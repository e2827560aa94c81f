//! A spectrogram's levels, fitted to any number of cells, and the colours that stand for them.
//!
//! Every column and bin goes into some cell, so neither a short burst nor a narrow tone falls between two.

use std::ops::Range;

use crate::frequency::Band;
use crate::strip::Colour;

/// Even steps along the viridis map, whose lightness rises steadily, so that it also reads in grey.
const COLOURS: [Colour; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];
/// Levels are rounded to this many steps of colour, which the eye cannot tell apart, so that files stay small.
const STEPS: f64 = 64.0;

#[derive(Clone, Debug)]
pub(crate) struct Heatmap {
    /// Each column's power from the lowest frequency up, as a part of `high`. It is empty where none is known.
    columns: Vec<Vec<f64>>,
    pub band: Band,
    /// The ends of the key in dB, which are multiples of 10.
    pub low: f64,
    pub high: f64,
    /// The length of the window, counted in the hops from one segment to the next.
    hops: f64,
    segments: u64,
}

impl Heatmap {
    /// Takes levels in dB, of which some are finite. The key goes no further down than about `floor`.
    pub(crate) fn new(mut columns: Vec<Vec<f64>>, floor: f64, band: Band, hops: f64, segments: u64) -> Heatmap {
        let levels = || columns.iter().flatten().copied();
        // Adding 0 turns −0 into 0.
        let up = |level: f64| (level / 10.0).ceil() * 10.0 + 0.0;
        let high = up(levels().fold(floor, f64::max));
        let low = (up(levels().fold(high, f64::min)) - 10.0).max(up(floor)).min(high - 20.0);
        columns.iter_mut().flatten().for_each(|level| *level = libm::exp10((*level - high) / 10.0));
        Heatmap { columns, band, low, high, hops, segments }
    }

    /// The mean power in each cell, row by row from the top, from 0 at the bottom of the key to 1 at its top.
    pub(crate) fn cells(&self, width: usize, height: usize) -> Vec<Option<f64>> {
        let bins = self.columns.iter().map(Vec::len).max().unwrap_or(1);
        // A segment stands for the hop around its middle, and a bin for the frequencies nearest to it.
        let time = |along: f64| (along * self.hops - 0.5) * self.columns.len() as f64 / self.segments as f64;
        let rows = shares(height, bins, |up| up * (bins - 1) as f64 + 0.5);
        let mut cells = vec![None; width * height];
        for (x, columns) in shares(width, self.columns.len(), time).into_iter().enumerate() {
            let known: Vec<&Vec<f64>> = self.columns[columns].iter().filter(|column| !column.is_empty()).collect();
            for (y, bins) in rows.iter().rev().enumerate().filter(|_| !known.is_empty()) {
                let total: f64 = known.iter().flat_map(|column| &column[bins.clone()]).sum();
                let level = 10.0 * libm::log10(total / (known.len() * bins.len()) as f64);
                cells[y * width + x] = Some((1.0 + level / (self.high - self.low)).clamp(0.0, 1.0));
            }
        }
        cells
    }
}

/// The items in each of some cells. `place` says how many items lie before a point on the axis, from 0 to 1.
fn shares(cells: usize, items: usize, place: impl Fn(f64) -> f64) -> Vec<Range<usize>> {
    let edge = |cell: usize| match cell {
        0 => 0,
        _ if cell == cells => items,
        _ => (place(cell as f64 / cells as f64).round() as usize).min(items),
    };
    let share = |cell: usize| {
        let nearest = (place((cell as f64 + 0.5) / cells as f64) as usize).min(items - 1);
        Some(edge(cell)..edge(cell + 1)).filter(|share| !share.is_empty()).unwrap_or(nearest..nearest + 1)
    };
    (0..cells).map(share).collect()
}

/// The colour of a place on the key, from 0 to 1.
pub(crate) fn colour(level: f64) -> Colour {
    let place = (level * STEPS).round() / STEPS * (COLOURS.len() - 1) as f64;
    let below = (place as usize).min(COLOURS.len() - 2);
    [0, 1, 2].map(|part| {
        let [from, to] = [below, below + 1].map(|index| f64::from(COLOURS[index][part]));
        (from + (to - from) * (place - below as f64)).round() as u8
    })
}
