//! Turns rows of lanes into the runs that the lanes are, a tile of steps at a time.

use gale_math::{Cpu, Operand};

use super::block::lanes;
use super::buffer::Buffer;

/// The doubles in a tile, which stays in the second-level cache.
const ROOM: usize = 32 * 520;
/// The lanes in a cache line.
const LINE: usize = 8;

/// Takes rows in order, and writes each column lane by lane.
pub(super) struct Tile<'a> {
    cpu: Cpu,
    rows: &'a mut [f64],
    columns: Vec<&'a mut [f64]>,
    /// The steps of each lane, and how many of them a tile holds.
    steps: usize,
    height: usize,
    pitch: usize,
    /// The steps that have been written out, and those that wait.
    written: usize,
    waiting: usize,
}

impl<'a> Tile<'a> {
    pub(super) fn new(cpu: Cpu, memory: &'a mut Buffer, columns: Vec<&'a mut [f64]>, width: usize) -> Tile<'a> {
        // An odd number of lines spreads a lane's values over the cache's sets.
        let pitch = (width.div_ceil(LINE) | 1) * LINE;
        let steps = columns.first().map_or(0, |column| column.len() / width);
        let most = (ROOM / pitch / columns.len().max(1)).max(2 * LINE);
        let height = steps.div_ceil(steps.div_ceil(most).max(1)).next_multiple_of(LINE);
        Tile {
            cpu,
            rows: memory.first(columns.len() * height * pitch),
            columns,
            steps,
            height,
            pitch,
            written: 0,
            waiting: 0,
        }
    }

    /// Asks for a share of the memory that this tile will be written to, so that the wait overlaps with computing it.
    /// Asked for all at once, most of it is ignored, so this gives a function to call once for each of `parts`.
    #[inline(always)]
    pub(super) fn prefetcher(&self, parts: usize) -> impl FnMut() {
        let width = self.columns.first().map_or(0, |column| column.len() / self.steps);
        let length = self.height.min(self.steps - self.written).max(1);
        let lanes = self.waiting * width / length..(self.waiting + 1) * width / length;
        let each = (lanes.len() * self.columns.len()).div_ceil(parts.max(1));
        let mut runs = self.columns.iter().flat_map(move |column| {
            lanes.clone().map(move |lane| &column[lane * self.steps + self.written..][..length])
        });
        move || runs.by_ref().take(each).for_each(|run| self.cpu.prefetch(run))
    }

    /// Takes the next step of each column.
    #[inline(always)]
    pub(super) fn push<'r>(&mut self, row: impl Fn(usize) -> Operand<'r>) {
        for (position, column) in self.columns.iter().enumerate() {
            let place = &mut self.rows[(position * self.height + self.waiting) * self.pitch..];
            lanes::copy(self.cpu, row(position), &mut place[..column.len() / self.steps]);
        }
        self.waiting += 1;
        if self.waiting == self.height {
            self.flush();
        }
    }

    pub(super) fn flush(&mut self) {
        for (position, column) in self.columns.iter_mut().enumerate() {
            let rows = &self.rows[position * self.height * self.pitch..][..self.waiting * self.pitch];
            self.cpu.transpose(rows, self.pitch, &mut column[self.written..], self.steps);
        }
        self.written += std::mem::take(&mut self.waiting);
    }
}
