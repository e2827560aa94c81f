//! Finds the step at which a program ends by itself.

use std::sync::Arc;

use gale_check::Defaults;
use gale_graph::engine::Setting;
use gale_graph::journal::Journal;
use gale_graph::meter::Meter;
use gale_graph::script::Ending;
use gale_graph::walk::end_of_sequences;
use gale_graph::{Model, Op};
use gale_math::Cpu;
use gale_syntax::Problem;

use crate::foresight::Foresight;
use crate::{Engine, Error, Runner, STEP_LIMIT};

/// How many sequences have an end that only a run can find, or none if the program has no end whatever they do.
fn responding(model: &Model) -> usize {
    let outermost = model.scripts.iter().filter(|script| script.responds && script.ending == Ending::WithItsScript);
    if model.scripts.iter().any(|script| script.ending == Ending::Never) { 0 } else { outermost.count() }
}

impl Runner {
    /// The step at which the program says that it ends: that of its `option to`, or else the end of its shortest input, or
    /// else the last end of its outermost sequences, if it has any and they all end. Random durations make that depend on
    /// the seed. Members all run until the last has ended.
    ///
    /// Sequences come before inputs that are only played within them or picked from.
    ///
    /// ```
    /// let runner = gale::compile("sequence { 1s: 0; repeat(3) { 10ms: 255; 90ms: 0 } }")?.runner();
    /// assert_eq!(runner.end()?, Some(1300));
    /// assert_eq!(gale::compile("sin($t)")?.runner().end()?, None);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn end(&self) -> Result<Option<u64>, Error> {
        self.listener.after(&self.program, self.stated_end().map_or_else(|| self.end_of_sequences(), Ok))
    }

    pub(crate) fn foresight(&self, setting: Setting) -> Result<Foresight, Error> {
        Ok(match responding(&self.program.family().models[0]) {
            sequences @ 1.. if self.stated_end().is_none() => Foresight::Open(sequences, Box::new(setting)),
            _ => Foresight::Known(self.end()?),
        })
    }

    /// The end, or that there is none, unless the sequences decide.
    fn stated_end(&self) -> Option<Option<u64>> {
        let (family, Defaults { end, input_end, .. }) = (self.program.family(), self.program.defaults());
        let end = end.or(self.program.image_size().map(|[width, height]| width * height));
        if end.is_some() || family.models.iter().all(|model| model.scripts.is_empty()) {
            return Some(end.or(*input_end));
        }
        if family.models.iter().all(|model| model.scripts.is_empty() || model.follows_input()) {
            input_end.iter().for_each(|&end| self.note_cut_sequence(end));
            return Some(*input_end);
        }
        None
    }

    /// Notes a caution if the first member's sequences would go on past the end of the inputs.
    fn note_cut_sequence(&self, end: u64) {
        const PATIENCE: u64 = 1 << 24;
        let (family, meter) = (self.program.family(), Meter::new(self.cancel.clone(), Some(PATIENCE)));
        let model = &family.models[0];
        let setting = Setting::new(model, Cpu::best(), self.seed, 0..STEP_LIMIT, meter).of_member(family, 0);
        if let Some(own) = end_of_sequences(model, &setting).ok().flatten().filter(|&own| own > end)
            && let Some(script) = model.scripts.iter().find(|script| script.ending == Ending::WithItsScript)
        {
            let warning = Problem::warning(format!("the run ends with its input, at step {end}, and cuts this short"))
                .at(script.span, format!("the sequences go on until step {own}"))
                .help("to play a sound in a segment, write its `read(…)` there; or give the run an end, as with `option to`");
            self.listener.cautions.note(&warning, None);
        }
    }

    fn end_of_sequences(&self) -> Result<Option<u64>, Error> {
        let (family, journal) = (self.program.family(), self.scout()?);
        let setting = Setting { journal, ..self.setting(Cpu::best(), 0..STEP_LIMIT) };
        let mut formulas = family.models.iter().flat_map(|model| &model.formulas).flat_map(|own| &own.graph.nodes);
        let may_differ = setting.journal.is_some() || formulas.any(|node| matches!(node.op, Op::Key { .. }));
        let (alike, mut last) = (if may_differ { 1 } else { family.run_length() }, Some(0));
        for member in (0..family.members()).step_by(alike as usize) {
            let end = end_of_sequences(&family.models[family.variant(member)], &setting.of_member(family, member));
            let end = end.map_err(|fault| self.program.stopped(family.blame(member, fault)))?;
            last = last.zip(end).map(|(last, end)| last.max(end));
            // A later member may be the one that has stopped the search.
            if last.is_none() && setting.journal.is_none() {
                break;
            }
        }
        Ok(last)
    }

    /// Runs the steps until every sequence that responds has ended, if there are any. Errors and warnings at a step are
    /// left to the run itself, as they may come after the end.
    fn scout(&self) -> Result<Option<Arc<Journal>>, Error> {
        const FIRST_STEPS: u64 = 1 << 10;
        const MOST_STEPS: u64 = 1 << 18;
        let family = self.program.family();
        if family.models.iter().all(|model| responding(model) == 0) {
            return Ok(None);
        }
        let sequences: usize =
            (0..family.members()).map(|member| responding(&family.models[family.variant(member)])).sum();
        let runner = self.clone().engine(Engine::Vm).members(0..family.members());
        // A program that keeps all its past can be run only so far. It starts again each time that proves too little.
        let mut horizon =
            if runner.start(0..STEP_LIMIT, true, |setting| setting).is_ok() { STEP_LIMIT } else { FIRST_STEPS };
        loop {
            let journal = Arc::new(Journal::seeking_end());
            let quiet = |setting| Setting {
                journal: Some(journal.clone()),
                checked_from: u64::MAX,
                cautions: Arc::default(),
                ..setting
            };
            let (mut engine, mut step) = (runner.start(0..horizon, true, quiet)?, 0);
            while step < horizon {
                let next = horizon.min(step + step.clamp(FIRST_STEPS, MOST_STEPS));
                engine.advance(step..next, &mut []).map_err(|fault| self.program.stopped(fault))?;
                let (stopped, is_hopeless) = journal.stopped();
                if stopped == sequences || is_hopeless || next == STEP_LIMIT {
                    return Ok(Some(journal));
                }
                step = next;
            }
            horizon *= 2;
        }
    }
}
