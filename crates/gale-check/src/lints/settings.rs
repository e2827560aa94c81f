//! Values for parameters that are not in the unit of their defaults.

use gale_syntax::{Problem, Span, shorten};

use crate::checker::Checker;
use crate::values::{List, Sort, Unit, Value};

/// The value for a parameter, with its units marked where they are not the default's.
pub(crate) fn in_place_of<'a>(default: &Value<'a>, set: Value<'a>, span: Span) -> Value<'a> {
    fn unit_of<'v>(value: &'v Value) -> Option<&'v Unit> {
        if let Value::List(list) = value { list.items.iter().find_map(unit_of) } else { value.unit() }
    }
    match (&set, unit_of(default)) {
        (Value::Measured(own), Some(usual)) => own.number.clone().with_unit(&own.unit.in_place_of(usual, span)),
        (Value::List(list), Some(_)) => {
            // An item is set against the default's at its place, or else against all of that.
            let usual =
                |at: usize| if let Value::List(own) = default { own.items.get(at) } else { None }.unwrap_or(default);
            let items = list.items.iter().enumerate().map(|(at, item)| in_place_of(usual(at), item.clone(), span));
            Value::List(List { items: items.collect(), ..*list })
        }
        _ => set,
    }
}

impl<'a> Checker<'a> {
    /// Most formats have only the numbers, so a channel that changes its unit changes them by a factor, unseen.
    pub(crate) fn warn_of_stray_units(&mut self) {
        for global in self.globals.all.iter().filter(|global| global.is_channel() && !self.options.is_calculator) {
            let unit = global.value.as_ref().and_then(Value::unit);
            if let Some((unit, stray)) = unit.and_then(|unit| Some((unit, unit.stray()?))) {
                let help =
                    "end the channel with `in` and a unit, as in `… in .mA`, or give the value in its default's unit";
                self.problems.push(
                    Problem::warning(format!("a parameter's value changes the unit of a channel to {unit}"))
                        .at(stray.span, format!("its default is in {}", stray.default))
                        .help(help),
                );
            }
        }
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
