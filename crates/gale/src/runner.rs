//! The choices of one run, and the ways to start it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use gale_graph::arithmetic::one_nan;
use gale_graph::engine::{Advance, Setting};
use gale_graph::journal::Journal;
use gale_graph::memory::after_inputs;
use gale_graph::meter::Meter;
use gale_math::Cpu;
use gale_syntax::Problem;
use gale_vm::{Request, Trial, Way};

use crate::listener::Listener;
use crate::trials::Recorder;
use crate::{Diagnostic, Error, Jit, Kind, Program, STEP_LIMIT, Stream, Value};

/// What computes the values. Both give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The bytecode VM.
    #[default]
    Vm,
    /// The tree-walker: slow, plain, and the definition of the right answer.
    Walker,
}

/// The vector instructions to use. All give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// The best that this machine has.
    #[default]
    Auto,
    /// Only what every machine has.
    None,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512, as on Ice Lake, Zen 4 and later.
    Avx512,
    /// ARM's NEON.
    Neon,
}

impl Simd {
    /// The levels that this machine has, slowest first.
    pub fn available() -> impl Iterator<Item = Simd> {
        [Simd::None, Simd::Avx2, Simd::Avx512, Simd::Neon].into_iter().filter(|level| level.cpu().is_some())
    }

    /// Its name in lower case, such as `avx2`.
    pub fn name(self) -> &'static str {
        match self {
            Simd::Auto => "auto",
            Simd::None => "none",
            Simd::Avx2 => "avx2",
            Simd::Avx512 => "avx512",
            Simd::Neon => "neon",
        }
    }

    fn cpu(self) -> Option<Cpu> {
        if self == Simd::Auto { Some(Cpu::best()) } else { Cpu::available().find(|cpu| cpu.name() == self.name()) }
    }
}

/// A program with the choices for running it. It can run any number of times, and always gives the same series.
#[derive(Clone, Debug)]
pub struct Runner {
    pub(crate) program: Program,
    pub(crate) seed: u64,
    engine: Engine,
    pub(crate) jit: Jit,
    simd: Simd,
    threads: usize,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    budget: Option<u64>,
    max_memory: Option<u64>,
    members: Range<u64>,
    pub(crate) trial: Trial,
    pub(crate) listener: Listener,
    keeps_trials: bool,
}

impl Program {
    /// Starts to set up a run.
    pub fn runner(&self) -> Runner {
        Runner {
            program: self.clone(),
            seed: self.seed(),
            engine: Engine::Vm,
            jit: Jit::Auto,
            simd: Simd::Auto,
            threads: 0,
            cancel: None,
            budget: None,
            max_memory: self.max_memory(),
            members: 0..self.members(),
            trial: Trial::default(),
            listener: Listener::default(),
            keeps_trials: false,
        }
    }
}

impl Runner {
    /// The seed of the random draws (the program's own `option`, or else 0).
    #[must_use]
    pub fn seed(self, seed: u64) -> Runner {
        Runner { seed, ..self }
    }

    /// The engine (the VM).
    #[must_use]
    pub fn engine(self, engine: Engine) -> Runner {
        Runner { engine, ..self }
    }

    /// Whether the VM turns recurrences into machine code (once that repays itself). The program keeps the code.
    #[must_use]
    pub fn jit(self, jit: Jit) -> Runner {
        Runner { jit, ..self }
    }

    /// The vector instructions (the best there are). A level that this machine lacks makes the run an error.
    #[must_use]
    pub fn simd(self, simd: Simd) -> Runner {
        Runner { simd, ..self }
    }

    /// The most threads to use, or 0 for one on each core (0). A short run uses only the caller's.
    #[must_use]
    pub fn threads(self, threads: usize) -> Runner {
        Runner { threads, ..self }
    }

    /// Makes a run stop with an error soon after this flag is set, even in the middle of a long loop.
    ///
    /// ```
    /// use std::sync::{Arc, atomic::{AtomicBool, Ordering}};
    ///
    /// let flag = Arc::new(AtomicBool::new(false));
    /// let runner = gale::compile("sum(k: 1, 1e15) { sin(k) }")?.runner().cancel_flag(flag.clone());
    /// let run = std::thread::spawn(move || runner.value_at(0));
    /// flag.store(true, Ordering::Relaxed);
    /// assert_eq!(run.join().unwrap().unwrap_err().kind(), gale::ErrorKind::Cancelled);
    /// # Ok::<(), gale::Error>(())
    /// ```
    #[must_use]
    pub fn cancel_flag(self, flag: Arc<AtomicBool>) -> Runner {
        Runner { cancel: Some(flag), ..self }
    }

    /// Makes a run stop with an error after about this many operations (no limit), for programs that are not trusted.
    ///
    /// An operation is one addition, function or draw on one step, so 10^9 take some seconds at most. Steps before the
    /// window count if they must be computed. The count depends on the engine, and may change between releases.
    #[must_use]
    pub fn budget(self, operations: u64) -> Runner {
        Runner { budget: Some(operations), ..self }
    }

