//! The two ways in which integers are made short: runs, and differences.

use crate::write::bits::{pack, put_signed, put_unsigned};

/// `RLE`: runs of one value, and between them groups of eight values in `width` bits each.
pub(super) fn put_runs<T: Copy + PartialEq + Into<u64>>(mut values: &[T], width: u32, out: &mut Vec<u8>) {
    let is_even = |group: &[T]| group.iter().all(|&value| value == group[0]);
    while let Some(&first) = values.first() {
        let groups = values.chunks(8).take_while(|group| !is_even(group)).count();
        let count = match groups {
            0 => values.iter().take_while(|&&value| value == first).count(),
            _ => values.len().min(8 * groups),
        };
        if groups == 0 {
            put_unsigned(2 * count as u64, out);
            out.extend_from_slice(&first.into().to_le_bytes()[..width.div_ceil(8) as usize]);
        } else {
            put_unsigned(2 * groups as u64 + 1, out);
            let end = out.len() + groups * width as usize;
            pack(&values[..count], width, out);
            out.resize(end, 0);
        }
        values = &values[count..];
    }
}

/// `DELTA_BINARY_PACKED`: each block has its least difference, and each of its parts what the others exceed that by.
pub(super) fn put_deltas(words: &[u64], out: &mut Vec<u8>) {
    const PART: usize = 64;
    const PARTS: usize = 4;
    [PART * PARTS, PARTS, words.len()].into_iter().for_each(|count| put_unsigned(count as u64, out));
    let (&first, rest) = words.split_first().unwrap_or((&0, &[]));
    put_signed(first as i64, out);
    for (block, before) in rest.chunks(PART * PARTS).zip(words.chunks(PART * PARTS)) {
        let deltas = || block.iter().zip(before).map(|(word, &before)| word.wrapping_sub(before));
        let least = deltas().fold(i64::MAX, |least, delta| least.min(delta as i64));
        let mut parts = [[0; PART]; PARTS];
        for (excess, delta) in parts.as_flattened_mut().iter_mut().zip(deltas()) {
            *excess = delta.wrapping_sub(least as u64);
        }
        let widths = parts.each_ref().map(|part| 64 - part.iter().fold(0, |all, excess| all | excess).leading_zeros());
        put_signed(least, out);
        out.extend(widths.map(|width| width as u8));
        for (part, width) in parts.iter().zip(widths).filter(|&(_, width)| width > 0) {
            pack(part, width, out);
        }
    }
}
