//! Random columns of the shapes that the encodings treat differently.

use fastrand::Rng;

/// Either side of a group of eight, of the parts and blocks of differences, and of a vector of reals.
pub(super) const LENGTHS: [usize; 15] = [1, 2, 7, 8, 9, 33, 64, 65, 66, 129, 256, 257, 258, 1025, 2500];

/// Words of one shape: constant, in runs, of few values, rising, of a few bits, of any bits, or at the extremes.
pub(super) fn words(rng: &mut Rng, rows: usize) -> Vec<u64> {
    let (shape, mut word, bits) = (rng.u8(..7), rng.u64(..), rng.u32(..64));
    let few: Vec<u64> = (0..rng.usize(1..300)).map(|_| rng.u64(..)).collect();
    let next = |_| {
        word = match shape {
            0 => word,
            1 if rng.u8(..12) > 0 => word,
            1 | 2 => few[rng.usize(..few.len())],
            3 => word.wrapping_add(1000 + u64::from(rng.u8(..100) == 0)),
            4 => rng.u64(..) >> bits,
            5 => rng.u64(..),
            _ => [0, 1, u64::MAX, 1 << 63, u64::MAX >> 1, 1 << 31, (1 << 31) - 1][rng.usize(..7)],
        };
        word
    };
    (0..rows).map(next).collect()
}

/// Which rows are not null: all, none, about half, nearly all, or those in a stretch.
pub(super) fn present(rng: &mut Rng, rows: usize) -> Vec<bool> {
    let shape = rng.u8(..5);
    (0..rows).map(|row| [true, false, rng.bool(), rng.u8(..30) > 0, 2 * row > rows][usize::from(shape)]).collect()
}

/// Often a number with two decimals, and sometimes one of the odd ones.
pub(super) fn double(word: u64) -> f64 {
    match word % 101 {
        0 => 0.0,
        1 => -0.0,
        2 => f64::NEG_INFINITY,
        3 if word.is_multiple_of(7) => f64::NAN,
        4..10 if !f64::from_bits(word).is_nan() => f64::from_bits(word),
        _ => (word % 200_000) as f64 / 100.0 - 1000.0,
    }
}

/// Empty, short, or too long for a view, with beginnings in common.
pub(super) fn text(word: u64) -> String {
    match word % 4 {
        0 => "é".repeat((word >> 2) as usize % 9),
        1 => (word % 1000).to_string(),
        _ => format!("naïve 日本 {word}"),
    }
}
