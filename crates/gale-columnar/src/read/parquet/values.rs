//! The values of a page, from each of their encodings, and the cell that each of them is.

use std::borrow::Cow;
use std::ops::Range;

use super::integers::{Runs, deltas, scaled_reals};
use super::schema::{Bytes, Stored, Word};
use crate::codes::parquet::encoding;
use crate::read::bytes::{Cursor, little_endian};
use crate::read::room::Room;
use crate::read::{Cell, Error, Outcome};

pub(super) const GARBLED: Error = Error::Damaged("a page does not hold the values that it claims");
const UNKNOWN: Error = Error::Unsupported("has an unknown encoding");

pub(super) enum Values<'a> {
    Words(Word, Vec<u64>),
    /// With the part of the bytes that each value is.
    Bytes(Bytes, Cow<'a, [u8]>, Vec<Range<usize>>),
}

impl<'a> Values<'a> {
    pub(super) fn decode(
        page: &'a [u8],
        count: usize,
        encoding: i32,
        stored: Stored,
        room: &mut Room,
    ) -> Outcome<Self> {
        // A word, or the two ends of a value and the two lengths that they may come from.
        room.take(count, if let Stored::Word(_) = stored { 8 } else { 32 })?;
        room.take(if encoding == encoding::SPLIT { page.len() } else { 0 }, 1)?;
        match stored {
            Stored::Word(word) => Ok(Values::Words(word, words(Cursor(page), count, encoding, word)?)),
            Stored::Bytes(meaning, length) => {
                let (bytes, parts) = strings(page, count, encoding, length, room)?;
                Ok(Values::Bytes(meaning, bytes, parts))
            }
        }
    }

    #[inline(always)]
    pub(super) fn cell(&self, position: usize) -> Option<Cell<'_>> {
        match self {
            Values::Words(meaning, words) => words.get(position).map(|&word| match meaning {
                Word::Real(4) => Cell::Real(f32::from_bits(word as u32).into()),
                Word::Real(_) => Cell::Real(f64::from_bits(word)),
                Word::Signed(4) => Cell::Integer((word as i32).into()),
                Word::Signed(_) => Cell::Integer((word as i64).into()),
                Word::Unsigned(4) => Cell::Integer((word as u32).into()),
                Word::Unsigned(_) | Word::Bit => Cell::Integer(word.into()),
            }),
            Values::Bytes(meaning, bytes, parts) => of_bytes(bytes.get(parts.get(position)?.clone())?, *meaning),
        }
    }
}

fn of_bytes(bytes: &[u8], meaning: Bytes) -> Option<Cell<'_>> {
    const JULIAN_DAY_OF_1970: i128 = 2_440_588;
    Some(match meaning {
        Bytes::Text => Cell::Text(str::from_utf8(bytes).unwrap_or("\u{fffd}")),
        Bytes::Half => Cell::Half(u16::from_le_bytes(bytes.try_into().ok()?)),
        Bytes::Decimal => {
            let (&first, rest) = bytes.split_first()?;
            Cell::Integer(rest.iter().fold((first as i8).into(), |high: i128, &byte| high << 8 | i128::from(byte)))
        }
        Bytes::OldTime => {
            let (nanoseconds, day) = (little_endian(bytes.get(..8)?) as i64, little_endian(&bytes[8..]) as i32);
            Cell::Integer((i128::from(day) - JULIAN_DAY_OF_1970) * 86_400_000_000 + i128::from(nanoseconds / 1000))
        }
    })
}

fn words(mut page: Cursor, count: usize, encoding: i32, word: Word) -> Outcome<Vec<u64>> {
    let plain = |bytes: &[u8], size: usize| {
        let bytes = bytes.get(..count.checked_mul(size)?)?;
        Some(match size {
            4 => bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word).into()).collect(),
            _ => bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect(),
        })
    };
    let words = match (encoding, word) {
        (encoding::PLAIN, Word::Bit) => {
            let mut words = Vec::new();
            page.unpack(count, 1, &mut words).map(|()| words)
        }
        (encoding::RUNS, Word::Bit) => page.sized().and_then(|bytes| {
            let mut runs = Runs::new(bytes, count, 1);
            (0..count).map(|_| runs.one()).collect()
        }),
        (encoding::PLAIN, Word::Signed(size) | Word::Unsigned(size) | Word::Real(size)) => plain(page.0, size),
        (encoding::SPLIT, Word::Signed(size) | Word::Unsigned(size) | Word::Real(size)) => {
            joined(page.0, count, size).and_then(|bytes| plain(&bytes, size))
        }
        (encoding::DELTA, Word::Signed(_) | Word::Unsigned(_)) => deltas(&mut page, count),
        (encoding::ALP, Word::Real(size)) => scaled_reals(page, count, size),
        _ => return Err(UNKNOWN),
    };
    words.ok_or(GARBLED)
}

