//! Runs bytecode a block at a time: one dispatch for each instruction, then a tight loop over the lanes.
//!
//! A slot of the stack only says where its block is, so pushing costs nothing, and a value that is the same in every
//! lane stays a scalar. An arm of a choice that few lanes take runs on just those lanes, packed together.

use std::mem::take;
use std::ops::Range;

use gale_math::{Operand, map1};
use gale_syntax::with_stack;

use super::buffer::Buffer;
use super::lanes::{self, Lanes};
use super::pieces;
use super::track::Track;
use crate::compile::bytecode::{Code, Instruction};
use crate::compile::operation::{Context, Fused, Operation};
use crate::compile::{Stage, TrackId};

/// The most lanes in a block. The stack should stay in the first-level cache.
const WIDTH: usize = 512;
/// The most doubles in the stack and the locals together. A huge program gets narrower blocks.
const STACK_BUDGET: usize = 1 << 21;

static LANE_NUMBERS: [f64; WIDTH] = {
    let mut numbers = [0.0; WIDTH];
    let mut lane = 0;
    while lane < WIDTH {
        numbers[lane] = lane as f64;
        lane += 1;
    }
    numbers
};

#[derive(Clone, Copy)]
enum Slot {
    Uniform(f64),
    /// One counted reference to a buffer.
    Buffer(usize),
    Track {
        track: TrackId,
        offset: usize,
    },
}

#[derive(Default)]
pub(super) struct BlockMachine {
    stack: Vec<Slot>,
    /// Each local, and how many selections were in force when it was stored.
    locals: Vec<(Slot, usize)>,
    /// The lanes of each arm that is running packed, as positions among those of the one around it.
    selections: Vec<Lanes>,
    spare_lanes: Vec<Lanes>,
    /// Each buffer, and the number of slots that refer to it.
    buffers: Vec<(Buffer, u32)>,
    free: Vec<usize>,
}

impl BlockMachine {
    pub(super) fn run(&mut self, context: Context, stage: &Stage, points: Range<u64>, tracks: &mut [Track]) {
        let code = &stage.code;
        self.locals.resize(self.locals.len().max(code.locals), (Slot::Uniform(0.0), 0));
        let width = (STACK_BUDGET / (code.depth + code.locals)).clamp(8, WIDTH);
        for points in pieces(points, width as u64) {
            let width = (points.end - points.start) as usize;
            let (point, stride) = (points.start, stage.stride);
            let mut block =
                Block { machine: self, context, code, tracks, point, stride, width, lanes: width, time: None };
            block.execute(&code.main);
            if let Some(time) = block.time {
                block.release(time);
            }
        }
    }
}

/// One block in progress.
struct Block<'a, 't> {
    machine: &'a mut BlockMachine,
    context: Context<'a>,
    code: &'a Code,
    tracks: &'a mut [Track<'t>],
    point: u64,
    stride: u64,
    /// The lanes in the whole block, and in the arm that is running.
    width: usize,
    lanes: usize,
    time: Option<Slot>,
}

impl Block<'_, '_> {
    fn execute(&mut self, instructions: &[Instruction]) {
        let mut instructions = instructions.iter();
        while let Some(&instruction) = instructions.next() {
            let result = match instruction {
                Instruction::Constant(value) => Slot::Uniform(value),
                Instruction::Time => self.time(),
                Instruction::Recall { track, lag } => self.recall(track, lag.into()),
                Instruction::Load(local) => {
                    let (slot, level) = self.machine.locals[local as usize];
                    self.retain(slot);
                    self.narrowed(slot, level)
                }
                Instruction::Store(local) => {
                    let stored = (self.pop(), self.machine.selections.len());
                    let (old, _) = std::mem::replace(&mut self.machine.locals[local as usize], stored);
                    self.release(old);
                    continue;
                }
                Instruction::Write(track) => {
                    self.write(track);
                    continue;
                }
                Instruction::Lookup { track, sees_present } => {
                    let (steps, indices) = (self.pop(), self.pop());
                    self.produce(self.lanes, &[indices, steps], |block, out| {
                        block.tracks[track as usize].gather(
                            block.operand(indices),
                            block.operand(steps),
                            sees_present,
                            out,
                        );
                    })
                }
                Instruction::Compute(operation) => {
                    let mut inputs = [Slot::Uniform(0.0); 4];
                    inputs[..operation.inputs()].iter_mut().rev().for_each(|input| *input = self.pop());
                    if let Some(&Instruction::Write(track)) = instructions.as_slice().first()
                        && self.compute_into(track, operation, inputs)
                    {
                        instructions.next();
                        continue;
                    }
                    self.compute(operation, inputs)
                }
                Instruction::Choose(choice) => with_stack(|| self.choose(&self.code.choices[choice as usize])),
            };
            self.machine.stack.push(result);
        }
    }

