//! Checks a program from start to end, for one choice of the keys that are constants.

use foldhash::HashMap;
use gale_graph::{Key, Model};
use gale_syntax::{Problems, Span};

use crate::checker::{Checker, Context};
use crate::inputs::Inputs;
use crate::link::{Linked, Setting};
use crate::lints::settings::Units;
use crate::scope::Globals;
use crate::texts::Texts;
use crate::values::Scope;
use crate::values::term::Builder;
use crate::{Defaults, Options, Sources, exact, lints};

pub(crate) struct Task<'a> {
    pub program: &'a Linked,
    pub sources: &'a Sources,
    pub settings: &'a [&'a Setting],
    pub options: &'a Options,
    pub defaults: &'a Defaults,
    pub inputs: &'a mut Inputs,
    /// The codes of the texts, which all passes share.
    pub texts: Texts,
    /// Those of the latest pass.
    pub units: Units,
}

pub(crate) struct Outcome {
    /// There is one unless there is an error.
    pub model: Option<Model>,
    /// Each key and the place of its name, unless one has an error.
    pub keys: Option<Vec<(Span, Key)>>,
    pub work: usize,
}

impl Task<'_> {
    /// `fixed` has the position of the value of each key that is to be a constant.
    pub(crate) fn pass(&mut self, fixed: &[Option<u64>], problems: &mut Problems) -> Outcome {
        // A lookup has the kind of its series, which may depend on the lookup. So guess, and check again until it holds.
        let (mut guesses, mut earlier_work) = (Vec::new(), 0);
        loop {
            let builder = Builder::new(self.options.is_exact);
            let mut checker = Checker {
                builder: &builder,
                options: self.options,
                sources: self.sources,
                image: None,
                timebase: &self.defaults.timebase,
                inputs: std::mem::take(self.inputs),
                problems: problems.clone(),
                globals: Globals::new(self.program, self.settings, guesses),
                frames: Vec::new(),
                enclosed: 0,
                clocks: Vec::new(),
                fixed,
                keys: Vec::new(),
                assertions: Vec::new(),
                watched: Vec::new(),
                keep: None,
                scope: Scope::default(),
                texts: std::mem::take(&mut self.texts),
                context: Context::default(),
                lines: Default::default(),
                memories: HashMap::default(),
                library_calls: Vec::new(),
                last_wave: None,
                measured_settings: Vec::new(),
                unless_recurrent: Vec::new(),
                work: earlier_work,
            };
            checker.declarations();
            self.texts = std::mem::take(&mut checker.texts);
            *self.inputs = std::mem::take(&mut checker.inputs);
            if !checker.is_too_large() && checker.globals.improve_guesses() {
                // Earlier passes count for a little, so that there cannot be very many.
                earlier_work += (checker.work - earlier_work + builder.len()) / 8;
                guesses = checker.globals.guesses;
                continue;
            }
            let (mut keys, work) = (std::mem::take(&mut checker.keys), checker.work + builder.len());
            self.units = checker.take_units();
            keys.sort_by_key(|key| key.0);
            let are_right = keys.len() == checker.globals.keys.len();
            let keys = are_right.then(|| keys.into_iter().map(|(_, span, key)| (span, key)).collect());
            return Outcome { model: self.finish(checker, problems), keys, work };
        }
    }

    /// Checks again with the defaults of the parameters that have to do with units, and warns if a channel's differs.
    pub(crate) fn compare_units(self, problems: &mut Problems) {
        let is_kept = |setting: &&Setting| self.units.set.iter().all(|(name, _)| *name != setting.name);
        let settings: Vec<&Setting> = self.settings.iter().copied().filter(is_kept).collect();
        if settings.len() < self.settings.len() && !problems.has_errors() {
            let mut usual = Task { settings: &settings, units: Units::default(), ..self };
            usual.pass(&[], &mut Problems::default());
            self.units.warn_of_changes(&usual.units, problems);
        }
    }

    fn finish(&self, mut checker: Checker, problems: &mut Problems) -> Option<Model> {
        let mut model = Model::default();
        checker.channels(&mut model);
        if let Some(refusal) = checker.builder.rationals.as_ref().and_then(|rationals| rationals.borrow().refusal()) {
            checker.problems = Problems::default();
            checker.problems.close_with(refusal);
        }
        checker.report_unused();
        *problems = checker.problems;
        if problems.has_errors() {
            return None;
        }
        (model.texts, model.image) = (self.texts.all.clone(), checker.image.map(|(size, _)| size));
        checker.builder.spell(&model.texts);
        if !checker.assertions.is_empty() {
            let timebase = &self.defaults.timebase;
            (model.assertions, model.step) =
                (checker.assertions, timebase.months().is_none().then(|| timebase.step_nanoseconds()));
        }
        drop((checker.frames, checker.watched));
        if let Err(problem) = exact::finish(checker.builder.take(), &checker.globals.drafts, &mut model) {
            problems.push(problem);
            return None;
        }
        model.analyse();
        checker.unless_recurrent.into_iter().filter(|_| !model.has_lookups).for_each(|warning| problems.push(warning));
        lints::run(&model, problems);
        Some(model)
    }
}
