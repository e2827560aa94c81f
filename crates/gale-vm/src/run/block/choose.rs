//! Runs the arms of a choice, each on only the lanes that take it where that is cheaper than blending.

use gale_math::Operand;
use smallvec::SmallVec;

use super::Block;
use super::lanes::{self, MOST_RUNS, Selection};
use super::ramp::Ramp;
use super::stack::Slot;
use crate::bytecode::Instruction;
use crate::bytecode::operation::{Fused, Operation};

impl Block<'_, '_> {
    /// Replaces the selector on top by the value of the arms that it picks.
    pub(super) fn choose(&mut self, arms: &[Vec<Instruction>]) {
        self.put_in_memory(1);
        let (cpu, selector, lanes) = (self.context.cpu, self.operand(0), self.lanes);
        let first = selector.at(0);
        let values = if let Operand::Varying(values) = selector { values } else { &[] };
        let agreeing = lanes - values.len() + lanes::count(cpu, values, first);
        if agreeing == lanes {
            self.drop(1);
            return self.execute(&arms[first as usize]);
        }

        if let Some(ends) = lanes::runs(cpu, values, if arms.len() > 2 { MOST_RUNS } else { 2 }) {
            let runs: SmallVec<[_; MOST_RUNS]> = ends.iter().map(|&end| (end, values[end - 1] as usize)).collect();
            self.produce(0, |_, _| {});
            runs.into_iter().fold(0, |start, (end, arm)| {
                self.fill_in(Selection::Run(start..end), &arms[arm]);
                end
            });
        } else if arms.len() > 2 {
            self.arm_by_arm(arms);
        } else if agreeing.min(lanes - agreeing) * 4 <= lanes {
            let rare = if agreeing * 2 > lanes { first as usize ^ 1 } else { first as usize };
            let taking = self.lanes_with(rare as f64);
            self.execute(&arms[rare ^ 1]);
            self.fill_in(Selection::Lanes(taking), &arms[rare]);
        } else {
            // Packing this many lanes costs more than computing the others too.
            arms.iter().for_each(|arm| self.execute(arm));
            self.push_copy(self.top(3)[0]);
            self.compute(&Operation::Fused(Fused::Select));
        }
        self.swap(0, 1);
        self.drop(1);
    }

    /// The lanes in which the top of the stack, which varies, holds `value`.
    fn lanes_with(&mut self, value: f64) -> Vec<u16> {
        let mut lanes = self.machine.spare_lanes.pop().unwrap_or_default();
        if let Operand::Varying(values) = self.operand(0) {
            lanes::find(self.context.cpu, values, value, &mut lanes);
        }
        lanes
    }

    fn arm_by_arm(&mut self, arms: &[Vec<Instruction>]) {
        let selector = self.operand(0);
        let mut order: Vec<(u32, u16)> = (0..self.lanes).map(|lane| (selector.at(lane) as u32, lane as u16)).collect();
        order.sort_unstable();
        self.produce(0, |_, _| {});
        for taking in order.chunk_by(|a, b| a.0 == b.0) {
            let mut lanes = self.machine.spare_lanes.pop().unwrap_or_default();
            lanes.clear();
            lanes.extend(taking.iter().map(|&(_, lane)| lane));
            self.fill_in(Selection::Lanes(lanes), &arms[taking[0].0 as usize]);
        }
    }

    /// Runs an arm on some lanes, and writes its value into those lanes of the top of the stack.
    fn fill_in(&mut self, selection: Selection, arm: &[Instruction]) {
        let (result, lanes) = (self.make_own(0), self.lanes);
        self.enter(selection);
        self.execute(arm);
        self.put_in_memory(1);
        self.scatter(0, result, lanes);
        self.drop(1);
        self.leave(lanes);
    }

    pub(super) fn enter(&mut self, selection: Selection) {
        self.lanes = selection.len();
        self.machine.selections.push(selection);
    }

    /// Writes a value to the selected lanes of a buffer that has `lanes` of them in all.
    fn scatter(&mut self, depth: usize, buffer: usize, lanes: usize) {
        self.change(buffer, lanes, |block, out| {
            if let Some(selection) = block.machine.selections.last() {
                selection.scatter(block.context.cpu, block.operand(depth), out);
            }
        });
    }

    pub(super) fn leave(&mut self, lanes: usize) {
        self.lanes = lanes;
        if let Some(Selection::Lanes(list)) = self.machine.selections.pop() {
            self.machine.spare_lanes.push(list);
        }
    }

    /// Packs the top of the stack down to the lanes that are running, from those of the first `level` selections.
    #[inline(always)]
    pub(super) fn narrow(&mut self, level: usize) {
        for level in level..self.machine.selections.len() {
            self.narrow_once(level);
        }
    }

    fn narrow_once(&mut self, level: usize) {
        let selections = &self.machine.selections;
        let (selection, outer) =
            (&selections[level], level.checked_sub(1).map_or(self.width, |outer| selections[outer].len()));
        let narrowed = match (self.top(1)[0], selection) {
            (Slot::Uniform(_), _) => return,
            (Slot::Ramp(ramp), Selection::Run(run)) => Slot::Ramp(Ramp { start: ramp.at(run.start as f64), ..ramp }),
            (Slot::Track { track, offset }, Selection::Run(run)) => Slot::Track { track, offset: offset + run.start },
            // A lone lane is quicker as a scalar.
            (Slot::Ramp(ramp), Selection::Lanes(lanes)) if lanes.len() == 1 => Slot::Uniform(ramp.at(lanes[0].into())),
            (_, Selection::Lanes(lanes)) if lanes.len() == 1 => {
                Slot::Uniform(self.operand_lanes(0, outer).at(lanes[0].into()))
            }
            _ => {
                let lanes = selection.len();
                self.put_in_memory(1);
                return self.produce_lanes(lanes, 1, |block, out| {
                    if let Operand::Varying(values) = block.operand_lanes(0, outer) {
                        block.machine.selections[level].gather(values, out);
                    }
                });
            }
        };
        self.drop(1);
        self.push(narrowed);
    }
}
