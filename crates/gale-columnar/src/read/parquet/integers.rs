//! The encodings that are built on packed integers. Each gives just `count` words, or fails if the bytes do not hold them.

use crate::read::bytes::{Cursor, little_endian};

/// `RLE`: runs of one value, and groups of eight values in `width` bits each. A few bytes can hold any number of them,
/// so they are decoded a few at a time.
#[derive(Clone)]
pub(super) struct Runs<'a> {
    bytes: Cursor<'a>,
    width: u8,
    /// The values that are still to be decoded, in all and of the current run.
    left: usize,
    run: usize,
    /// The value of the run, unless it is one of groups.
    repeated: Option<u64>,
    words: Vec<u64>,
    taken: usize,
}

impl<'a> Runs<'a> {
    pub(super) fn new(bytes: &'a [u8], count: usize, width: u8) -> Runs<'a> {
        Runs { bytes: Cursor(bytes), width, left: count, run: 0, repeated: None, words: Vec::new(), taken: 0 }
    }

    /// The next values, of which there are none at the end.
    #[inline(never)]
    pub(super) fn some(&mut self) -> Option<&[u64]> {
        /// Whole groups, so that the next of them starts with a byte.
        const FEW: usize = 1024;
        self.words.clear();
        self.taken = 0;
        while self.left > 0 && self.words.len() < FEW {
            if self.run == 0 {
                let head = self.bytes.count().filter(|_| self.width <= 32)?;
                (self.run, self.repeated) = match head & 1 {
                    1 => ((head / 2).saturating_mul(8), None),
                    _ => (head / 2, Some(little_endian(self.bytes.take(self.width.div_ceil(8).into())?) as u64)),
                };
            }
            // Some writers leave out what pads the last group.
            let count = self.run.min(self.left).min(FEW);
            match self.repeated {
                Some(value) => self.words.resize(self.words.len() + count, value),
                None => self.bytes.unpack(count, self.width, &mut self.words)?,
            }
            (self.run, self.left) = (self.run - count, self.left - count);
        }
        Some(&self.words)
    }

    #[inline(always)]
    pub(super) fn one(&mut self) -> Option<u64> {
        if self.taken == self.words.len() {
            self.some()?;
        }
        self.taken += 1;
        self.words.get(self.taken - 1).copied()
    }
}

/// `DELTA_BINARY_PACKED`: each block has its least difference, and each of its parts what the others exceed that by.
pub(super) fn deltas(bytes: &mut Cursor, count: usize) -> Option<Vec<u64>> {
    let (block, parts, total, mut last) = (bytes.count()?, bytes.count()?, bytes.count()?, bytes.signed()? as u64);
    let part = block.checked_div(parts).filter(|&part| part > 0 && part % 8 == 0 && total == count)?;
    let mut words = Vec::with_capacity(count);
    words.extend(Some(last).filter(|_| count > 0));
    while words.len() < count {
        let least = bytes.signed()? as u64;
        for &width in bytes.take(parts)? {
            let start = words.len();
            if start == count {
                break;
            }
            // A part has its full size even if the values end within it, unless the page does too.
            let after = bytes.0.get((part / 8).checked_mul(width.into())?..).unwrap_or_default();
            bytes.unpack(part.min(count - start), width, &mut words)?;
            bytes.0 = after;
            for word in &mut words[start..] {
                last = last.wrapping_add(least).wrapping_add(*word);
                *word = last;
            }
        }
    }
    Some(words)
}

/// `ALP`: reals of `size` bytes as integers with two powers of ten, a vector at a time, and then those that do not fit that.
pub(super) fn scaled_reals(mut bytes: Cursor, count: usize, size: usize) -> Option<Vec<u64>> {
    let [0, 0, vector_bits @ 3..=15] = bytes.array()? else { return None };
    (u32::from_le_bytes(bytes.array()?) as usize == count).then_some(())?;
    let (all, mut words) = (bytes.0, Vec::with_capacity(count));
    while words.len() < count {
        let (mut vector, start) = (Cursor(all.get(u32::from_le_bytes(bytes.array()?) as usize..)?), words.len());
        let [exponent, factor] = vector.array()?;
        let exceptions = usize::from(u16::from_le_bytes(vector.array()?));
        let (least, width) = (little_endian(vector.take(size)?) as u64, vector.byte()?);
        (factor <= exponent && exponent <= if size == 4 { 10 } else { 18 }).then_some(())?;
        vector.unpack((count - start).min(1 << vector_bits), width, &mut words)?;
        // Each of these powers is exact, so its reciprocal is correctly rounded, as the format asks.
        let [up, down] = [factor, exponent].map(|power| 10u64.pow(power.into()));
        for word in &mut words[start..] {
            let integer = word.wrapping_add(least);
            *word = match size {
                4 => (integer as i32 as f32 * up as f32 * (1.0 / down as f32)).to_bits().into(),
                _ => (integer as i64 as f64 * up as f64 * (1.0 / down as f64)).to_bits(),
            };
        }
        for &position in vector.take(2 * exceptions)?.as_chunks().0 {
            *words.get_mut(start + usize::from(u16::from_le_bytes(position)))? =
                little_endian(vector.take(size)?) as u64;
        }
    }
    Some(words)
}
