//! The past of a series that lookups can still reach: its first steps, its latest steps, or both.
//!
//! A series that changes every `stride` steps stores one *point* for each change.

use std::collections::{TryReserveError, VecDeque};

/// How many steps at the start and at the end of a series are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Keep {
    pub first: u64,
    pub latest: u64,
}

impl Keep {
    pub const ALL: Keep = Keep { first: u64::MAX, latest: 0 };

    /// The smaller of two ways to serve one lookup.
    pub fn either(first: f64, latest: f64) -> Keep {
        // No machine holds this many steps, so a bound beyond it is as good as none.
        const UNBOUNDED: f64 = (1u64 << 40) as f64;
        match () {
            () if first.min(latest) >= UNBOUNDED => Keep::ALL,
            () if first < latest => Keep { first: first.ceil() as u64, latest: 0 },
            () => Keep { first: 0, latest: latest.ceil() as u64 },
        }
    }

    pub fn include(&mut self, other: Keep) {
        *self = Keep { first: self.first.max(other.first), latest: self.latest.max(other.latest) };
    }

    /// The numbers of first and latest points kept in a run that ends before step `end`.
    pub fn points(self, stride: u64, end: u64) -> (u64, u64) {
        let all = end.div_ceil(stride);
        let first = self.first.div_ceil(stride).min(all);
        // One more point covers the value that is being held.
        (first, (self.latest.div_ceil(stride) + 1).min(all - first))
    }
}

#[derive(Debug)]
pub struct History {
    first: Vec<f64>,
    first_limit: usize,
    latest: VecDeque<f64>,
    latest_limit: usize,
    /// The point after the last one appended.
    end: u64,
}

impl History {
    pub const EMPTY: History =
        History { first: Vec::new(), first_limit: 0, latest: VecDeque::new(), latest_limit: 0, end: 0 };

    /// Reserves all the memory that a run ending before step `end` will need.
    pub fn new(keep: Keep, stride: u64, end: u64) -> Result<History, TryReserveError> {
        let (first, latest) = keep.points(stride, end);
        let [first_limit, latest_limit] = [first, latest].map(|points| usize::try_from(points).unwrap_or(usize::MAX));
        let mut history = History { first_limit, latest_limit, ..History::EMPTY };
        history.first.try_reserve_exact(first_limit)?;
        history.latest.try_reserve_exact(latest_limit)?;
        Ok(history)
    }

    /// Adds the points from `start` on. Only a series that keeps no more than its last point may skip some.
    pub fn append(&mut self, start: u64, values: &[f64]) {
        if values.is_empty() {
            return;
        }
        let (first, rest) = values.split_at(values.len().min(self.first_limit - self.first.len()));
        self.first.extend_from_slice(first);
        let rest = &rest[rest.len().saturating_sub(self.latest_limit)..];
        self.latest.drain(..(self.latest.len() + rest.len()).saturating_sub(self.latest_limit));
        self.latest.extend(rest);
        self.end = start + values.len() as u64;
    }

    /// Goes on from these points instead. They must be all that it keeps.
    pub fn replace(&mut self, start: u64, values: &[f64]) {
        self.first.clear();
        self.latest.clear();
        self.append(start, values);
    }

    /// Adds one point.
    #[inline]
    pub fn push(&mut self, point: u64, value: f64) {
        if self.first.len() < self.first_limit {
            self.first.push(value);
        } else {
            if self.latest.len() == self.latest_limit {
                self.latest.pop_front();
            }
            self.latest.push_back(value);
        }
        self.end = point + 1;
    }

    /// The value at a point, or NaN if it is not kept.
    #[inline]
    pub fn get(&self, point: u64) -> f64 {
        if point < self.first.len() as u64 {
            return self.first[point as usize];
        }
        let position = (point + self.latest.len() as u64).wrapping_sub(self.end);
        usize::try_from(position).ok().and_then(|position| self.latest.get(position)).copied().unwrap_or(f64::NAN)
    }

    /// The first points, as far as they are kept.
    pub fn first(&self) -> &[f64] {
        &self.first
    }

    /// Copies the points from `start` on.
    pub fn read(&self, start: u64, out: &mut [f64]) {
        let (older, newer) = self.latest.as_slices();
        let newer_start = self.end - newer.len() as u64;
        for (kept, kept_start) in
            [(&self.first[..], 0), (older, newer_start - older.len() as u64), (newer, newer_start)]
        {
            let from = start.max(kept_start);
            let to = (start + out.len() as u64).min(kept_start + kept.len() as u64);
            if from < to {
                out[(from - start) as usize..(to - start) as usize]
                    .copy_from_slice(&kept[(from - kept_start) as usize..(to - kept_start) as usize]);
            }
        }
    }
}
