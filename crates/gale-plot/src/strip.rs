//! Reduces a colour channel to the mean colour of each bucket.
//!
//! Sums are of integers, so that they do not depend on where the blocks were cut.

/// Red, green and blue.
pub(crate) type Colour = [u8; 3];

/// What a part of 1 adds to a sum: 255 shades, each in 256 pieces.
const FULL: f64 = 255.0 * 256.0;

#[derive(Clone, Copy, Debug, Default)]
struct Sum {
    parts: [u128; 3],
    steps: u128,
}

#[derive(Clone, Debug)]
pub(crate) struct Strip(Vec<Sum>);

impl Strip {
    pub(crate) fn new(buckets: usize) -> Strip {
        Strip(vec![Sum::default(); buckets])
    }

    /// Takes in some steps' red, green and blue. A part is clamped, and a step with NaN in any part is black.
    pub(crate) fn extend(&mut self, bucket: usize, [reds, greens, blues]: [&[f64]; 3]) {
        let sum = &mut self.0[bucket];
        sum.steps += reds.len() as u128;
        for ((&red, &green), &blue) in reds.iter().zip(greens).zip(blues) {
            if !(red.is_nan() || green.is_nan() || blue.is_nan()) {
                for (total, part) in sum.parts.iter_mut().zip([red, green, blue]) {
                    *total += u128::from((part.clamp(0.0, 1.0) * FULL + 0.5) as u32);
                }
            }
        }
    }

    /// The mean colour of each of exactly `count` columns, or none where no step has arrived.
    pub(crate) fn columns(&self, count: usize) -> Vec<Option<Colour>> {
        let edge = |column: usize| column * self.0.len() / count;
        let mean = |column| {
            let sums = &self.0[edge(column)..edge(column + 1).max(edge(column) + 1)];
            let divisor = 256 * sums.iter().map(|sum| sum.steps).sum::<u128>();
            let total = |part: usize| sums.iter().map(|sum| sum.parts[part]).sum::<u128>();
            (divisor > 0).then(|| [0, 1, 2].map(|part| ((total(part) + divisor / 2) / divisor) as u8))
        };
        (0..count).map(mean).collect()
    }
}

/// How light a colour looks, from 0 to 1, by the weights of Rec. 709.
pub(crate) fn lightness([red, green, blue]: Colour) -> f64 {
    (0.2126 * f64::from(red) + 0.7152 * f64::from(green) + 0.0722 * f64::from(blue)) / 255.0
}
