//! One member's share of a block, or a series that has been worked out from all of them.

use std::borrow::Cow;
use std::ops::Range;

use gale::{Block, Channel, Value};

use crate::label;

/// The most members that are each drawn. There are as many colours.
pub(crate) const FEW: usize = 6;

pub(crate) struct Samples<'a> {
    pub block: &'a Block<'a>,
    pub member: usize,
    /// It stands in for every column.
    pub derived: Option<&'a [f64]>,
}

impl<'a> Samples<'a> {
    pub(crate) fn steps(&self) -> Range<u64> {
        self.block.steps()
    }

    pub(crate) fn column(&self, column: usize) -> Cow<'a, [f64]> {
        match (self.derived, self.block.members()) {
            (Some(values), _) => values.into(),
            (_, 1) => self.block.column(column).into(),
            (_, members) => self.block.column(column).iter().skip(self.member).step_by(members).copied().collect(),
        }
    }

    pub(crate) fn text(&self, channel: usize, step: usize) -> Cow<'a, str> {
        self.block.text(channel, step * self.block.members() + self.member)
    }

    /// A name, followed by the member's keys if there are any.
    pub(crate) fn named(&self, name: &str) -> String {
        let key = |(position, key): (usize, &Channel)| match (self.block.value(position, self.member), key.unit()) {
            (Value::Text(text), _) => text,
            (value, unit) => format!("{} = {value} {}", key.name(), unit.unwrap_or("")).trim_end().to_owned(),
        };
        let keys = self.block.channels().iter().take_while(|channel| channel.is_key()).enumerate().map(key);
        match keys.collect::<Vec<_>>().join(", ") {
            keys if keys.is_empty() || name.is_empty() => label::clean(&(keys + name)),
            keys => label::clean(&format!("{}: {keys}", label::fit(name, 24))),
        }
    }
}
