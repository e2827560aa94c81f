//! Chooses how a run is done. [`choose`] alone decides, from the program and the run's options; `run` does as it says.

mod costs;
mod members;
mod sizes;
mod ways;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use gale_graph::{Family, STEP_LIMIT};

use crate::compile::{Compiled, Plan, Stage};
use crate::native::{self, Jit};
use crate::pool;
pub use sizes::Sizes;
pub(crate) use sizes::StretchSizes;
pub use ways::{Way, Ways, Witness};

/// An endless run is mostly stopped long before its last phase, so no phase counts for more steps than this.
const FORESEEN_STEPS: u64 = 1 << 32;

/// What a run is asked for. Only the window and the members change which values there are.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "most are described where `gale::Runner` sets them")]
pub struct Request {
    pub window: Range<u64>,
    pub members: Range<u64>,
    pub uses_walker: bool,
    pub jit: Jit,
    pub threads: usize,
    pub has_budget: bool,
    /// Its values are handed out a block at a time.
    pub is_streamed: bool,
    pub trial: Trial,
}

/// What a test can do to a run.
#[derive(Clone, Debug)]
pub struct Trial {
    /// Periods, segments, stretches, lanes, slices, a pipeline and threads are then used if they are among these and can
    /// be, whatever they cost. `uses_walker` and `jit` still decide the rest.
    pub forced: Option<Ways>,
    /// The pieces of work.
    pub sizes: &'static Sizes,
    /// It is told what runs.
    pub witness: Option<Arc<Witness>>,
}

impl Default for Trial {
    fn default() -> Trial {
        Trial { forced: None, sizes: Sizes::USUAL, witness: None }
    }
}

/// How a run is done. Displaying it gives a line for each way that it takes.
#[derive(Debug)]
pub struct Strategy {
    ways: Ways,
    jit: Jit,
    pub(crate) threads: usize,
    /// The most members in a band, or 1 if each runs by itself.
    pub(crate) width: u64,
    /// The steps of the phase that goes in stretches.
    pub(crate) stretched: Range<u64>,
    /// Stretches are tried even where no guess has been seen to merge.
    pub(crate) is_forced: bool,
    pub(crate) sizes: &'static Sizes,
    witness: Option<Arc<Witness>>,
}

/// `compiled` has the bytecode of each of the family's models.
pub fn choose(family: &Family, compiled: &[Arc<Compiled>], request: &Request) -> Strategy {
    let Request { ref window, uses_walker, jit, trial: Trial { forced, sizes, ref witness }, .. } = *request;
    let takes = |way, pays: bool| forced.map_or(pays, |forced| forced.has(way));
    let has_lookups = family.models.iter().any(|model| model.has_lookups);
    let computed = if has_lookups { 0 } else { window.start }..window.end;
    let members = request.members.end.saturating_sub(request.members.start);
    let threads_if = |pays| if takes(Way::Threads, pays) { pool::count(request.threads) } else { 1 };
    let (ways, is_forced, witness) = (Ways::default(), forced.is_some(), witness.clone());
    let mut own = Strategy { ways, jit, threads: 1, width: 1, stretched: 0..0, is_forced, sizes, witness };
    own.ways.add_if(Way::Walker, uses_walker);

    if !family.keys.is_empty() {
        let can_share = !uses_walker && family.models.iter().all(|model| members::shares_sequences(model));
        own.ways.add_if(Way::Lanes, can_share && takes(Way::Lanes, costs::lanes_pay(family, members)));
        own.ways.add_if(Way::Apart, !own.has(Way::Lanes));
        if own.has(Way::Lanes) {
            own.width = own.widest_band(family, compiled, window.end);
        }
        if members > 1 {
            own.threads = threads_if(costs::threads_pay_for_members(family, members, &computed));
        }
    } else if !uses_walker {
        let (compiled, sharing) = (&compiled[0], if has_lookups { Way::Pipeline } else { Way::Slices });
        let is_shared = takes(sharing, costs::threads_pay(compiled, &computed, request.is_streamed));
        // A budget would be spent on guesses.
        let phase =
            phase_for_stretches(compiled, &computed, sizes.stretches.least_phase).filter(|_| !request.has_budget);
        let threads = if is_shared || phase.is_some() { threads_if(true) } else { 1 };
        if let Some(plan) = phase {
            let is_native = plan.cycles().any(|stage| own.compiles(stage, plan.count_of(&computed)));
            let pays = costs::stretches_pay(plan, compiled.model.columns.len(), is_native, threads);
            own.ways.add_if(Way::Stretches, takes(Way::Stretches, pays));
            own.stretched = plan.steps.start..plan.steps.end.min(window.end);
        }
        own.threads = if is_shared || own.has(Way::Stretches) { threads } else { 1 };
        own.ways.add_if(sharing, is_shared && threads > 1);
    }
    own.ways.add_if(Way::Threads, own.threads > 1);

    if !uses_walker && !own.has(Way::Lanes) {
        for plan in compiled.iter().flat_map(|own| &own.plans).filter(|plan| plan.count_of(&computed) > 0) {
            let steps = plan.count_of(&computed);
            own.ways.add_if(Way::Blocks, plan.stages.iter().any(|stage| stage.cycle.is_none()));
            let repeats = plan.period.is_some_and(|period| period + own.copied_steps(period) < steps);
            own.ways.add_if(Way::Periods, takes(Way::Periods, true) && repeats);
            own.ways.add_if(Way::Segments, takes(Way::Segments, true) && !plan.leads.is_empty());
            for stage in plan.cycles() {
                let is_native = own.compiles(stage, steps.saturating_mul(members.div_ceil(compiled.len() as u64)));
                own.ways.add_if(if is_native { Way::NativeCycles } else { Way::InterpretedCycles }, true);
            }
        }
    }
    own
}

