//! A queue made of two stacks of partial results. Nothing is ever subtracted, so a value leaves no trace once it has gone.

use super::{Latest, Statistic, Summary};

/// What is known of a run of values. The default is that of none, and so is that of a NaN.
pub(super) trait Partial: Copy + Default {
    fn of(value: f64) -> Self;
    fn join(self, later: Self) -> Self;
    fn value(self, statistic: Statistic) -> f64;
}

#[derive(Default)]
pub(super) struct Queue<P> {
    /// For each of the older values, that of it and the later ones among them. The oldest is last.
    older: Vec<P>,
    newer: P,
}

impl<P: Partial> Queue<P> {
    #[inline(always)]
    fn oldest(&self) -> P {
        self.older.last().copied().unwrap_or_default()
    }
}

impl<P: Partial> Summary for Queue<P> {
    #[inline(always)]
    fn push(&mut self, values: &Latest) {
        self.newer = self.newer.join(P::of(values.back(0)));
    }

    #[inline(always)]
    fn extend(&mut self, values: &Latest) {
        self.older.push(P::of(values.back(values.held)).join(self.oldest()));
    }

    #[inline(always)]
    fn shrink(&mut self, values: &Latest) {
        if self.older.pop().is_none() {
            let mut all = P::default();
            self.older.extend((0..values.held - 1).map(|steps| {
                all = P::of(values.back(steps)).join(all);
                all
            }));
            self.newer = P::default();
        }
    }

    #[inline(always)]
    fn value(&mut self, statistic: Statistic) -> f64 {
        self.oldest().join(self.newer).value(statistic)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Total {
    sum: f64,
    count: f64,
}

impl Partial for Total {
    #[inline(always)]
    fn of(value: f64) -> Total {
        if value.is_nan() { Total::default() } else { Total { sum: value, count: 1.0 } }
    }

    #[inline(always)]
    fn join(self, later: Total) -> Total {
        Total { sum: self.sum + later.sum, count: self.count + later.count }
    }

    #[inline(always)]
    fn value(self, statistic: Statistic) -> f64 {
        if statistic == Statistic::Sum && self.count > 0.0 { self.sum } else { self.sum / self.count }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Spread {
    count: f64,
    mean: f64,
    /// The sum of the squared distances from the mean.
    squares: f64,
}

impl Partial for Spread {
    #[inline(always)]
    fn of(value: f64) -> Spread {
        if value.is_nan() { Spread::default() } else { Spread { count: 1.0, mean: value, squares: 0.0 * value.abs() } }
    }

    #[inline(always)]
    fn join(self, later: Spread) -> Spread {
        if self.count == 0.0 || later.count == 0.0 {
            return if self.count == 0.0 { later } else { self };
        }
        let (count, gap) = (self.count + later.count, later.mean - self.mean);
        let shift = gap * (later.count / count);
        Spread { count, mean: self.mean + shift, squares: self.squares + later.squares + gap * shift * self.count }
    }

    #[inline(always)]
    fn value(self, _: Statistic) -> f64 {
        (self.squares / self.count).sqrt()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Extreme<const IS_LEAST: bool> {
    /// Negated for the greatest, and infinite while there is none.
    least: f64,
    count: u64,
}

impl<const IS_LEAST: bool> Default for Extreme<IS_LEAST> {
    fn default() -> Self {
        Extreme { least: f64::INFINITY, count: 0 }
    }
}

impl<const IS_LEAST: bool> Partial for Extreme<IS_LEAST> {
    #[inline(always)]
    fn of(value: f64) -> Self {
        if value.is_nan() {
            Self::default()
        } else {
            Extreme { least: if IS_LEAST { value } else { -value }, count: 1 }
        }
    }

    #[inline(always)]
    fn join(self, later: Self) -> Self {
        Extreme { least: crate::arithmetic::minimum(self.least, later.least), count: self.count + later.count }
    }

    #[inline(always)]
    fn value(self, _: Statistic) -> f64 {
        match self.count {
            0 => f64::NAN,
            _ if IS_LEAST => self.least,
            _ => -self.least,
        }
    }
}
