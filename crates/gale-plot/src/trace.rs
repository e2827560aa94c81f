//! Reduces a channel to a fixed number of buckets as its blocks arrive.
//!
//! A bucket keeps the extremes of its steps, so no pulse is lost, and its ends, so that neighbours join up.
//! What it holds does not depend on where the blocks were cut.

use std::borrow::Cow;
use std::ops::Range;

use gale::{Channel, Kind};

use crate::heatmap::Heatmap;
use crate::label;
use crate::samples::Samples;
use crate::strip::Strip;

/// The most values of a text channel that get a level each. The rest share one.
const MOST_LEVELS: usize = 12;

/// How the steps of the window are shared among buckets. No bucket is empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub start: u64,
    pub steps: u64,
    pub buckets: u64,
}

impl Grid {
    /// The margins depend on the values, so the pixel columns are not known yet: buckets are several times finer.
    pub(crate) fn new(window: Range<u64>, pixels: u64) -> Grid {
        let start = window.start.min(gale::STEP_LIMIT);
        let steps = window.end.min(gale::STEP_LIMIT).saturating_sub(start).max(1);
        Grid { start, steps, buckets: steps.min((4 * pixels).max(4096)) }
    }

    fn bucket_of(self, step: u64) -> u64 {
        (u128::from(step - self.start) * u128::from(self.buckets) / u128::from(self.steps)) as u64
    }

    fn first_step_of(self, bucket: u64) -> u64 {
        self.start + (u128::from(bucket) * u128::from(self.steps)).div_ceil(self.buckets.into()) as u64
    }
}

/// A summary of consecutive steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bucket {
    pub first: f64,
    pub last: f64,
    /// The least finite value. It is above `high` if there is none.
    pub low: f64,
    pub high: f64,
    /// Whether it holds −∞, and whether it holds +∞.
    pub infinities: [bool; 2],
}

impl Bucket {
    fn of(values: &[f64]) -> Bucket {
        let (mut low, mut high) = extremes(values, |value| value);
        let infinities = [low == f64::NEG_INFINITY, high == f64::INFINITY];
        if infinities != [false; 2] {
            (low, high) = extremes(values, |value| if value.is_finite() { value } else { f64::NAN });
        }
        Bucket { first: values[0], last: values[values.len() - 1], low, high, infinities }
    }

    /// The summary of these steps and then some later ones.
    pub(crate) fn then(self, later: Bucket) -> Bucket {
        Bucket {
            first: self.first,
            last: later.last,
            low: self.low.min(later.low),
            high: self.high.max(later.high),
            infinities: [0, 1].map(|sign| self.infinities[sign] || later.infinities[sign]),
        }
    }

    pub(crate) fn range(self) -> Option<(f64, f64)> {
        (self.low <= self.high).then_some((self.low, self.high))
    }
}

/// The least and greatest of the values, passing over NaN.
fn extremes(values: &[f64], view: impl Fn(f64) -> f64) -> (f64, f64) {
    // Independent lanes and plain comparisons let the compiler use vector minimum and maximum instructions.
    const LANES: usize = 8;
    let (mut lows, mut highs) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let (chunks, rest) = values.as_chunks::<LANES>();
    for chunk in chunks {
        for lane in 0..LANES {
            let value = view(chunk[lane]);
            lows[lane] = if value < lows[lane] { value } else { lows[lane] };
            highs[lane] = if value > highs[lane] { value } else { highs[lane] };
        }
    }
    let rest = || rest.iter().map(|&value| view(value));
    (rest().chain(lows).fold(f64::INFINITY, f64::min), rest().chain(highs).fold(f64::NEG_INFINITY, f64::max))
}

/// What a trace shows of a channel's power, in place of its values.
#[derive(Clone, Debug)]
pub(crate) enum Power {
    /// A spectrum. Its buckets hold levels in dB, one for each frequency.
    Curve,
    Map(Heatmap),
    /// Nothing, for this reason.
    Absent(&'static str),
}

/// What a trace shows of a channel's members. A program with no keys has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Alone(usize),
    /// One of a few, in one panel.
    Line {
        member: usize,
        members: usize,
    },
    /// The edges of a fan come after its median, two to a band.
    Median {
        members: usize,
    },
    Edge(usize),
    /// The share of the members for which a condition holds.
    Share {
        members: usize,
    },
}