    /// Refuses to start a run whose inputs and whose lookups' history need more than this many bytes (half of the machine's memory).
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Runner {
        Runner { max_memory: Some(bytes), ..self }
    }

    /// Runs only some of the program's [members](Program::members) (all). Each has the values that it has among the rest.
    #[must_use]
    pub fn members(self, members: Range<u64>) -> Runner {
        Runner { members, ..self }
    }

    /// Makes its streams keep a row for each labelled segment, until [`Stream::take_trials`] takes it.
    #[must_use]
    pub fn keep_trials(self) -> Runner {
        Runner { keeps_trials: true, ..self }
    }

    /// Calls a function with each warning that only a run can give (none), once for each cause.
    ///
    /// ```
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// let runner = gale::compile("iterate(n: 0) { n + 1 } until n ≥ 500 $t")?.runner();
    /// runner.on_warning(move |warning| _ = sender.send(warning.message().to_owned())).fill(0, &mut [0.0; 9])?;
    /// assert!(warnings.recv().unwrap().starts_with("at step 3"));
    /// # Ok::<(), gale::Error>(())
    /// ```
    #[must_use]
    pub fn on_warning(self, tell: impl Fn(&Diagnostic) + Send + Sync + 'static) -> Runner {
        Runner { listener: Listener::new(tell), ..self }
    }

    /// The earliest step at which one of its runs has had cause for a [warning](Self::on_warning) so far.
    pub fn first_warned_step(&self) -> Option<u64> {
        self.listener.cautions.first_step()
    }

    /// Lets Gale's own tests force a strategy, and see what has run.
    #[doc(hidden)]
    #[must_use]
    pub fn trial(self, trial: Trial) -> Runner {
        Runner { trial, ..self }
    }

    /// As [`Program::explain`], for this choice of [`jit`](Self::jit) and of members.
    pub fn explain(&self) -> String {
        self.listing(&Request { uses_walker: false, threads: 1, ..self.request(0..STEP_LIMIT, true) })
    }

    /// The strategy by which a [stream](Self::stream) of these steps would be computed, and then the bytecode.
    ///
    /// ```
    /// let runner = gale::compile("$[$t-1] + normR(0, 1)")?.runner();
    /// assert!(runner.explain_steps(0..100)?.contains("interpreted cycles"));
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn explain_steps(&self, window: Range<u64>) -> Result<String, Error> {
        self.rows_in_step().and(check_window(&window))?;
        let request = self.request(window.clone(), true);
        let strategy = gale_vm::choose(self.program.family(), &self.program.compiled, &request);
        Ok(strategy.described(&window) + &self.listing(&request))
    }

    fn listing(&self, request: &Request) -> String {
        let (family, compiled) = (self.program.family(), &self.program.compiled);
        let is_in_lanes = gale_vm::choose(family, compiled, request).has(Way::Lanes);
        gale_vm::listing(family, compiled, self.members.end.saturating_sub(self.members.start), is_in_lanes, self.jit)
    }

    fn request(&self, window: Range<u64>, is_streamed: bool) -> Request {
        Request {
            window,
            members: self.members.clone(),
            uses_walker: self.engine == Engine::Walker,
            jit: self.jit,
            threads: self.threads,
            has_budget: self.budget.is_some(),
            is_streamed,
            trial: self.trial.clone(),
        }
    }

    pub(crate) fn setting(&self, cpu: Cpu, window: Range<u64>) -> Setting {
        let (model, meter) = (&self.program.family().models[0], Meter::new(self.cancel.clone(), self.budget));
        Setting { cautions: self.listener.cautions.clone(), ..Setting::new(model, cpu, self.seed, window, meter) }
    }

