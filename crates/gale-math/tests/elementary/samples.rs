//! Seeded arguments, and the comparison of results bit for bit.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

/// A linear congruential generator, of which only the good high bits are used.
pub(crate) struct Samples(pub(crate) u64);

impl Samples {
    pub(crate) fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((u128::from(self.0) * u128::from(limit)) >> 64) as u64
    }

    /// A number of either sign, with its exponent evenly spread from `low` to `high`.
    pub(crate) fn binades(&mut self, low: i32, high: i32) -> f64 {
        let mantissa = f64::from_bits(1f64.to_bits() | self.below(1 << 52) | self.below(2) << 63);
        libm::scalbn(mantissa, low + self.below((high - low + 1) as u64) as i32)
    }

    /// A number of one of [`KINDS`] kinds. Each of the first few keeps to one tier of most functions.
    pub(crate) fn of_kind(&mut self, kind: u64) -> f64 {
        match kind {
            0 => self.binades(-4, -1).abs(),
            1 => self.binades(0, 8).abs(),
            2 => self.binades(47, 69),
            3 => self.binades(-60, 110),
            4 => self.binades(-1074, 1023),
            5 => self.below(21) as f64 / 2.0 - 5.0,
            6 => self.binades(-2, 10),
            _ => match self.below(KINDS) {
                7 => LANDMARKS[self.below(LANDMARKS.len() as u64) as usize],
                kind => self.of_kind(kind),
            },
        }
    }
}

pub(crate) const KINDS: u64 = 8;

#[rustfmt::skip]
const LANDMARKS: [f64; 24] = [
    0.0, f64::NAN, f64::INFINITY, f64::MAX, f64::MIN_POSITIVE, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 20.0, 40.0, 1000.0,
    SQRT_2, FRAC_PI_2, PI, 708.0, 709.782712893384, 710.4758600739439, 745.1332191019411, 800.0, 1e22, 1e300,
];

/// Special values and the limits of the tiers, with their neighbours and both signs.
pub(crate) fn edges() -> Vec<f64> {
    let limits = [-500, -450, -200, -27, 47, 51, 52, 53, 70, 103, 200, 450, 500, 971, 1022];
    LANDMARKS
        .into_iter()
        .chain(limits.map(|exponent| libm::scalbn(1.0, exponent)))
        .flat_map(|x| [x.next_down(), x, x.next_up()])
        .flat_map(|x| [x, -x])
        .collect()
}

/// Whether two results have the same bits, or are both NaN.
pub(crate) fn same(a: f64, b: f64) -> bool {
    a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
}