/// What is kept of a channel, or of one part of a complex channel.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    name: String,
    /// What follows the name of a part of a complex channel.
    suffix: &'static str,
    pub kind: Kind,
    pub unit: Option<String>,
    pub grid: Grid,
    /// None where no step has arrived. A colour has none at all, and a `strip` instead.
    pub buckets: Vec<Option<Bucket>>,
    pub strip: Option<Strip>,
    pub power: Option<Power>,
    pub role: Role,
    /// Whether its name has the keys of its member yet.
    is_named: bool,
    channel: usize,
    pub columns: Range<usize>,
    /// A text channel's values in order of appearance. Its buckets hold indices into this.
    texts: Vec<String>,
    /// Whether it is a number that has so far been only 0, 1 or NaN.
    is_zero_or_one: bool,
}

impl Trace {
    /// The traces of the channel at `position` in its program.
    pub(crate) fn all_of(name: &str, position: usize, channel: &Channel, grid: Grid) -> Vec<Trace> {
        // A timestamp is drawn as its step.
        let kind = if channel.kind() == Kind::Timestamp { Kind::Real } else { channel.kind() };
        let buckets = grid.buckets as usize;
        let trace = |suffix, columns| Trace {
            name: label::clean(name),
            suffix,
            kind,
            unit: channel.unit().map(str::to_owned),
            grid,
            buckets: vec![None; if kind == Kind::Colour { 0 } else { buckets }],
            strip: (kind == Kind::Colour).then(|| Strip::new(buckets)),
            power: None,
            role: Role::Alone(0),
            is_named: false,
            channel: position,
            columns,
            texts: Vec::new(),
            is_zero_or_one: matches!(kind, Kind::Real | Kind::Integer),
        };
        if kind == Kind::Complex {
            let parts = [" re", " im"].into_iter().zip(channel.columns());
            parts.map(|(suffix, column)| trace(suffix, column..column + 1)).collect()
        } else {
            vec![trace("", channel.columns())]
        }
    }

    /// A finished trace of a channel's power. Only a curve has `levels`.
    pub(crate) fn of_power(name: &str, unit: String, power: Power, levels: &[f64]) -> Trace {
        let count = levels.len() as u64;
        Trace {
            name: name.to_owned(),
            suffix: "",
            kind: Kind::Real,
            unit: Some(unit),
            grid: Grid { start: 0, steps: count, buckets: count },
            buckets: levels.iter().map(|&level| Some(Bucket::of(&[level]))).collect(),
            strip: None,
            power: Some(power),
            role: Role::Alone(0),
            is_named: true,
            channel: 0,
            columns: 0..0,
            texts: Vec::new(),
            is_zero_or_one: false,
        }
    }

    pub(crate) fn with_role(mut self, role: Role) -> Trace {
        self.is_zero_or_one &= matches!(role, Role::Alone(_));
        match role {
            Role::Alone(_) | Role::Line { member: 0, .. } => {}
            // The panel has the channel's name once.
            Role::Line { .. } | Role::Edge(_) => (self.name, self.suffix) = Default::default(),
            Role::Median { .. } | Role::Share { .. } => self.kind = Kind::Real,
        }
        Trace { role, is_named: !matches!(role, Role::Alone(_) | Role::Line { .. }), ..self }
    }

    pub(crate) fn heatmap(&self) -> Option<&Heatmap> {
        if let Some(Power::Map(heatmap)) = &self.power { Some(heatmap) } else { None }
    }

    /// Its name, cut to `room`. The `re` or `im` is the last thing to go.
    pub(crate) fn label(&self, room: f64, measure: impl Fn(&str) -> f64) -> String {
        let name = label::shorten(&self.name, room - measure(self.suffix), &measure);
        label::shorten((name + self.suffix).trim_start(), room, measure)
    }

