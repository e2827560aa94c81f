//! Statistics over the members at one step.

use crate::{Channel, Kind, Traits, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Mean,
    /// That of the population.
    Deviation,
    Least,
    Greatest,
    Sum,
    Percentile(f64),
}

const NAMED: [(&str, Statistic); 5] = [
    ("mean", Statistic::Mean),
    ("sd", Statistic::Deviation),
    ("min", Statistic::Least),
    ("max", Statistic::Greatest),
    ("sum", Statistic::Sum),
];

impl Statistic {
    pub fn named(name: &str) -> Option<Statistic> {
        let digits = name.strip_prefix('p').filter(|rest| rest.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.')));
        let percent = digits.and_then(|digits| digits.parse().ok()).filter(|&percent| percent <= 100.0);
        percent.map(Statistic::Percentile).or(NAMED.iter().find(|named| named.0 == name).map(|named| named.1))
    }

    /// The channel that holds this statistic of another.
    pub(crate) fn of(self, channel: &Channel, column: usize) -> Channel {
        let suffix = match self {
            Statistic::Percentile(percent) => format!("p{}", Value::Real(percent)),
            _ => NAMED.iter().filter(|named| named.1 == self).map(|named| named.0).collect(),
        };
        let is_whole = (channel.is_whole() || channel.kind == Kind::Condition)
            && matches!(self, Statistic::Least | Statistic::Greatest | Statistic::Sum);
        let name = format!("{}_{suffix}", channel.name);
        let traits = Traits { is_whole, dtype: None, ..channel.traits.clone() };
        Channel { name, kind: Kind::Real, traits, columns: column..column + 1, key_length: None }
    }
}

/// Hands `take` the position and the value of each statistic. One NaN makes them all NaN. `values` are left in any order.
pub fn reduce(statistics: &[Statistic], values: &mut [f64], mut take: impl FnMut(usize, f64)) {
    let (count, least, greatest) = (values.len() as f64, extreme(values, |a, b| a < b), extreme(values, |a, b| a > b));
    let has_nan = values.iter().fold(false, |any, value| any | value.is_nan());
    let total = sum(values, &|value| value);
    // Equal values have just that mean, whatever their sum rounds to.
    let mean = if least == greatest { least } else { total / count };
    // Sums come first, as their roundings depend on the order of the values.
    let mut percentiles = Vec::new();
    for (position, &statistic) in statistics.iter().enumerate() {
        match statistic {
            _ if has_nan => take(position, f64::NAN),
            Statistic::Mean => take(position, mean),
            Statistic::Deviation => take(position, (sum(values, &|x| (x - mean) * (x - mean)) / count).sqrt()),
            Statistic::Least => take(position, least),
            Statistic::Greatest => take(position, greatest),
            Statistic::Sum => take(position, total),
            Statistic::Percentile(percent) => percentiles.push(((count - 1.0) * (percent / 100.0), position)),
        }
    }
    percentiles.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut passed = 0;
    for (place, position) in percentiles {
        let (_, &mut below, rest) = values[passed..].select_nth_unstable_by(place as usize - passed, f64::total_cmp);
        let above = if place.fract() == 0.0 { below } else { extreme(rest, |a, b| a < b) };
        passed = place as usize;
        take(position, between(below, above, place.fract()));
    }
}

/// With NumPy's roundings.
fn between(below: f64, above: f64, share: f64) -> f64 {
    match above - below {
        _ if above == below => below,
        gap if gap.is_infinite() => below * (1.0 - share) + above * share,
        gap if share < 0.5 => below + gap * share,
        gap => above - gap * (1.0 - share),
    }
}

const LANES: usize = 8;

fn extreme(values: &[f64], beats: impl Fn(f64, f64) -> bool) -> f64 {
    let best = |a: f64, b: f64| if beats(b, a) { b } else { a };
    let (groups, rest) = values.as_chunks::<LANES>();
    let lanes = groups.iter().fold([values[0]; LANES], |all, group| std::array::from_fn(|at| best(all[at], group[at])));
    rest.iter().copied().chain(lanes).fold(values[0], best)
}

/// By halves, so that the error hardly grows with the count.
fn sum(values: &[f64], term: &impl Fn(f64) -> f64) -> f64 {
    if values.len() > 32 * LANES {
        let (first, second) = values.split_at(values.len() / 2);
        return sum(first, term) + sum(second, term);
    }
    let (groups, rest) = values.as_chunks::<LANES>();
    let lanes = groups.iter().fold([0.0; LANES], |all, group| std::array::from_fn(|at| all[at] + term(group[at])));
    rest.iter().map(|&value| term(value)).chain(lanes).sum()
}
