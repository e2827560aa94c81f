//! Any steps of a series without lookups can be computed by themselves, so each thread takes slices of its own.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use gale_graph::engine::{Advance, Setting};
use gale_graph::{Fault, Model};
use rayon::prelude::*;

use super::{Buffer, Machine, SHARED_BLOCK, StageRunner, pieces};
use crate::compile::Compiled;
use crate::strategy::{Strategy, Way};

/// So many that the threads all end at about the same time.
const SLICES_PER_THREAD: u64 = 32;

pub(super) struct Slices {
    compiled: Arc<Compiled>,
    setting: Setting,
    strategy: Arc<Strategy>,
    /// Working memory that an earlier slice has left.
    idle: Mutex<Vec<(StageRunner, Vec<Buffer>)>>,
}

impl Slices {
    pub(super) fn new(compiled: Arc<Compiled>, setting: Setting, strategy: Arc<Strategy>) -> Slices {
        Slices { compiled, setting, strategy, idle: Mutex::default() }
    }
}

impl Advance for Slices {
    fn block_values(&self) -> usize {
        SHARED_BLOCK
    }

    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        self.strategy.note(Way::Slices);
        let length = (steps.end - steps.start).div_ceil(SLICES_PER_THREAD * self.strategy.threads as u64);
        let length = length.next_multiple_of(self.strategy.sizes.slice);
        let mut jobs: Vec<(Range<u64>, Vec<&mut [f64]>)> =
            pieces(steps, length).map(|piece| (piece, Vec::new())).collect();
        for column in columns {
            jobs.iter_mut().zip(column.chunks_mut(length as usize)).for_each(|(job, rows)| job.1.push(rows));
        }
        let run = |(window, mut columns): (Range<u64>, Vec<&mut [f64]>)| {
            let setting = Setting { checked_from: window.start, window: window.clone(), ..self.setting.clone() };
            let mut machine = Machine::new(self.compiled.clone(), setting, self.strategy.clone())?;
            let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(memory) = idle().pop() {
                (machine.runner, machine.scratch) = memory;
            }
            machine.reach(&self.compiled.model, window.start)?;
            machine.advance(window, &mut columns)?;
            idle().push((machine.runner, machine.scratch));
            Ok(())
        };
        self.strategy
            .pool()?
            .install(|| jobs.into_par_iter().with_max_len(1).find_map_first(|job| run(job).err()))
            .map_or(Ok(()), Err)
    }

    fn reach(&mut self, _: &Model, _: u64) -> Result<(), Fault> {
        Ok(())
    }
}
