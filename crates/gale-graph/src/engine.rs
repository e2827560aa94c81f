//! What the walker and the VM have in common: the setting of a run, and how a window is reached.

use std::ops::Range;
use std::sync::Arc;

use gale_math::Cpu;

use crate::cursor::Bookmarks;
use crate::history::History;
use crate::meter::Meter;
use crate::{Fault, Model, Series};

/// What one run is asked for.
#[derive(Clone, Debug)]
pub struct Setting {
    pub cpu: Cpu,
    pub seed: u64,
    /// The steps that are shown.
    pub window: Range<u64>,
    /// The first step whose errors count.
    pub checked_from: u64,
    pub meter: Arc<Meter>,
    pub bookmarks: Arc<Bookmarks>,
}

impl Setting {
    pub fn new(model: &Model, cpu: Cpu, seed: u64, window: Range<u64>, meter: Meter) -> Setting {
        Setting {
            cpu,
            seed,
            checked_from: if model.has_lookups { 0 } else { window.start },
            window,
            meter: Arc::new(meter),
            bookmarks: Arc::default(),
        }
    }

    /// Whether a failure counts, in a value that is computed at `step` and held for `interval` steps.
    pub fn reports(&self, step: u64, interval: u64) -> bool {
        step + interval > self.checked_from
    }

    pub fn history(&self, series: &Series, stride: u64) -> Result<History, Fault> {
        History::new(series.keep, stride, self.window.end).map_err(|_| Fault::no_memory(series))
    }
}

/// An engine part-way through a run.
pub trait Advance: Send {
    /// Computes the next steps. `columns` is either empty, or has a slice of their length for each output column.
    /// After a fault, the rows before its step are valid.
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault>;

    /// Computes as much as is needed to go on from step `from`.
    fn reach(&mut self, model: &Model, from: u64) -> Result<(), Fault> {
        match if model.has_lookups { None } else { model.steps_held_at(from) } {
            Some(steps) => steps.into_iter().try_for_each(|step| self.advance(step..step + 1, &mut [])),
            None => self.advance(0..from, &mut []),
        }
    }
}
