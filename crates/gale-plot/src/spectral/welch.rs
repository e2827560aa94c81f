//! Welch's method: cuts a channel into segments that overlap by half, and averages their power as its blocks arrive.
//!
//! Segments are counted from the start of the window, so the cuts between blocks change nothing. One segment's values
//! are kept, and a bounded number of averages.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use rustfft::algorithm::butterflies::Butterfly5;
use rustfft::algorithm::{MixedRadix, Radix4};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};

use crate::samples::Samples;
use crate::trace::Grid;

/// The lengths that a segment may have. They are round, so that at a round rate the resolution is too, and a round
/// window is a whole number of segments.
const LENGTHS: [usize; 11] = [4, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000];
/// The fewest steps that have a spectrum.
pub(super) const FEWEST_STEPS: u64 = LENGTHS[0] as u64;
/// The most averages kept for a spectrogram.
const MOST_COLUMNS: u64 = 1024;

static TRANSFORMS: LazyLock<[Arc<dyn Fft<f64>>; LENGTHS.len()]> = LazyLock::new(|| LENGTHS.map(transform));

/// The crate's planner would compile an algorithm for every kind of length, and these have only the factors 2 and 5.
fn transform(length: usize) -> Arc<dyn Fft<f64>> {
    match length {
        5 => Arc::new(Butterfly5::new(FftDirection::Forward)),
        _ if length.is_power_of_two() => Arc::new(Radix4::new(length, FftDirection::Forward)),
        _ => Arc::new(MixedRadix::new(transform(5), transform(length / 5))),
    }
}

/// How the window is cut into segments, and how those are shared among columns. No column is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segments {
    pub grid: Grid,
    /// An index into `LENGTHS`.
    size: usize,
    pub count: u64,
    pub columns: u64,
    /// The part of a step by which the Hann window is moved.
    shift: f64,
}

impl Segments {
    /// At least seven segments to average, unless that would leave too few frequencies.
    pub(super) fn for_spectrum(grid: Grid) -> Segments {
        Segments::new(grid, grid.steps / 4, 1, 0.0)
    }

    /// About as many frequencies as times. The window is moved so that no step, even the first, has a weight of 0.
    pub(super) fn for_spectrogram(grid: Grid) -> Segments {
        Segments::new(grid, (3 * grid.steps.isqrt()).min(2000), MOST_COLUMNS, 0.5)
    }

    fn new(grid: Grid, longest: u64, most_columns: u64, shift: f64) -> Segments {
        let longest = longest.max(20).min(grid.steps);
        let size = LENGTHS.iter().rposition(|&length| length as u64 <= longest).unwrap_or(0);
        let length = LENGTHS[size] as u64;
        // Any steps left over get a last segment that overlaps by more, and ends with the window.
        let count = 1 + grid.steps.saturating_sub(length).div_ceil(length / 2);
        Segments { grid, size, count, columns: count.min(most_columns), shift }
    }

    pub(super) fn length(self) -> usize {
        LENGTHS[self.size]
    }
}

/// The sum of some segments' power at each frequency.
#[derive(Clone, Debug, Default)]
struct Sum {
    /// Values are divided by the largest so far, since the square of one near 1e±200 is not a double.
    largest: f64,
    powers: Vec<f64>,
    segments: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Welch {
    segments: Segments,
    /// The channel's columns in a block: one, or two if it is complex.
    parts: Range<usize>,
    weights: Vec<f64>,
    /// The latest steps, each at its place in the window modulo the length.
    recent: Vec<Complex64>,
    /// The places in the window that have arrived since the last break.
    unbroken: Range<u64>,
    /// Room for a transform and its scratch.
    work: Vec<Complex64>,
    sums: Vec<Sum>,
    /// How many segments held NaN or an infinity.
    pub skipped: u64,
}

impl Welch {
    pub(super) fn new(segments: Segments, parts: Range<usize>) -> Welch {
        let length = segments.length();
        let hann = |step| square(libm::sin(PI * (step as f64 + segments.shift) / length as f64));
        Welch {
            segments,
            parts,
            weights: (0..length).map(hann).collect(),
            recent: vec![Complex64::ZERO; length],
            unbroken: 0..0,
            work: vec![Complex64::ZERO; length + TRANSFORMS[segments.size].get_inplace_scratch_len()],
            sums: vec![Sum::default(); segments.columns as usize],
            skipped: 0,
        }
    }

    pub(super) fn is_two_sided(&self) -> bool {
        self.parts.len() == 2
    }

    pub(super) fn feed(&mut self, samples: &Samples) {
        let columns: Vec<_> = self.parts.clone().map(|column| samples.column(column)).collect();
        let (grid, steps, length) = (self.segments.grid, samples.steps(), self.recent.len() as u64);
        let (mut step, end) = (steps.start.max(grid.start), steps.end.min(grid.start + grid.steps));
        let hop = length / 2;
        while step < end {
            let from = step - grid.start;
            let to = (from + 1).next_multiple_of(hop).min(end - grid.start);
            let values = |part: usize| &columns[part][(step - steps.start) as usize..];
            let slots = &mut self.recent[(from % length) as usize..][..(to - from) as usize];
            slots.iter_mut().zip(values(0)).for_each(|(slot, &value)| slot.re = value);
            if self.parts.len() == 2 {
                slots.iter_mut().zip(values(1)).for_each(|(slot, &value)| slot.im = value);
            }
            self.unbroken = if from == self.unbroken.end { self.unbroken.start } else { from }..to;
            if to - self.unbroken.start >= length && (to.is_multiple_of(hop) || to == grid.steps) {
                self.add_segment((to - length).div_ceil(hop), (to % length) as usize);
            }
            step = grid.start + to;
        }
    }

