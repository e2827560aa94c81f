//! The options that several subcommands share, and their translation into the library's.

use std::collections::HashSet;
use std::ops::Range;

use clap::{Args, ValueEnum};
use gale::{Engine, Jit, Kind, Options, Program, Runner, Simd, Source, Timebase};

use super::data::World;
use super::output::by_name;
use crate::failure::Failure;

#[derive(Args, Clone)]
#[command(next_help_heading = "Steps")]
pub(crate) struct Window {
    /// The first step shown: a count (5000, 1e9), a duration (1.5s, 5min, 20h, 14d) or a date [default: 0]
    #[arg(long, value_name = "STEP", allow_hyphen_values = true)]
    from: Option<String>,
    /// The step after the last one shown, or `inf` [default: the program's own end, or 100]
    #[arg(long, value_name = "STEP", allow_hyphen_values = true)]
    to: Option<String>,
    /// Both at once, as in 5s-20h or 0..1000
    #[arg(long, value_name = "A-B", allow_hyphen_values = true, conflicts_with_all = ["from", "to"])]
    range: Option<String>,
}

impl Window {
    pub(crate) fn has_end(&self) -> bool {
        self.to.is_some() || self.range.is_some()
    }

    /// Whether it can be read with no calendar.
    pub(super) fn is_plain(&self, timebase: &Timebase) -> bool {
        self.from.iter().chain(&self.to).all(|text| timebase.steps(text).is_ok())
            && self.range.iter().all(|range| timebase.window(range).is_ok())
    }

    /// A range, or a count of steps from 0.
    pub(crate) fn written(text: &str) -> Window {
        // A minus sign after an `e` belongs to an exponent.
        match text.contains("..") || text.replace("e-", "").replace("E-", "").contains(['-', '–', '—', '−']) {
            true => Window { from: None, to: None, range: Some(text.to_owned()) },
            false => Window { from: None, to: Some(text.to_owned()), range: None },
        }
    }

    /// The steps asked for. With no end given they end where the program does, or else at `default_end`.
    pub(crate) fn steps(&self, program: &Program, runner: &Runner, default_end: u64) -> Result<Range<u64>, Failure> {
        let own_end = if self.has_end() { None } else { runner.end()? };
        self.steps_until(program, own_end.unwrap_or(default_end))
    }

    pub(crate) fn steps_until(&self, program: &Program, default_end: u64) -> Result<Range<u64>, Failure> {
        let read = |option: &str, text: &Option<String>, default| match text {
            Some(text) => program.steps(text).map_err(|error| Failure::in_option(option, &error)),
            None => Ok(default),
        };
        let steps = match &self.range {
            Some(range) => program.window(range).map_err(|error| Failure::in_option("--range", &error))?,
            None => read("--from", &self.from, 0)?..read("--to", &self.to, default_end)?,
        };
        if steps.start > steps.end {
            let message = format!("the steps would start at {} but end at {}", steps.start, steps.end);
            return Err(Failure::usage(message, "give an end that is not before the start, with `--to` or `--range`"));
        }
        Ok(steps)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Meaning")]
pub(crate) struct Meaning {
    /// The value when no branch is taken
    #[arg(short, long, value_name = "NUMBER", default_value = "0", allow_hyphen_values = true)]
    default: f64,
    /// The value of a lookup that has none
    #[arg(long, value_name = "NUMBER", default_value = "0", allow_hyphen_values = true)]
    out_of_bounds: f64,
    /// The tolerance of `≈`
    #[arg(short = 'x', long, value_name = "NUMBER", default_value = "1e-10", allow_hyphen_values = true)]
    #[arg(value_parser = tolerance)]
    tolerance: f64,
    /// Refuse a program of another kind; `int` also keeps every value exact
    #[arg(long = "type", value_name = "KIND")]
    kind: Option<KindName>,
    /// Give the parameter `$NAME` a value; may be repeated
    #[arg(long, value_name = "NAME=EXPR", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// How many steps there are in a second, as in 48kHz
    #[arg(long, allow_hyphen_values = true)]
    rate: Option<String>,
    /// How long a step lasts, as in 1min or 1mo [default: 1ms]
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true, conflicts_with = "rate")]
    step: Option<String>,
    /// The most rounds that an `iterate` takes
    #[arg(long, value_name = "N", default_value = "1000", value_parser = count)]
    max_iterations: u64,
    /// Make `$NAME` a key, with a member for each item, as in host=0..1000; may be repeated
    #[arg(long, value_name = "NAME=LIST", value_parser = setting, help_heading = "Members")]
    each: Vec<(String, String)>,
    /// Make N members, each with its own noise; the same as `--each path=0..N`
    #[arg(long, value_name = "N", value_parser = count, help_heading = "Members")]
    paths: Option<u64>,
    /// Give one row a step, of these over the members: mean, sd, min, max, sum, p5, p50, …
    #[arg(long, value_name = "STATISTICS", value_delimiter = ',', help_heading = "Members")]
    across: Vec<String>,
    #[command(flatten)]
    pub world: World,
}

#[derive(Clone, Copy, ValueEnum)]
enum KindName {
    Real,
    Int,
    Bool,
    Text,
}

