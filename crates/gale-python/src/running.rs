//! Runs a program without the interpreter's lock, and stops it on Ctrl-C.
//!
//! Python sees a signal only on its main thread, and only when asked. So a long run gets a thread of its own, while the
//! caller's wakes now and then to ask.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use gale::{Block, Engine, ErrorKind, Jit, Runner, Simd, Trial};
use gale_formats::Summary;
use gale_front::{Front, Labels, Named, Watch};
use gale_plot::View;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{self, Array, Target};
use crate::errors::{Raise, Warnings, detached, guarded, warn};
use crate::looks;
use crate::program::Program;

/// A run of up to this many steps is first tried on the caller's thread, for up to this many operations.
pub(crate) const FEW_STEPS: u64 = 1 << 15;
const BRIEF_WORK: u64 = 1 << 20;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

#[pyclass(frozen, module = "gale._core")]
pub(crate) struct Run {
    pub program: gale::Program,
    pub runner: Runner,
    /// The rows that each step has.
    rows: u64,
    budget: Option<u64>,
    pub is_cancelled: Arc<AtomicBool>,
    pub warnings: Warnings,
}

#[pymethods]
impl Run {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    #[pyo3(signature = (program, seed, members, *, engine = "vm", jit = "auto", simd = "auto", threads = None, max_memory = None, budget = None))]
    fn new(
        py: Python,
        program: &Program,
        seed: u64,
        members: Option<(u64, u64)>,
        engine: &str,
        jit: &str,
        simd: &str,
        threads: Option<usize>,
        max_memory: Option<u64>,
        budget: Option<u64>,
    ) -> PyResult<Run> {
        let (is_cancelled, warnings) = (Arc::<AtomicBool>::default(), Warnings::default());
        let mut runner =
            (program.0.runner().seed(seed).threads(threads.unwrap_or(0)).cancel_flag(is_cancelled.clone()))
                .engine(Engine::named("engine", engine).raise(py)?)
                .jit(Jit::named("jit", jit).raise(py)?)
                .simd(Simd::named("simd", simd).raise(py)?);
        runner = max_memory.into_iter().fold(runner, Runner::max_memory);
        let (first, end) = members.unwrap_or((0, program.0.members()));
        runner = warnings.listen(runner.members(first..end));
        Ok(Run {
            program: program.0.clone(),
            rows: if program.0.channels()[0].is_key() { end.saturating_sub(first) } else { 1 },
            runner: budget.into_iter().fold(runner, Runner::budget),
            budget,
            is_cancelled,
            warnings,
        })
    }

    fn fill(&self, py: Python, start: u64, stop: u64, arrays: Vec<Array>) -> PyResult<()> {
        arrays::write_to(arrays, |targets| {
            if (stop - start).saturating_mul(self.program.members()) <= FEW_STEPS
                && self.budget.is_none_or(|budget| budget > BRIEF_WORK)
            {
                match detached(py, || fill(&self.runner.clone().budget(BRIEF_WORK), start..stop, self.rows, targets))? {
                    Err(error) if error.kind() == ErrorKind::Limit => {}
                    outcome => return self.warnings.before(py, outcome),
                }
            }
            self.warnings.before(
                py,
                interruptibly(py, &self.is_cancelled, || fill(&self.runner, start..stop, self.rows, targets))?,
            )
        })
    }

    fn end(&self, py: Python) -> PyResult<Option<u64>> {
        self.warnings.before(py, interruptibly(py, &self.is_cancelled, || self.runner.end())?)
    }

    fn explain(&self, py: Python, start: u64, stop: u64) -> PyResult<String> {
        guarded(py, || self.runner.explain_steps(start..stop))?.raise(py)
    }

    fn check(&self, py: Python, start: u64, stop: u64) -> PyResult<()> {
        Front::Python.needs_end("a check", &(start..stop)).raise(py)?;
        let (channels, mut remarks) = (self.program.channels(), Vec::new());
        let mut watch = Watch::default().for_numbers(channels, &self.runner).for_rounding(channels, None);
        let outcome = self.follow(
            py,
            &self.runner,
            start..stop,
            &mut remarks,
            |all, block| all.extend(watch.feed(block)),
            |_, _| (),
        );
        remarks.into_iter().try_for_each(|remark| warn(py, Some(remark)))?;
        outcome.and_then(|()| warn(py, watch.finish(channels)))
    }

