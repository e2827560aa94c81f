//! What the walker and the VM have in common: the setting of a run, and how a window is reached.

use std::ops::Range;
use std::sync::Arc;

use gale_math::Cpu;

use crate::arithmetic::one_nan;
use crate::cautions::Cautions;
use crate::cursor::Bookmarks;
use crate::history::History;
use crate::journal::Journal;
use crate::meter::Meter;
use crate::{Family, Fault, Model, Series};

/// What one run is asked for.
#[derive(Clone, Debug)]
pub struct Setting {
    pub cpu: Cpu,
    pub seed: u64,
    /// The steps that are shown.
    pub window: Range<u64>,
    /// The first step whose errors count. With `u64::MAX`, none do.
    pub checked_from: u64,
    pub meter: Arc<Meter>,
    pub bookmarks: Arc<Bookmarks>,
    pub cautions: Arc<Cautions>,
    pub journal: Option<Arc<Journal>>,
    /// Whether the columns are the caller's to keep, so that their NaNs must all have the same bits.
    pub is_final: bool,
    /// The [constants](crate::Family::constants) of the member that is run.
    pub keys: Vec<f64>,
    pub member: u64,
}

impl Setting {
    pub fn new(model: &Model, cpu: Cpu, seed: u64, window: Range<u64>, meter: Meter) -> Setting {
        Setting {
            cpu,
            seed,
            checked_from: checked_from(model, &window),
            window,
            meter: Arc::new(meter),
            bookmarks: Arc::default(),
            cautions: Arc::default(),
            is_final: false,
            keys: Vec::new(),
            journal: None,
            member: 0,
        }
    }

    /// The same run, for one member of a family.
    pub fn of_member(&self, family: &Family, member: u64) -> Setting {
        let checked_from = checked_from(&family.models[family.variant(member)], &self.window);
        Setting {
            keys: family.constants(member..member + 1).into_iter().flatten().collect(),
            bookmarks: Arc::default(),
            checked_from: if self.checked_from == u64::MAX { u64::MAX } else { checked_from },
            member,
            ..self.clone()
        }
    }

    /// Whether a failure counts, in a value that is computed at `step` and held for `interval` steps.
    pub fn reports(&self, step: u64, interval: u64) -> bool {
        step + interval > self.checked_from
    }

    /// Makes the NaNs among some values of a column alike, if it is final. Their signs depend on the order of operands.
    pub fn finish(&self, values: &mut [f64]) {
        if self.is_final && self.cpu.run(|| values.iter().fold(false, |any, value| any | value.is_nan())) {
            values.iter_mut().for_each(|value| *value = one_nan(*value));
        }
    }

    pub fn history(&self, series: &Series, stride: u64) -> Result<History, Fault> {
        History::new(series.keep, stride, self.window.end).map_err(|_| Fault::no_memory(series))
    }
}

fn checked_from(model: &Model, window: &Range<u64>) -> u64 {
    if model.has_lookups { 0 } else { window.start }
}

/// Reads a seed. A negative one is the same as the unsigned one with its bits.
pub fn seed(text: &str) -> Option<u64> {
    text.parse().or_else(|_| text.parse().map(i64::cast_unsigned)).ok()
}

/// An engine part-way through a run.
pub trait Advance: Send {
    /// Computes the next steps. `columns` is either empty, or has a slice of their length for each output column.
    /// After a fault, the rows before its step are valid.
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault>;

    /// How many values, over all columns, it would best compute next. This many stay in the second-level cache.
    fn block_values(&self) -> usize {
        1 << 14
    }

    /// Computes as much as is needed to go on from step `from`.
    fn reach(&mut self, model: &Model, from: u64) -> Result<(), Fault> {
        model.steps_before(from).into_iter().try_for_each(|steps| self.advance(steps, &mut []))
    }
}
