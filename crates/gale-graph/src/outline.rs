//! What a run hands out: its channels, and how to read their values from columns of doubles.

use std::borrow::Cow;

use crate::{Channel, Kind, Value, text};

#[derive(Debug, Default)]
pub struct Outline {
    pub channels: Vec<Channel>,
    /// The columns that an engine fills. Those of the keys come after them.
    pub computed: usize,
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
        }
    }
}