    /// Fills a slice with the steps from `from` on. A condition is 1 or 0.
    ///
    /// If the run stops at a step, the values before that step have been written.
    ///
    /// ```
    /// let mut values = [0.0; 3];
    /// gale::compile("$[$t-1] + 1")?.runner().fill(1000, &mut values)?;
    /// assert_eq!(values, [1001.0, 1002.0, 1003.0]);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn fill(&self, from: u64, values: &mut [f64]) -> Result<(), Error> {
        self.fill_columns(from, &mut [values])
    }

    /// Fills one slice for each [column](crate::Channel::columns), all of one length, with the steps from `from` on.
    ///
    /// With members, a slice has all the steps of the first, then those of the next, and so on. Keys get no slice, and
    /// a `keep` leaves no step out.
    pub fn fill_columns(&self, from: u64, columns: &mut [&mut [f64]]) -> Result<(), Error> {
        let expected = self.program.family().outline.computed - usize::from(self.program.has_keep());
        let members = self.rows_in_step()?;
        if let Some(text) =
            self.program.channels().iter().find(|channel| channel.kind() == Kind::Text && !channel.is_key())
        {
            let problem = Problem::error(format!("`{}` is text, which a slice of numbers cannot hold", text.name()));
            return Err(Error::misuse(problem.help("stream it instead")));
        }
        if columns.len() != expected || columns.iter().any(|column| column.len() != columns[0].len()) {
            return Err(Error::misuse(Problem::error(format!(
                "this program fills {expected} slice(s) of equal length"
            ))));
        }
        if !columns[0].len().is_multiple_of(members) {
            return Err(Error::misuse(Problem::error(format!(
                "a slice must have as many steps for each of {members} members"
            ))));
        }
        let window = from..from.saturating_add((columns[0].len() / members) as u64);
        let mut engine = self.start(window.clone(), false, |setting| setting)?;
        if window.is_empty() {
            return Ok(());
        }
        let model = &self.program.family().models[0];
        let mut kept = self.program.has_keep().then(|| vec![0.0; columns[0].len()]);
        let columns =
            &mut columns.iter_mut().map(|column| &mut **column).chain(kept.as_deref_mut()).collect::<Vec<_>>();
        let outcome = engine.reach(model, from).and_then(|()| engine.advance(window, columns));
        if !self.program.family().across.is_empty() {
            columns.iter_mut().flat_map(|column| column.iter_mut()).for_each(|value| *value = one_nan(*value));
        }
        self.listener.after(&self.program, outcome.map_err(|fault| self.program.stopped(fault)))
    }

    /// Hands out the steps of a window a block at a time. Memory stays flat, unless an index has no bound.
    ///
    /// ```
    /// let mut stream = gale::compile("$t")?.runner().stream(0..100_000)?;
    /// let mut total = 0.0;
    /// while let Some(block) = stream.next_block()? {
    ///     total += block.column(0).iter().sum::<f64>();
    /// }
    /// assert_eq!(total, 4_999_950_000.0);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn stream(&self, window: Range<u64>) -> Result<Stream, Error> {
        Ok(self.stream_with(window, false)?.0)
    }

    /// Also gives its setting, whose journal learns where its sequences end if it `needs_journal`.
    pub(crate) fn stream_with(&self, window: Range<u64>, needs_journal: bool) -> Result<(Stream, Setting), Error> {
        let members = self.members.start..self.members.start + self.rows_in_step()? as u64;
        let recorded = (self.keeps_trials && self.program.has_labels()).then(|| window.clone());
        let journal = (recorded.is_some() || needs_journal).then(|| Arc::new(Journal::new(recorded.clone())));
        let engine = self.start(window.clone(), true, |setting| Setting { journal: journal.clone(), ..setting })?;
        let setting = Setting { journal: journal.clone(), ..self.setting(Cpu::best(), window.clone()) };
        let recorder =
            recorded.and(journal).map(|journal| Recorder::new(&self.program, journal, &setting, self.members.clone()));
        Ok((Stream::new(self.program.clone(), engine, (self.listener.clone(), recorder), window, members), setting))
    }

    /// The value of each channel at one step, for the first member.
    pub fn values_at(&self, step: u64) -> Result<Vec<Value>, Error> {
        let mut stream = self.stream(step..step.saturating_add(1))?;
        let block = stream.next_block()?.expect("a window of one step has one block");
        Ok((0..self.program.channels().len()).map(|channel| block.value(channel, 0)).collect())
    }

    /// The value of the first channel that is no key at one step.
    pub fn value_at(&self, step: u64) -> Result<Value, Error> {
        Ok(self.values_at(step)?.swap_remove(self.program.channels().partition_point(crate::Channel::is_key)))
    }

    fn rows_in_step(&self) -> Result<usize, Error> {
        let (Range { start, end }, all) = (&self.members, self.program.members());
        if start >= end || *end > all {
            let problem = Problem::error(format!("there are no members from {start} to {end}"));
            return Err(Error::misuse(problem.help(format!("choose at least one of the program's {all}"))));
        }
        Ok(if self.program.family().across.is_empty() { (end - start) as usize } else { 1 })
    }

    /// `adapt` has the last word on the setting.
    pub(crate) fn start(
        &self,
        window: Range<u64>,
        is_streamed: bool,
        adapt: impl FnOnce(Setting) -> Setting,
    ) -> Result<Box<dyn Advance>, Error> {
        check_window(&window)?;
        let cpu = self.simd.cpu().ok_or_else(|| {
            let available: Vec<&str> = Simd::available().map(Simd::name).collect();
            let problem = Problem::error(format!("this processor does not have {}", self.simd.name()));
            Error::misuse(problem.help(format!("choose from auto, {}", available.join(", "))))
        })?;
        let (family, compiled) = (self.program.family(), &self.program.compiled);
        let request = self.request(window.clone(), is_streamed);
        let setting = adapt(Setting { is_final: !is_streamed, ..self.setting(cpu, window) });
        after_inputs(self.program.defaults().input_bytes, self.max_memory)
            .and_then(|max_memory| gale_vm::start(family, compiled, setting, &request, max_memory))
            .map_err(|fault| self.program.stopped(fault))
    }
}

fn check_window(window: &Range<u64>) -> Result<(), Error> {
    if window.start > window.end || window.end > STEP_LIMIT {
        let problem = Problem::error(format!("there are no steps from {} to {}", window.start, window.end));
        return Err(Error::misuse(problem.help("a window runs forwards, and ends at 2^53 or before")));
    }
    Ok(())
}
