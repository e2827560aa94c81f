//! Tells the jumps in a real signal, which are drawn upright, from its slopes.
//!
//! Samples alone cannot say which a change is, so it is judged by the changes around it. Only finished buckets are
//! read, so the cuts between blocks play no part.

use crate::trace::Bucket;

/// The most changes in a row between two levels that are all jumps. A pulse of one step has two.
const BRIEF: usize = 2;
/// A change onto or off a level is a jump if it is this many times the change on its other side.
const BESIDE_LEVEL: f64 = 2.0;
/// Elsewhere, it must be this many times the two changes on each side, which noise all but never is.
const WITHIN_CURVE: f64 = 8.0;

/// Whether each step keeps its value until the next begins. A step with no value is NaN.
pub(crate) fn held_steps(values: &[f64]) -> Vec<bool> {
    let mut distinct: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
    let count = distinct.len();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    // A signal that goes back and forth between two values is a square wave, however fast.
    if distinct.len() == 2 && count > 2 {
        return vec![true; values.len()];
    }
    values.chunk_by(|one, next| one.is_finite() && next.is_finite()).flat_map(held_in_stretch).collect()
}

/// The same, for steps with no gap among them.
fn held_in_stretch(values: &[f64]) -> Vec<bool> {
    let changes: Vec<f64> = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let mut held = Vec::with_capacity(values.len());
    for run in changes.chunk_by(|&one, &next| (one == 0.0) == (next == 0.0)) {
        let (follows_level, meets_level) = (!held.is_empty(), held.len() + run.len() < changes.len());
        let levels = usize::from(follows_level) + usize::from(meets_level);
        let is_brief = levels == 2 && run.len() <= BRIEF || levels == 1 && run.len() == 1;
        held.extend(run.iter().enumerate().map(|(index, &change)| {
            let (before, after) = (&run[index.saturating_sub(2)..index], &run[index + 1..run.len().min(index + 3)]);
            let dwarfs = |other: &f64, times: f64| change > times * other;
            change == 0.0
                || is_brief
                || follows_level && before.is_empty() && after.first().is_some_and(|next| dwarfs(next, BESIDE_LEVEL))
                || meets_level && after.is_empty() && before.last().is_some_and(|last| dwarfs(last, BESIDE_LEVEL))
                || before.len() + after.len() > 2 && before.iter().chain(after).all(|near| dwarfs(near, WITHIN_CURVE))
        }));
    }
    // The last step has no change after it, so it is drawn as the one before was.
    held.push(held.last() == Some(&true));
    held
}

/// Whether each column of several steps has a jump in it, or between it and the one before.
pub(crate) fn upright_columns(columns: &[Option<Bucket>]) -> Vec<bool> {
    let height = |column: Bucket| column.high - column.low;
    let is_upright = |index: usize| {
        let column = columns[index]?;
        let before = index.checked_sub(1).and_then(|index| columns[index]);
        let neighbours = || [before, columns.get(index + 1).copied().flatten()].into_iter().flatten().map(height);
        Some(
            neighbours().any(|other| other == 0.0)
                || neighbours().all(|other| height(column) > WITHIN_CURVE * other)
                // A curve moves less in one step than in a whole column.
                || before.is_some_and(|before| (column.first - before.last).abs() > height(before).min(height(column))),
        )
    };
    (0..columns.len()).map(|index| is_upright(index) == Some(true)).collect()
}
