//! A program at each stage of its life: parsed, checked, compiled.

use std::fmt;
use std::sync::Arc;

use gale_syntax::{Problems, tree};

use super::{Channel, Diagnostic, Error, Options, Runner, Source, Sources, Stream};
use crate::check::builtins;
use crate::compile::Compiled;
use crate::graph::Model;

/// Reads a program's syntax.
///
/// ```
/// let parsed = gale::parse("if $t > 0: 5")?;
/// let program = parsed.check(&gale::Options::new())?.compile();
/// assert!(gale::parse("(1 + 2").is_err());
/// # Ok::<(), gale::Error>(())
/// ```
pub fn parse(source: impl Into<Source>) -> Result<Parsed, Error> {
    let parsed = Parsed::new(source.into());
    if parsed.problems.has_errors() { Err(Error::refused(parsed.problems, &parsed.sources)) } else { Ok(parsed) }
}

/// Parses and checks a program, reporting the mistakes of both kinds together.
///
/// ```
/// let checked = gale::check("max(1 2)", &gale::Options::new())?;
/// assert_eq!(checked.warnings().len(), 1);
/// # Ok::<(), gale::Error>(())
/// ```
pub fn check(source: impl Into<Source>, options: &Options) -> Result<Checked, Error> {
    Parsed::new(source.into()).check(options)
}

/// Parses, checks and compiles a program, with the default [`Options`].
pub fn compile(source: impl Into<Source>) -> Result<Program, Error> {
    Ok(check(source, &Options::new())?.compile())
}

/// A program whose syntax is right. It can be checked any number of times, with other options.
#[derive(Clone)]
pub struct Parsed {
    tree: Arc<tree::Program>,
    sources: Arc<Sources>,
    problems: Problems,
}

impl Parsed {
    fn new(source: Source) -> Parsed {
        let (mut sources, mut problems) = (Sources::default(), Problems::default());
        let offset = sources.add(source.clone());
        let tree = gale_syntax::parse(source.text(), offset, |name| builtins::find(name).is_some(), &mut problems);
        Parsed { tree: Arc::new(tree), sources: Arc::new(sources), problems }
    }

    /// Resolves names and decides every kind of value.
    pub fn check(&self, options: &Options) -> Result<Checked, Error> {
        let mut problems = self.problems.clone();
        match crate::check::check(&self.tree, options, &mut problems) {
            None => Err(Error::refused(problems, &self.sources)),
            Some(model) => Ok(Checked {
                model: Arc::new(model),
                warnings: Diagnostic::all(problems, &self.sources).into(),
                sources: self.sources.clone(),
            }),
        }
    }
}

/// A program that is free of errors, but for those that only a step can show.
#[derive(Clone)]
pub struct Checked {
    pub(super) model: Arc<Model>,
    pub(super) sources: Arc<Sources>,
    warnings: Arc<[Diagnostic]>,
}

impl Checked {
    /// What looks wrong, although the program can run.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What the program puts out.
    pub fn channels(&self) -> &[Channel] {
        &self.model.channels
    }

    /// Compiles it to bytecode.
    pub fn compile(&self) -> Program {
        Program { compiled: Arc::new(crate::compile::compile(self.model.clone())), checked: self.clone() }
    }
}

/// A compiled program. It never changes, is cheap to clone, and can run on many threads at once.
///
/// ```
/// let program = gale::compile("$[$t-1] + normR(0, 1)")?;
/// std::thread::scope(|scope| {
///     for seed in 0..4 {
///         let runner = program.runner().seed(seed);
///         scope.spawn(move || runner.fill(0, &mut [0.0; 1000]).unwrap());
///     }
/// });
/// # Ok::<(), gale::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(super) checked: Checked,
    pub(super) compiled: Arc<Compiled>,
}

impl Program {
    /// Starts to set up a run.
    pub fn runner(&self) -> Runner {
        Runner::new(self.clone())
    }

    /// What looks wrong, although the program can run.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.checked.warnings()
    }

    /// What the program puts out.
    pub fn channels(&self) -> &[Channel] {
        self.checked.channels()
    }

    /// Whether it reads the past, so that a window costs every step before it too.
    pub fn has_lookups(&self) -> bool {
        self.checked.model.has_lookups
    }

    /// Its bytecode, what runs per block and per step, and the history that it keeps. The layout is for people.
    pub fn explain(&self) -> String {
        self.compiled.to_string()
    }
}

macro_rules! opaque_debug {
    ($($name:ident),*) => {$(
        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque_debug!(Parsed, Checked, Program, Stream);