/// `BYTE_STREAM_SPLIT` has the first byte of every value, then the second of each, and so on.
fn joined(page: &[u8], count: usize, size: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![0; count.checked_mul(size).filter(|&length| length == page.len())?];
    for (place, stream) in page.chunks(count.max(1)).enumerate() {
        bytes.chunks_exact_mut(size).zip(stream).for_each(|(value, &byte)| value[place] = byte);
    }
    Some(bytes)
}

type Strings<'a> = (Cow<'a, [u8]>, Vec<Range<usize>>);

fn strings<'a>(
    page: &'a [u8],
    count: usize,
    encoding: i32,
    size: Option<usize>,
    room: &mut Room,
) -> Outcome<Strings<'a>> {
    let mut bytes = Cursor(page);
    let even = |size: usize, bytes: Cow<'a, [u8]>| {
        let parts = (0..count).map(|position| position * size..(position + 1) * size);
        (count.checked_mul(size)? <= bytes.len()).then(|| (bytes, parts.collect()))
    };
    let strings = match (encoding, size) {
        (encoding::PLAIN, Some(size)) => even(size, page.into()),
        (encoding::SPLIT, Some(size)) => joined(page, count, size).and_then(|bytes| even(size, bytes.into())),
        (encoding::PLAIN, None) => {
            let part = |_| bytes.sized().map(|own| page.len() - bytes.0.len() - own.len()..page.len() - bytes.0.len());
            (0..count).map(part).collect::<Option<_>>().map(|parts| (page.into(), parts))
        }
        (encoding::DELTA_LENGTHS, _) => by_lengths(bytes, count).map(|(bytes, parts)| (bytes.into(), parts)),
        (encoding::DELTA_BYTES, _) => return by_prefixes(bytes, count, room),
        _ => return Err(UNKNOWN),
    };
    strings.ok_or(GARBLED)
}

/// `DELTA_LENGTH_BYTE_ARRAY`: all the lengths, and then all the bytes.
fn by_lengths(mut page: Cursor<'_>, count: usize) -> Option<(&[u8], Vec<Range<usize>>)> {
    let (lengths, mut end) = (deltas(&mut page, count)?, 0usize);
    let part = |&length: &u64| {
        let start = end;
        end = start.checked_add(length as u32 as usize).filter(|&end| end <= page.0.len())?;
        Some(start..end)
    };
    Some((page.0, lengths.iter().map(part).collect::<Option<_>>()?))
}

/// `DELTA_BYTE_ARRAY`: how much each value shares with the one before, and then the rest of each, by lengths.
fn by_prefixes(mut page: Cursor, count: usize, room: &mut Room) -> Outcome<Strings<'static>> {
    let shared = deltas(&mut page, count).ok_or(GARBLED)?;
    let (rests, mut parts) = by_lengths(page, count).ok_or(GARBLED)?;
    let size = shared.iter().map(|&length| length as u32 as usize).fold(rests.len(), usize::saturating_add);
    room.unpack(size)?;
    let (mut bytes, mut before) = (Vec::with_capacity(size), 0);
    for (shared, part) in shared.into_iter().zip(&mut parts) {
        let (start, shared) = (bytes.len(), shared as u32 as usize);
        if shared > start - before {
            return Err(GARBLED);
        }
        bytes.extend_from_within(before..before + shared);
        bytes.extend_from_slice(&rests[part.clone()]);
        (*part, before) = (start..bytes.len(), start);
    }
    Ok((bytes.into(), parts))
}
