//! Flattens channels into named, typed columns, and blocks into rows of values that fit those types.
//!
//! Only `npy` and `png` look at the kind of a channel for themselves, so a new kind is added here.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use gale::{Block, Channel, Kind};

use crate::clock::Clock;
use crate::fitting::Fitting;
use crate::{Dtype, Error, Extras, Format, Settings};

pub(crate) const STEP_NAME: &str = "t";
pub(crate) const TIME_NAME: &str = "time";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Type {
    Number(Dtype),
    Condition,
    Text,
}

pub(crate) struct Column {
    pub name: String,
    unit: Option<String>,
    pub holds: Type,
    /// No step has a fraction.
    pub is_whole: bool,
    /// It is a level of light, whose 0 to 1 is written as 0 to 255.
    is_level: bool,
    /// It tells the members apart, so it is never rounded.
    pub is_key: bool,
    channel: usize,
    /// Which of a block's columns of doubles it comes from.
    source: usize,
}

/// The columns of a file, after `t` and `time`.
pub(crate) struct Layout {
    pub columns: Vec<Column>,
    pub clock: Option<Clock>,
    pub extras: Extras,
    /// How many members there are, if the program has keys.
    pub members: Option<usize>,
    fitting: Fitting,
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

fn flatten(position: usize, channel: &Channel, settings: &Settings) -> impl Iterator<Item = Column> {
    let holds = match channel.kind() {
        Kind::Text => Type::Text,
        // Any complex number has a colour, so its parts need not fit a pixel.
        Kind::Complex if settings.format == Format::Png => Type::Number(Dtype::F64),
        _ if settings.format.is_packed() => Type::Number(settings.number_type()),
        Kind::Condition => Type::Condition,
        _ if channel.is_key() => Type::Number(if channel.is_whole() { Dtype::I64 } else { Dtype::F64 }),
        Kind::Integer => Type::Number(settings.dtype.unwrap_or(Dtype::I64)),
        _ => Type::Number(settings.number_type()),
    };
    let is_level = holds == Type::Number(Dtype::U8)
        && (settings.format == Format::Png || channel.kind() == Kind::Colour && settings.format != Format::Wav);
    parts(channel).map(move |(name, source)| {
        let unit = channel.unit().map(str::to_owned);
        Column {
            name,
            unit,
            holds,
            is_whole: channel.is_whole(),
            is_level,
            is_key: channel.is_key(),
            channel: position,
            source,
        }
    })
}

impl Layout {
    pub(crate) fn new(settings: &Settings, extras: Extras, channels: &[Channel]) -> Result<Layout, Error> {
        // Where a member has a place of its own, that stands for its keys.
        let has_keys = !matches!(settings.format, Format::Npy | Format::Wav | Format::Png);
        let columns = channels
            .iter()
            .enumerate()
            .filter(|(_, channel)| has_keys || !channel.is_key())
            .flat_map(|(position, channel)| flatten(position, channel, settings));
        let clock = settings.start.as_ref().map(|start| Clock::new(start, settings)).transpose()?;
        let members =
            channels.iter().filter_map(Channel::key_length).map(|length| length as usize).reduce(|a, b| a * b);
        let layout =
            Layout { columns: columns.collect(), clock, extras, members, fitting: Fitting::new(settings, extras) };
        let (format, mut names) = (settings.format, HashSet::new());
        for Column { name, holds, .. } in &layout.columns {
            if *holds == Type::Text && format.is_packed() {
                let message = format!("`{name}` is text, and `{}` holds only numbers", format.name());
                return Err(Error::unsuited(message, "write it with `-f text`, `-f csv` or `-f jsonl`"));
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

    fn leading_names(&self) -> impl Iterator<Item = &str> {
        [STEP_NAME].into_iter().chain(self.clock.as_ref().map(|_| TIME_NAME))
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

    /// Some rows of a block, cut short before the first that cannot be written, and the reason if there is one.
    pub(crate) fn rows<'a>(&'a self, block: &'a Block, range: Range<usize>) -> (Rows<'a>, Result<(), Error>) {
        let (mut count, mut outcome) = (range.len(), Ok(()));
        if let Some(clock) = self.clock.as_ref().filter(|clock| count > 0 && block.step(range.end - 1) >= clock.end) {
            count = range.clone().take_while(|&row| block.step(row) < clock.end).count();
            outcome = Err(clock.out_of_range(block.step(range.start + count)));
        }
        let fit = |column: &Column| {
            let numbers = &block.column(column.source)[range.start..][..count];
            let fitting = if column.is_key { self.fitting.for_keys() } else { self.fitting };
            match column.holds {
                Type::Number(dtype) if !fitting.changes_nothing(dtype) => {
                    let fitted =
                        if column.is_level { fitting.apply_to_levels(numbers) } else { fitting.apply(numbers, dtype) };
                    if let Some(&number) = numbers.get(fitted.len()) {
                        count = fitted.len();
                        let place = place(block, range.start + count);
                        outcome = Err(fitting.misfit(&column.name, &place, number, dtype, column.is_level));
                    }
                    Cow::Owned(fitted)
                }
                _ => Cow::Borrowed(numbers),
            }
        };
        let numbers = self.columns.iter().map(fit).collect();
        (Rows { layout: self, count, block, first_row: range.start, numbers }, outcome)
    }
}

/// As in `step 5 (host = 7)`.
fn place(block: &Block, row: usize) -> String {
    let key = |(position, key): (usize, &Channel)| {
        format!("{} = {}", key.name(), gale_graph::escape::plain(&block.value(position, row).to_string()))
    };
    let keys: Vec<String> =
        block.channels().iter().take_while(|channel| channel.is_key()).enumerate().map(key).collect();
    let step = block.step(row);
    if keys.is_empty() { format!("step {step}") } else { format!("step {step} ({})", keys.join(", ")) }
}

/// Consecutive rows, perhaps none, that are ready to be written.
pub(crate) struct Rows<'a> {
    pub layout: &'a Layout,
    pub count: usize,
    block: &'a Block<'a>,
    first_row: usize,
    numbers: Vec<Cow<'a, [f64]>>,
}

impl<'a> Rows<'a> {
    /// A column of numbers, or of conditions as 1 and 0.
    #[inline]
    pub(crate) fn numbers(&self, column: usize) -> &[f64] {
        &self.numbers[column][..self.count]
    }

    pub(crate) fn text(&self, column: usize, row: usize) -> Cow<'a, str> {
        self.block.text(self.layout.columns[column].channel, self.first_row + row)
    }

    #[inline]
    pub(crate) fn step(&self, row: usize) -> u64 {
        self.block.step(self.first_row + row)
    }
}
