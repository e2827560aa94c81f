//! The warnings that come from looking at a run's values.

use gale::{Block, Channel, Kind, Runner, Value};
use gale_formats::NumberType;

use crate::Remark;

/// Looks at each block of a run for the things that it has been asked to.
#[derive(Default)]
pub struct Watch {
    /// The channels that have had only finite numbers so far.
    finite: Vec<usize>,
    /// The run, which may have told of their cause by itself.
    runner: Option<Runner>,
    /// Those that are written as integers and have stayed within ±1, and whether each has had a fraction.
    small: Vec<(usize, bool)>,
    /// Those that have had no text that a spreadsheet would run.
    harmless: Vec<usize>,
}

fn positions(channels: &[Channel], is_meant: impl Fn(&Channel) -> bool) -> impl Iterator<Item = usize> {
    (0..channels.len()).filter(move |&position| is_meant(&channels[position]))
}

impl Watch {
    /// For the first NaN or infinity. A NaN that may stand for a missing value does not count.
    #[must_use]
    pub fn for_numbers(self, channels: &[Channel], runner: &Runner) -> Watch {
        let is_number =
            |own: &Channel| !own.is_key() && matches!(own.kind(), Kind::Real | Kind::Complex | Kind::Colour);
        Watch { finite: positions(channels, is_number).collect(), runner: Some(runner.clone()), ..self }
    }

    /// For a signal within ±1 that is rounded to integers, by its own type or else by `dtype`.
    #[must_use]
    pub fn for_rounding(self, channels: &[Channel], dtype: Option<NumberType>) -> Watch {
        Watch {
            small: positions(channels, |own| is_rounded(own, dtype)).map(|position| (position, false)).collect(),
            ..self
        }
    }

    /// For text that a spreadsheet would take for a formula.
    #[must_use]
    pub fn for_formulas(self, channels: &[Channel]) -> Watch {
        Watch { harmless: positions(channels, |own| own.kind() == Kind::Text).collect(), ..self }
    }

    /// The warnings that this block gives.
    pub fn feed(&mut self, block: &Block) -> Vec<Remark> {
        let (channels, mut remarks) = (block.channels(), Vec::new());
        let columns = |position: usize| channels[position].columns().map(|column| block.column(column));
        let is_kept = |row: usize| block.kept().is_none_or(|kept| kept[row] != 0.0);
        self.small.retain_mut(|(position, has_fraction)| {
            *has_fraction = *has_fraction || columns(*position).flatten().any(|value| value.fract().abs() > 0.0);
            !columns(*position).flatten().any(|value| value.abs() > 1.0)
        });
        let odd = self.finite.iter().filter_map(|&position| {
            let is_odd = |value: f64| value.is_infinite() || value.is_nan() && !channels[position].may_be_missing();
            let first =
                |column: &[f64]| column.iter().copied().enumerate().find(|&(row, value)| is_odd(value) && is_kept(row));
            columns(position).filter_map(first).min_by_key(|&(row, _)| row).map(|(row, value)| (row, position, value))
        });
        // One cause often reaches many channels, so the first speaks for all.
        if let Some((row, position, value)) = odd.min_by_key(|&(row, position, _)| (row, position)) {
            self.finite.clear();
            let is_told =
                self.runner.as_ref().and_then(Runner::first_warned_step).is_some_and(|step| step <= block.step(row));
            remarks.extend((!is_told).then(|| {
                Remark::new(
                    format!("at step {}, `{}` is {}", block.step(row), channels[position].name(), Value::Real(value)),
                    "look for a division by 0, a root or a logarithm of a negative number, or a recurrence that grows",
                )
            }));
        }
        let is_formula = |position: usize, row: usize| {
            let text = block.text(position, row);
            gale_graph::escape::could_be_formula(&text) && text.trim().parse::<f64>().is_err()
        };
        if let Some(&position) =
            self.harmless.iter().find(|&&own| (0..block.rows()).any(|row| is_kept(row) && is_formula(own, row)))
        {
            self.harmless.clear();
            remarks.push(Remark::new(
                format!("`{}` has text that a spreadsheet would run as a formula", channels[position].name()),
                "write a `.csv` file, in which it is marked as text",
            ));
        }
        remarks
    }

    /// The warning that needs the whole run.
    pub fn finish(&self, channels: &[Channel]) -> Option<Remark> {
        let &(position, _) = self.small.iter().find(|(_, has_fraction)| *has_fraction)?;
        Some(rounded_away(&channels[position]))
    }
}

/// The same warning for all the values of a channel at once.
pub fn of_rounding(channel: &Channel, values: &[f64]) -> Option<Remark> {
    let is_small =
        !values.iter().any(|value| value.abs() > 1.0) && values.iter().any(|value| value.fract().abs() > 0.0);
    (is_small && is_rounded(channel, None)).then(|| rounded_away(channel))
}

fn is_rounded(channel: &Channel, dtype: Option<NumberType>) -> bool {
    let is_real = matches!(channel.kind(), Kind::Real | Kind::Complex) && !channel.is_key() && !channel.is_whole();
    is_real
        && channel.full_scale().is_none()
        && NumberType::of(channel).or(dtype).is_some_and(|dtype| !matches!(dtype, NumberType::F64 | NumberType::F32))
}

fn rounded_away(channel: &Channel) -> Remark {
    Remark::new(
        format!("`{}` stays within ±1 and is written as integers, so it is only -1, 0 or 1", channel.name()),
        "spread it over the type's range, with `--full-scale 1` or as `32767 * x` for i16; if that is meant, write `round(x)`",
    )
}
