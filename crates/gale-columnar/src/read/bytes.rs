//! Takes numbers from bytes that may end at any point.

/// What is left to read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub(super) fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    pub(super) fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    /// Four bytes of length, and then so many bytes.
    pub(super) fn sized(&mut self) -> Option<&'a [u8]> {
        let length = u32::from_le_bytes(self.array()?);
        self.take(length as usize)
    }

    /// Seven bits to a byte, whose top bit says that more follow.
    pub(super) fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    pub(super) fn count(&mut self) -> Option<usize> {
        self.unsigned()?.try_into().ok()
    }

    /// The same, with the sign as the lowest bit.
    pub(super) fn signed(&mut self) -> Option<i64> {
        self.unsigned().map(|number| (number >> 1) as i64 ^ -(number as i64 & 1))
    }

    /// Adds `count` values of `width` bits to the words, and passes over the rest of their last byte.
    pub(super) fn unpack(&mut self, count: usize, width: u8, words: &mut Vec<u64>) -> Option<()> {
        if width == 0 {
            words.resize(words.len() + count, 0);
            return Some(());
        }
        let (all, width) = (self.0, usize::from(width));
        let mask = u64::MAX >> 64usize.checked_sub(width)?;
        self.take(count.checked_mul(width)?.div_ceil(8))?;
        words.extend((0..count).map(|position| {
            let (rest, shift) = (&all[position * width / 8..], position * width % 8);
            let bits = rest.first_chunk().map_or_else(|| little_endian(rest), |&bytes| u128::from_le_bytes(bytes));
            (bits >> shift) as u64 & mask
        }));
        Some(())
    }
}

/// Of at most 16 bytes.
#[inline(never)]
pub(super) fn little_endian(bytes: &[u8]) -> u128 {
    bytes.iter().rev().fold(0, |high, &byte| high << 8 | u128::from(byte))
}

/// So many bytes from a place.
pub(super) fn part(bytes: &[u8], start: i64, length: i64) -> Option<&[u8]> {
    bytes.get(start.try_into().ok()?..)?.get(..length.try_into().ok()?)
}

/// The bytes of the item at a position.
#[inline]
pub(super) fn item<const N: usize>(bytes: &[u8], position: usize) -> Option<[u8; N]> {
    bytes.as_chunks().0.get(position).copied()
}

/// What both formats end with: a footer, its length, and the magic.
pub(super) fn footer<'a>(file: &'a [u8], magic: &[u8]) -> Option<&'a [u8]> {
    let (rest, &length) = file.strip_prefix(magic)?.strip_suffix(magic)?.split_last_chunk()?;
    rest.get(rest.len().checked_sub(u32::from_le_bytes(length) as usize)?..)
}