/// The longest phase with a cycle, if it is long enough and its state can be guessed.
fn phase_for_stretches<'a>(compiled: &'a Compiled, computed: &Range<u64>, least: u64) -> Option<&'a Plan> {
    let long = compiled.plans.iter().filter(|plan| plan.cycles().next().is_some() && plan.count_of(computed) >= least);
    let plan = long.rev().max_by_key(|plan| plan.count_of(computed).min(FORESEEN_STEPS))?;
    compiled.state()?;
    let in_lanes = compiled.lanes(false).plans.iter().find(|own| own.steps.end == plan.steps.end)?;
    in_lanes.has_only_fixed_lags().then_some(plan)
}

impl Strategy {
    /// Whether the run takes this way.
    pub fn has(&self, way: Way) -> bool {
        self.ways.has(way)
    }

    /// Whether a cycle is to be machine code, with so many steps to go. What the interpreter has done for it counts too,
    /// so this can turn true during a run whose loops prove long.
    pub(crate) fn compiles(&self, stage: &Stage, steps: u64) -> bool {
        let Some(cycle) = stage.cycle.as_ref().filter(|_| native::can_compile(stage.size)) else { return false };
        let work = (steps / stage.stride).saturating_mul(stage.size as u64);
        match self.jit {
            Jit::Auto => {
                cycle.native.is_compiled()
                    || work.saturating_add(cycle.native.interpreted()) >= native::break_even(stage.size)
            }
            jit => jit == Jit::On,
        }
    }

    /// How many steps of a series with this period are copied at a time.
    pub(crate) fn copied_steps(&self, period: u64) -> u64 {
        (self.sizes.chunk as u64).next_multiple_of(period)
    }

    /// Tells any witness that a way has computed something.
    #[inline]
    pub(crate) fn note(&self, way: Way) {
        self.witness.iter().for_each(|witness| witness.note(way));
    }

    /// The threads, for some work that is about to be shared.
    pub(crate) fn pool(&self) -> Result<Arc<rayon::ThreadPool>, gale_graph::Fault> {
        self.note(Way::Threads);
        pool::again(self.threads)
    }

    /// The strategy, under a heading that names the steps.
    pub fn described(&self, window: &Range<u64>) -> String {
        match *window {
            Range { start, end: STEP_LIMIT } => format!("strategy from step {start} on\n{self}"),
            Range { start, end } if start >= end => "strategy for no steps\n".to_owned(),
            Range { start, end } => format!("strategy for steps {start} to {}\n{self}", end - 1),
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.ways.iter().try_for_each(|way| {
            write!(f, "  {}: {}", way.name(), way.meaning())?;
            match way {
                Way::Threads => writeln!(f, " {}", self.threads),
                Way::Lanes => writeln!(f, ", up to {} at a time", self.width),
                _ => writeln!(f),
            }
        })
    }
}
