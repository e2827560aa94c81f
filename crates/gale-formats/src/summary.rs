//! What there is to say of each channel over a whole run, gathered in flat memory.
//!
//! Members are pooled, and each has its own pulses. Values are taken in groups of one size, so no result depends on where the blocks were cut.

use gale::{Block, Channel, Kind};

use crate::columns::parts;

const GROUP: usize = 1024;
/// Sums of this many lanes run on vectors.
const LANES: usize = 8;

/// The statistics of some blocks.
///
/// ```
/// let program = gale::compile("if $t % 10 < 2: 5")?;
/// let mut summary = gale_formats::Summary::new(program.channels());
/// let mut stream = program.runner().stream(0..100)?;
/// while let Some(block) = stream.next_block()? {
///     summary.feed(&block);
/// }
/// let value = &summary.finish()[0];
/// assert_eq!((value.mean, value.sd, value.pulses, value.longest), (Some(1.0), Some(2.0), 10, Some(2)));
/// # Ok::<(), gale::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Summary(Vec<Column>);

/// The statistics of a channel, or of one part of a complex or a colour channel.
///
/// `min`, `max`, `mean`, `sd` and `rms` pass over NaN, and are absent for text. Any is absent with nothing to take it of.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The name that its column would have.
    pub name: String,
    /// The unit of its values.
    pub unit: Option<String>,
    /// How many steps were seen.
    pub steps: u64,
    /// The least value.
    pub min: Option<f64>,
    /// The greatest value.
    pub max: Option<f64>,
    /// The mean.
    pub mean: Option<f64>,
    /// The population standard deviation.
    pub sd: Option<f64>,
    /// The root of the mean square.
    pub rms: Option<f64>,
    /// How many steps are NaN.
    pub nans: u64,
    /// The share of steps that are not 0, not false, or not the empty text.
    pub nonzero: Option<f64>,
    /// How many runs of such steps there are. One at an end of the window counts as far as it was seen.
    pub pulses: u64,
    /// The steps in the shortest of those.
    pub shortest: Option<u64>,
    /// The steps in the longest.
    pub longest: Option<u64>,
}

#[derive(Clone, Debug, Default)]
struct Column {
    found: Statistics,
    source: usize,
    /// Its position, if it is a text channel.
    text: Option<usize>,
    waiting: Vec<f64>,
    moments: Moments,
    nonzero: u64,
    /// For each member, the length so far of the pulse that is on.
    runs: Vec<u64>,
}

impl Summary {
    /// Starts with no steps.
    pub fn new(channels: &[Channel]) -> Summary {
        let columns =
            channels.iter().enumerate().filter(|(_, channel)| !channel.is_key()).flat_map(|(position, channel)| {
                parts(channel).map(move |(name, source)| Column {
                    found: Statistics { name, unit: channel.unit().map(str::to_owned), ..Statistics::default() },
                    source,
                    text: (channel.kind() == Kind::Text).then_some(position),
                    ..Column::default()
                })
            });
        Summary(columns.collect())
    }

    /// Takes in the next block.
    pub fn feed(&mut self, block: &Block) {
        for column in &mut self.0 {
            column.runs.resize(block.members(), 0);
            match column.text {
                Some(channel) => {
                    let filled = (0..block.rows()).map(|row| f64::from(!block.text(channel, row).is_empty()));
                    column.feed(&filled.collect::<Vec<_>>());
                }
                None => column.feed(block.column(column.source)),
            }
        }
    }

    /// The statistics of each column, in order.
    pub fn finish(self) -> Vec<Statistics> {
        self.0.into_iter().map(Column::finish).collect()
    }
}

impl Column {
    fn feed(&mut self, mut values: &[f64]) {
        while !values.is_empty() {
            let part;
            (part, values) = values.split_at(values.len().min(GROUP - self.waiting.len()));
            if part.len() == GROUP {
                self.take(part);
                continue;
            }
            self.waiting.extend(part);
            if self.waiting.len() == GROUP {
                self.take_waiting();
            }
        }
    }

    fn take_waiting(&mut self) {
        let mut group = std::mem::take(&mut self.waiting);
        self.take(&group);
        group.clear();
        self.waiting = group;
    }