impl Meaning {
    /// The length of a step, if one was given.
    pub(crate) fn timebase(&self) -> Result<Option<Timebase>, Failure> {
        match (&self.rate, &self.step) {
            (Some(rate), _) => Timebase::from_rate(rate).map_err(|error| Failure::in_option("--rate", &error)),
            (_, Some(step)) => Timebase::from_step(step).map_err(|error| Failure::in_option("--step", &error)),
            _ => return Ok(None),
        }
        .map(Some)
    }

    /// What a file must record, besides the program and the seed, for its values to be made again.
    pub(crate) fn facts(&self) -> impl Iterator<Item = (&'static str, String)> {
        let lines = |pairs: &[(String, String)]| {
            pairs.iter().map(|(name, value)| format!("{name}={value}")).reduce(|all, line| all + "\n" + &line)
        };
        let unusual = |value: f64, usual: f64| (value.to_bits() != usual.to_bits()).then(|| value.to_string());
        let facts = [
            ("set", lines(&self.set)),
            ("each", lines(&self.keys())),
            ("across", (!self.across.is_empty()).then(|| self.across.join(","))),
            ("rate", self.rate.clone()),
            ("step", self.step.clone()),
            ("default", unusual(self.default, 0.0)),
            ("out_of_bounds", unusual(self.out_of_bounds, 0.0)),
            ("tolerance", unusual(self.tolerance, 1e-10)),
            ("max_iterations", unusual(self.max_iterations as f64, 1000.0)),
        ];
        facts.into_iter().chain(self.world.facts()).filter_map(|(name, value)| Some((name, value?)))
    }

    fn keys(&self) -> Vec<(String, String)> {
        self.each.iter().cloned().chain(self.paths.map(|paths| ("path".to_owned(), format!("0..{paths}")))).collect()
    }

    pub(crate) fn options(&self, source: &Source) -> Result<Options, Failure> {
        let mut names = HashSet::new();
        if let Some((name, _)) =
            self.keys().into_iter().find(|(name, _)| !names.insert(name.trim_start_matches('$').to_owned()))
        {
            return Err(Failure::usage(format!("the key `{name}` is given twice"), "give all its values in one list"));
        }
        let options = self.timebase()?.into_iter().fold(self.lasting_options(source)?, Options::timebase);
        Ok(self.set.iter().fold(options, |options, (name, value)| options.set(name, value)))
    }

    /// All but the parameters and the length of a step, which the REPL can change.
    pub(crate) fn lasting_options(&self, source: &Source) -> Result<Options, Failure> {
        let options = Options::new()
            .default_value(self.default)
            .out_of_bounds(self.out_of_bounds)
            .tolerance(self.tolerance)
            .max_iterations(self.max_iterations)
            .across(self.across.iter().map(|name| name.trim()))
            .resolver(crate::input::resolver(source));
        let options = self.keys().iter().fold(options, |options, (name, list)| options.each(name, list));
        self.world.add_to(match self.kind {
            None => options,
            Some(KindName::Real) => options.kind(Kind::Real),
            Some(KindName::Int) => options.kind(Kind::Integer),
            Some(KindName::Bool) => options.kind(Kind::Condition),
            Some(KindName::Text) => options.kind(Kind::Text),
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(crate) struct Execution {
    /// The seed of the random draws: any 64-bit integer [default: 0]
    #[arg(short, long, allow_hyphen_values = true, value_parser = seed)]
    seed: Option<u64>,
    /// What computes the values; never changes one
    #[arg(long, default_value = "vm")]
    engine: EngineName,
    /// Whether recurrences become machine code; `auto` is when that repays itself; never changes a value
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = by_name(&[Jit::Auto, Jit::On, Jit::Off], Jit::name))]
    jit: Jit,
    /// How many threads to use; never changes a value [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
    /// Which vector instructions to use; never changes a value
    #[arg(long, value_name = "LEVEL", default_value = "auto")]
    #[arg(value_parser = by_name(&[Simd::Auto, Simd::None, Simd::Avx2, Simd::Avx512, Simd::Neon], Simd::name))]
    simd: Simd,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Vm,
    Walker,
}

impl Execution {
    /// The most threads to use, or 0 for all cores.
    pub(crate) fn threads(&self) -> usize {
        self.threads.unwrap_or(0) as usize
    }

    pub(crate) fn seed(&self, program: &Program) -> u64 {
        self.seed.unwrap_or(program.seed())
    }

    pub(crate) fn runner(&self, program: &Program) -> Runner {
        let engine = match self.engine {
            EngineName::Vm => Engine::Vm,
            EngineName::Walker => Engine::Walker,
        };
        program.runner().seed(self.seed(program)).engine(engine).jit(self.jit).simd(self.simd).threads(self.threads())
    }
}

pub(crate) fn seed(text: &str) -> Result<u64, &'static str> {
    gale_graph::engine::seed(text).ok_or("a seed is a whole number that fits in 64 bits")
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&tolerance| tolerance >= 0.0).ok_or("a tolerance is a number, 0 or more")
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned()));
    pair.filter(|(name, _)| !name.is_empty()).ok_or("write it as in gain=2.5, with no `$`")
}

fn count(text: &str) -> Result<u64, &'static str> {
    let steps = Timebase::default().steps(text).ok().filter(|_| text.ends_with(|last: char| last.is_ascii_digit()));
    steps.ok_or("this is a whole number, such as 5000 or 1e6")
}
