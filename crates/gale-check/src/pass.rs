//! Checks a program from start to end, for one choice of the keys that are constants.

use foldhash::HashMap;
use gale_graph::{Key, Model};
use gale_syntax::ast::Expr;
use gale_syntax::{Problems, Span};

use crate::checker::{Checker, Context};
use crate::defaults::{Defaults, Wishes};
use crate::inputs::Inputs;
use crate::link::{Linked, Setting};
use crate::lints::settings::Units;
use crate::options::Options;
use crate::scope::{Globals, KeySet};
use crate::source::Sources;
use crate::texts::Texts;
use crate::values::term::Builder;
use crate::values::{Scope, Shape};
use crate::{finish, limits, lints};

/// The values that are given for the channels, apart from the program.
pub(crate) struct OutputValues {
    pub has_rest: bool,
    pub rest: Option<Expr>,
    pub full_scale: Option<Expr>,
}

pub(crate) struct Task<'a> {
    pub program: &'a Linked,
    pub sources: &'a Sources,
    pub settings: Vec<&'a Setting>,
    pub options: &'a Options,
    output: &'a OutputValues,
    wishes: Wishes<'a>,
    /// Those of the syntax, the settings and the options.
    earlier: Problems,
    pub defaults: Defaults,
    pub inputs: Inputs,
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
    pub problems: Problems,
}

/// Why a pass must be made again.
pub(crate) enum Again {
    /// It has opened an input that decides the length of a step or the date, on which all before may depend.
    Inputs,
    /// A lookup has the shape of its series, which may depend on the lookup, and a guess at one has proved wrong.
    Shapes(Guesses),
    /// It has errors that depend on these keys, and which may go away if those are constants.
    Constants(KeySet),
}

/// What a pass takes over from those that guessed wrong.
#[derive(Default)]
pub(crate) struct Guesses {
    shapes: Vec<Shape>,
    /// Earlier passes count for a little, so that there cannot be very many.
    work: usize,
}

/// What a pass takes the keys for.
#[derive(Default)]
pub(crate) struct Keys {
    /// The position of the value of each that is a constant.
    pub fixed: Vec<Option<u64>>,
    /// Whether an error can make more of them constants.
    pub is_open: bool,
}

impl<'a> Task<'a> {
    pub(crate) fn new(
        program: &'a Linked,
        sources: &'a Sources,
        options: &'a Options,
        (settings, output): (Vec<&'a Setting>, &'a OutputValues),
        wishes: Wishes<'a>,
        earlier: Problems,
    ) -> Task<'a> {
        let (inputs, (defaults, texts, units)) = (Inputs::new(options), Default::default());
        Task { program, sources, settings, options, output, wishes, earlier, defaults, inputs, texts, units }
    }

    /// Decides the defaults by the inputs that are known so far, and gives the problems that every pass starts with.
    pub(crate) fn settle(&mut self) -> Problems {
        let mut problems = self.earlier.clone();
        self.defaults = self.wishes.settled(self.inputs.pace_setters(), &mut problems);
        self.inputs.settle(self.defaults.grid(), self.wishes.has_step());
        self.texts = Texts::default();
        problems
    }

    pub(crate) fn pass(&mut self, keys: &Keys, guesses: Guesses, problems: Problems) -> Result<Outcome, Again> {
        let builder = Builder::new(self.options.is_exact);
        let mut checker = Checker {
            builder: &builder,
            options: self.options,
            sources: self.sources,
            image: None,
            timebase: &self.defaults.timebase,
            inputs: std::mem::take(&mut self.inputs),
            problems,
            globals: Globals::new(self.program, &self.settings, guesses.shapes),
            frames: Vec::new(),
            enclosed: 0,
            clocks: Vec::new(),
            fixed: &keys.fixed,
            keys: Vec::new(),
            assertions: Vec::new(),
            cautions: Vec::new(),
            certain_cautions: Vec::new(),
            watched: Vec::new(),
            keep: None,
            scope: Scope::default(),
            texts: std::mem::take(&mut self.texts),
            context: Context::default(),
            lines: Default::default(),
            memories: HashMap::default(),
            library_calls: Vec::new(),
            last_wave: None,
            stimuli: HashMap::default(),
            parts: HashMap::default(),
            played: None,
            around_segment: Vec::new(),
            settled_blocks: Default::default(),
            open: Vec::new(),
            large: None,
            measured_settings: Vec::new(),
            unless_recurrent: Vec::new(),
            work: guesses.work,
            folded: 0,
        };
        checker.declarations();
        let rest = self.output.has_rest.then(|| checker.rest(self.output.rest.as_ref()));
        let full_scales = self.output.full_scale.as_ref().map(|given| checker.full_scales(given)).unwrap_or_default();
        self.texts = std::mem::take(&mut checker.texts);
        self.inputs = std::mem::take(&mut checker.inputs);
        if self.inputs.is_unsettled() {
            return Err(Again::Inputs);
        }
        if !checker.is_too_large() && checker.globals.improve_guesses() {
            let work = guesses.work + (checker.size() - guesses.work) / 8;
            return Err(Again::Shapes(Guesses { shapes: checker.globals.guesses, work }));
        }
        let (mut found, work) = (std::mem::take(&mut checker.keys), checker.size());
        self.units = checker.take_units();
        found.sort_by_key(|key| key.0);
        let (count, are_right) = (found.len(), found.len() == checker.globals.keys.len());
        // What fails only at the end could be due to any key.
        let suspects = if checker.problems.has_errors() { checker.globals.suspects } else { KeySet::MAX };
        let mut problems = Problems::default();
        let model = self.finish(checker, &full_scales, &mut problems).map(|model| Model { rest, ..model });
        let is_free = |&position: &usize| keys.fixed.get(position).is_none_or(Option::is_none);
        let free = (0..count.min(limits::KEYS)).filter(is_free).fold(0, |all, position| all | 1 << position);
        if keys.is_open && are_right && model.is_none() && suspects & free != 0 {
            return Err(Again::Constants(suspects & free));
        }
        let keys = are_right.then(|| found.into_iter().map(|(_, span, key)| (span, key)).collect());
        Ok(Outcome { model, keys, work, problems })
    }

    fn finish(&self, mut checker: Checker, full_scales: &[Option<f64>], problems: &mut Problems) -> Option<Model> {
        let mut model = Model::default();
        checker.channels(&mut model, full_scales);
        if let Some(refusal) = checker.builder.rationals.as_ref().and_then(|rationals| rationals.borrow().refusal()) {
            checker.problems = Problems::default();
            checker.problems.close_with(refusal);
        }
        checker.report_unused();
        checker.report_certain_cautions();
        *problems = checker.problems;
        if problems.has_errors() {
            return None;
        }
        (model.texts, model.image) = (self.texts.all.clone(), checker.image.map(|(size, _)| size));
        checker.builder.spell(&model.texts);
        if !checker.assertions.is_empty() {
            let timebase = &self.defaults.timebase;
            (model.assertions, model.step) =
                (checker.assertions, timebase.uneven().is_none().then(|| timebase.step_nanoseconds()));
        }
        model.cautions = checker.cautions;
        drop((checker.frames, checker.watched));
        if let Err(problem) = finish::finish(checker.builder.take(), &checker.globals.drafts, &mut model) {
            problems.push(problem);
            return None;
        }
        model.analyse();
        checker.unless_recurrent.into_iter().filter(|_| !model.has_lookups).for_each(|warning| problems.push(warning));
        self.inputs.review(&model, problems);
        lints::run(&model, problems);
        Some(model)
    }
}