    fn pop(&mut self) -> Slot {
        self.machine.stack.pop().expect("the stack has been verified")
    }

    fn retain(&mut self, slot: Slot) {
        if let Slot::Buffer(buffer) = slot {
            self.machine.buffers[buffer].1 += 1;
        }
    }

    fn release(&mut self, slot: Slot) {
        if let Slot::Buffer(buffer) = slot {
            self.machine.buffers[buffer].1 -= 1;
            if self.machine.buffers[buffer].1 == 0 {
                self.machine.free.push(buffer);
            }
        }
    }

    #[inline(always)]
    fn operand(&self, slot: Slot) -> Operand<'_> {
        self.operand_of(slot, self.lanes)
    }

    #[inline(always)]
    fn operand_of(&self, slot: Slot, lanes: usize) -> Operand<'_> {
        match slot {
            Slot::Uniform(value) => Operand::Uniform(value),
            Slot::Buffer(buffer) => Operand::Varying(self.machine.buffers[buffer].0.written(lanes)),
            Slot::Track { track, offset } => Operand::Varying(&self.tracks[track as usize].now[offset..offset + lanes]),
        }
    }

    /// Fills a free buffer, then releases the slots that were `used` for it.
    #[inline(always)]
    fn produce(&mut self, lanes: usize, used: &[Slot], fill: impl FnOnce(&Self, &mut [f64])) -> Slot {
        let buffer = self.machine.free.pop().unwrap_or_else(|| {
            self.machine.buffers.push(Default::default());
            self.machine.buffers.len() - 1
        });
        self.machine.buffers[buffer].1 = 1;
        self.update(buffer, lanes, used, fill);
        Slot::Buffer(buffer)
    }

    #[inline(always)]
    fn update(&mut self, buffer: usize, lanes: usize, used: &[Slot], change: impl FnOnce(&Self, &mut [f64])) {
        let mut values = take(&mut self.machine.buffers[buffer].0);
        change(self, &mut values.first(self.width)[..lanes]);
        self.machine.buffers[buffer].0 = values;
        used.iter().for_each(|&slot| self.release(slot));
    }

    fn time(&mut self) -> Slot {
        let time = self.time.unwrap_or_else(|| {
            let (start, stride) = ((self.point * self.stride) as f64, self.stride as f64);
            self.produce(self.width, &[], |block, out| {
                map1(block.context.cpu, &LANE_NUMBERS, out, move |lane| start + lane * stride)
            })
        });
        self.time = Some(time);
        self.retain(time);
        self.narrowed(time, 0)
    }

    fn recall(&mut self, track: TrackId, lag: u64) -> Slot {
        let slot = match self.point.checked_sub(lag + self.tracks[track as usize].first) {
            Some(offset) => Slot::Track { track, offset: offset as usize },
            None => {
                self.produce(self.width, &[], |block, out| block.tracks[track as usize].recall(block.point, lag, out))
            }
        };
        self.narrowed(slot, 0)
    }

    /// Packs a value down to the lanes that are running, from those of the first `level` selections.
    fn narrowed(&mut self, mut slot: Slot, level: usize) -> Slot {
        for level in level..self.machine.selections.len() {
            if let Slot::Uniform(_) = slot {
                break;
            }
            let outer = level.checked_sub(1).map_or(self.width, |outer| self.machine.selections[outer].len());
            slot = self.produce(self.machine.selections[level].len(), &[slot], |block, out| {
                if let Operand::Varying(values) = block.operand_of(slot, outer) {
                    lanes::gather(values, &block.machine.selections[level], out);
                }
            });
        }
        slot
    }

    fn compute(&mut self, operation: Operation, inputs: [Slot; 4]) -> Slot {
        if let [Slot::Uniform(a), Slot::Uniform(b), Slot::Uniform(c), Slot::Uniform(d)] = inputs {
            return Slot::Uniform(operation.one(self.context, [a, b, c, d]));
        }
        self.produce(self.lanes, &inputs, |block, out| block.apply(operation, inputs, out))
    }

    #[inline(always)]
    fn apply(&self, operation: Operation, [a, b, c, d]: [Slot; 4], out: &mut [f64]) {
        operation.block(self.context, [self.operand(a), self.operand(b), self.operand(c), self.operand(d)], out);
    }

    /// Computes straight into a track, unless an input is a view of that track.
    fn compute_into(&mut self, target: TrackId, operation: Operation, inputs: [Slot; 4]) -> bool {
        if inputs.iter().any(|input| matches!(input, Slot::Track { track, .. } if *track == target)) {
            return false;
        }
        let track = &mut self.tracks[target as usize];
        let (offset, now) = ((self.point - track.first) as usize, take(&mut track.now));
        self.apply(operation, inputs, &mut now[offset..offset + self.lanes]);
        self.tracks[target as usize].now = now;
        inputs.into_iter().for_each(|input| self.release(input));
        true
    }

    fn write(&mut self, track: TrackId) {
        let slot = match self.pop() {
            Slot::Uniform(value) => return self.tracks[track as usize].at_points(self.point, self.lanes).fill(value),
            slot => self.owned(slot),
        };
        self.tracks[track as usize]
            .at_points(self.point, self.lanes)
            .copy_from_slice(self.machine.buffers[slot].0.written(self.lanes));
        self.release(Slot::Buffer(slot));
    }

    /// The value in a buffer that nothing else refers to.
    fn owned(&mut self, slot: Slot) -> usize {
        let copy = match slot {
            Slot::Buffer(buffer) if self.machine.buffers[buffer].1 == 1 => slot,
            _ => self.produce(self.lanes, &[slot], |block, out| match block.operand(slot) {
                Operand::Uniform(value) => out.fill(value),
                Operand::Varying(values) => out.copy_from_slice(values),
            }),
        };
        let Slot::Buffer(buffer) = copy else { unreachable!("`produce` gives a buffer") };
        buffer
    }

    fn choose(&mut self, arms: &[Vec<Instruction>]) -> Slot {
        let (selector, cpu) = (self.pop(), self.context.cpu);
        let (first, agreeing) = match self.operand(selector) {
            Operand::Uniform(arm) => (arm as usize, self.lanes),
            Operand::Varying(values) => (values[0] as usize, lanes::count(cpu, values, values[0])),
        };
        if agreeing == self.lanes {
            self.release(selector);
            return self.arm(&arms[first]);
        }
        let fewest = agreeing.min(self.lanes - agreeing);
        if arms.len() == 2 && fewest * 4 > self.lanes {
            // Packing this many lanes costs more than computing the others too.
            let inputs = [self.arm(&arms[0]), self.arm(&arms[1]), selector, Slot::Uniform(0.0)];
            return self.compute(Operation::Fused(Fused::Select), inputs);
        }

        let mut lanes = self.machine.spare_lanes.pop().unwrap_or_default();
        let rare = if agreeing == fewest { first } else { first ^ 1 };
        if let Operand::Varying(values) = self.operand(selector) {
            if arms.len() == 2 {
                lanes::find(cpu, values, rare as f64, &mut lanes);
            } else {
                lanes.clear();
                lanes.extend(0..values.len() as u16);
                lanes.sort_unstable_by_key(|&lane| values[usize::from(lane)] as u32);
            }
        }
        let common = if arms.len() == 2 { self.arm(&arms[rare ^ 1]) } else { Slot::Uniform(0.0) };
        let result = self.owned(common);
        let mut rest = &lanes[..];
        while let Some(&lane) = rest.first() {
            let values = self.operand(selector);
            let arm = values.at(usize::from(lane));
            let taking;
            (taking, rest) =
                rest.split_at(rest.iter().take_while(|&&lane| values.at(usize::from(lane)) == arm).count());
            let value = self.packed(taking, |block| block.arm(&arms[arm as usize]));
            self.update(result, self.lanes, &[value], |block, out| {
                lanes::scatter(block.operand_of(value, taking.len()), taking, out)
            });
        }
        self.machine.spare_lanes.push(lanes);
        self.release(selector);
        Slot::Buffer(result)
    }

    fn arm(&mut self, instructions: &[Instruction]) -> Slot {
        self.execute(instructions);
        self.pop()
    }

    /// Does some work on only these lanes.
    fn packed<R>(&mut self, lanes: &[u16], work: impl FnOnce(&mut Self) -> R) -> R {
        let mut selection = self.machine.spare_lanes.pop().unwrap_or_default();
        lanes.clone_into(&mut selection);
        self.machine.selections.push(selection);
        let outer = std::mem::replace(&mut self.lanes, lanes.len());
        let result = work(self);
        self.lanes = outer;
        self.machine.spare_lanes.extend(self.machine.selections.pop());
        result
    }
}
