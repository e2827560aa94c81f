//! A program at each stage of its life: parsed, checked, compiled.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use gale_check::{Defaults, Linked, Sources};
use gale_graph::{Family, Fault, Op};
use gale_vm::Compiled;

use crate::{Channel, Diagnostic, Error, Options, Source, Start, Timebase, Value};

/// Reads a program's syntax.
///
/// ```
/// let parsed = gale::parse("if $t > 0: 5")?;
/// let program = parsed.check(&gale::Options::new())?.compile();
/// assert!(gale::parse("(1 + 2").is_err());
/// # Ok::<(), gale::Error>(())
/// ```
pub fn parse(source: impl Into<Source>) -> Result<Parsed, Error> {
    let linked = gale_check::parse(source.into().0);
    if linked.problems.has_errors() {
        return Err(Error::refused(linked.problems, &linked.sources));
    }
    Ok(Parsed(linked))
}

/// Parses and checks a program, reporting the mistakes of both kinds together.
///
/// ```
/// let checked = gale::check("max(1 2)", &gale::Options::new())?;
/// assert_eq!(checked.warnings().len(), 1);
/// # Ok::<(), gale::Error>(())
/// ```
pub fn check(source: impl Into<Source>, options: &Options) -> Result<Checked, Error> {
    Parsed(gale_check::parse(source.into().0)).check(options)
}

/// Parses, checks and compiles a program, with the default [`Options`].
pub fn compile(source: impl Into<Source>) -> Result<Program, Error> {
    Ok(check(source, &Options::new())?.compile())
}

/// A program whose syntax is right. It can be checked any number of times, with other options.
#[derive(Clone)]
pub struct Parsed(Linked);

impl Parsed {
    /// Reads its imports, resolves names and decides every kind of value.
    pub fn check(&self, options: &Options) -> Result<Checked, Error> {
        Checked::new(Arc::new(self.0.clone().with_imports(options.0.resolver.as_ref())), options.clone())
    }
}

/// A program that is free of errors, but for those that only a step can show.
#[derive(Clone)]
pub struct Checked {
    family: Arc<Family>,
    warnings: Arc<[Diagnostic]>,
    origin: Arc<Origin>,
}

/// What a program was checked from.
struct Origin {
    linked: Arc<Linked>,
    /// Those of `linked`, and the values of the parameters.
    sources: Sources,
    options: Options,
    timebase: Timebase,
    defaults: Defaults,
}

impl Checked {
    fn new(linked: Arc<Linked>, mut options: Options) -> Result<Checked, Error> {
        let (family, defaults, problems, sources) = gale_check::check(&linked, &options.0);
        let Some(family) = family.map(Arc::new) else { return Err(Error::refused(problems, &sources)) };
        let warnings = Diagnostic::all(problems, &sources).into();
        // With other parameters, it is still the same now.
        let now = defaults.calendar.as_ref().map(|calendar| calendar.start()).filter(|start| start.is_now());
        options.0.start = now.cloned().or(options.0.start);
        let timebase = Timebase(defaults.timebase.clone());
        Ok(Checked { family, warnings, origin: Arc::new(Origin { linked, sources, options, timebase, defaults }) })
    }

    /// What looks wrong, although the program can run.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What the program puts out.
    pub fn channels(&self) -> &[Channel] {
        &self.family.outline.channels
    }

    /// Compiles it to bytecode.
    pub fn compile(&self) -> Program {
        let compiled = self.family.models.iter().map(|model| Arc::new(gale_vm::compile(model.clone())));
        Program { compiled: compiled.collect(), checked: self.clone() }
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
    checked: Checked,
    /// One for each of the family's models.
    pub(crate) compiled: Arc<[Arc<Compiled>]>,
}

impl Program {
    pub(crate) fn family(&self) -> &Arc<Family> {
        &self.checked.family
    }

    pub(crate) fn diagnostic(&self, problem: gale_syntax::Problem) -> Diagnostic {
        Diagnostic::new(problem, &self.checked.origin.sources)
    }

    pub(crate) fn stopped(&self, fault: Fault) -> Error {
        Error::stopped(fault, &self.checked.origin.sources)
    }

    /// What looks wrong, although the program can run.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.checked.warnings()
    }

    /// What the program puts out.
    pub fn channels(&self) -> &[Channel] {
        self.checked.channels()
    }

    /// How many members it has: one for each combination of its keys, or 1 if it has none.
    pub fn members(&self) -> u64 {
        self.family().members()
    }

