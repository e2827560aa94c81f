//! A series as the stages see it: the points being computed now, and the history before them.

use gale_math::{Cpu, Operand};

use gale_graph::history::History;
use gale_graph::table::as_position;
use gale_graph::visible_step;

/// The most points in a chunk. Its tracks should stay in the first-level cache between stages.
pub(crate) const CHUNK: usize = 2048;

pub(crate) struct Track<'a> {
    pub stride: u64,
    /// The value of a lookup that is out of bounds.
    pub missing: f64,
    pub history: &'a History,
    /// The point that `now` starts with.
    pub first: u64,
    pub now: &'a mut [f64],
}

impl Track<'_> {
    #[inline(always)]
    pub(crate) fn point_of(&self, step: u64) -> u64 {
        if self.stride == 1 { step } else { step / self.stride }
    }

    #[inline(always)]
    pub(crate) fn at_point(&self, point: u64) -> f64 {
        match point.checked_sub(self.first) {
            Some(offset) => self.now[offset as usize],
            None => self.history.get(point),
        }
    }

    pub(crate) fn at_step(&self, step: u64) -> f64 {
        self.at_point(self.point_of(step))
    }

    /// The part of `now` that starts at `point`.
    pub(crate) fn at_points(&mut self, point: u64, length: usize) -> &mut [f64] {
        &mut self.now[(point - self.first) as usize..][..length]
    }

    /// Copies the points that are `lag` before those from `point` on.
    pub(crate) fn recall(&self, point: u64, lag: u64, out: &mut [f64]) {
        let count = |from: u64, to: u64, out: &[f64]| to.saturating_sub(from).min(out.len() as u64) as usize;
        let (before_start, out) = out.split_at_mut(count(point, lag, out));
        before_start.fill(self.missing);
        let start = point.saturating_sub(lag);
        let (past, current) = out.split_at_mut(count(start, self.first, out));
        if !past.is_empty() {
            self.history.read(start, past);
        }
        current.copy_from_slice(&self.now[start.saturating_sub(self.first) as usize..][..current.len()]);
    }

    /// Looks up a step for each lane, provided that they are all before `step` and in one slice, as they mostly are.
    pub(crate) fn gather_before(&self, cpu: Cpu, step: u64, indices: Operand, out: &mut [f64]) -> bool {
        let (1, Operand::Varying(indices)) = (self.stride, indices) else { return false };
        [(self.first, &*self.now), (0, self.history.first())].into_iter().any(|(first, values)| {
            gather_within(cpu, values, first as f64, step.min(first + values.len() as u64) as f64, indices, out)
        })
    }

    /// Looks up a step for each lane.
    pub(crate) fn gather(&self, indices: Operand, steps: Operand, sees_present: bool, out: &mut [f64]) {
        // Neighbouring lanes mostly read the same point of a held series, which spares a division.
        let (mut held, mut value) = (0..0, 0.0);
        for (lane, out) in out.iter_mut().enumerate() {
            *out = match visible_step(indices.at(lane), steps.at(lane), sees_present) {
                None => self.missing,
                Some(step) if self.stride == 1 => self.at_point(step),
                Some(step) => {
                    if !held.contains(&step) {
                        let point = step / self.stride;
                        (held, value) = (point * self.stride..(point + 1) * self.stride, self.at_point(point));
                    }
                    value
                }
            };
        }
    }

    /// Writes the value at every step from `step` on.
    pub(crate) fn spread(&self, cpu: Cpu, step: u64, mut rows: &mut [f64]) {
        let (mut point, mut lasts) = (step / self.stride, self.stride - step % self.stride);
        cpu.run(
            #[inline(always)]
            move || {
                while !rows.is_empty() {
                    let held;
                    (held, rows) = rows.split_at_mut(lasts.min(rows.len() as u64) as usize);
                    held.fill(self.at_point(point));
                    (point, lasts) = (point + 1, self.stride);
                }
            },
        );
    }

    /// Starts fetching the memory of points that are about to be written, so that the wait overlaps with computing them.
    pub(crate) fn prefetch(&self, cpu: Cpu, point: u64, length: usize) {
        // Anything this short is scratch memory, which is in the cache already.
        if self.now.len() > 2 * CHUNK {
            let rest = self.now.get((point - self.first) as usize..).unwrap_or_default();
            cpu.prefetch(&rest[..length.min(rest.len())]);
        }
    }
}

/// Reads `values`, whose first has the index `low`, provided that every index is at least that and below `high`.
fn gather_within(cpu: Cpu, values: &[f64], low: f64, high: f64, indices: &[f64], out: &mut [f64]) -> bool {
    let is_within = cpu.run(
        #[inline(always)]
        move || indices.iter().fold(true, |all, &index| all & (low <= index) & (index < high)),
    );
    if is_within {
        // Plain loads beat the vector units' gather.
        for (out, &index) in out.iter_mut().zip(indices) {
            *out = values[as_position(index - low)];
        }
    }
    is_within
}
