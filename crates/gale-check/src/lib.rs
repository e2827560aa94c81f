//! Gale's checker: syntax tree to checked graph. It resolves names, decides every kind of value, and words the mistakes.
//!
//! It evaluates the program once, with nodes in place of numbers. Functions, lists, complex numbers, colours and units
//! exist only during that evaluation, so the engines see nothing but doubles. After a mistake it goes on with a value
//! of unknown kind, which fits anywhere, so that each mistake is reported once.
//!
//! | Something new | Goes in |
//! |---|---|
//! | a kind of value | `values/` |
//! | a form of expression or declaration | `forms/` |
//! | a function | Gale source in `library/`, or if Gale cannot say it, a row in `builtins/` |
//! | a warning about a finished program | `lints/` |
//!
//! This crate is a part of `gale`, and may change with any version. Programs should use `gale` itself.

mod builtins;
mod checker;
mod defaults;
mod exact;
mod forms;
mod fraction;
mod library;
mod limits;
mod link;
mod lints;
mod options;
mod scope;
mod script;
mod source;
mod suggest;
mod timebase;
mod values;

use foldhash::HashMap;
use gale_graph::Model;
use gale_syntax::Problems;

pub use builtins::{Function, functions};
use checker::{Checker, Context};
pub use defaults::Defaults;
pub use limits::{SOURCE_SIZE, source_too_large};
pub use link::Linked;
use link::Setting;
pub use options::{Options, Resolver};
use scope::Globals;
pub use source::{Source, Sources};
pub use timebase::Timebase;
use values::Scope;
use values::term::Builder;

/// Parses a program, without its imports.
pub fn parse(source: Source) -> Linked {
    Linked::new(source, builtins::is_original)
}

/// Checks a linked program. There is a model only if the problems, whose spans are in the sources, hold no error.
pub fn check(program: &Linked, options: &Options) -> (Option<Model>, Defaults, Problems, Sources) {
    let (mut sources, mut problems) = (program.sources.clone(), program.problems.clone());
    let settings = options.parameters.iter();
    let settings: Vec<Setting> =
        settings.filter_map(|(name, value)| program.setting(name, value, &mut sources, &mut problems)).collect();
    let defaults = Defaults::read(&program.files[0].tree, options.timebase.as_ref(), &mut problems);
    (model(program, &settings, options, &defaults.timebase, &mut problems), defaults, problems, sources)
}

fn model(
    program: &Linked,
    settings: &[Setting],
    options: &Options,
    timebase: &Timebase,
    problems: &mut Problems,
) -> Option<Model> {
    // A lookup has the kind of its series, which may depend on the lookup. So guess, and check again until it holds.
    let (mut guesses, mut earlier_work) = (Vec::new(), 0);
    loop {
        let builder = Builder::default();
        let mut checker = Checker {
            builder: &builder,
            options,
            timebase,
            problems: problems.clone(),
            globals: Globals::new(program, settings, guesses),
            frames: Vec::new(),
            enclosed: 0,
            clocks: Vec::new(),
            assertions: Vec::new(),
            watched: Vec::new(),
            scope: Scope::default(),
            texts: HashMap::default(),
            context: Context::default(),
            lines: Default::default(),
            memories: HashMap::default(),
            library_calls: Vec::new(),
            unless_recurrent: Vec::new(),
            work: earlier_work,
        };
        checker.declarations();
        if !checker.is_too_large() && checker.globals.improve_guesses() {
            // Earlier passes count for a little, so that there cannot be very many.
            earlier_work += (checker.work - earlier_work + builder.len()) / 8;
            guesses = checker.globals.guesses;
            continue;
        }

        let mut model = Model::default();
        checker.channels(&mut model);
        checker.report_unused();
        *problems = checker.problems;
        if problems.has_errors() {
            return None;
        }
        model.texts = vec![String::new(); checker.texts.len() + 1];
        checker.texts.into_iter().for_each(|(text, code)| model.texts[code] = text);
        if !checker.assertions.is_empty() {
            (model.assertions, model.step) = (checker.assertions, timebase.step_nanoseconds());
        }
        drop((checker.frames, checker.watched));
        if let Err(problem) = exact::finish(builder.take(), &checker.globals.drafts, &mut model) {
            problems.push(problem);
            return None;
        }
        model.analyse();
        checker.unless_recurrent.into_iter().filter(|_| !model.has_lookups).for_each(|warning| problems.push(warning));
        lints::run(&model, problems);
        return Some(model);
    }
}
