//! A block whose lanes are runs of their own, at one step each.
//!
//! A track is then a *ring* of slots, one for each step that it keeps. Writing one copies nothing, and a value that all
//! the lanes share stays a scalar.

use std::mem::replace;

use gale_graph::visible_step;
use gale_graph::window::Window;
use gale_math::Operand;

use super::ramp::Ramp;
use super::stack::Slot;
use super::{Block, BlockMachine};
use crate::bytecode::TrackId;
use crate::bytecode::operation::Context;
use crate::compile::Stage;

pub(in crate::run) struct Across<'a> {
    /// The step of the first lane, and how far each lane is ahead of the one before.
    pub step: u64,
    pub spacing: u64,
    pub rings: &'a mut [Ring],
    /// Each constant, and each window, lane by lane.
    pub keys: &'a [Vec<f64>],
    pub windows: &'a mut [Vec<Window>],
    /// Where the steps go.
    pub tile: Option<&'a mut dyn Prefetch>,
}

/// Memory that is best asked for a little at a time, between passes.
pub(in crate::run) trait Prefetch {
    fn prefetch(&mut self);
}

/// The first steps stay, and the later ones take turns. The slots refer to the buffers of one machine.
pub(in crate::run) struct Ring {
    first: u64,
    slots: Vec<Slot>,
    /// The value of a lookup that is out of bounds.
    missing: f64,
}

impl Ring {
    pub(in crate::run) fn new((first, latest): (u64, u64), missing: f64) -> Ring {
        Ring { first, slots: vec![Slot::Uniform(0.0); (first + latest.max(1)) as usize], missing }
    }

    #[inline(always)]
    fn place(&self, step: u64) -> usize {
        (match (step.checked_sub(self.first), self.slots.len() as u64 - self.first) {
            (None, _) => step,
            (Some(later), latest) if latest.is_power_of_two() => self.first + (later & (latest - 1)),
            (Some(later), latest) => self.first + later % latest,
        }) as usize
    }

    /// With no step, it is out of bounds.
    #[inline(always)]
    fn at(&self, step: Option<u64>) -> Slot {
        step.map_or(Slot::Uniform(self.missing), |step| self.slots[self.place(step)])
    }

    /// Gives every lane one value at a step that has not been written.
    pub(in crate::run) fn set(&mut self, step: u64, value: f64) {
        let place = self.place(step);
        self.slots[place] = Slot::Uniform(value);
    }
}

impl BlockMachine {
    /// Runs a stage for one step of each lane.
    pub(in crate::run) fn run_across<'a>(
        &'a mut self,
        context: Context<'a>,
        stage: &'a Stage,
        width: usize,
        across: Across<'a>,
    ) {
        let code = &stage.code;
        self.locals.resize(self.locals.len().max(code.locals), (Slot::Uniform(0.0), 0));
        let mut block = Block {
            machine: self,
            context,
            code,
            tracks: &mut [],
            point: 0,
            stride: 1,
            width,
            lanes: width,
            ramp: None,
            writes: &[],
            prefetched: 0,
            across: Some(across),
        };
        block.execute(&code.main);
        block.forget_ramp();
    }

    /// The lanes of one of its rings at a step.
    #[inline(always)]
    pub(in crate::run) fn row(&self, ring: &Ring, step: Option<u64>, lanes: usize) -> Operand<'_> {
        match ring.at(step) {
            Slot::Uniform(value) => Operand::Uniform(value),
            Slot::Buffer(buffer) => Operand::Varying(self.pool.values(buffer, lanes)),
            Slot::Ramp(_) | Slot::Track { .. } => unreachable!("a ring's slots are in memory"),
        }
    }
}

impl<'a> Block<'a, '_> {
    #[inline(always)]
    fn across(&self) -> &Across<'a> {
        self.across.as_ref().expect("the lanes are runs")
    }

    #[inline(always)]
    fn push_row(&mut self, track: TrackId, step: Option<u64>) {
        self.push_copy(self.across().rings[track as usize].at(step));
        self.narrow(0);
    }

    pub(super) fn recall_across(&mut self, track: TrackId, lag: u64) {
        self.push_row(track, self.across().step.checked_sub(lag));
    }

    pub(super) fn write_across(&mut self, track: TrackId) {
        self.put_in_memory(1);
        if let (Some(across), Some(top)) = (&mut self.across, self.machine.stack.last_mut()) {
            let ring = &mut across.rings[track as usize];
            let place = ring.place(across.step);
            *top = replace(&mut ring.slots[place], *top);
        }
        self.drop(1);
    }

    /// Only members have lookups other than by a fixed lag, so all lanes are at one step.
    pub(super) fn look_up_across(&mut self, track: TrackId, sees_present: bool) {
        let now = self.across().step as f64;
        if let [Slot::Uniform(index)] = *self.top(1) {
            self.drop(1);
            return self.push_row(track, visible_step(index, now, sees_present));
        }
        self.push(Slot::Ramp(Ramp { start: 0.0, step: 1.0 }));
        self.narrow(0);
        self.put_in_memory(2);
        self.produce(2, |block, out| {
            let (ring, indices, lanes) = (&block.across().rings[track as usize], block.operand(1), block.operand(0));
            for (at, out) in out.iter_mut().enumerate() {
                let step = visible_step(indices.at(at), now, sees_present);
                *out = block.machine.row(ring, step, block.width).at(lanes.at(at) as usize);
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
