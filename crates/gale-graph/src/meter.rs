//! Lets a caller stop a run: from another thread, or by a budget of work.
//!
//! The engines report their work as they go, even within one long loop. Once told to stop, they leave every loop at
//! once, and the values of the unfinished chunk are never handed out.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use gale_syntax::Problem;

use crate::{ErrorKind, Fault};

/// Small pieces of work are reported once they add up to this many operations.
pub const REPORT_SIZE: u64 = 1 << 14;

#[derive(Debug)]
pub struct Meter {
    cancel: Option<Arc<AtomicBool>>,
    budget: Option<u64>,
    spent: AtomicU64,
    /// Stays set even if the caller lowers its flag again.
    is_cancelled: AtomicBool,
}

impl Meter {
    pub fn new(cancel: Option<Arc<AtomicBool>>, budget: Option<u64>) -> Meter {
        Meter { cancel, budget, spent: AtomicU64::new(0), is_cancelled: AtomicBool::new(false) }
    }

    /// Counts some operations, and says whether the run may go on.
    #[inline]
    pub fn spend(&self, operations: u64) -> bool {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            self.is_cancelled.store(true, Relaxed);
        }
        let is_within = |budget| self.spent.fetch_add(operations, Relaxed).saturating_add(operations) <= budget;
        !self.is_cancelled.load(Relaxed) && self.budget.is_none_or(is_within)
    }

    /// Counts some operations, and gives the error if the run must stop.
    pub fn charge(&self, operations: u64) -> Result<(), Fault> {
        match (self.spend(operations), self.budget) {
            (true, _) => Ok(()),
            (_, Some(budget)) if !self.is_cancelled.load(Relaxed) => {
                let problem = Problem::error(format!("the run needs more than its budget of {budget} operations"));
                Err(Fault::new(ErrorKind::Limit, problem.help("run fewer steps, or fewer rounds of its loops")))
            }
            _ => Err(Fault::new(ErrorKind::Cancelled, Problem::error("the run was cancelled"))),
        }
    }
}

/// Gathers work that comes in pieces too small to report one by one.
pub struct Tally<'a> {
    meter: &'a Meter,
    reported: u64,
    unreported: u64,
    may_go_on: bool,
}

impl<'a> Tally<'a> {
    pub fn new(meter: &'a Meter) -> Tally<'a> {
        Tally { meter, reported: 0, unreported: 0, may_go_on: true }
    }

    #[inline]
    pub fn spend(&mut self, operations: usize) -> bool {
        self.unreported += operations as u64;
        if self.unreported >= REPORT_SIZE {
            self.reported += self.unreported;
            self.may_go_on = self.meter.spend(std::mem::take(&mut self.unreported));
        }
        self.may_go_on
    }

    pub fn total(&self) -> u64 {
        self.reported + self.unreported
    }

    pub fn finish(self) -> Result<(), Fault> {
        self.meter.charge(self.unreported)
    }
}
