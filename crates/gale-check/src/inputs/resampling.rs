//! Makes a value for each step from rows that fall anywhere.

use super::positions::Positions;

/// How a step gets its value from the rows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Resampling {
    /// Every row must fall on a step of its own, and the other steps are missing.
    None,
    Hold,
    Linear,
    // These gather the rows from each step up to the next.
    Sum,
    Mean,
    Min,
    Max,
    First,
    Last,
    Count,
}

/// What is asked of the steps of the rows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fit {
    Exact,
    /// They may have fractions.
    Between,
    /// They are rounded down.
    Within,
}

impl Resampling {
    pub(crate) const NAMED: [(&str, Resampling); 9] = [
        ("hold", Resampling::Hold),
        ("linear", Resampling::Linear),
        ("sum", Resampling::Sum),
        ("mean", Resampling::Mean),
        ("min", Resampling::Min),
        ("max", Resampling::Max),
        ("first", Resampling::First),
        ("last", Resampling::Last),
        ("count", Resampling::Count),
    ];

    pub(crate) fn named(name: &str) -> Option<Resampling> {
        Resampling::NAMED.into_iter().find(|known| known.0 == name).map(|known| known.1)
    }

    pub(super) fn fit(self) -> Fit {
        match self {
            Resampling::None => Fit::Exact,
            Resampling::Hold | Resampling::Linear => Fit::Between,
            _ => Fit::Within,
        }
    }

    /// Whether it gives numbers, whatever the column holds.
    pub(crate) fn gives_numbers(self) -> bool {
        matches!(self, Resampling::Sum | Resampling::Mean | Resampling::Count)
    }

    /// The value of a step that has these values, in order of time.
    fn of(self, mut values: impl DoubleEndedIterator<Item = f64> + Clone) -> Option<f64> {
        match self {
            Resampling::Sum => Some(sum(values)),
            Resampling::Mean => Some(sum(values.clone()) / values.count() as f64),
            Resampling::Count => Some(values.count() as f64),
            Resampling::Min => values.min_by(f64::total_cmp),
            Resampling::Max => values.max_by(f64::total_cmp),
            Resampling::First => values.next(),
            _ => values.next_back(),
        }
    }
}

/// What each addition rounds away is kept aside, and added at the end.
fn sum(values: impl Iterator<Item = f64>) -> f64 {
    let (total, lost) = values.fold((0.0, 0.0), |(total, lost): (f64, f64), value| {
        let (large, small) = if total.abs() >= value.abs() { (total, value) } else { (value, total) };
        (total + value, lost + (large - (total + value) + small))
    });
    if total.is_finite() { total + lost } else { total }
}

/// Writes the steps that have any of some rows, which are in order of time. `steps` starts at the step `first`.
pub(super) fn gather(
    values: &[f64],
    rows: &[usize],
    positions: &Positions,
    how: Resampling,
    first: f64,
    steps: &mut [f64],
) {
    for own in rows.chunk_by(|&a, &b| positions.at(a) == positions.at(b)) {
        let place = positions.at(own[0]) - first;
        if let Some(value) = how.of(own.iter().map(|&row| values[row])).filter(|_| place >= 0.0) {
            steps[place as usize] = value;
        }
    }
}

/// Writes rows into `steps`, which starts at the step `first` and is all gaps. A missing cell counts as no row.
pub(super) fn spread(values: &[f64], positions: &Positions, resampling: Resampling, first: f64, steps: &mut [f64]) {
    let Some(&gap) = steps.first() else { return };
    let mut rows: Vec<usize> = (0..values.len()).filter(|&row| !values[row].is_nan() && values[row] != gap).collect();
    // Of equal times, the last stays last.
    rows.sort_by(|&a, &b| positions.at(a).total_cmp(&positions.at(b)));
    let mut points = rows.chunk_by(|&a, &b| positions.at(a) == positions.at(b)).map(|same| same[same.len() - 1]);
    let mut next = points.next();
    while let Some(row) = next {
        next = points.next();
        let (from, value, count) = (positions.at(row), values[row], steps.len());
        let to = match (resampling, next) {
            (Resampling::None, _) | (Resampling::Linear, None) => from.floor() + 1.0,
            (_, next) => next.map_or(f64::INFINITY, |next| positions.at(next)),
        };
        let [start, end] = [from, to].map(|step| ((step.ceil() - first) as usize).min(count));
        let slope = next.filter(|_| resampling == Resampling::Linear).map(|next| (values[next] - value) / (to - from));
        for (place, out) in steps.iter_mut().enumerate().take(end).skip(start) {
            let distance = first + place as f64 - from;
            *out = slope.filter(|_| distance > 0.0).map_or(value, |slope| slope * distance + value);
        }
    }
}