    /// Whether its values may be samples of a curve, rather than each held for its step.
    pub(crate) fn is_continuous(&self) -> bool {
        matches!(self.kind, Kind::Real | Kind::Complex) && !self.is_switch()
    }

    /// Whether it is a number that acts as a condition. A constant 0 or 1 does not: it may be a line to compare with.
    pub(crate) fn is_switch(&self) -> bool {
        self.is_zero_or_one && self.range() == Some((0.0, 1.0))
    }

    pub(crate) fn feed(&mut self, samples: &Samples) {
        if !std::mem::replace(&mut self.is_named, true) && samples.block.channels()[0].is_key() {
            self.name = samples.named(&(std::mem::take(&mut self.name) + std::mem::take(&mut self.suffix)));
        }
        let (grid, steps) = (self.grid, samples.steps());
        let columns: Vec<_> = self.columns.clone().map(|column| samples.column(column)).collect();
        let (mut step, end) = (steps.start.max(grid.start), steps.end.min(grid.start + grid.steps));
        while step < end {
            let bucket = grid.bucket_of(step);
            let stop = grid.first_step_of(bucket + 1).min(end);
            let rows = (step - steps.start) as usize..(stop - steps.start) as usize;
            let values = |part: usize| &columns[part][rows.clone()];
            if let Some(strip) = &mut self.strip {
                strip.extend(bucket as usize, [0, 1, 2].map(values));
            } else if self.kind == Kind::Text {
                self.feed_text(samples, &columns, bucket, rows);
            } else {
                let is_zero_or_one = |&value: &f64| value == 0.0 || value == 1.0 || value.is_nan();
                self.is_zero_or_one = self.is_zero_or_one && values(0).iter().all(is_zero_or_one);
                self.extend(bucket, Bucket::of(values(0)));
            }
            step = stop;
        }
    }

    /// Text is read only where one of its columns changes, since joined text is costly to spell out.
    fn feed_text(&mut self, samples: &Samples, columns: &[Cow<[f64]>], bucket: u64, rows: Range<usize>) {
        let changes = |row: usize| columns.iter().any(|column| column[row].to_bits() != column[row - 1].to_bits());
        for row in rows.clone().filter(|&row| row == rows.start || changes(row)) {
            let level = self.level(&samples.text(self.channel, row));
            self.extend(bucket, Bucket::of(&[level as f64]));
        }
    }

    fn extend(&mut self, bucket: u64, later: Bucket) {
        let slot = &mut self.buckets[bucket as usize];
        *slot = Some(slot.map_or(later, |earlier| earlier.then(later)));
    }

    fn level(&mut self, text: &str) -> usize {
        self.texts.iter().position(|known| known == text).unwrap_or_else(|| {
            if self.texts.len() <= MOST_LEVELS {
                self.texts.push(if self.texts.len() < MOST_LEVELS { text } else { "(others)" }.to_owned());
            }
            self.texts.len() - 1
        })
    }

    /// The names of its levels from the bottom up, unless it needs a scale of numbers.
    pub(crate) fn levels(&self) -> Option<Vec<String>> {
        let name = |text: &String| if text.trim().is_empty() { "\"\"".to_owned() } else { label::clean(text) };
        match self.kind {
            Kind::Condition => Some(vec!["false".to_owned(), "true".to_owned()]),
            Kind::Text => Some(self.texts.iter().map(name).collect()),
            _ => self.is_switch().then(|| vec!["0".to_owned(), "1".to_owned()]),
        }
    }

    /// Its least and greatest finite values.
    pub(crate) fn range(&self) -> Option<(f64, f64)> {
        self.buckets.iter().flatten().copied().reduce(Bucket::then)?.range()
    }

    /// Its buckets, merged into at most `count` columns.
    pub(crate) fn columns(&self, count: usize) -> Vec<Option<Bucket>> {
        let mut columns = vec![None::<Bucket>; count.min(self.buckets.len())];
        let count = columns.len();
        for (index, bucket) in self.buckets.iter().enumerate() {
            if let Some(later) = *bucket {
                let slot = &mut columns[index * count / self.buckets.len()];
                *slot = Some(slot.map_or(later, |earlier| earlier.then(later)));
            }
        }
        columns
    }
}
