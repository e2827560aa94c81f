//! `gale eval`: the value at step 0, written for a person unless the options ask for data.

use gale::{Channel, Kind, Rounding, Value};
use gale_graph::escape;

use crate::arguments::{Calculator, Run};
use crate::failure::{Console, Failure};

pub(super) fn eval(run: &Run, calculator: Calculator, console: Console) -> Result<(), Failure> {
    let is_for_reading = run.output.is_for_reading();
    if calculator.digits.is_some() && (run.output.round.is_some() || !is_for_reading) {
        return Err(Failure::usage(
            "`--digits` is only for what is shown to a person",
            "leave it out, and round data with `--round`",
        ));
    }
    let (source, rounding) = (run.input.source()?, calculator.rounding().or(run.output.round.map(Rounding::Decimals)));
    let options = calculator.add_to(run.meaning.options(&source)?).calculator(is_for_reading).rounding(rounding);
    let program = super::checked_with(&source, &options, console)?.compile();
    let is_data = run.meaning.world.start.is_some() && calculator.digits.is_none()
        || program.channels().iter().any(|channel| channel.dtype().is_some());
    if !is_for_reading || is_data {
        return super::generate::write(run, &source, &program, Some(0..1), console);
    }
    let mut stream = console.listen(run.execution.runner(&program)).stream(0..1)?;
    let Some(block) = stream.next_block()? else { return Ok(()) };
    let line = |row: usize| {
        let fields = program.channels().iter().enumerate().map(|(position, channel)| {
            let text = match rounded(block.value(position, row), rounding.filter(|_| !channel.is_key())) {
                Value::Text(text) => escape::plain(&text).into_owned(),
                other => other.to_string(),
            };
            with_unit(&text, channel)
        });
        fields.collect::<Vec<_>>().join("\t") + "\n"
    };
    let kept = (0..block.rows()).filter(|&row| block.kept().is_none_or(|kept| kept[row] != 0.0));
    super::print(kept.map(line).collect::<String>())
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

pub(crate) fn rounded(value: Value, rounding: Option<Rounding>) -> Value {
    let round = |number| rounding.map_or(number, |rounding| rounding.of(number));
    match value {
        Value::Real(number) => Value::Real(round(number)),
        Value::Integer(number) => Value::Integer(round(number as f64) as i64),
        Value::Complex(re, im) => Value::Complex(round(re), round(im)),
        Value::Colour(parts) => Value::Colour(parts.map(round)),
        other => other,
    }
}