    fn stats<'py>(&self, py: Python<'py>, start: u64, stop: u64) -> PyResult<Bound<'py, PyDict>> {
        Front::Python.needs_end("a summary", &(start..stop)).raise(py)?;
        let (runner, mut all) =
            (self.runner.clone().keep_trials(), (Summary::new(self.program.channels()), Labels::default()));
        self.follow(py, &runner, start..stop, &mut all, |all, block| all.0.feed(block), |all, more| all.1.feed(more))?;
        guarded(py, || looks::statistics(py, all.0, all.1))?
    }

    fn trials<'py>(&self, py: Python<'py>, start: u64, stop: u64) -> PyResult<Vec<looks::TrialColumn<'py>>> {
        Front::Python
            .needs_end("a table of trials", &(start..stop))
            .and(Front::Python.needs_labels(&self.program))
            .raise(py)?;
        let (runner, mut all) = (self.runner.clone().keep_trials(), Vec::new());
        self.follow(py, &runner, start..stop, &mut all, |_, _| (), Vec::extend)?;
        guarded(py, || looks::trial_columns(py, &self.program, &all))?
    }

    fn plot(
        &self,
        py: Python,
        start: u64,
        stop: u64,
        label: &str,
        view: &str,
        size: (u32, u32),
    ) -> PyResult<[Vec<u8>; 2]> {
        let view = Front::Python.needs_steps("a plot", &(start..stop)).and(View::named("view", view)).raise(py)?;
        let mut plots = guarded(py, || looks::Plots::new(&self.program, start..stop, label, view, size))?;
        let runner = self.runner.clone().keep_trials();
        self.follow(py, &runner, start..stop, &mut plots, looks::Plots::feed, |plots, more| plots.shade(&more))?;
        guarded(py, || plots.draw())?
    }

    fn stream(&self, py: Python, start: u64, stop: u64, size: usize) -> PyResult<Stream> {
        let stream = guarded(py, || self.runner.stream(start..stop))?.raise(py)?.block_steps(size);
        Ok(Stream {
            stream: Mutex::new(stream),
            is_cancelled: self.is_cancelled.clone(),
            warnings: self.warnings.clone(),
        })
    }
}

impl Run {
    /// Gives a `watcher` the values of a run, and any trials that it keeps.
    fn follow<W: Send>(
        &self,
        py: Python,
        runner: &Runner,
        window: Range<u64>,
        watcher: &mut W,
        mut values: impl FnMut(&mut W, &Block) + Send,
        trials: fn(&mut W, Vec<Trial>),
    ) -> PyResult<()> {
        let work = || -> Result<(), gale::Error> {
            let mut stream = runner.stream(window)?;
            while let Some(block) = stream.next_block()? {
                values(watcher, &block);
                trials(watcher, stream.take_trials());
            }
            Ok(())
        };
        self.warnings.before(py, interruptibly(py, &self.is_cancelled, work)?)
    }
}

fn fill(runner: &Runner, window: Range<u64>, rows: u64, targets: &mut [Target]) -> Result<(), gale::Error> {
    let (start, steps) = (window.start, (window.end - window.start) as usize);
    if steps > 0
        && let Some(mut columns) = arrays::as_columns(targets, steps * rows as usize)
    {
        return runner.fill_columns(start, &mut columns);
    }
    for target in targets.iter_mut() {
        if let Target::Text(texts) = target {
            texts.clear();
        }
    }
    let mut stream = runner.stream(window)?;
    while let Some(block) = stream.next_block()? {
        arrays::copy(&block, start, steps, targets);
    }
    Ok(())
}

#[pyclass(frozen, module = "gale._core")]
pub(crate) struct Stream {
    stream: Mutex<gale::Stream>,
    is_cancelled: Arc<AtomicBool>,
    warnings: Warnings,
}

#[pymethods]
impl Stream {
    /// Writes the next block to arrays of `steps`, and gives how many it has, which is 0 after the last.
    fn fill(&self, py: Python, steps: usize, arrays: Vec<Array>) -> PyResult<usize> {
        arrays::write_to(arrays, |targets| {
            let next = || -> Result<usize, gale::Error> {
                let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
                Ok(stream
                    .next_block()?
                    .inspect(|block| arrays::copy(block, block.step(0), steps, targets))
                    .map_or(0, |block| block.rows() / block.members()))
            };
            self.warnings.before(py, interruptibly(py, &self.is_cancelled, next)?)
        })
    }
}

/// Does some work, which `cancel` stops. If a signal's handler raises an exception, that is the outcome.
pub(crate) fn interruptibly<R: Send>(py: Python, cancel: &AtomicBool, work: impl FnOnce() -> R + Send) -> PyResult<R> {
    let joined = py.detach(|| {
        std::thread::scope(|scope| {
            // Nothing is ever sent. The receiver wakes when the work ends and drops the sender.
            let (alive, ended) = mpsc::channel::<()>();
            let worker = std::thread::Builder::new().spawn_scoped(scope, move || (work(), drop(alive)).0)?;
            while ended.recv_timeout(SIGNAL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                Python::attach(|py| py.check_signals()).inspect_err(|_| cancel.store(true, Ordering::Relaxed))?;
            }
            PyResult::Ok(worker.join())
        })
    });
    joined?.raise(py)
}

/// Fails as a fault in Gale would, so that a test can see what becomes of that.
#[pyfunction]
pub(crate) fn panic(py: Python, on_own_thread: bool) -> PyResult<()> {
    let work = || panic!("as it was asked to");
    if on_own_thread { interruptibly(py, &AtomicBool::new(false), work) } else { detached(py, work) }
}
