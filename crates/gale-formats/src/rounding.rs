//! Rounds a double to a number of decimals.

use gale_graph::text::Rounding;

/// The double nearest to the exact value of `number` rounded to `decimals` places, with ties to even. It is never -0.
#[inline]
pub fn round(number: f64, decimals: Option<u32>) -> f64 {
    decimals.map_or(number, |decimals| to_places(number, decimals) + 0.0)
}

fn to_places(number: f64, decimals: u32) -> f64 {
    const EXACT_POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];
    if let Some(scale) = EXACT_POWERS.get(decimals as usize) {
        let scaled = number * scale;
        let rounded = scaled.round_ties_even();
        // Only a product that was rounded onto a tie, or that has no bits left for a fraction, can mislead.
        if scaled.abs() < (1u64 << 51) as f64 && (scaled - rounded).abs() != 0.5 {
            return rounded / scale;
        }
    }
    Rounding::Decimals(decimals).of(number)
}

#[test]
fn rounding_goes_by_the_exact_value() {
    let cases =
        [(0.125, 2, 0.12), (0.375, 2, 0.38), (2.675, 2, 2.67), (2.5, 0, 2.0), (-0.001, 1, 0.0), (1e300, 5, 1e300)];
    for (number, decimals, rounded) in cases {
        assert_eq!(round(number, Some(decimals)).to_bits(), f64::to_bits(rounded), "{number}");
    }
    for thousandths in -20_000..20_000 {
        let number = f64::from(thousandths) / 1000.0;
        assert_eq!(to_places(number, 2), Rounding::Decimals(2).of(number));
    }
}
