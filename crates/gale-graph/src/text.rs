//! How text is carried in doubles. A code of 0 or more is a position in the model's texts. Text that is joined from
//! pieces has two columns for each, a code and a number, and these further codes say how to print the number.

use gale_math::decimal::Printer;

pub const NUMBER: f64 = -1.0;
/// With `+` unless it has a `-`.
pub const SIGNED_NUMBER: f64 = -2.0;
pub const CONDITION: f64 = -3.0;
/// With all its digits, however large.
pub const INTEGER: f64 = -4.0;

pub fn joined(texts: &[String], pieces: impl Iterator<Item = (f64, f64)>) -> String {
    let (mut text, mut printer) = (String::new(), Printer::new());
    for (code, number) in pieces {
        if code == SIGNED_NUMBER && (number.is_sign_positive() || number.is_nan()) {
            text.push('+');
        }
        if code == INTEGER && number.abs() >= 1e15 {
            text += &number.to_string();
            continue;
        }
        text += match code {
            INTEGER | NUMBER | SIGNED_NUMBER => printer.shortest(number),
            CONDITION if number == 0.0 => "false",
            CONDITION => "true",
            _ => &texts[code as usize],
        };
    }
    text
}
