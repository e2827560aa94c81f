//! A block whose lanes are runs of their own, at one step each. A track then holds a row of lanes for each step it keeps.

use gale_graph::visible_step;
use gale_graph::window::Window;
use gale_math::Operand;

use super::ramp::Ramp;
use super::stack::Slot;
use super::{Block, BlockMachine};
use crate::bytecode::TrackId;
use crate::bytecode::operation::Context;
use crate::compile::Stage;
use crate::track::Track;

pub(in crate::run) struct Across<'a> {
    /// The step of the first lane, and how far each lane is ahead of the one before.
    pub step: u64,
    pub spacing: u64,
    pub rings: &'a mut [Ring],
    /// Each constant, and each window, lane by lane.
    pub keys: &'a [Vec<f64>],
    pub windows: &'a mut [Vec<Window>],
}

/// Where a track has the row of each step. The first steps stay, and the later ones take turns.
pub(in crate::run) struct Ring {
    first: u64,
    latest: u64,
    /// The distance between rows.
    pitch: usize,
    /// A row that is the same in every lane has only its first, so what all members share is computed once.
    are_uniform: Vec<bool>,
}

impl Ring {
    pub(in crate::run) fn new((first, latest): (u64, u64), lanes: usize) -> Ring {
        let latest = latest.max(1);
        Ring { first, latest, pitch: lanes.next_multiple_of(8), are_uniform: vec![true; (first + latest) as usize] }
    }

    /// The doubles in its track.
    pub(in crate::run) fn size(&self) -> usize {
        self.are_uniform.len() * self.pitch
    }

    #[inline(always)]
    fn row(&self, step: u64) -> usize {
        (match (step.checked_sub(self.first), self.latest) {
            (None, _) => step,
            (Some(_), 1) => self.first,
            (Some(later), 2) => self.first + later % 2,
            (Some(later), latest) => self.first + later % latest,
        }) as usize
    }

    /// Gives the place of a row that is about to be written.
    #[inline(always)]
    pub(in crate::run) fn begin_row(&mut self, step: u64, is_uniform: bool) -> usize {
        let row = self.row(step);
        self.are_uniform[row] = is_uniform;
        row * self.pitch
    }

    #[inline(always)]
    pub(in crate::run) fn read<'a>(&self, track: &'a [f64], step: u64, lanes: usize) -> Operand<'a> {
        let row = self.row(step);
        let values = &track[row * self.pitch..][..lanes];
        if self.are_uniform[row] { Operand::Uniform(values[0]) } else { Operand::Varying(values) }
    }
}

impl BlockMachine {
    /// Runs a stage for one step of each lane.
    pub(in crate::run) fn run_across<'a>(
        &'a mut self,
        context: Context<'a>,
        stage: &'a Stage,
        width: usize,
        tracks: &'a mut [Track],
        across: Across<'a>,
    ) {
        let code = &stage.code;
        self.locals.resize(self.locals.len().max(code.locals), (Slot::Uniform(0.0), 0));
        let mut block = Block {
            machine: self,
            context,
            code,
            tracks,
            point: 0,
            stride: 1,
            width,
            lanes: width,
            ramp: None,
            writes: &[],
            prefetched: width,
            across: Some(across),
        };
        block.execute(&code.main);
        block.forget_ramp();
    }
}

impl<'a> Block<'a, '_> {
    #[inline(always)]
    fn across(&self) -> &Across<'a> {
        self.across.as_ref().expect("the lanes are runs")
    }

    /// A track's row at a step, or with none the value of a lookup that is out of bounds.
    #[inline(always)]
    fn row(&self, track: TrackId, step: Option<u64>) -> Slot {
        let (own, ring) = (&self.tracks[track as usize], &self.across().rings[track as usize]);
        match step.map(|step| ring.row(step)) {
            None => Slot::Uniform(own.missing),
            Some(row) if ring.are_uniform[row] => Slot::Uniform(own.now[row * ring.pitch]),
            Some(row) => Slot::Track { track, offset: row * ring.pitch },
        }
    }

    pub(super) fn recall_across(&mut self, track: TrackId, lag: u64) {
        self.push(self.row(track, self.across().step.checked_sub(lag)));
        self.narrow(0);
    }

    pub(super) fn write_across(&mut self, track: TrackId) {
        match (self.top(1)[0], self.row(track, Some(self.across().step))) {
            (Slot::Uniform(value), _) => {
                let across = self.across.as_mut().expect("the lanes are runs");
                self.tracks[track as usize].now[across.rings[track as usize].begin_row(across.step, true)] = value;
            }
            // A held value is in its place already.
            (Slot::Track { track: from, offset }, Slot::Track { offset: own, .. })
                if (from, offset) == (track, own) => {}
            _ => return self.write(track),
        }
        self.drop(1);
    }

    /// Only members have lookups other than by a fixed lag, so all lanes are at one step.
    pub(super) fn look_up_across(&mut self, track: TrackId, sees_present: bool) {
        let now = self.across().step as f64;
        if let [Slot::Uniform(index)] = *self.top(1) {
            self.drop(1);
            self.push(self.row(track, visible_step(index, now, sees_present)));
            return self.narrow(0);
        }
        self.push(Slot::Ramp(Ramp { start: 0.0, step: 1.0 }));
        self.narrow(0);
        self.put_in_memory(2);
        self.produce(2, |block, out| {
            let (own, ring) = (&block.tracks[track as usize], &block.across().rings[track as usize]);
            let (indices, lanes) = (block.operand(1), block.operand(0));
            for (at, out) in out.iter_mut().enumerate() {
                *out = visible_step(indices.at(at), now, sees_present)
                    .map_or(own.missing, |step| ring.read(own.now, step, block.width).at(lanes.at(at) as usize));
            }
        });
    }

    pub(super) fn key_across(&mut self, key: u32) {
        self.produce_lanes(self.width, 2, |block, out| out.copy_from_slice(&block.across().keys[key as usize]));
        self.narrow(0);
    }

    /// A window is the root of a series, so it runs in every lane.
    pub(super) fn window_across(&mut self, window: u32) {
        let across = self.across.take().expect("the lanes are runs");
        self.produce(3, |block, out| {
            let (values, lengths) = (block.operand(2), block.operand(1));
            for (lane, (out, window)) in out.iter_mut().zip(&mut across.windows[window as usize]).enumerate() {
                *out = window.one(values.at(lane), lengths.at(lane));
            }
        });
        self.across = Some(across);
    }
}
