//! Turns rows of lanes into the runs that the lanes are, a tile of steps at a time.

use gale_graph::engine::Setting;
use gale_math::Operand;

use super::block::across::Prefetch;
use super::block::lanes;
use super::buffer::Buffer;
use crate::bytecode::BAND;

/// The doubles in a tile, which stays in the second-level cache.
const ROOM: usize = 32 * (BAND + LINE);
/// The lanes in a cache line.
const LINE: usize = 8;

/// Takes rows in order, and writes each column lane by lane.
pub(super) struct Tile<'a> {
    setting: &'a Setting,
    rows: &'a mut [f64],
    columns: Vec<&'a mut [f64]>,
    /// The steps of each lane, and how many of them a tile holds.
    steps: usize,
    height: usize,
    pitch: usize,
    /// The steps that have been written out, and those that wait.
    written: usize,
    waiting: usize,
    width: usize,
    /// The lanes whose memory has been asked for, and how many more to ask for at a time.
    fetched: usize,
    share: usize,
    /// How often that has been offered during this step.
    offers: usize,
}

impl<'a> Tile<'a> {
    /// There is none for steps that are only passed through, which have no columns.
    pub(super) fn new(
        setting: &'a Setting,
        memory: &'a mut Buffer,
        columns: Vec<&'a mut [f64]>,
        width: usize,
    ) -> Option<Tile<'a>> {
        // An odd number of lines spreads a lane's values over the cache's sets.
        let pitch = (width.div_ceil(LINE) | 1) * LINE;
        let steps = Some(columns.first()?.len() / width).filter(|&steps| steps > 0)?;
        let most = (ROOM / pitch / columns.len()).max(2 * LINE);
        let height = steps.div_ceil(steps.div_ceil(most)).next_multiple_of(LINE);
        Some(Tile {
            setting,
            rows: memory.first(columns.len() * height * pitch),
            columns,
            steps,
            height,
            pitch,
            written: 0,
            waiting: 0,
            width,
            fetched: 0,
            share: 0,
            offers: 0,
        })
    }

    /// Takes the next step of each column.
    #[inline(always)]
    pub(super) fn push<'r>(&mut self, row: impl Fn(usize) -> Operand<'r>) {
        for position in 0..self.columns.len() {
            let place = &mut self.rows[(position * self.height + self.waiting) * self.pitch..];
            lanes::copy(self.setting.cpu, row(position), &mut place[..self.width]);
        }
        self.waiting += 1;
        self.share = self.width.div_ceil(self.height * std::mem::take(&mut self.offers).max(1));
        if self.waiting == self.height {
            self.flush();
        }
    }

    pub(super) fn flush(&mut self) {
        for (position, column) in self.columns.iter_mut().enumerate() {
            let rows = &mut self.rows[position * self.height * self.pitch..][..self.waiting * self.pitch];
            self.setting.finish(rows);
            self.setting.cpu.transpose(rows, self.pitch, &mut column[self.written..], self.steps);
        }
        self.written += std::mem::take(&mut self.waiting);
        self.fetched = 0;
    }
}

impl Prefetch for Tile<'_> {
    /// Asks for a share of the memory that this tile will be written to, so that the wait overlaps with computing it.
    /// Asked for all at once, most of it is ignored.
    fn prefetch(&mut self) {
        let (length, end) = (self.height.min(self.steps - self.written), self.width.min(self.fetched + self.share));
        for column in &self.columns {
            for run in (self.fetched..end).map(|lane| &column[lane * self.steps + self.written..]) {
                // A run need not start on a line, and so may reach into one more.
                self.setting.cpu.prefetch(&run[..run.len().min(length + LINE)]);
            }
        }
        (self.fetched, self.offers) = (end, self.offers + 1);
    }
}
