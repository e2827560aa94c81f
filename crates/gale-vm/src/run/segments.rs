//! Runs a protocol a segment at a time. Most of one is rest, which is computed for one block and then only filled in.

use std::ops::Range;

use gale_graph::Fault;

use super::block::lanes;
use super::{Machine, chunks};
use crate::compile::Plan;
use crate::strategy::{Sizes, Way};

/// So many short segments between two rests are still taken singly.
const FEW_SHORT: usize = 4;

impl Machine {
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
        let Sizes { chunk, long_segment, segment_trial, brief_segment, .. } = *strategy.sizes;
        let mut short = 0;
        while !steps.is_empty() {
            let (start, players) = (steps.start, self.runner.players.get_mut());
            let lasts =
                plan.leads.iter().map(|&cue| players.read(&compiled.model, &self.setting, cue, &[start as f64, 0.0]));
            let lasts = lasts.fold(f64::INFINITY, |least, reading| least.min(reading.lasts)) as u64;
            short = if lasts < long_segment { short + 1 } else { 0 };
            let is_whole = short <= FEW_SHORT;
            let end = start.saturating_add(if is_whole { lasts } else { chunk as u64 }).min(steps.end);
            let tried = if is_whole {
                end.min(start + if lasts <= brief_segment { lasts } else { segment_trial })
            } else {
                start
            };
            let mut compute = |machine: &mut Machine, steps| {
                chunks(&compiled, &strategy, steps).try_for_each(|chunk| machine.chunk(chunk, origin, columns, None))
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
