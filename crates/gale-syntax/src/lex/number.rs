//! Number literals, whose digits may be grouped by spaces: `10 000`.

use super::name::{name_length, starts_name};
use super::{Lexer, is_space};
use crate::ast::{Number, Quantity, UNITS};
use crate::token::Kind;
use crate::{Problem, shorten};

/// The length of the number at the start of `text`, or 0.
pub(super) fn length(text: &str) -> usize {
    let mut end = digits(text);
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        let fraction = digits(&text[end + 1..]);
        if end + fraction > 0 {
            end += 1 + fraction;
        }
    }
    if end > 0
        && let Some(signed) = text[end..].strip_prefix(['e', 'E'])
    {
        let exponent = signed.strip_prefix(is_sign).unwrap_or(signed);
        if digits(exponent) > 0 {
            end = text.len() - exponent.len() + digits(exponent);
        }
    }
    end
}

fn is_sign(character: char) -> bool {
    matches!(character, '+' | '-' | '\u{2212}' | '\u{2012}'..='\u{2014}')
}

/// The length of the digits at the start of `text`, with any spaces between them.
fn digits(text: &str) -> usize {
    let mut end = 0;
    for (at, character) in text.char_indices() {
        if character.is_ascii_digit() {
            end = at + 1;
        } else if end == 0 || !is_space(character) {
            break;
        }
    }
    end
}

impl Lexer<'_> {
    /// A number, with the unit of time or frequency that may end it.
    pub(super) fn number(&mut self) {
        let (written, after) = self.rest().split_at(length(self.rest()));
        // The point of `2.m` starts a unit, while that of `2.else` ends the number.
        if written.ends_with('.') && after.starts_with(starts_name) && self.pieces(after).is_none() {
            return self.take_number(written.len() - 1, 0);
        }
        let word = &after[..name_length(after, 20)];
        // `1h30min` is two quantities, for the checker to explain.
        let (first, rest) = word.split_at(word.find(|letter: char| letter.is_ascii_digit()).unwrap_or(word.len()));
        let unit = if UNITS.iter().any(|last| rest.ends_with(last)) { first } else { word };
        // In `2min(a, b)`, `min` is the function.
        self.take_number(
            written.len(),
            if UNITS.contains(&unit) && !after.starts_with("min(") { unit.len() } else { 0 },
        );
    }

    pub(super) fn take_number(&mut self, length: usize, unit_length: usize) {
        let written = &self.rest()[..length];
        let plain = plain(written);
        let span =
            self.take(if unit_length > 0 { Kind::Quantity } else { Kind::Number(read(&plain)) }, length + unit_length);
        if !is_grouped_in_threes(written) {
            self.problems.push(
                Problem::warning(format!("these digits are read as the one number {}", shorten(&plain)))
                    .at(span, "spaces between digits are ignored")
                    .help("if they are separate numbers, put a comma or an operator between them"),
            );
        }
    }
}

/// A number without its spaces, and with an ordinary minus sign.
fn plain(written: &str) -> String {
    let characters = written.chars().filter(|&character| !is_space(character));
    characters.map(|character| if is_sign(character) && character != '+' { '-' } else { character }).collect()
}

/// The parts of a quantity that the lexer accepted.
pub(crate) fn quantity(written: &str) -> Quantity {
    let (number, unit) = written.split_at(length(written));
    Quantity { digits: plain(number), unit: unit.to_owned() }
}

fn read(plain: &str) -> Number {
    let value: f64 = plain.parse().unwrap_or(f64::NAN);
    let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((plain, "0"));
    let significant = mantissa.trim_end_matches('0');
    let zeros = (mantissa.len() - significant.len()) as f64;
    let is_whole = significant.is_empty() || zeros + exponent.parse::<f64>().unwrap_or(0.0) >= 0.0;
    let is_integer = is_whole && !mantissa.contains('.');
    let limit = (1u64 << 53) as f64;
    let is_huge = is_integer && (value > limit || value == limit && !significant.ends_with('2'));
    Number { value, is_integer, is_huge }
}

/// Whether the groups have three digits, but for the one furthest from the point on either side.
fn is_grouped_in_threes(written: &str) -> bool {
    fn outwards<'a>(groups: impl Iterator<Item = &'a str>) -> bool {
        let lengths: Vec<usize> = groups.map(str::len).filter(|&length| length > 0).collect();
        match lengths.as_slice() {
            [] | [_] => true,
            [inner @ .., outer] => *outer <= 3 && inner.iter().all(|&length| length == 3),
        }
    }
    if !written.contains(is_space) {
        return true;
    }
    let (mantissa, exponent) = written.split_once(['e', 'E']).unwrap_or((written, ""));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    outwards(whole.rsplit(is_space)) && outwards(fraction.split(is_space)) && !exponent.contains(is_space)
}
