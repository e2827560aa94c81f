//! Runs a loop on a whole block, round by round.
//!
//! A lane that finishes has its outcomes set aside and is masked: it goes on computing, but nothing reads it. Once enough
//! lanes are masked, the rest are packed together, so a few slow lanes do not cost a whole block.

use gale_math::Operand;

use super::Block;
use super::lanes::{self, Selection};
use super::stack::Slot;
use crate::bytecode::{Repeat, WIDEST};
use gale_graph::loops::{ROUND, STUCK};

/// One bit for each lane.
type Mask = [u64; WIDEST / 64];

/// The lanes of a loop in progress.
struct Progress {
    /// The lanes in the whole loop, and the position among them of each that is still being computed.
    all: usize,
    positions: Vec<u16>,
    running: Mask,
    count: usize,
    /// The outcomes of the finished lanes, slot by slot.
    outcomes: Vec<f64>,
}

fn first_lanes(count: usize) -> Mask {
    std::array::from_fn(|word| u64::MAX.unbounded_shr(64u32.saturating_sub(count.saturating_sub(word * 64) as u32)))
}

fn lanes_of(mask: Mask) -> impl Iterator<Item = usize> {
    (0..).step_by(64).zip(mask).flat_map(|(start, word)| lanes::set_bits(word).map(move |bit| start + bit))
}

impl Block<'_, '_> {
    /// Pops the limit and the variables' first values, and leaves the outcomes in the loop's locals.
    pub(super) fn repeat(&mut self, repeat: &Repeat) {
        repeat.variables().rev().chain([repeat.limit]).for_each(|local| self.store(local));
        let (all, level) = (self.lanes, self.machine.selections.len());
        let mut progress =
            Progress { all, positions: Vec::new(), running: first_lanes(all), count: all, outcomes: Vec::new() };
        self.execute(&repeat.captures);
        let mut round = 0.0;
        loop {
            self.push(Slot::Uniform(round));
            self.store(repeat.slot(ROUND));
            self.execute(&repeat.test);
            self.store(repeat.slot(STUCK));
            let finished = self.finished(repeat, round, progress.running);
            let words = &finished[..self.lanes.div_ceil(64)];
            let count: usize = words.iter().map(|word| word.count_ones() as usize).sum();
            if count == all {
                // The locals hold the outcomes already.
                return;
            }
            if !self.context.meter.spend((repeat.size * self.lanes) as u64) {
                progress.outcomes.resize(repeat.slots.len() * all, 0.0);
                break;
            }
            if count > 0 {
                self.set_aside(repeat, finished, &mut progress);
                progress.count -= count;
                if progress.count == 0 {
                    break;
                }
                // A masked lane holds nonsense, which as the limit of an inner loop could take for ever.
                if repeat.has_inner_loop || progress.count * 4 <= self.lanes * 3 {
                    self.pack(repeat, level, &mut progress);
                    continue;
                }
            }
            self.execute(&repeat.body);
            repeat.variables().rev().for_each(|local| self.store(local));
            round += 1.0;
        }
        if self.machine.selections.len() > level {
            self.leave(all);
        }
        for (local, outcome) in repeat.slots.clone().zip(progress.outcomes.chunks(all)) {
            self.produce(0, |_, out| out.copy_from_slice(outcome));
            self.store(local);
        }
    }

    /// The running lanes that fail the test or have reached their limit.
    fn finished(&mut self, repeat: &Repeat, round: f64, running: Mask) -> Mask {
        let mut going = running;
        // A test that holds is above 0, as a limit that is not reached is above the round.
        for (local, floor) in [(repeat.slot(STUCK), 0.0), (repeat.limit, round)] {
            self.load(local);
            self.put_in_memory(1);
            match self.operand(0) {
                Operand::Uniform(value) if value > floor => {}
                Operand::Uniform(_) => going.fill(0),
                Operand::Varying(values) => lanes::keep_above(self.context.cpu, values, floor, &mut going),
            }
            self.drop(1);
        }
        std::array::from_fn(|word| running[word] & !going[word])
    }

    fn set_aside(&mut self, repeat: &Repeat, finished: Mask, progress: &mut Progress) {
        progress.outcomes.resize(repeat.slots.len() * progress.all, 0.0);
        for (local, outcome) in repeat.slots.clone().zip(progress.outcomes.chunks_mut(progress.all)) {
            self.load(local);
            self.put_in_memory(1);
            let values = self.operand(0);
            for lane in lanes_of(finished) {
                outcome[progress.positions.get(lane).map_or(lane, |&position| position.into())] = values.at(lane);
            }
            self.drop(1);
        }
        progress.running.iter_mut().zip(finished).for_each(|(running, finished)| *running &= !finished);
    }

    /// Narrows the loop to its running lanes, as one selection on top of the `level` that it started under.
    fn pack(&mut self, repeat: &Repeat, level: usize, progress: &mut Progress) {
        let kept: Vec<u16> = lanes_of(progress.running).map(|lane| lane as u16).collect();
        progress.positions =
            kept.iter().map(|&lane| progress.positions.get(usize::from(lane)).copied().unwrap_or(lane)).collect();
        progress.running = first_lanes(kept.len());
        let carried = || repeat.variables().chain([repeat.limit]);
        self.enter(Selection::Lanes(kept));
        carried().for_each(|local| self.load(local));
        self.machine.selections.truncate(level);
        self.enter(Selection::Lanes(progress.positions.clone()));
        carried().rev().for_each(|local| self.store(local));
        self.execute(&repeat.captures);
    }
}
