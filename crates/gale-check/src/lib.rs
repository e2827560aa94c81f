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
//! `retry` says why a program can take several passes. Imports run one way, in an order that a test holds.
//!
//! This crate is a part of `gale`, and may change with any version. Programs should use `gale` itself.

mod builtins;
mod checker;
mod defaults;
mod drafts;
mod family;
mod finish;
mod forms;
mod fraction;
mod inputs;
mod library;
mod limits;
mod link;
mod lints;
mod options;
mod pass;
mod retry;
mod scope;
mod script;
mod sensing;
mod source;
mod suggest;
mod texts;
mod timebase;
mod values;

use foldhash::HashSet;
use gale_graph::Family;
use gale_syntax::{Problem, Problems};

pub use builtins::{Function, functions};
pub use defaults::Defaults;
use defaults::Wishes;
use family::Search;
use inputs::Inputs;
pub use limits::{SOURCE_SIZE, source_too_large};
pub use link::Linked;
use link::Setting;
pub use options::{Options, Reader, Resolver};
use pass::{OutputValues, Task};
pub use source::{Source, Sources};
pub use timebase::Timebase;

/// Parses a program, without its imports.
pub fn parse(source: Source) -> Linked {
    Linked::new(source, builtins::is_original)
}

/// Checks a linked program. There is a family only if the problems, whose spans are in the sources, hold no error.
pub fn check(program: &Linked, options: &Options) -> (Option<Family>, Defaults, Problems, Sources) {
    let (mut sources, mut problems) = (program.sources.clone(), program.problems.clone());
    let given = options.parameters.iter().map(|pair| (pair, false)).chain(options.keys.iter().map(|pair| (pair, true)));
    let settings: Vec<Setting> =
        given.filter_map(|(pair, is_key)| program.setting(pair, is_key, &mut sources, &mut problems)).collect();
    let settings: Vec<&Setting> = settings.iter().collect();
    let wishes = Wishes::read(&program.files[0].tree, options, &mut problems);
    let mut parsed = |parts| program.expression(parts, &mut sources, &mut problems).map(|series| series.body);
    let rest = options.rest.as_deref().or(wishes.rest).map(str::trim);
    let output = OutputValues {
        has_rest: rest != Some("none"),
        rest: rest.filter(|&rest| rest != "none").and_then(|rest| parsed(["rest", rest, "`0`, `[0, 255]` or `none`"])),
        full_scale: options.full_scale.as_deref().and_then(|scale| parsed(["full-scale", scale, "`10` or `5.V`"])),
    };
    let mut task = Task::new(program, &sources, options, (settings, &output), wishes, problems);
    let (family, mut problems) = retry::until_settled(&mut task, Search::whole);
    if let Some(cause) = problems.has_errors().then(|| foreign_statement(program, &task.inputs)).flatten() {
        problems = Problems::default();
        problems.push(cause);
    }
    let Inputs { bytes: input_bytes, uses_dates, .. } = task.inputs;
    let sheets = |are_series| {
        let all = task.inputs.sheets.iter().enumerate();
        all.filter(|&(number, _)| task.inputs.is_series(number) == are_series).map(|(_, sheet)| sheet.clone()).collect()
    };
    let (inputs, lists) = (sheets(true), sheets(false));
    let defaults =
        Defaults { input_end: task.inputs.end(), input_bytes, uses_dates, inputs, lists, ..task.defaults.clone() };
    compare_units(task, &mut problems);
    (family, defaults, problems, sources)
}

/// Checks again with the defaults of the parameters that have to do with units, and warns if a channel's differs.
fn compare_units(mut task: Task, problems: &mut Problems) {
    let (units, given) = (std::mem::take(&mut task.units), task.settings.len());
    task.settings.retain(|setting| units.set.iter().all(|(name, _)| *name != setting.name));
    if task.settings.len() < given && !problems.has_errors() {
        retry::until_settled(&mut task, Search::one_pass);
        units.warn_of_changes(&task.units, problems);
    }
}

/// A statement of another language, which would be the cause of a program's errors.
fn foreign_statement(program: &Linked, inputs: &Inputs) -> Option<Problem> {
    let declarations = program.files.iter().flat_map(|file| file.tree.declarations());
    let declared: HashSet<&str> = declarations.map(|declaration| &declaration.name.text[..]).collect();
    let is_known = |name: &str| forms::is_built_in(name) || declared.contains(name) || !inputs.named(name).0.is_empty();
    // A program that is too long has no source, and the names of a missing import are not known.
    let text = program.sources.first().filter(|_| program.has_all_imports())?;
    gale_syntax::foreign_statement(text, builtins::is_original, is_known)
}
