//! The stack of the block machine, and the buffers that its slots refer to. A depth counts from 0 at the top.

use std::mem::take;

use gale_math::Operand;

use super::ramp::Ramp;
use super::{Block, lanes};
use crate::bytecode::TrackId;
use crate::run::buffer::Buffer;

#[derive(Clone, Copy)]
pub(super) enum Slot {
    Uniform(f64),
    Ramp(Ramp),
    /// One counted reference to a buffer.
    Buffer(usize),
    Track {
        track: TrackId,
        offset: usize,
    },
}

impl Slot {
    pub(super) fn views(&self, target: TrackId) -> bool {
        matches!(*self, Slot::Track { track, .. } if track == target)
    }
}

#[derive(Default)]
pub(super) struct Pool {
    /// Each buffer, and the number of references to it.
    buffers: Vec<(Buffer, u32)>,
    /// The last one freed is reused first, as it is the likeliest to be in the cache.
    free: Vec<usize>,
}

impl Pool {
    #[inline(always)]
    pub(super) fn values(&self, buffer: usize, lanes: usize) -> &[f64] {
        self.buffers[buffer].0.written(lanes)
    }

    #[inline(always)]
    fn acquire(&mut self) -> usize {
        let buffer = self.free.pop().unwrap_or_else(|| {
            self.buffers.push(Default::default());
            self.buffers.len() - 1
        });
        self.buffers[buffer].1 = 1;
        buffer
    }

    #[inline(always)]
    fn release(&mut self, buffer: usize) {
        self.buffers[buffer].1 -= 1;
        if self.buffers[buffer].1 == 0 {
            self.free.push(buffer);
        }
    }
}

impl Block<'_, '_> {
    #[inline(always)]
    pub(super) fn top(&self, count: usize) -> &[Slot] {
        &self.machine.stack[self.machine.stack.len() - count..]
    }

    #[inline(always)]
    pub(super) fn push(&mut self, slot: Slot) {
        self.machine.stack.push(slot);
    }

    /// Pushes another reference to a value.
    pub(super) fn push_copy(&mut self, slot: Slot) {
        if let Slot::Buffer(buffer) = slot {
            self.machine.pool.buffers[buffer].1 += 1;
        }
        self.push(slot);
    }

    #[inline(always)]
    pub(super) fn drop(&mut self, count: usize) {
        let rest = self.machine.stack.len() - count;
        for slot in &self.machine.stack[rest..] {
            if let Slot::Buffer(buffer) = *slot {
                self.machine.pool.release(buffer);
            }
        }
        self.machine.stack.truncate(rest);
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        let top = self.machine.stack.len() - 1;
        self.machine.stack.swap(top - a, top - b);
    }

    #[inline(always)]
    pub(super) fn operand(&self, depth: usize) -> Operand<'_> {
        self.operand_lanes(depth, self.lanes)
    }

    #[inline(always)]
    pub(super) fn operand_lanes(&self, depth: usize, lanes: usize) -> Operand<'_> {
        match self.top(depth + 1)[0] {
            Slot::Uniform(value) => Operand::Uniform(value),
            Slot::Ramp(_) => unreachable!("an operand has been put in memory"),
            Slot::Buffer(buffer) => Operand::Varying(self.machine.pool.values(buffer, lanes)),
            Slot::Track { track, offset } => Operand::Varying(&self.tracks[track as usize].now[offset..offset + lanes]),
        }
    }

    /// Fills a free buffer, which then replaces the `used` slots on top.
    #[inline(always)]
    pub(super) fn produce(&mut self, used: usize, fill: impl FnOnce(&Self, &mut [f64])) {
        self.produce_lanes(self.lanes, used, fill);
    }

    #[inline(always)]
    pub(super) fn produce_lanes(&mut self, lanes: usize, used: usize, fill: impl FnOnce(&Self, &mut [f64])) {
        let buffer = self.machine.pool.acquire();
        self.change(buffer, lanes, fill);
        self.drop(used);
        self.push(Slot::Buffer(buffer));
    }

    /// Writes to a buffer that `change` does not read through the stack.
    #[inline(always)]
    pub(super) fn change(&mut self, buffer: usize, lanes: usize, change: impl FnOnce(&Self, &mut [f64])) {
        let mut values = take(&mut self.machine.pool.buffers[buffer].0);
        change(self, &mut values.first(self.width)[..lanes]);
        self.machine.pool.buffers[buffer].0 = values;
    }

    /// Writes out the lanes of any ramp among the top slots.
    #[inline(always)]
    pub(super) fn put_in_memory(&mut self, count: usize) {
        for position in self.machine.stack.len() - count..self.machine.stack.len() {
            if let Slot::Ramp(ramp) = self.machine.stack[position] {
                let buffer = match self.ramp {
                    Some((written, buffer)) if written == ramp => buffer,
                    _ => self.write_ramp(ramp),
                };
                self.machine.pool.buffers[buffer].1 += 1;
                self.machine.stack[position] = Slot::Buffer(buffer);
            }
        }
    }

    fn write_ramp(&mut self, ramp: Ramp) -> usize {
        self.forget_ramp();
        let buffer = self.machine.pool.acquire();
        self.change(buffer, self.width, |block, out| ramp.fill(block.context.cpu, out));
        self.ramp = Some((ramp, buffer));
        buffer
    }

    pub(super) fn forget_ramp(&mut self) {
        if let Some((_, buffer)) = self.ramp.take() {
            self.machine.pool.release(buffer);
        }
    }

    /// Moves a value into a buffer that nothing else refers to.
    pub(super) fn make_own(&mut self, depth: usize) -> usize {
        self.put_in_memory(depth + 1);
        loop {
            if let Slot::Buffer(buffer) = self.top(depth + 1)[0]
                && self.machine.pool.buffers[buffer].1 == 1
            {
                return buffer;
            }
            self.produce(0, |block, out| lanes::copy(block.context.cpu, block.operand(depth), out));
            self.swap(0, depth + 1);
            self.drop(1);
        }
    }
}
