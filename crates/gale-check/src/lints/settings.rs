//! Values for parameters that are not in the unit of their defaults.

use gale_syntax::{Problem, Problems, Span, shorten};
use num_traits::One;

use crate::checker::Checker;
use crate::values::{Sort, Unit, Value};

/// What one pass has seen of units.
#[derive(Default)]
pub(crate) struct Units {
    /// The checker's `measured_settings`.
    pub set: Vec<(String, Span)>,
    /// The place and the unit of each channel, unless it has an error.
    channels: Vec<Option<(Span, Unit)>>,
}

impl Units {
    /// Most formats have only the numbers, so a channel would change unseen. `usual` is from a pass with the defaults.
    pub(crate) fn warn_of_changes(&self, usual: &Units, problems: &mut Problems) {
        for pair in self.channels.iter().zip(&usual.channels) {
            let (Some((span, unit)), Some((_, before))) = pair else { continue };
            // A plain number is as good in any unit, but for time, which it counts in steps.
            let is_alike = match (unit.is_none(), before.is_none()) {
                (false, false) => unit.measures_like(before) && unit.factor_to(before).is_one(),
                _ => [unit, before].iter().all(|unit| unit.as_power_of_time().is_none_or(|power| power == 0)),
            };
            if !is_alike {
                let named = |unit: &Unit| if unit.is_none() { "steps".to_owned() } else { unit.to_string() };
                let problem =
                    Problem::warning(format!("this channel is now in {}, not in {}", named(unit), named(before)));
                let problem = self
                    .set
                    .iter()
                    .take(4)
                    .fold(problem.at(*span, "its numbers change with its unit"), |problem, set| {
                        problem.at(set.1, format!("`{}` is set to this", shorten(&set.0)))
                    });
                problems
                    .push(problem.help("to keep one unit whatever is set, end the channel with `in` and that unit"));
            }
        }
    }
}

/// A value itself, or the first in a list that shows its unit, as 0 does not.
fn typical<'v, 'a>(value: &'v Value<'a>) -> &'v Value<'a> {
    let Value::List(list) = value else { return value };
    list.items.iter().map(typical).find(|item| !item.fits_any_unit()).unwrap_or(value)
}

fn has_unit(value: &Value) -> bool {
    if let Value::List(list) = value { list.items.iter().any(has_unit) } else { value.unit().is_some() }
}

impl<'a> Checker<'a> {
    /// The caller has given the parameter `name` the value `set`.
    pub(crate) fn note_setting(&mut self, name: &str, default: &Value<'a>, set: &Value<'a>, span: Span) {
        self.warn_of_plain_setting(name, typical(default), typical(set), span);
        if (has_unit(default) || has_unit(set)) && !self.options.is_calculator {
            self.measured_settings.push((name.to_owned(), span));
        }
    }

    pub(crate) fn take_units(&mut self) -> Units {
        let channels = self.globals.all.iter().filter(|global| global.is_channel());
        let channels = channels.map(|global| {
            let value = global.value.as_ref().filter(|value| !value.is_unknown())?;
            Some((global.body.span, value.unit().cloned().unwrap_or_default()))
        });
        Units { channels: channels.collect(), set: std::mem::take(&mut self.measured_settings) }
    }

    pub(crate) fn warn_of_plain_setting(&mut self, name: &str, default: &Value<'a>, set: &Value<'a>, span: Span) {
        let is_plain = set
            .scalar()
            .is_some_and(|number| number.time.power == 0 && !matches!(number.sort, Sort::Text | Sort::Condition));
        let is_level = |value: &Value| value.scalar().is_some_and(|number| number.is_level);
        let (kind, meaning, example) = match (default.unit(), default.scalar().map(|number| number.time.power)) {
            _ if is_plain && is_level(default) && !is_level(set) => ("a level".to_owned(), "is a factor", "-20dB"),
            _ if !is_plain || set.unit().is_some() || set.fits_any_unit() => return,
            (Some(_), _) => (default.described(), "has no unit", "5.kg"),
            (_, Some(-1)) => ("a frequency".to_owned(), "counts cycles in each step", "2kHz"),
            (_, Some(1)) => ("a duration".to_owned(), "counts steps", "5ms"),
            _ => return,
        };
        self.problems.push(
            Problem::warning(format!("`{}` is set to a plain number, but its default is {kind}", shorten(name)))
                .at(span, format!("this {meaning}"))
                .help(format!("write it with its unit, as in `{example}`")),
        );
    }
}
