//! Runs a cycle one step at a time, over tiles: load the inputs, run the steps, write out the results.

use std::ops::Range;

use smallvec::SmallVec;

use super::pieces;
use crate::bytecode::operation::Context;
use crate::compile::steps::{Address, Column, MARGIN, Step, Steps};
use crate::track::Track;
use gale_graph::arithmetic::truth;
use gale_graph::meter::Tally;
use gale_graph::visible_step;

/// Gives the operations that its loops took.
pub(super) fn run(
    context: Context,
    steps: &Steps,
    stride: u64,
    memory: &mut Vec<f64>,
    points: Range<u64>,
    tracks: &mut [Track],
) -> u64 {
    let (layout, mut looped) = (&steps.memory, 0);
    if memory.is_empty() {
        memory.resize(layout.size(), 0.0);
        for &(column, address) in &layout.columns {
            if let Column::Constant(bits) = column {
                memory[address as usize..][..layout.tile].fill(bits.value());
            }
        }
    }
    for tile in pieces(points, layout.tile as u64) {
        let (point, rows) = (tile.start, (tile.end - tile.start) as usize);
        for &(column, address) in &layout.columns {
            let (margin, values) = memory[address as usize - MARGIN..][..MARGIN + rows].split_at_mut(MARGIN);
            match column {
                Column::Time => {
                    values.iter_mut().zip(point..).for_each(|(value, point)| *value = (point * stride) as i64 as f64)
                }
                Column::Input { track, lag } => tracks[track as usize].recall(point, lag.into(), values),
                Column::Output(track) => {
                    tracks[track as usize].recall(point, MARGIN as u64, margin);
                    tracks[track as usize].prefetch(context.cpu, point + rows as u64, rows);
                }
                Column::Constant(_) | Column::Local(_) | Column::Stack(_) => {}
            }
        }
        looped += Tile { context, steps, tracks, point, stride }.run(memory, layout.last_output(), rows);
        for &(column, address) in &layout.columns {
            let Column::Output(track) = column else { break };
            tracks[track as usize].at_points(point, rows).copy_from_slice(&memory[address as usize..][..rows]);
        }
    }
    looped
}

struct Tile<'a, 't> {
    context: Context<'a>,
    steps: &'a Steps,
    tracks: &'a [Track<'t>],
    point: u64,
    stride: u64,
}

impl Tile<'_, '_> {
    fn run(&self, memory: &mut [f64], last_output: Address, rows: usize) -> u64 {
        self.context.cpu.run(
            #[inline(always)]
            || {
                let (mut top, mut tally) = (memory[last_output as usize - 1], Tally::new(self.context.meter));
                for row in 0..rows {
                    top = self.step(top, memory, row, &mut tally);
                }
                let looped = tally.total();
                // The chunk finds the meter stopped, and gives the error.
                _ = tally.finish();
                looped
            },
        )
    }

    #[inline(never)]
    fn cue(&self, position: u32, memory: &[f64]) -> f64 {
        let (cue, inputs) = &self.steps.cues[position as usize];
        let inputs: SmallVec<[f64; 4]> = inputs.iter().map(|&address| memory[address as usize]).collect();
        self.context.cues.read(*cue, &inputs).value
    }

    #[inline(always)]
    fn step(&self, mut top: f64, all: &mut [f64], row: usize, tally: &mut Tally) -> f64 {
        let (list, cpu) = (&self.steps.list[..], self.context.cpu);
        let mut rest = list.iter();
        while let Some(step) = rest.next() {
            let memory = &mut all[row..];
            let at = |address: Address| memory[address as usize];
            match *step {
                Step::Load(a) => top = at(a),
                Step::Store(a) => memory[a as usize] = top,
                Step::Add(a) => top += at(a),
                Step::Subtract(a) => top -= at(a),
                Step::SubtractFrom(a) => top = at(a) - top,
                Step::Multiply(a) => top *= at(a),
                Step::Divide(a) => top /= at(a),
                Step::LoadProduct(a, b) => top = at(a) * at(b),
                Step::AddProduct(a, b) => top += at(a) * at(b),
                Step::MultiplyAdd(a, b) => top = top * at(a) + at(b),
                Step::Below(a) => top = truth(top < at(a)),
                Step::Above(a) => top = truth(top > at(a)),
                Step::AtMost(a) => top = truth(top <= at(a)),
                Step::AtLeast(a) => top = truth(top >= at(a)),
                Step::Unary(op) => top = op.one(top),
                Step::Binary(op, a) => top = op.one(cpu, top, at(a)),
                Step::Reversed(op, a) => top = op.one(cpu, at(a), top),
                Step::Function(kernel) => top = (kernel.one)(cpu, top),
                Step::Select { otherwise, then } => {
                    top = at(std::hint::select_unpredictable(top != 0.0, then, otherwise))
                }
                Step::Compute(operation) => {
                    let (operation, inputs) = self.steps.operations[operation as usize];
                    top = operation.one(self.context, inputs.map(at));
                }
                Step::Cue(cue) => top = self.cue(cue, memory),
                Step::Lookup { track, sees_present, own } => {
                    let track = &self.tracks[track as usize];
                    let now = ((self.point + row as u64) * self.stride) as i64 as f64;
                    top = match (visible_step(top, now, sees_present).map(|step| track.point_of(step)), own) {
                        (None, _) => track.missing,
                        (Some(point), Some(own)) if point >= self.point => {
                            all[own as usize + (point - self.point) as usize]
                        }
                        (Some(point), _) => track.at_point(point),
                    };
                }
                Step::Jump(target) => rest = list[target as usize..].iter(),
                Step::JumpIfTrue(target) if top != 0.0 => rest = list[target as usize..].iter(),
                Step::JumpIfTrue(_) => {}
                Step::Test { round, limit, end }
                    if top != 0.0 && at(round) < at(limit) && tally.spend(end as usize + rest.len() - list.len()) => {}
                Step::Test { end, .. } => rest = list[end as usize..].iter(),
                Step::Again { round, start } => {
                    memory[round as usize] += 1.0;
                    rest = list[start as usize..].iter();
                }
                Step::Switch(switch) => {
                    rest = list[self.steps.switches[switch as usize][top as usize] as usize..].iter()
                }
            }
        }
        top
    }
}
