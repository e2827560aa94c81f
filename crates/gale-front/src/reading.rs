//! Values as a calculator shows them to a person.

use gale::{Block, Channel, Kind, Rounding, Value};
use gale_graph::escape;

/// A line for each row of a block.
pub fn for_reading(block: &Block, channels: &[Channel], rounding: Option<Rounding>) -> String {
    let line = |row: usize| {
        let fields = channels.iter().enumerate().map(|(position, channel)| {
            let text = match rounded(block.value(position, row), rounding.filter(|_| !channel.is_key())) {
                Value::Text(text) => escape::plain(&text).into_owned(),
                other => other.to_string(),
            };
            with_unit(&text, channel)
        });
        fields.collect::<Vec<_>>().join("\t") + "\n"
    };
    let kept = (0..block.rows()).filter(|&row| block.kept().is_none_or(|kept| kept[row] != 0.0));
    kept.map(line).collect()
}

/// A value, and then its channel's unit if it has one.
pub fn with_unit(value: &str, channel: &Channel) -> String {
    match channel.unit() {
        // Without the brackets, the unit would seem to belong to the imaginary part alone.
        Some(unit) if channel.kind() == Kind::Complex => format!("({value}) {unit}"),
        Some(unit) => format!("{value} {unit}"),
        None => value.to_owned(),
    }
}

/// A value with each of its numbers rounded.
pub fn rounded(value: Value, rounding: Option<Rounding>) -> Value {
    let round = |number| rounding.map_or(number, |rounding| rounding.of(number));
    match value {
        Value::Real(number) => Value::Real(round(number)),
        Value::Integer(number) => Value::Integer(round(number as f64) as i64),
        Value::Complex(re, im) => Value::Complex(round(re), round(im)),
        Value::Colour(parts) => Value::Colour(parts.map(round)),
        other => other,
    }
}
