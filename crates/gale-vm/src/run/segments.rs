//! Runs a protocol a segment at a time. Most of one is rest, which is computed for one block and then only filled in.
//!
//! Sequences that respond are first taken to the end of the segment, and what they sense is computed only while they wait.

use std::ops::Range;

use gale_graph::Fault;

use super::block::lanes;
use super::{Done, Machine, Run, chunks, tracks};
use crate::compile::Plan;
use crate::strategy::{Sizes, Way};

/// So many short segments between two rests are still taken singly.
const FEW_SHORT: usize = 4;

/// How far the sequences that respond have been taken.
struct Sensed {
    end: u64,
    /// None of them needs to see a step before this one.
    deaf_until: u64,
}

impl Machine {
    /// For how many steps the segments at a step all last, as far as is known.
    fn lasts(&mut self, plan: &Plan, step: u64) -> u64 {
        let (model, players) = (&self.compiled.model, self.runner.players.get_mut());
        let readings = plan.leads.iter().map(|&cue| players.read(model, &self.setting, cue, &[step as f64, 0.0]));
        readings.fold(f64::INFINITY, |least, reading| least.min(reading.lasts)) as u64
    }

    /// Takes the sequences that respond over a rest, or else through some more steps, and never beyond `limit`.
    fn sense(&mut self, plan: &Plan, sensed: &mut Sensed, length: u64, limit: u64) -> Result<(), Fault> {
        if sensed.end < sensed.deaf_until {
            sensed.end = sensed.deaf_until.min(limit);
            return Ok(());
        }
        let run = Run { compiled: &self.compiled, setting: &self.setting, strategy: &self.strategy };
        let steps = chunks(run.compiled, run.strategy, sensed.end..limit.min(sensed.end + length)).next();
        let steps = steps.expect("a step is left");
        let mut tracks = tracks(run.compiled, plan, &steps, &self.histories, &mut self.scratch);
        self.runner.run(run, run.compiled.phase_at(steps.start), 0..plan.sensing, &steps, &mut tracks);
        *sensed = Sensed { end: steps.end, deaf_until: self.runner.players.get_mut().deaf_until(&run.compiled.model) };
        self.setting.meter.charge(plan.operations(0..plan.sensing, &steps))
    }

    /// Computes some steps of a plan that has [`leads`](Plan::leads). The first row of `columns` is the step `origin`.
    pub(super) fn by_segments(
        &mut self,
        plan: &Plan,
        mut steps: Range<u64>,
        origin: u64,
        columns: &mut [&mut [f64]],
    ) -> Result<(), Fault> {
        let (compiled, row) = (self.compiled.clone(), |step: u64| (step - origin) as usize);
        let strategy = self.strategy.clone();
        let Sizes { chunk, long_segment, segment_trial, brief_segment, wait, .. } = *strategy.sizes;
        let mut sensed = Sensed { end: if plan.sensing > 0 { steps.start } else { steps.end }, deaf_until: 0 };
        let mut short = 0;
        while !steps.is_empty() {
            let start = steps.start;
            if sensed.end == start {
                self.sense(plan, &mut sensed, 1, steps.end)?;
            }
            let mut lasts = self.lasts(plan, start);
            while sensed.end < start.saturating_add(lasts).min(steps.end) {
                self.sense(plan, &mut sensed, wait, steps.end)?;
                lasts = self.lasts(plan, start);
            }
            short = if lasts < long_segment { short + 1 } else { 0 };
            let is_whole = short <= FEW_SHORT;
            let end = start.saturating_add(if is_whole { lasts } else { chunk as u64 }).min(steps.end);
            while sensed.end < end {
                self.sense(plan, &mut sensed, chunk as u64, end)?;
            }
            let tried = if is_whole {
                end.min(start + if lasts <= brief_segment { lasts } else { segment_trial })
            } else {
                start
            };
            let mut compute = |machine: &mut Machine, steps| {
                chunks(&compiled, &strategy, steps)
                    .try_for_each(|chunk| machine.chunk(chunk, origin, columns, Done::Sensing))
            };
            self.runner.blocks.has_moved = !is_whole;
            compute(self, start..tried)?;
            if self.runner.blocks.has_moved {
                compute(self, tried..end)?;
            } else {
                strategy.note(Way::Segments);
                for column in columns.iter_mut() {
                    lanes::fill(self.setting.cpu, column[row(start)], &mut column[row(tried)..row(end)]);
                }
            }
            steps.start = end;
        }
        Ok(())
    }
}
