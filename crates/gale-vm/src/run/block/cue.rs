//! Reads a cue for a block. Within one segment it is a single number, or a ramp.

use std::ops::Range;

use gale_graph::cue::{Cue, Field};
use gale_math::Operand;
use smallvec::SmallVec;

use super::Block;
use super::ramp::Ramp;
use super::stack::Slot;
use crate::bytecode::operation::Cues;

/// The first of some lanes that differs from the first of them, or else their end.
fn first_change(operand: Operand, lanes: Range<usize>) -> usize {
    const GROUP: usize = 32;
    let Operand::Varying(values) = operand else { return lanes.end };
    let (values, first) = (&values[lanes.clone()], values[lanes.start].to_bits());
    let is_alike = |group: &&[f64; GROUP]| group.iter().fold(0, |any, value| any | (value.to_bits() ^ first)) == 0;
    let passed = GROUP * values.as_chunks().0.iter().take_while(is_alike).count();
    lanes.start + passed + values[passed..].iter().take_while(|value| value.to_bits() == first).count()
}

impl Block<'_, '_> {
    /// Pushes a cue of a sequence that began at step 0.
    pub(super) fn leading_cue(&mut self, cue: u32) {
        let has_moved = self.machine.has_moved;
        self.time();
        self.push(Slot::Uniform(0.0));
        self.machine.has_moved = has_moved;
        self.cue(cue, 2);
    }

    /// Replaces a cue's inputs by its value.
    #[inline(never)]
    pub(super) fn cue(&mut self, cue: u32, count: usize) {
        let Cue { field, sequence, .. } = self.context.cues.model.graph.cues[cue as usize];
        if field == Field::Respond {
            return self.respond(sequence as usize, count);
        }
        let uniform = |slot: &Slot| if let Slot::Uniform(value) = *slot { Some(value) } else { None };
        let rest: Option<SmallVec<[f64; 4]>> = self.top(count - 1).iter().map(uniform).collect();
        let (elapsed, mut inputs) = match (self.top(count)[0], rest) {
            (Slot::Ramp(elapsed), Some(rest)) => (elapsed, rest),
            (Slot::Uniform(start), Some(rest)) => (Ramp { start, step: 0.0 }, rest),
            _ => return self.cue_lane_by_lane(cue, count),
        };
        inputs.insert(0, 0.0);
        self.drop(count);
        let (cues, cpu, lanes) = (self.context.cues, self.context.cpu, self.lanes);
        // The values from a lane on, and how many lanes they last.
        let mut from = |lane: usize| {
            inputs[0] = elapsed.at(lane as f64);
            let reading = cues.read(cue, &inputs);
            let values = Ramp { start: reading.value, step: if reading.counts { elapsed.step } else { 0.0 } };
            (values, ((reading.lasts / elapsed.step).ceil() as usize).min(lanes - lane))
        };
        match from(0) {
            (values, run) if run == lanes && values.step == 0.0 => self.push(Slot::Uniform(values.start)),
            (values, run) if run == lanes => {
                self.machine.has_moved = true;
                self.push(Slot::Ramp(values));
            }
            _ => self.produce(0, |_, mut out| {
                while !out.is_empty() {
                    let (values, run) = from(lanes - out.len());
                    let part;
                    (part, out) = out.split_at_mut(run);
                    if values.step == 0.0 || run == 1 { part.fill(values.start) } else { values.fill(cpu, part) }
                }
            }),
        }
    }

    /// Takes a sequence through the block, and looks at it only where a segment may end.
    fn respond(&mut self, sequence: usize, count: usize) {
        let Cues { model, setting, players } = *self.context.cues;
        let (slots, mut inputs) = (self.top(count), SmallVec::<[f64; 8]>::from_elem(0.0, count));
        let at = |input: usize, lane: usize| match slots[input] {
            Slot::Ramp(ramp) => ramp.at(lane as f64),
            _ => self.operand(count - 1 - input).at(lane),
        };
        let change = |input: usize, lanes: Range<usize>| match slots[input] {
            Slot::Ramp(_) => lanes.start + 1,
            _ => first_change(self.operand(count - 1 - input), lanes),
        };
        let mut lane = 0;
        while lane < self.lanes {
            inputs.iter_mut().enumerate().for_each(|(input, value)| *value = at(input, lane));
            let pause = players.borrow_mut().respond(model, setting, sequence, &inputs);
            let mut end = lane + pause.lasts.min((self.lanes - lane) as u64) as usize;
            if inputs[0] < 0.0 {
                end = change(0, lane..self.lanes);
            } else if !model.scripts[sequence].is_outermost {
                let runs_on =
                    |&later: &usize| at(0, later) - inputs[0] == (later - lane) as f64 && at(1, later) == inputs[1];
                end = lane + (lane..end).take_while(runs_on).count();
            }
            lane = pause.watched.iter().fold(end, |end, &capture| change(2 + capture, lane..end));
        }
        self.drop(count);
        self.push(Slot::Uniform(0.0));
    }

    fn cue_lane_by_lane(&mut self, cue: u32, count: usize) {
        self.put_in_memory(count);
        self.produce(count, |block, out| {
            let operands: SmallVec<[_; 4]> = (0..count).rev().map(|depth| block.operand(depth)).collect();
            let mut lane = 0;
            while lane < out.len() {
                let inputs: SmallVec<[f64; 4]> = operands.iter().map(|operand| operand.at(lane)).collect();
                let reading = block.context.cues.read(cue, &inputs);
                out[lane] = reading.value;
                lane += 1;
                // What a sequence captures changes only when it begins again.
                while lane < out.len()
                    && let later = operands[0].at(lane) - inputs[0]
                    && (0.0..reading.lasts).contains(&later)
                    && operands[1].at(lane) == inputs[1]
                {
                    out[lane] = if reading.counts { reading.value + later } else { reading.value };
                    lane += 1;
                }
            }
        });
    }
}