    fn add_segment(&mut self, number: u64, oldest: usize) {
        if !self.recent.iter().all(|value| value.is_finite()) {
            self.skipped += 1;
            return;
        }
        let (length, Segments { size, count, columns, .. }) = (self.recent.len(), self.segments);
        let bins = if self.is_two_sided() { length } else { length / 2 + 1 };
        let sum = &mut self.sums[(u128::from(number) * u128::from(columns) / u128::from(count)) as usize];
        sum.segments += 1;
        sum.powers.resize(bins, 0.0);
        let largest = self.recent.iter().map(|value| value.re.abs().max(value.im.abs())).fold(0.0, f64::max);
        if largest == 0.0 {
            return;
        }
        if largest > sum.largest {
            let shrink = square(sum.largest / largest);
            sum.powers.iter_mut().for_each(|power| *power *= shrink);
            sum.largest = largest;
        }
        let (segment, scratch) = self.work.split_at_mut(length);
        let in_order = self.recent[oldest..].iter().chain(&self.recent[..oldest]);
        for ((slot, value), weight) in segment.iter_mut().zip(in_order).zip(&self.weights) {
            *slot = value / sum.largest * weight;
        }
        TRANSFORMS[size].process_with_scratch(segment, scratch);
        sum.powers.iter_mut().zip(segment).for_each(|(power, amplitude)| *power += amplitude.norm_sqr());
    }

    /// Each column's density in dB, from 0 Hz up to half the rate, or from minus that if it is two-sided.
    /// A column is empty if no segment went into it.
    pub(super) fn densities(&self, rate: f64) -> Vec<Vec<f64>> {
        let (half, energy) = (self.recent.len() / 2, self.weights.iter().map(|weight| weight * weight).sum::<f64>());
        let density = |sum: &Sum| {
            let mut powers = sum.powers.clone();
            if powers.is_empty() {
                return powers;
            }
            if self.is_two_sided() {
                // Half the rate is the same frequency as minus that, so it is at both ends.
                powers.rotate_left(half);
                powers.push(powers[0]);
            } else {
                powers[1..half].iter_mut().for_each(|power| *power *= 2.0);
            }
            let gain = 20.0 * libm::log10(sum.largest) - 10.0 * libm::log10(sum.segments as f64 * energy * rate);
            powers.into_iter().map(|power| 10.0 * libm::log10(power) + gain).collect()
        };
        self.sums.iter().map(density).collect()
    }
}

fn square(x: f64) -> f64 {
    x * x
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The density of a program's first channel at a rate of 1 kHz, and the width of a bin.
    fn spectrum(source: &str, steps: u64) -> (Vec<f64>, f64) {
        let program = gale::compile(source).unwrap();
        let segments = Segments::for_spectrum(Grid::new(0..steps, 1));
        let mut welch = Welch::new(segments, program.channels()[0].columns());
        let mut stream = program.runner().stream(0..steps).unwrap();
        while let Some(block) = stream.next_block().unwrap() {
            welch.feed(&Samples { block: &block, member: 0, derived: None });
        }
        assert_eq!(welch.sums[0].segments + welch.skipped, segments.count);
        (welch.densities(1000.0).remove(0), 1000.0 / segments.length() as f64)
    }

    fn total(levels: &[f64]) -> f64 {
        levels.iter().map(|level| libm::exp10(level / 10.0)).sum()
    }

    #[test]
    fn a_tone_peaks_at_its_frequency() {
        for steps in [4, 10].into_iter().chain(LENGTHS.map(|length| 4 * length as u64 + 3)) {
            for (source, lowest, expected) in [("sin(2π 237Hz $t)", 0.0, 237.0), ("e^{-2π i 237Hz $t}", -500.0, -237.0)]
            {
                let (levels, width) = spectrum(source, steps);
                let peak = (0..levels.len()).max_by(|&one, &other| levels[one].total_cmp(&levels[other])).unwrap();
                assert!((lowest + peak as f64 * width - expected).abs() <= width / 2.0, "{source} over {steps}");
            }
        }
    }

    #[test]
    fn the_density_integrates_to_the_power() {
        for (source, power) in
            [("3 sin(2π 50.3Hz $t)", 4.5), ("2 + cos(π $t)", 5.0), ("3 e^{i $t}", 9.0), ("$t % 4 = 0", 0.25)]
        {
            let (levels, width) = spectrum(source, 4321);
            assert!((total(&levels) * width / power - 1.0).abs() < 1e-6, "{source}");
        }
    }

    #[test]
    fn white_noise_is_level_at_its_variance_over_the_band() {
        let (levels, _) = spectrum("normR(0, 3)", 100_000);
        for part in levels.chunks_exact(500) {
            assert!((10.0 * libm::log10(total(part) / 500.0 / (9.0 / 500.0))).abs() < 0.3);
        }
    }

    #[test]
    fn size_only_moves_the_levels() {
        let (plain, _) = spectrum("$t normR(0, 1)", 400);
        for power in [-300, 300] {
            let (scaled, _) = spectrum(&format!("1e{power} * $t normR(0, 1)"), 400);
            let shift = 20.0 * f64::from(power);
            assert!(plain.iter().zip(scaled).all(|(plain, scaled)| (scaled - plain - shift).abs() < 1e-6));
        }
    }

    #[test]
    fn memory_is_bounded() {
        let grid = Grid::new(0..u64::MAX, 1);
        for segments in [Segments::for_spectrum(grid), Segments::for_spectrogram(grid)] {
            assert!(segments.columns * segments.length() as u64 <= 2_048_000);
        }
    }
}
