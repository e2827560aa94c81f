//! What differs between a column of words and one of texts.

use std::hash::Hash;

use super::encodings::put_deltas;
use crate::write::Type;
use crate::write::bits::{pack, put_words};

/// Longer texts would swell the footer.
const LONGEST_BOUND: usize = 64;

pub(super) trait Value: Copy + Eq + Hash {
    /// Its bytes in the plain encoding, or about that.
    fn size(self, holds: &Type) -> usize;

    fn put_plain(values: &[Self], holds: &Type, out: &mut Vec<u8>);

    /// For a column that rises.
    fn put_deltas(values: &[Self], out: &mut Vec<u8>);

    /// The least and the greatest, by which a reader may pass over these values, if there are any that it is safe to give.
    fn bounds(values: &[Self], holds: &Type) -> Option<[Self; 2]>;

    fn as_bound(self, holds: &Type) -> Vec<u8>;
}

impl Value for u64 {
    fn size(self, holds: &Type) -> usize {
        if *holds == Type::Condition { 1 } else { holds.width().max(4) }
    }

    fn put_plain(values: &[u64], holds: &Type, out: &mut Vec<u8>) {
        if *holds == Type::Condition { pack(values, 1, out) } else { put_words(values, holds.width().max(4), out) }
    }

    fn put_deltas(values: &[u64], out: &mut Vec<u8>) {
        put_deltas(values, out);
    }

    fn bounds(values: &[u64], holds: &Type) -> Option<[u64; 2]> {
        let (spare_bits, size_bits, infinity) = match holds {
            Type::Single => (32, i32::MAX.into(), f32::INFINITY.to_bits().into()),
            Type::Double => (0, i64::MAX, f64::INFINITY.to_bits() as i64),
            _ => (0, 0, 0),
        };
        // With the size of a negative real inverted, reals are in the order of integers, and NaNs at either end.
        let ordered = |word: i64| word ^ word >> 63 & size_bits;
        let keys = values.iter().map(|&word| ordered((word as i64) << spare_bits >> spare_bits));
        let [min, max] = keys.fold([i64::MAX, i64::MIN], |[min, max], key| [min.min(key), max.max(key)]).map(ordered);
        // Readers disagree on whether NaN lies within bounds.
        if values.is_empty() || min & size_bits > infinity || max & size_bits > infinity {
            return None;
        }
        // A bound of zero must take in both zeros.
        let is_zero = |word: i64| size_bits != 0 && word & size_bits == 0;
        Some([if is_zero(min) { !size_bits } else { min }, if is_zero(max) { 0 } else { max }].map(|word| word as u64))
    }

    fn as_bound(self, holds: &Type) -> Vec<u8> {
        self.to_le_bytes()[..self.size(holds)].to_vec()
    }
}

impl Value for &[u8] {
    fn size(self, _: &Type) -> usize {
        4 + self.len()
    }

    fn put_plain(values: &[Self], _: &Type, out: &mut Vec<u8>) {
        for text in values {
            out.extend_from_slice(&(text.len() as u32).to_le_bytes());
            out.extend_from_slice(text);
        }
    }

    fn put_deltas(_: &[Self], _: &mut Vec<u8>) {
        unreachable!("only integers and times rise");
    }

    fn bounds(values: &[Self], _: &Type) -> Option<[Self; 2]> {
        let bounds = [*values.iter().min()?, *values.iter().max()?];
        bounds.iter().all(|text| text.len() <= LONGEST_BOUND).then_some(bounds)
    }

    fn as_bound(self, _: &Type) -> Vec<u8> {
        self.to_vec()
    }
}
