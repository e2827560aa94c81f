//! Turns rows into runs, a square at a time in vector registers.

use fearless_simd::{Simd, SimdBase, f64x8};

use crate::Cpu;
use crate::cpu::Tier;

/// A square's rows are as long as a cache line.
const SIDE: usize = 8;

impl Cpu {
    /// Writes each column of `rows`, which are `pitch` apart, to the start of one of the runs of `out`, which are `run` apart.
    pub fn transpose(self, rows: &[f64], pitch: usize, out: &mut [f64], run: usize) {
        let (height, width) = (rows.len().div_ceil(pitch), out.len().div_ceil(run));
        let size = [height, width];
        match if height.min(width) < SIDE { Tier::Portable } else { self.0 } {
            Tier::Portable => {
                for (column, out) in out.chunks_mut(run).enumerate() {
                    out.iter_mut().zip(rows.chunks(pitch)).for_each(|(out, row)| *out = row[column]);
                }
            }
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2(simd) => squares(simd, size, (rows, pitch), (out, run)),
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512(simd) => squares(simd, size, (rows, pitch), (out, run)),
            #[cfg(target_arch = "aarch64")]
            Tier::Neon(simd) => squares(simd, size, (rows, pitch), (out, run)),
        }
    }
}

/// Where each square starts along a side. The last may overlap the one before.
#[inline(always)]
fn corners(length: usize) -> impl Iterator<Item = usize> {
    (0..length.div_ceil(SIDE)).map(move |square| (square * SIDE).min(length - SIDE))
}

fn squares<S: Simd>(
    simd: S,
    [height, width]: [usize; 2],
    (rows, pitch): (&[f64], usize),
    (out, run): (&mut [f64], usize),
) {
    simd.vectorize(
        #[inline(always)]
        move || {
            for column in corners(width) {
                for row in corners(height) {
                    let mut square = [f64x8::splat(simd, 0.0); SIDE];
                    for (at, vector) in square.iter_mut().enumerate() {
                        *vector = f64x8::from_slice(simd, &rows[(row + at) * pitch + column..][..SIDE]);
                    }
                    for _ in 0..SIDE.ilog2() {
                        let before = square;
                        for at in 0..SIDE / 2 {
                            (square[2 * at], square[2 * at + 1]) =
                                simd.interleave_f64x8(before[at], before[at + SIDE / 2]);
                        }
                    }
                    for (at, vector) in square.iter().enumerate() {
                        vector.store_slice(&mut out[(column + at) * run + row..][..SIDE]);
                    }
                }
            }
        },
    );
}

#[test]
fn every_value_reaches_its_place_and_no_other_changes() {
    for (cpu, height, width) in Cpu::available().flat_map(|cpu| (0..400).map(move |size| (cpu, size / 20, size % 20))) {
        let (pitch, run) = (width + 3, height + 2);
        let rows: Vec<f64> = (0..height * pitch).map(|place| place as f64).collect();
        let mut out = vec![-1.0; width * run];
        cpu.transpose(&rows, pitch, &mut out, run);
        let expected = |place: usize| if place % run < height { rows[place % run * pitch + place / run] } else { -1.0 };
        assert_eq!(out, (0..out.len()).map(expected).collect::<Vec<_>>());
    }
}
