//! Flattens channels into named, typed columns.
//!
//! Only `npy` and `png` look at the kind of a channel for themselves, so a new kind is added here.

use std::collections::HashSet;

use gale::{Channel, Kind};

use crate::clock::Clock;
use crate::fitting::Fitting;
use crate::{Error, NumberType, Output, OutputFormat};

pub(crate) const STEP_NAME: &str = "t";
pub(crate) const TIME_NAME: &str = "time";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Type {
    Number(NumberType),
    Condition,
    Text,
    /// With this many decimals of a second.
    Timestamp(u8),
}

pub(crate) struct Column {
    pub name: String,
    pub unit: Option<String>,
    /// The value that the greatest integer stands for.
    pub full_scale: Option<f64>,
    pub holds: Type,
    /// No step has a fraction.
    pub is_whole: bool,
    /// It is a level of light, whose 0 to 1 is written as 0 to 255.
    pub is_level: bool,
    /// Its NaN, or its empty text, is a null.
    pub has_nulls: bool,
    /// It tells the members apart, so it is never rounded.
    pub is_key: bool,
    pub channel: usize,
    /// Which of a block's columns of doubles it comes from.
    pub source: usize,
}

impl Column {
    pub(crate) fn fitting(&self, usual: Fitting) -> Fitting {
        if self.is_key { usual.for_keys() } else { usual.for_values(self.has_nulls, self.full_scale) }
    }

    /// Its type among numbers alone.
    pub(crate) fn dtype(&self) -> NumberType {
        if let Type::Number(dtype) = self.holds { dtype } else { NumberType::F64 }
    }
}

/// The columns of a file, after `t` and `time`.
pub(crate) struct Layout {
    pub columns: Vec<Column>,
    pub clock: Option<Clock>,
    /// The first column is a channel that takes the place of `time`.
    pub has_own_time: bool,
    /// The rows that `keep` drops are left out.
    pub drops_rows: bool,
    /// How many members there are, if the program has keys.
    pub members: Option<usize>,
    pub fitting: Fitting,
}

/// The name of each column that a channel becomes, and which of a block's columns of doubles it comes from.
pub(crate) fn parts(channel: &Channel) -> impl Iterator<Item = (String, usize)> {
    // Joined text takes several of a block's columns, but is one text.
    let suffixes: &[&str] = match channel.kind() {
        Kind::Complex => &["_re", "_im"],
        Kind::Colour => &["_r", "_g", "_b"],
        _ => &[""],
    };
    suffixes.iter().map(|suffix| format!("{}{suffix}", channel.name())).zip(channel.columns())
}

fn flatten(position: usize, channel: &Channel, output: &Output) -> impl Iterator<Item = Column> {
    let holds = match channel.kind() {
        Kind::Text => Type::Text,
        Kind::Timestamp => Type::Timestamp(channel.decimals()),
        // Any complex number has a colour, so its parts need not fit a pixel.
        Kind::Complex if output.format == OutputFormat::Png => Type::Number(NumberType::F64),
        // Its own scale turns these into codes.
        _ if output.format == OutputFormat::Edf && channel.full_scale().is_some() => Type::Number(NumberType::F64),
        _ if let Some(own) = NumberType::of(channel) => Type::Number(own),
        _ if output.format.is_packed() => Type::Number(output.number_type()),
        Kind::Condition => Type::Condition,
        _ if channel.is_key() => Type::Number(if channel.is_whole() { NumberType::I64 } else { NumberType::F64 }),
        Kind::Integer => Type::Number(output.dtype.unwrap_or(NumberType::I64)),
        _ => Type::Number(output.number_type()),
    };
    let is_level = holds == Type::Number(NumberType::U8)
        && (output.format == OutputFormat::Png || channel.kind() == Kind::Colour && output.format != OutputFormat::Wav);
    let has_nulls = channel.may_be_missing() && !output.format.is_packed();
    let full_scale = output.full_scale(channel);
    // Codes are in no unit, but these two formats say what they stand for.
    let has_unit = full_scale.is_none() || matches!(output.format, OutputFormat::Edf | OutputFormat::CHeader);
    parts(channel).map(move |(name, source)| {
        let unit = channel.unit().filter(|_| has_unit).map(str::to_owned);
        Column {
            name,
            unit,
            full_scale,
            holds,
            is_whole: channel.is_whole() && full_scale.is_none(),
            is_level,
            has_nulls,
            is_key: channel.is_key(),
            channel: position,
            source,
        }
    })
}

