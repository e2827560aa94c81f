//! Runs bytecode a block at a time: one dispatch for each instruction, then a tight loop over the lanes.
//!
//! A slot of the stack only says where its block is, so pushing costs nothing, and a value that is the same in every
//! lane stays a scalar. Instructions read their inputs where they lie on the stack and push their own results, because
//! passing slots around by value costs as much as a pass over the lanes.

pub(super) mod across;
mod choose;
mod cue;
pub(super) mod lanes;
mod ramp;
mod repeat;
mod stack;

use std::mem::take;
use std::ops::Range;

use gale_graph::with_stack;
use gale_math::Operand;

use super::pieces;
use crate::bytecode::TrackId;
use crate::bytecode::operation::{Context, Fused, Operation};
use crate::bytecode::{Code, Instruction};
use crate::compile::Stage;
use crate::track::Track;
use across::Across;
use gale_graph::BinaryOp;
use lanes::Selection;
use ramp::{Ramp, Shortcut};
use stack::{Pool, Slot};

#[derive(Default)]
pub(super) struct BlockMachine {
    stack: Vec<Slot>,
    /// Each local, and how many selections were in force when it was stored.
    locals: Vec<(Slot, usize)>,
    /// The lanes of each arm that is running on only some, among those of the one around it.
    selections: Vec<Selection>,
    spare_lanes: Vec<Vec<u16>>,
    pool: Pool,
    /// Something has read the step, other than to ask an outermost sequence what it holds still.
    pub has_moved: bool,
}

