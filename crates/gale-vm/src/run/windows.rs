//! Any window of a series without lookups is a slice of the one series, so each thread takes windows of its own.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use gale_graph::engine::{Advance, Setting};
use gale_graph::{Fault, Model};
use rayon::prelude::*;

use super::threads::{SHARED_BLOCK, pool_again};
use super::{Buffer, Machine, StageRunner, pieces};
use crate::compile::Compiled;
use crate::native::Jit;

pub(super) struct Windows {
    compiled: Arc<Compiled>,
    setting: Setting,
    threads: usize,
    /// Working memory that an earlier window has left.
    idle: Mutex<Vec<(StageRunner, Vec<Buffer>)>>,
}

impl Windows {
    pub(super) fn new(compiled: Arc<Compiled>, setting: Setting, threads: usize) -> Windows {
        Windows { compiled, setting, threads, idle: Mutex::default() }
    }
}

impl Advance for Windows {
    fn block_values(&self) -> usize {
        SHARED_BLOCK
    }

    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let length = (steps.end - steps.start).div_ceil(32 * self.threads as u64).next_multiple_of(8192);
        let mut jobs: Vec<(Range<u64>, Vec<&mut [f64]>)> =
            pieces(steps, length).map(|piece| (piece, Vec::new())).collect();
        for column in columns {
            jobs.iter_mut().zip(column.chunks_mut(length as usize)).for_each(|(job, rows)| job.1.push(rows));
        }
        let run = |(window, mut columns): (Range<u64>, Vec<&mut [f64]>)| {
            let setting = Setting { checked_from: window.start, window: window.clone(), ..self.setting.clone() };
            // With no lookups, there is no cycle to compile.
            let mut machine = Machine::new(self.compiled.clone(), setting, Jit::Off)?;
            let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(memory) = idle().pop() {
                (machine.runner, machine.scratch) = memory;
            }
            machine.reach(&self.compiled.model, window.start)?;
            machine.advance(window, &mut columns)?;
            idle().push((machine.runner, machine.scratch));
            Ok(())
        };
        pool_again(self.threads)?
            .install(|| jobs.into_par_iter().with_max_len(1).find_map_first(|job| run(job).err()))
            .map_or(Ok(()), Err)
    }

    fn reach(&mut self, _: &Model, _: u64) -> Result<(), Fault> {
        Ok(())
    }
}
