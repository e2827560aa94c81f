//! Numbers with a decimal point or a decimal comma, with marks between their thousands, and with a currency or `%`.

use super::cells;
use crate::DecimalMark;
use crate::numbers::{Reals, of_integer};

const SYMBOLS: [char; 6] = ['%', '$', '€', '£', '¥', '₹'];

/// What a text is worth with a decimal point, and with a decimal comma.
pub(super) fn readings(text: &str) -> [Option<f64>; 2] {
    [('.', ','), (',', '.')].map(|(decimal, other)| reading(text, decimal, other))
}

fn reading(text: &str, decimal: char, other: char) -> Option<f64> {
    bare_reading(text, decimal, other).or_else(|| {
        let (at, symbol) = text.match_indices(SYMBOLS).next()?;
        let (before, after) = (text[..at].trim_end(), text[at + symbol.len()..].trim_start());
        let has_digit = |part: &str| part.contains(|letter: char| letter.is_ascii_digit());
        if has_digit(before) == has_digit(after) {
            return None;
        }
        // With an exponent, 0.7% is the double nearest to 0.007, which a division would miss.
        let exponent = if symbol == "%" { "e-2" } else { "" };
        bare_reading(&format!("{before}{exponent}{after}"), decimal, other)
    })
}

fn bare_reading(text: &str, decimal: char, other: char) -> Option<f64> {
    // Accounts put a negative number in brackets, or its sign last.
    let negated = text
        .strip_prefix(['-', '\u{2212}'])
        .or_else(|| text.strip_suffix('-').or_else(|| text.strip_prefix('(')?.strip_suffix(')')));
    let (is_negative, size) = (negated.is_some(), negated.or(text.strip_prefix('+')).unwrap_or(text));
    let is_mark =
        |letter: char| letter == other || matches!(letter, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’');
    let (whole, rest) =
        size.split_at(size.find(|letter: char| !letter.is_ascii_digit() && !is_mark(letter)).unwrap_or(size.len()));
    if let Some(mark) = whole.chars().find(|&letter| is_mark(letter)) {
        let lengths: Vec<usize> = whole.split(mark).map(str::len).collect();
        // In India, all but the last group have two digits.
        let [1..=3, middle @ .., 3] = &lengths[..] else { return None };
        let is_even = |length: usize| middle.iter().all(|&own| own == length);
        if whole.starts_with('0')
            || !(is_even(3) || is_even(2))
            || whole.contains(|letter: char| is_mark(letter) && letter != mark)
        {
            return None;
        }
    }
    if rest.contains(other) || size.starts_with(['+', '-']) {
        return None;
    }
    let mut digits = Vec::with_capacity(size.len());
    digits.extend(whole.bytes().filter(u8::is_ascii_digit));
    digits.extend(rest.bytes().map(|byte| if byte == decimal as u8 { b'.' } else { byte }));
    fast_float2::parse(digits)
        .ok()
        .filter(|size: &f64| !size.is_nan())
        .map(|size| if is_negative { -size } else { size })
}

/// A column of numbers. Until a cell shows which mark it has, `1,234` and `1.234` are read as with a point.
#[derive(Default)]
pub(super) struct Numbers {
    pub reals: Reals,
    pub mark: Option<DecimalMark>,
    /// The rows so far that a decimal comma would change, and to what.
    doubtful: Vec<(usize, f64)>,
    /// The line and the text of the first of those that has a point, and of the first that has a comma.
    pub doubts: [Option<(u64, String)>; 2],
    /// The currency or the `%` of the first cell that has one.
    symbol: Option<char>,
}

impl Numbers {
    pub(super) fn bytes(&self) -> usize {
        16 * self.doubtful.len()
    }

    /// On a mistake, it gives the cause and the cure.
    #[inline]
    pub(super) fn push(&mut self, bytes: &[u8], line: u64) -> Result<(), [&'static str; 2]> {
        let value = match fast_float2::parse::<f64, _>(bytes) {
            Ok(plain) if self.symbol.is_none() && (self.mark == Some(DecimalMark::Point) || !bytes.contains(&b'.')) => {
                plain
            }
            _ => self.with_marks(cells::decoded(bytes).trim(), line)?,
        };
        if value.abs() >= (1u64 << 53) as f64
            && let Ok(integer) = cells::decoded(bytes).parse()
        {
            of_integer(integer, &mut self.reals.rounded);
        }
        self.reals.values.push(value);
        Ok(())
    }

    fn with_marks(&mut self, text: &str, line: u64) -> Result<f64, [&'static str; 2]> {
        const MIXED: [&str; 2] = ["has another decimal mark than its column", "use either points or commas throughout"];
        if !self.admits_symbol(text) {
            return Err(["has another unit than its column", "give all its numbers the same `%` or currency, or none"]);
        }
        if self.mark == Some(DecimalMark::Comma)
            && let Some(value) = reading(text, ',', '.')
        {
            return Ok(value);
        }
        match (readings(text), self.mark) {
            ([None, None], _) if cells::is_missing(text) => Ok(f64::NAN),
            ([None, None], _) => {
                Err(["is not a number", "leave only the number, or for a missing value leave the cell empty"])
            }
            ([Some(value), _], Some(DecimalMark::Point)) => Ok(value),
            (_, Some(_)) => Err(MIXED),
            ([Some(with_point), Some(with_comma)], None) => {
                if with_point != with_comma {
                    self.doubtful.push((self.reals.values.len(), with_comma));
                    self.doubts[usize::from(text.contains(','))].get_or_insert_with(|| (line, text.to_owned()));
                }
                Ok(with_point)
            }
            ([with_point @ Some(value), _] | [with_point, Some(value)], None) => {
                self.settle(if with_point.is_some() { DecimalMark::Point } else { DecimalMark::Comma });
                Ok(value)
            }
        }
    }

    /// A currency may be left out, but a `%` only from 0.
    fn admits_symbol(&mut self, text: &str) -> bool {
        let is_zero = |value: &f64| *value == 0.0 || value.is_nan();
        match (self.symbol, text.chars().find(|letter| SYMBOLS.contains(letter))) {
            (None, None) => true,
            (Some(known), None) => known != '%' || readings(text).iter().flatten().all(is_zero),
            (Some(known), Some(own)) => known == own,
            (None, own) => {
                self.symbol = own;
                own != Some('%') || self.reals.values.iter().all(is_zero)
            }
        }
    }

    pub(super) fn settle(&mut self, mark: DecimalMark) {
        for (row, with_comma) in std::mem::take(&mut self.doubtful).into_iter().filter(|_| mark == DecimalMark::Comma) {
            self.reals.values[row] = with_comma;
        }
        (self.mark, self.doubts) = (Some(mark), Default::default());
    }
}
