//! How text is carried in doubles. A code of 0 or more is a position in the model's texts. Text that is joined from
//! pieces has two columns for each, a code and a number, and these further codes say how to print the number.

use std::fmt;
use std::sync::Arc;

use gale_math::decimal::Printer;
use gale_math::{Binary, map2};

pub const NUMBER: f64 = -1.0;
/// With `+` unless it has a `-`.
pub const SIGNED_NUMBER: f64 = -2.0;
pub const CONDITION: f64 = -3.0;
/// With all its digits, however large.
pub const INTEGER: f64 = -4.0;
/// The number is a code point.
pub const LETTER: f64 = -5.0;
/// These print nothing, and round the numbers after them.
const DIGITS: f64 = -6.0;
const DECIMALS: f64 = -7.0;

/// How numbers are rounded to be shown. Ties go to even.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// To this many significant digits, and at least one.
    Digits(u32),
    /// To this many decimals.
    Decimals(u32),
}

impl Rounding {
    /// The double nearest to the rounded number.
    pub fn of(self, number: f64) -> f64 {
        // No double has a digit beyond these places.
        let text = match self {
            Rounding::Digits(digits) => format!("{number:.*e}", digits.clamp(1, 1100) as usize - 1),
            Rounding::Decimals(decimals) => format!("{number:.*}", decimals.min(1100) as usize),
        };
        text.parse().unwrap_or(number) + 0.0
    }

    #[doc(hidden)]
    pub fn piece(self) -> (f64, f64) {
        match self {
            Rounding::Digits(digits) => (DIGITS, digits.into()),
            Rounding::Decimals(decimals) => (DECIMALS, decimals.into()),
        }
    }
}

pub fn joined(texts: &[String], pieces: impl Iterator<Item = (f64, f64)>) -> String {
    let (mut text, mut printer, mut rounding) = (String::new(), Printer::new(), None);
    for (code, number) in pieces {
        let rounded = || rounding.map_or(number, |rounding: Rounding| rounding.of(number));
        match code {
            0.0.. => text += &texts[code as usize],
            DIGITS => rounding = Some(Rounding::Digits(number as u32)),
            DECIMALS => rounding = Some(Rounding::Decimals(number as u32)),
            LETTER => text.push(char::from_u32(number as u32).unwrap_or(char::REPLACEMENT_CHARACTER)),
            CONDITION => text += if number == 0.0 { "false" } else { "true" },
            INTEGER if number.abs() >= 1e15 => text += &rounded().to_string(),
            _ => {
                let digits = printer.shortest(rounded());
                text.extend((code == SIGNED_NUMBER && !digits.starts_with('-')).then_some('+'));
                text += digits;
            }
        }
    }
    text
}

/// A place in a piece is the size of its code times this, plus the position of a letter counted from 1. Position 0
/// stands for the length. No text is as long as this.
pub const PLACES: f64 = (1u64 << 26) as f64;

/// The code point or the length, or 0 past the end.
fn at_place(place: f64, letters: &[char]) -> f64 {
    match (place % PLACES) as usize {
        0 => letters.len() as f64,
        position => letters.get(position - 1).map_or(0.0, |&letter| u32::from(letter).into()),
    }
}

fn of_number(place: f64, number: f64) -> f64 {
    let code = -(place / PLACES).floor().max(1.0);
    at_place(place, &joined(&[], [(code, number)].into_iter()).chars().collect::<Vec<_>>())
}

/// What is at a [place](PLACES) in a piece that prints a number.
pub static LETTER_OF_NUMBER: Binary = Binary {
    name: "letter of a number",
    one: |_, place, number| of_number(place, number),
    block: |cpu, places, numbers, out| map2(cpu, places, numbers, out, of_number),
};

/// The letters of each of a model's texts.
#[derive(Clone, Default)]
pub struct Letters(Arc<[Vec<char>]>);

impl Letters {
    pub fn of(texts: &[String]) -> Letters {
        Letters(texts.iter().map(|text| text.chars().collect()).collect())
    }

    /// What is at a [place](PLACES) in one of them.
    pub fn at(&self, place: f64) -> f64 {
        self.0.get((place / PLACES) as usize).map_or(0.0, |letters| at_place(place, letters))
    }
}

impl fmt::Debug for Letters {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the letters of {} texts", self.0.len())
    }
}
