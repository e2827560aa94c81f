//! Turns rows into runs, four by four in vector registers.

use fearless_simd::{Simd, SimdBase, f64x4};

use crate::Cpu;
use crate::cpu::Tier;

impl Cpu {
    /// Writes each column of `rows`, which are `pitch` apart, to the start of one of the runs of `out`, which are `run` apart.
    pub fn transpose(self, rows: &[f64], pitch: usize, out: &mut [f64], run: usize) {
        let (height, width) = (rows.len().div_ceil(pitch), out.len().div_ceil(run));
        let done = match self.0 {
            Tier::Portable => 0,
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2(simd) => squares(simd, rows, pitch, out, run),
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512(simd) => squares(simd, rows, pitch, out, run),
            #[cfg(target_arch = "aarch64")]
            Tier::Neon(simd) => squares(simd, rows, pitch, out, run),
        };
        let whole = if done == height { width / 4 * 4 } else { 0 };
        for (column, out) in out.chunks_mut(run).enumerate().skip(whole) {
            let first = if column < width / 4 * 4 { done } else { 0 };
            out[first..height].iter_mut().zip(rows.chunks(pitch).skip(first)).for_each(|(out, row)| *out = row[column]);
        }
    }
}

#[inline(always)]
fn fours(run: &mut [f64]) -> impl Iterator<Item = &mut [f64; 4]> {
    run.as_chunks_mut().0.iter_mut()
}

/// Does the whole squares, and gives how many rows those have.
fn squares<S: Simd>(simd: S, rows: &[f64], pitch: usize, out: &mut [f64], run: usize) -> usize {
    let (height, width) = (rows.len().div_ceil(pitch) / 4 * 4, out.len().div_ceil(run) / 4 * 4);
    simd.vectorize(
        #[inline(always)]
        || {
            for (column, out) in (0..width).step_by(4).zip(out.chunks_mut(4 * run)) {
                let (first, second) = out.split_at_mut(2 * run);
                let ((a, b), (c, d)) = (first.split_at_mut(run), second.split_at_mut(run));
                let runs = fours(&mut a[..height]).zip(fours(b)).zip(fours(c)).zip(fours(d));
                for ((((a, b), c), d), rows) in runs.zip(rows.chunks(4 * pitch)) {
                    let load = |row: usize| f64x4::from_slice(simd, &rows[row * pitch + column..][..4]);
                    let (first, second) =
                        (simd.interleave_f64x4(load(0), load(2)), simd.interleave_f64x4(load(1), load(3)));
                    let (low, high) =
                        (simd.interleave_f64x4(first.0, second.0), simd.interleave_f64x4(first.1, second.1));
                    (*a, *b, *c, *d) = (low.0.into(), low.1.into(), high.0.into(), high.1.into());
                }
            }
        },
    );
    height
}

#[test]
fn every_value_reaches_its_place_and_no_other_changes() {
    for (cpu, height, width) in Cpu::available().flat_map(|cpu| (0..100).map(move |size| (cpu, size / 10, size % 10))) {
        let (pitch, run) = (width + 3, height + 2);
        let rows: Vec<f64> = (0..height * pitch).map(|place| place as f64).collect();
        let mut out = vec![-1.0; width * run];
        cpu.transpose(&rows, pitch, &mut out, run);
        let expected = |place: usize| if place % run < height { rows[place % run * pitch + place / run] } else { -1.0 };
        assert_eq!(out, (0..out.len()).map(expected).collect::<Vec<_>>());
    }
}