    fn take(&mut self, group: &[f64]) {
        // Most groups of a protocol hold one value, and then the first stands for them all.
        let differences = group.iter().fold(0, |any, value| any | (value.to_bits() ^ group[0].to_bits()));
        let (seen, each) = if differences == 0 && !group.is_empty() { (&group[..1], group.len()) } else { (group, 1) };
        let count =
            |test: fn(f64) -> bool| (seen.iter().map(|&value| usize::from(test(value))).sum::<usize>() * each) as u64;
        let (nans, nonzero) = (count(f64::is_nan), count(|value| value != 0.0));
        let (members, before) = (self.runs.len(), self.found.steps);
        self.found.steps += group.len() as u64;
        self.found.nans += nans;
        self.nonzero += nonzero;
        match nonzero {
            _ if group.is_empty() => {}
            0 if members == 1 => self.end_pulse(0),
            _ if members == 1 && nonzero == group.len() as u64 => self.runs[0] += nonzero,
            _ => {
                for (&value, member) in group.iter().zip((0..members).cycle().skip((before % members as u64) as usize))
                {
                    if value == 0.0 { self.end_pulse(member) } else { self.runs[member] += 1 }
                }
            }
        }
        match nans {
            0 => self.moments.take(seen, each as f64),
            _ => self.moments.take(&seen.iter().copied().filter(|value| !value.is_nan()).collect::<Vec<_>>(), 1.0),
        }
    }

    fn end_pulse(&mut self, member: usize) {
        if let length @ 1.. = std::mem::take(&mut self.runs[member]) {
            let Statistics { pulses, shortest, longest, .. } = &mut self.found;
            *pulses += 1;
            (*shortest, *longest) = (Some(shortest.unwrap_or(length).min(length)), (*longest).max(Some(length)));
        }
    }

    fn finish(mut self) -> Statistics {
        self.take_waiting();
        (0..self.runs.len()).for_each(|member| self.end_pulse(member));
        let nonzero = (self.found.steps > 0).then(|| self.nonzero as f64 / self.found.steps as f64);
        self.found.steps /= self.runs.len().max(1) as u64;
        let Moments { count, range: Some([min, max]), unit, sum, spread, squares } = self.moments else {
            return Statistics { nonzero, ..self.found };
        };
        let (mean, variance) = ((sum[0] + if sum[0].is_finite() { sum[1] } else { 0.0 }) / count, spread / count);
        let (mean, sd) = if min == max && min.is_finite() { (min / unit, 0.0) } else { (mean, variance.sqrt()) };
        let rms = if sd == 0.0 { mean.abs() } else { (squares / count).sqrt() };
        let [min, max, mean, sd, rms] =
            [min, max, mean * unit, sd * unit, rms * unit].map(|value| self.text.is_none().then_some(value));
        Statistics { min, max, mean, sd, rms, nonzero, ..self.found }
    }
}

/// Sums count in a power of two that is near the greatest size, so that no square overflows or vanishes.
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    count: f64,
    range: Option<[f64; 2]>,
    unit: f64,
    /// The sum, and what its roundings have lost.
    sum: [f64; 2],
    /// The sum of the squared distances from the mean.
    spread: f64,
    squares: f64,
}

impl Moments {
    /// Takes each value `times` times, which must be 1 unless there is only one. None is NaN.
    fn take(&mut self, values: &[f64], times: f64) {
        let Some(&first) = values.first() else { return };
        let [low, high] = self.range.unwrap_or([first; 2]);
        let low = fold(values, low, |value| value, |a, b| if b < a { b } else { a });
        let high = fold(values, high, |value| value, |a, b| if b > a { b } else { a });
        let size = low.abs().max(high.abs()).clamp(f64::MIN_POSITIVE, 1e300);
        let unit = f64::from_bits(size.to_bits() >> 52 << 52);
        let (shrink, scale, count) = (self.unit / unit, unit.recip(), values.len() as f64 * times);
        let ([before, lost], spread) = (self.sum.map(|part| part * shrink), self.spread * shrink * shrink);

        let sum = times * fold(values, 0.0, |value| value * scale, |a, b| a + b);
        let (mean, total) = (sum / count, before + sum);
        let own = fold(values, 0.0, |value| (value * scale - mean) * (value * scale - mean), |a, b| a + b);
        let shift = if self.count > 0.0 { mean - (before + lost) / self.count } else { 0.0 };
        let rounding = if before.abs() >= sum.abs() { before - total + sum } else { sum - total + before };
        *self = Moments {
            count: self.count + count,
            range: Some([low, high]),
            unit,
            squares: self.squares * shrink * shrink
                + times * fold(values, 0.0, |value| (value * scale) * (value * scale), |a, b| a + b),
            sum: [total, lost + rounding],
            spread: spread + own + shift * shift * (self.count * count / (self.count + count)),
        };
    }
}

fn fold(values: &[f64], start: f64, view: impl Fn(f64) -> f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (mut lanes, (chunks, rest)) = ([start; LANES], values.as_chunks::<LANES>());
    for chunk in chunks {
        lanes = std::array::from_fn(|lane| combine(lanes[lane], view(chunk[lane])));
    }
    rest.iter().map(|&value| view(value)).chain(lanes).fold(start, &combine)
}
