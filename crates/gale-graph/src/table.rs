//! Tables of constants, which stand in for a constant list or a long `elif` chain.

use std::hint::select_unpredictable as select;

use gale_math::{Cpu, map1};

/// Maps doubles to integers in the same order. The two zeros are one, and NaN comes last.
#[inline(always)]
pub fn rank(value: f64) -> u64 {
    let bits = (value + 0.0).to_bits();
    match value {
        _ if value.is_nan() => u64::MAX,
        _ if value < 0.0 => !bits,
        _ => bits | 1 << 63,
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    /// The [`rank`] at which each value starts to apply, ascending from 0. With none, the subject is a value's position.
    pub starts: Vec<u64>,
    pub values: Vec<f64>,
    /// The least and the greatest of those but NaN, and whether each is whole, or any is NaN.
    pub range: [f64; 2],
    pub is_whole: bool,
    pub has_nan: bool,
}

impl Table {
    pub fn new(starts: Vec<u64>, values: Vec<f64>) -> Table {
        let has_nan = values.iter().any(|value| value.is_nan());
        let ends = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).filter(|end| !end.is_nan()));
        let range = [ends[0].unwrap_or(f64::NEG_INFINITY), ends[1].unwrap_or(f64::INFINITY)];
        Table { range, has_nan, is_whole: values.iter().all(|value| value.floor() == *value), starts, values }
    }

    fn piece(&self, rank: u64) -> usize {
        self.starts.partition_point(|&start| start <= rank) - 1
    }

    pub fn one(&self, subject: f64) -> f64 {
        self.values[if self.starts.is_empty() { subject as usize } else { self.piece(rank(subject)) }]
    }

    pub fn block(&self, cpu: Cpu, subjects: &[f64], out: &mut [f64]) {
        if self.starts.is_empty() && self.values.len() <= 4 {
            // Selecting among a few is quicker than loading each lane.
            let [a, b, c, d] = std::array::from_fn(|position| self.values[position.min(self.values.len() - 1)]);
            let pick = move |at: f64| select(at < 2.0, select(at < 1.0, a, b), select(at < 3.0, c, d));
            return map1(cpu, subjects, out, pick);
        }
        if self.starts.is_empty() {
            return out.iter_mut().zip(subjects).for_each(|(out, &position)| *out = self.values[as_position(position)]);
        }
        // Neighbouring steps mostly fall in one piece, so the last one is tried before searching.
        let (mut within, mut value) = (0..0, f64::NAN);
        for (out, &subject) in out.iter_mut().zip(subjects) {
            let rank = rank(subject);
            if !within.contains(&rank) {
                let piece = self.piece(rank);
                within = self.starts[piece]..self.starts.get(piece + 1).copied().unwrap_or(u64::MAX);
                value = self.values[piece];
            }
            *out = value;
        }
    }
}

/// A whole number below 2^52. Adding that leaves it in the low bits, far more cheaply than a saturating cast.
#[inline(always)]
pub fn as_position(whole: f64) -> usize {
    const SHIFT: f64 = (1u64 << 52) as f64;
    ((whole + SHIFT).to_bits() - SHIFT.to_bits()) as usize
}