    /// The name and the value of each of a member's keys. It panics if there is no such member.
    ///
    /// ```
    /// let program = gale::compile("each $gain = [2, 5]; $gain * $t")?;
    /// assert_eq!(program.keys_of(1), [("gain", gale::Value::Real(5.0))]);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn keys_of(&self, member: u64) -> Vec<(&str, Value)> {
        assert!(member < self.members(), "there is no member {member}");
        let texts = &self.family().outline.texts;
        self.family().positions(member).map(|(key, position)| (&key.name[..], key.value(position, texts))).collect()
    }

    /// The length of its steps.
    pub fn timebase(&self) -> &Timebase {
        &self.checked.origin.timebase
    }

    /// The seed of its `option seed`, or else 0. A [runner](Self::runner) starts with this.
    pub fn seed(&self) -> u64 {
        self.defaults().seed.unwrap_or(0)
    }

    /// The date and time of step 0, if it has one.
    pub fn start(&self) -> Option<&Start> {
        self.defaults().calendar.as_ref().map(|calendar| calendar.start())
    }

    /// Whether any of its values depends on that.
    pub fn uses_dates(&self) -> bool {
        self.defaults().uses_dates
    }

    /// How each input was understood, in lines for people to read: its header, its times, and what each column holds.
    pub fn describe_inputs(&self) -> Vec<String> {
        self.defaults().describe_inputs()
    }

    /// The nanoseconds since 1970 at a step, which may have a fraction.
    pub fn instant(&self, step: f64) -> Option<i128> {
        self.defaults().calendar.as_ref()?.at(step)
    }

    /// As [`Timebase::steps`]. With a start it also reads a date, as the first step from then on, and months and years.
    ///
    /// ```
    /// let program = gale::compile("option start = 2024-01-01; option step = 1d; $t")?;
    /// assert_eq!((program.steps("2024-03-01")?, program.steps("1y")?), (60, 366));
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn steps(&self, text: &str) -> Result<u64, Error> {
        self.defaults().steps(text).map_err(Error::misuse)
    }

    /// As [`Timebase::window`], with those too.
    pub fn window(&self, text: &str) -> Result<Range<u64>, Error> {
        self.defaults().window(text).map_err(Error::misuse)
    }

    /// The width and the height of its image, if it uses `pixel`.
    ///
    /// ```
    /// assert_eq!(gale::compile("|pixel(300, -3 + 2i, 3 - 2i)|")?.image_size(), Some([300, 200]));
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn image_size(&self) -> Option<[u64; 2]> {
        self.family().models[0].image
    }

    /// Whether it has a `keep`, so that some rows may not be [kept](crate::Block::kept).
    pub fn has_keep(&self) -> bool {
        self.family().outline.keep.is_some()
    }

    pub(crate) fn max_memory(&self) -> Option<u64> {
        self.checked.origin.options.0.max_memory
    }

    pub(crate) fn defaults(&self) -> &Defaults {
        &self.checked.origin.defaults
    }

    /// The same program with some parameters [set](Options::set) anew. Nothing is parsed or imported again, but a [reader](Options::reader) is asked again.
    ///
    /// The bytecode is specialised to the new values, which may decide a list's length or an `@`. That takes microseconds.
    ///
    /// ```
    /// let program = gale::compile("let $gain = 1; $gain * $t")?;
    /// for gain in [2.0, 3.0] {
    ///     let value = program.with_parameters([("gain", gain)])?.runner().value_at(10)?;
    ///     assert_eq!(value, gale::Value::Real(gain * 10.0));
    /// }
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn with_parameters(
        &self,
        parameters: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>,
    ) -> Result<Program, Error> {
        self.with_options(|options| {
            parameters.into_iter().fold(options, |options, (name, value)| options.set(name.as_ref(), value))
        })
    }

    /// The same program with its options changed, as to other [members](Options::each). Nothing is parsed or imported again, but a [reader](Options::reader) is asked again.
    pub fn with_options(&self, change: impl FnOnce(Options) -> Options) -> Result<Program, Error> {
        let Origin { linked, options, .. } = &*self.checked.origin;
        Ok(Checked::new(linked.clone(), change(options.clone()))?.compile())
    }

    /// Whether it uses neither the step, nor a draw, nor a lookup, so that every step has the same values.
    pub fn is_constant(&self) -> bool {
        !self.has_lookups()
            && self.family().models.iter().flat_map(|model| &model.graph.nodes).all(|node| node.op != Op::Time)
    }

    /// Whether it reads the past, so that a window costs every step before it too.
    pub fn has_lookups(&self) -> bool {
        self.family().models.iter().any(|model| model.has_lookups)
    }

    /// Whether it has a `sequence`.
    pub fn has_sequences(&self) -> bool {
        self.family().models.iter().any(|model| !model.scripts.is_empty())
    }

    /// Whether a segment of one of its sequences lasts for ever.
    pub fn has_endless_segment(&self) -> bool {
        self.family().models.iter().flat_map(|model| &model.scripts).any(gale_graph::script::Script::holds_for_ever)
    }

    /// Whether it has an `assert`, which only a run can test.
    pub fn has_assertions(&self) -> bool {
        self.family().models.iter().flat_map(|model| &model.assertions).any(|assertion| assertion.help.is_none())
    }

    /// Its bytecode, what runs per block and per step, and the history that it keeps. The layout is for people.
    pub fn explain(&self) -> String {
        self.runner().explain()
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

opaque_debug!(Parsed, Checked, Program);