impl Layout {
    pub(crate) fn new(output: &Output, channels: &[Channel]) -> Result<Layout, Error> {
        let has_keys = !output.format.places_members();
        let columns = channels
            .iter()
            .enumerate()
            .filter(|(_, channel)| has_keys || !channel.is_key())
            .flat_map(|(position, channel)| flatten(position, channel, output));
        let clock = output.start.as_ref().map(|start| Clock::new(start, output)).transpose()?;
        let members =
            channels.iter().filter_map(Channel::key_length).map(|length| length as usize).reduce(|a, b| a * b);
        let mut columns: Vec<Column> = columns.collect();
        let own_time = columns.iter().position(|own| own.name == TIME_NAME && matches!(own.holds, Type::Timestamp(_)));
        own_time.into_iter().for_each(|position| columns[..=position].rotate_right(1));
        let (format, mut names) = (output.format, HashSet::new());
        let (has_own_time, drops_rows, fitting) = (own_time.is_some(), !format.is_packed(), Fitting::new(output));
        let layout = Layout { columns, clock, has_own_time, drops_rows, members, fitting };
        for Column { name, holds, .. } in &layout.columns {
            if matches!(holds, Type::Text | Type::Timestamp(_)) && format.is_packed() {
                let kind = if *holds == Type::Text { "text" } else { "a timestamp" };
                let message = format!("`{name}` is {kind}, and `{}` holds only numbers", format.name());
                return Err(Error::unsuited(message, "write it with `-f text`, `-f csv` or `-f jsonl`"));
            }
            if matches!(holds, Type::Timestamp(_)) && layout.clock.is_none() {
                return Err(Error::unsuited(
                    format!("`{name}` is a timestamp, and step 0 has no date"),
                    "give the output the program's own start",
                ));
            }
            if format.has_names() && layout.leading_names().any(|taken| taken == name) {
                let message =
                    format!("`{}` has a column `{name}` of its own, which is also a channel or a key", format.name());
                return Err(Error::unsuited(message, "give that another name"));
            }
            if format.has_names() && !names.insert(name) {
                let message = format!("`{name}` is both a channel and a part of another channel");
                return Err(Error::unsuited(message, "give one of them another name"));
            }
        }
        Ok(layout)
    }

    /// The clock, if each step's time is written before the columns.
    #[inline]
    pub(crate) fn times(&self) -> Option<&Clock> {
        self.clock.as_ref().filter(|_| !self.has_own_time)
    }

    fn leading_names(&self) -> impl Iterator<Item = &str> {
        [STEP_NAME].into_iter().chain(self.times().map(|_| TIME_NAME))
    }

    /// The name of every column, from `t` on.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.leading_names().chain(self.columns.iter().map(|column| column.name.as_str()))
    }

    /// The entry in a file's metadata that lists the units, a column a line, if there are any.
    pub(crate) fn units(&self) -> Option<(String, String)> {
        let line = |column: &Column| Some(format!("{}={}", column.name, column.unit.as_ref()?));
        let lines: Vec<String> = self.columns.iter().filter_map(line).collect();
        (!lines.is_empty()).then(|| ("gale.units".to_owned(), lines.join("\n")))
    }

    /// The unit of the column at a position, counted from `t`.
    pub(crate) fn unit_at(&self, position: usize) -> Option<&str> {
        self.columns[position.checked_sub(self.leading_names().count())?].unit.as_deref()
    }
}