impl BlockMachine {
    pub(super) fn run(&mut self, context: Context, stage: &Stage, points: Range<u64>, tracks: &mut [Track]) {
        let code = &stage.code;
        self.locals.resize(self.locals.len().max(code.locals), (Slot::Uniform(0.0), 0));
        for points in pieces(points, code.width as u64) {
            let (point, width, stride, writes) =
                (points.start, (points.end - points.start) as usize, stage.stride, &stage.writes[..]);
            let mut block = Block {
                machine: self,
                context,
                code,
                tracks,
                point,
                stride,
                width,
                lanes: width,
                ramp: None,
                writes,
                prefetched: 0,
                across: None,
            };
            block.execute(&code.main);
            block.forget_ramp();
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
    /// The ramp whose lanes were last written out, and their buffer.
    ramp: Option<(Ramp, usize)>,
    /// The tracks that the stage writes, and how many lanes of their next block have been asked for.
    writes: &'a [TrackId],
    prefetched: usize,
    /// If each lane is a run of its own, what stands in for `point` and `stride`.
    across: Option<Across<'a>>,
}

impl Block<'_, '_> {
    fn execute(&mut self, instructions: &[Instruction]) {
        let mut instructions = instructions.iter();
        while let Some(instruction) = instructions.next() {
            if self.across.is_none() {
                self.prefetch();
            }
            match *instruction {
                Instruction::Constant(value) => self.push(Slot::Uniform(value)),
                Instruction::Time
                    if let [Instruction::Constant(0.0), Instruction::Cue { cue, inputs: 2 }, ref rest @ ..] =
                        *instructions.as_slice() =>
                {
                    self.leading_cue(cue);
                    instructions = rest.iter();
                }
                Instruction::Time => self.time(),
                Instruction::Recall { track, lag } if self.across.is_some() => self.recall_across(track, lag.into()),
                Instruction::Write(track) if self.across.is_some() => self.write_across(track),
                Instruction::Lookup { track, sees_present } if self.across.is_some() => {
                    self.look_up_across(track, sees_present)
                }
                Instruction::Compute(Operation::Key(key)) if self.across.is_some() => self.key_across(key),
                Instruction::Compute(Operation::Window(window)) if self.across.is_some() => self.window_across(window),
                Instruction::Recall { track, lag } => self.recall(track, lag.into()),
                Instruction::Load(local) => self.load(local),
                Instruction::Store(local) => self.store(local),
                Instruction::Write(track) => self.write(track),
                Instruction::Lookup { track, sees_present } => self.look_up(track, sees_present),
                Instruction::Cue { cue, inputs } => self.cue(cue, inputs as usize),
                Instruction::Compute(ref operation) if self.take_shortcut(operation) => {}
                Instruction::Compute(ref operation) => match instructions.as_slice().first() {
                    Some(&Instruction::Write(track))
                        if self.across.is_none()
                            && !self.top(operation.inputs()).iter().any(|input| input.views(track)) =>
                    {
                        self.compute_into(track, operation);
                        instructions.next();
                    }
                    _ => self.compute(operation),
                },
                Instruction::Choose(choice) => with_stack(|| self.choose(&self.code.choices[choice as usize])),
                Instruction::Repeat { repeat, .. } => with_stack(|| self.repeat(&self.code.repeats[repeat as usize])),
            }
        }
    }

    /// Asks for a part of the memory that the next block will write. Asked for all at once, most of it is ignored.
    #[inline(always)]
    fn prefetch(&mut self) {
        if self.prefetched < self.width {
            let part = self.width.div_ceil(4);
            for &track in self.writes {
                self.tracks[track as usize].prefetch(
                    self.context.cpu,
                    self.point + (self.width + self.prefetched) as u64,
                    part,
                );
            }
            self.prefetched += part;
        }
    }

    #[inline(always)]
    fn load(&mut self, local: u32) {
        let (slot, level) = self.machine.locals[local as usize];
        self.push_copy(slot);
        self.narrow(level);
    }

    #[inline(always)]
    fn store(&mut self, local: u32) {
        let (slot, level) = &mut self.machine.locals[local as usize];
        *level = self.machine.selections.len();
        std::mem::swap(slot, self.machine.stack.last_mut().expect("the stack has been verified"));
        self.drop(1);
    }

    #[inline(always)]
    fn time(&mut self) {
        self.machine.has_moved = true;
        let (start, step) =
            self.across.as_ref().map_or((self.point * self.stride, self.stride), |own| (own.step, own.spacing));
        let (start, step) = (start as i64 as f64, step as i64 as f64);
        self.push(if step == 0.0 { Slot::Uniform(start) } else { Slot::Ramp(Ramp { start, step }) });
        self.narrow(0);
    }

    fn look_up(&mut self, track: TrackId, sees_present: bool) {
        self.put_in_memory(1);
        let mut is_done = false;
        self.produce(0, |block, out| {
            is_done = block.tracks[track as usize].gather_before(
                block.context.cpu,
                block.point * block.stride,
                block.operand(0),
                out,
            );
        });
        if is_done {
            self.swap(0, 1);
            return self.drop(1);
        }
        self.drop(1);
        self.time();
        self.put_in_memory(1);
        self.produce(2, |block, out| {
            block.tracks[track as usize].gather(block.operand(1), block.operand(0), sees_present, out)
        });
    }

    fn recall(&mut self, track: TrackId, lag: u64) {
        match self.point.checked_sub(lag + self.tracks[track as usize].first) {
            Some(offset) => self.push(Slot::Track { track, offset: offset as usize }),
            None => self
                .produce_lanes(self.width, 0, |block, out| block.tracks[track as usize].recall(block.point, lag, out)),
        }
        self.narrow(0);
    }

    /// Does an operation that takes less than a pass over its inputs, if this is one.
    #[inline(always)]
    fn take_shortcut(&mut self, operation: &Operation) -> bool {
        let count = operation.inputs();
        match (operation, self.top(count)) {
            (_, inputs) if inputs.iter().all(|input| matches!(input, Slot::Uniform(_))) => {
                let values =
                    std::array::from_fn(
                        |at| if let Some(&Slot::Uniform(value)) = inputs.get(at) { value } else { 0.0 },
                    );
                self.drop(count);
                self.push(Slot::Uniform(operation.one(self.context, values)));
                true
            }
            (Operation::Fused(Fused::Select), &[_, _, Slot::Uniform(condition)]) => self.keep_arm(condition != 0.0),
            (&Operation::Within(range), &[_, _, Slot::Uniform(value)]) => {
                self.keep_arm(self.context.tables.ranges[range as usize].holds(value))
            }
            (&Operation::Binary(op), &[Slot::Ramp(ramp), Slot::Uniform(number)]) => {
                self.on_ramp(op, ramp, number, false)
            }
            (&Operation::Binary(op), &[Slot::Uniform(number), Slot::Ramp(ramp)]) => {
                self.on_ramp(op, ramp, number, true)
            }
            _ => false,
        }
    }

    fn keep_arm(&mut self, is_second: bool) -> bool {
        if is_second {
            self.swap(2, 1);
        }
        self.drop(2);
        true
    }

    fn on_ramp(&mut self, op: BinaryOp, ramp: Ramp, number: f64, is_reversed: bool) -> bool {
        let cpu = self.context.cpu;
        let Some(shortcut) = ramp.shortcut(cpu, op, number, is_reversed, self.lanes) else { return false };
        self.drop(2);
        match shortcut {
            Shortcut::Uniform(value) => self.push(Slot::Uniform(value)),
            Shortcut::Ramp(ramp) => self.push(Slot::Ramp(ramp)),
            Shortcut::OnePass(ramp) => self.produce(0, |_, out| ramp.fill_with(cpu, op, number, is_reversed, out)),
        }
        true
    }

    fn compute(&mut self, operation: &Operation) {
        if let Some(Across { tile: Some(tile), .. }) = &mut self.across {
            tile.prefetch();
        }
        self.prepare(operation);
        self.produce(operation.inputs(), |block, out| block.apply(operation, out));
    }

    /// Computes straight into a track, of which no input is a view.
    fn compute_into(&mut self, target: TrackId, operation: &Operation) {
        self.prepare(operation);
        let track = &mut self.tracks[target as usize];
        let (offset, now) = ((self.point - track.first) as usize, take(&mut track.now));
        self.apply(operation, &mut now[offset..offset + self.lanes]);
        self.tracks[target as usize].now = now;
        self.drop(operation.inputs());
    }

    /// Puts an operation's inputs into the form that it reads.
    #[inline(always)]
    fn prepare(&mut self, operation: &Operation) {
        let Operation::Formula { inputs, .. } = *operation else { return self.put_in_memory(operation.inputs()) };
        for depth in 0..usize::from(inputs) {
            match self.top(depth + 1)[0] {
                Slot::Buffer(_) | Slot::Track { .. } | Slot::Ramp(Ramp { step: 1.0, .. }) => {}
                Slot::Uniform(_) | Slot::Ramp(_) => _ = self.make_own(depth),
            }
        }
    }

    #[inline(always)]
    fn apply(&self, operation: &Operation, out: &mut [f64]) {
        let depth = |position| operation.inputs() - 1 - position;
        operation.block(
            self.context,
            #[inline(always)]
            |position| match self.top(depth(position) + 1)[0] {
                Slot::Ramp(ramp) => (Operand::Varying(&ramp::LANE_NUMBERS), ramp.start),
                _ => (self.operand(depth(position)), -0.0),
            },
            out,
        );
    }

    fn write(&mut self, track: TrackId) {
        if let [Slot::Track { .. }] = self.top(1) {
            self.make_own(0);
        }
        let (cpu, out) = (self.context.cpu, self.tracks[track as usize].at_points(self.point, self.lanes));
        match self.machine.stack.last() {
            Some(&Slot::Uniform(value)) => lanes::copy(cpu, Operand::Uniform(value), out),
            Some(&Slot::Ramp(ramp)) => ramp.fill(cpu, out),
            Some(&Slot::Buffer(buffer)) => out.copy_from_slice(self.machine.pool.values(buffer, self.lanes)),
            Some(Slot::Track { .. }) | None => unreachable!("a view has been copied"),
        }
        self.drop(1);
    }
}
