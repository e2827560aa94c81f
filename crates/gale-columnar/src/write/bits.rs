//! Numbers as bytes, from the least significant end.

/// The low `width` bytes of each word, where that is 1, 2, 4 or 8.
pub(super) fn put_words(words: &[u64], width: usize, out: &mut Vec<u8>) {
    match width {
        1 => out.extend(words.iter().map(|&word| word as u8)),
        2 => out.extend(words.iter().flat_map(|&word| (word as u16).to_le_bytes())),
        4 => out.extend(words.iter().flat_map(|&word| (word as u32).to_le_bytes())),
        _ => out.extend(words.iter().flat_map(|&word| word.to_le_bytes())),
    }
}

/// Each value in `width` bits, which must hold it. Zeros fill the last byte.
pub(super) fn pack<T: Copy + Into<u64>>(values: &[T], width: u32, out: &mut Vec<u8>) {
    let (mut held, mut count) = (0u128, 0);
    for &value in values {
        held |= u128::from(value.into()) << count;
        count += width;
        if count >= 64 {
            out.extend_from_slice(&(held as u64).to_le_bytes());
            (held, count) = (held >> 64, count - 64);
        }
    }
    out.extend_from_slice(&held.to_le_bytes()[..count.div_ceil(8) as usize]);
}

/// Seven bits to a byte, whose top bit says that more follow.
pub(super) fn put_unsigned(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// The same, with the sign as the lowest bit.
pub(super) fn put_signed(number: i64, out: &mut Vec<u8>) {
    put_unsigned((number << 1 ^ number >> 63) as u64, out);
}
