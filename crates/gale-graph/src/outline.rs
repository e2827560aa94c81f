//! What a run hands out: its channels, and how to read their values from columns of doubles.

use std::borrow::Cow;
use std::sync::Arc;

use crate::calendar::Calendar;
use crate::{Channel, Kind, Value, text};

#[derive(Debug, Default)]
pub struct Outline {
    pub channels: Vec<Channel>,
    /// As a [model](crate::Model) has them.
    pub ins: Vec<Channel>,
    pub rest: Option<Vec<f64>>,
    /// The columns that an engine fills. Those of the keys come after them.
    pub computed: usize,
    /// Which of those says whether a row is kept, if the program has a `keep`.
    pub keep: Option<usize>,
    pub calendar: Option<Arc<Calendar>>,
    /// A text value is its position in this list.
    pub texts: Vec<String>,
}

impl Outline {
    /// A text channel's value, given the number in each column. Any other channel has the empty text.
    #[inline]
    pub fn text(&self, channel: usize, at: impl Fn(usize) -> f64) -> Cow<'_, str> {
        let channel = &self.channels[channel];
        match (channel.kind, channel.columns.len()) {
            (Kind::Text, 1) => Cow::Borrowed(&self.texts[at(channel.columns.start) as usize]),
            (Kind::Text, _) => {
                Cow::Owned(text::joined(&self.texts, channel.columns().step_by(2).map(|code| (at(code), at(code + 1)))))
            }
            _ => Cow::Borrowed(""),
        }
    }

    /// A channel's value, given the number in each column.
    pub fn value(&self, channel: usize, at: impl Fn(usize) -> f64) -> Value {
        let Channel { kind, columns, .. } = &self.channels[channel];
        let part = |position: usize| at(columns.start + position);
        let number = part(0);
        match kind {
            Kind::Real => Value::Real(number),
            Kind::Integer => Value::Integer(number as i64),
            Kind::Condition => Value::Condition(number != 0.0),
            Kind::Text => Value::Text(self.text(channel, &at).into_owned()),
            Kind::Complex => Value::Complex(number, part(1)),
            Kind::Colour => Value::Colour([0, 1, 2].map(part)),
            Kind::Timestamp => {
                let (decimals, mut bytes) = (self.channels[channel].decimals(), Vec::new());
                if let Some((calendar, instant)) = self.calendar.as_ref().zip(self.instant(channel, number)) {
                    calendar.print(instant, decimals, &mut bytes);
                }
                Value::Timestamp(String::from_utf8_lossy(&bytes).into_owned())
            }
        }
    }

    /// The instant that a timestamp channel shows for a step.
    pub fn instant(&self, channel: usize, step: f64) -> Option<i128> {
        self.calendar.as_ref()?.rounded_at(step, self.channels[channel].decimals())
    }
}
