//! `gale eval`: the value at step 0, written for a person unless the options ask for data.

use std::io;

use gale::{Channel, Kind, Value};
use gale_formats::Settings;
use gale_graph::escape;

use crate::arguments::Run;
use crate::failure::{Console, Failure};

pub(super) fn eval(run: &Run, console: Console) -> Result<(), Failure> {
    if !run.output.is_for_reading() || run.meaning.world.start.is_some() {
        return super::generate::generate(run, Some(0..1), console);
    }
    let program = super::compiled(run, console)?;
    let settings = Settings { start: None, ..run.settings(&program, 0..1) };
    let is_plain = |channel: &Channel| {
        channel.unit().is_none() && !matches!(channel.kind(), Kind::Complex | Kind::Colour | Kind::Timestamp)
    };
    let mut stream = run.execution.runner(&program).stream(0..1)?;
    let Some(block) = stream.next_block()? else { return Ok(()) };
    if program.channels().iter().all(is_plain) {
        let mut encoder = gale_formats::encoder(&settings, program.channels())?;
        encoder.write(&block, &mut io::stdout())?;
        return Ok(encoder.finish(&mut io::stdout())?);
    }
    let line = |row: usize| {
        let fields = program.channels().iter().enumerate().map(|(position, channel)| {
            with_unit(&field(block.value(position, row), settings.decimals.filter(|_| !channel.is_key())), channel)
        });
        fields.collect::<Vec<_>>().join("\t") + "\n"
    };
    super::print((0..block.rows()).map(line).collect::<String>())
}

/// A value, and then its channel's unit if it has one.
pub(crate) fn with_unit(value: &str, channel: &Channel) -> String {
    match channel.unit() {
        // Without the brackets, the unit would seem to belong to the imaginary part alone.
        Some(unit) if channel.kind() == Kind::Complex => format!("({value}) {unit}"),
        Some(unit) => format!("{value} {unit}"),
        None => value.to_owned(),
    }
}

fn field(value: Value, decimals: Option<u32>) -> String {
    let round = |number| gale_formats::round(number, decimals);
    match value {
        Value::Real(number) => Value::Real(round(number)).to_string(),
        Value::Complex(re, im) => Value::Complex(round(re), round(im)).to_string(),
        Value::Colour(parts) => Value::Colour(parts.map(round)).to_string(),
        Value::Text(text) => escape::plain(&text).into_owned(),
        other => other.to_string(),
    }
}
