//! The formats that instruments and their software read: `atf`, `edf` and `h`. Their headers are ASCII.

mod atf;
mod c_header;
mod edf;
mod edf_fields;
mod survey;

use std::collections::HashMap;

use crate::{Error, Output, OutputFormat};
pub(crate) use {atf::atf, c_header::c_header};
pub use {edf::Loss, survey::Survey};

/// A name in letters, digits and `_`. Any other character is spelt as its code, as `u03B1` is for `α`.
fn identifier(name: &str) -> String {
    let spelt = |own: char| match own {
        '_' | '0'..='9' | 'a'..='z' | 'A'..='Z' => own.to_string(),
        ' ' | '-' | '.' => "_".to_owned(),
        _ => format!("u{:04X}", u32::from(own)),
    };
    name.chars().map(spelt).collect()
}

/// A unit as these formats spell it: `uV`, `degC`, `Ohm`.
fn plain_unit(unit: &str) -> String {
    let spelt = |own: char| match own {
        'µ' | 'μ' => "u".to_owned(),
        '\u{3a9}' | '\u{2126}' => "Ohm".to_owned(),
        '°' => "deg".to_owned(),
        '·' => "*".to_owned(),
        '/' | '^' | '*' | '-' | '%' | '.' | ' ' | '(' | ')' => own.to_string(),
        _ => identifier(&own.to_string()),
    };
    unit.chars().map(spelt).collect()
}

/// Refuses two channels that would be written under one name. Each comes as its own name and as it is written.
fn check_apart<'a>(names: impl Iterator<Item = (&'a str, &'a str)>, format: OutputFormat) -> Result<(), Error> {
    let mut seen = HashMap::new();
    for (own, written) in names {
        if let Some(other) = seen.insert(written, own) {
            let message = format!("`{}` would call both `{other}` and `{own}` `{written}`", format.name());
            return Err(Error::unsuited(message, "give one of them another, short name"));
        }
    }
    Ok(())
}

impl Output {
    /// A step in nanoseconds, as a fraction.
    fn even_step(&self) -> Result<(u128, u128), Error> {
        if let Some(uneven) = self.timebase.uneven() {
            let message = format!("`{}` counts seconds, and {uneven} differ in length", self.format.name());
            return Err(Error::unsuited(message, "take a step such as 1d, or write `-f csv`"));
        }
        let (nanoseconds, parts) = self.timebase.step_nanoseconds();
        Ok((nanoseconds.into(), parts.into()))
    }

    /// The number of steps, for a format that states it and cannot be empty.
    fn some_steps(&self) -> Result<u64, Error> {
        let message = format!("`{}` needs some steps, and an end", self.format.name());
        self.steps().filter(|&steps| steps > 0).ok_or_else(|| Error::unsuited(message, "give them, as in `--to 5s`"))
    }
}
