//! The options that several subcommands share, and their translation into the library's.

use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use gale::{Engine, Jit, Kind, Options, Program, Runner, Simd, Source, Timebase};
use gale_front::Front::Command;

use super::data::World;
use super::output::by_name;
use crate::failure::Failure;
use crate::{log, replay};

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
    /// Take the steps and the `in`s from a log of `gale play`, and stop if a channel differs from it
    #[arg(long, value_name = "LOG")]
    pub replay: Option<PathBuf>,
}

impl Window {
    pub(super) fn follow_log(&mut self) -> Result<(), Failure> {
        if let (Some(path), None) = (&self.replay, &self.range) {
            let steps = log::Reader::open(path)?.steps()?;
            self.from.get_or_insert(steps.start.to_string());
            self.to.get_or_insert(steps.end.to_string());
        }
        Ok(())
    }

    /// The program with the `in`s of any log, once it is seen to do in these steps what that says.
    pub(crate) fn replayed(&self, program: Program, execution: &Execution) -> Result<Program, Failure> {
        let Some(path) = &self.replay else { return Ok(program) };
        let steps = self.steps_until(&program, 0)?;
        let program = replay::with_ins(&program, path, &steps)?;
        replay::compare(&execution.runner(&program), path, &steps).map(|()| program)
    }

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
            true => Window { from: None, to: None, range: Some(text.to_owned()), replay: None },
            false => Window { from: None, to: Some(text.to_owned()), range: None, replay: None },
        }
    }

    /// The steps asked for. With no end given they end where the program does, or else at `default_end`.
    pub(crate) fn steps(&self, program: &Program, runner: &Runner, default_end: u64) -> Result<Range<u64>, Failure> {
        let own_end = if self.has_end() { None } else { runner.end()? };
        self.steps_until(program, own_end.unwrap_or(default_end))
    }

    pub(crate) fn steps_until(&self, program: &Program, default_end: u64) -> Result<Range<u64>, Failure> {
        let read = |option: &str, text: &Option<String>, default| match text {
            Some(text) => program.steps(text).map_err(|error| Command.in_option(option, &error)),
            None => Ok(default),
        };
        let steps = match &self.range {
            Some(range) => program.window(range).map_err(|error| Command.in_option("range", &error))?,
            None => read("from", &self.from, 0)?..read("to", &self.to, default_end)?,
        };
        Ok(Command.window(steps.start, steps.end)?)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Meaning")]
pub(crate) struct Meaning {
    /// The value when no branch is taken
    #[arg(short, long, value_name = "NUMBER", default_value_t = usual().default, allow_hyphen_values = true)]
    default: f64,
    /// The value of a lookup that has none
    #[arg(long, value_name = "NUMBER", default_value_t = usual().out_of_bounds, allow_hyphen_values = true)]
    out_of_bounds: f64,
    /// The tolerance of `≈`
    #[arg(short = 'x', long, value_name = "NUMBER", default_value = format!("{:e}", usual().tolerance))]
    #[arg(allow_hyphen_values = true)]
    tolerance: f64,
    /// Refuse a program of another kind; `int` also keeps every value exact
    #[arg(long = "type", value_name = "KIND", value_parser = by_name::<Kind>())]
    kind: Option<Kind>,
    /// Give the parameter `$NAME` a value; may be repeated
    #[arg(long, value_name = "NAME=EXPR", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// How many steps there are in a second, as in 48kHz
    #[arg(long, allow_hyphen_values = true)]
    rate: Option<String>,
    /// How long a step lasts, as in 1min or 1mo; `row` makes each row of a file a step [default: 1ms]
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true, conflicts_with = "rate")]
    step: Option<String>,
    /// The most rounds that an `iterate` takes
    #[arg(long, value_name = "N", default_value_t = usual().max_iterations, value_parser = count)]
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

fn usual() -> gale_front::Meaning {
    gale_front::Meaning::default()
}

impl Meaning {
    fn given(&self) -> Result<gale_front::Meaning, Failure> {
        Ok(gale_front::Meaning {
            default: self.default,
            out_of_bounds: self.out_of_bounds,
            tolerance: self.tolerance,
            max_iterations: self.max_iterations,
            kind: self.kind,
            rate: self.rate.clone(),
            step: self.step.clone(),
            parameters: self.set.clone(),
            keys: gale_front::keys(&self.each, self.paths)?,
            across: self.across.clone(),
            start: self.world.start.clone(),
            zone: self.world.tz.clone(),
            reading: self.world.reading(),
        })
    }

    /// The length of a step, if one was given.
    pub(crate) fn timebase(&self) -> Result<Option<Timebase>, Failure> {
        Ok(self.given()?.timebase(Command)?)
    }

    /// What a file must record, besides the program and the seed, for its values to be made again.
    pub(crate) fn facts(&self) -> Result<impl Iterator<Item = (&'static str, String)>, Failure> {
        Ok(self.given()?.facts().chain(self.world.facts()))
    }

    pub(crate) fn options(&self, source: &Source) -> Result<Options, Failure> {
        self.with_files(&self.given()?, source)
    }

    /// All but the parameters and the length of a step, which the REPL can change.
    pub(crate) fn lasting_options(&self, source: &Source) -> Result<Options, Failure> {
        self.with_files(
            &gale_front::Meaning { rate: None, step: None, parameters: Vec::new(), ..self.given()? },
            source,
        )
    }

    fn with_files(&self, given: &gale_front::Meaning, source: &Source) -> Result<Options, Failure> {
        self.world.add_to(given.options(Command)?.resolver(crate::input::resolver(source)))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(crate) struct Execution {
    /// The seed of the random draws: any 64-bit integer [default: 0]
    #[arg(short, long, allow_hyphen_values = true, value_parser = seed)]
    seed: Option<u64>,
    /// What computes the values; never changes one
    #[arg(long, default_value = "vm", value_parser = by_name::<Engine>())]
    engine: Engine,
    /// Whether recurrences become machine code; `auto` is when that repays itself; never changes a value
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = by_name::<Jit>())]
    jit: Jit,
    /// How many threads to use; never changes a value [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
    /// Which vector instructions to use; never changes a value
    #[arg(long, value_name = "LEVEL", default_value = "auto", value_parser = by_name::<Simd>())]
    simd: Simd,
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
        program
            .runner()
            .seed(self.seed(program))
            .engine(self.engine)
            .jit(self.jit)
            .simd(self.simd)
            .threads(self.threads())
    }
}

pub(crate) fn seed(text: &str) -> Result<u64, &'static str> {
    gale_graph::engine::seed(text).ok_or("a seed is a whole number that fits in 64 bits")
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned()));
    pair.filter(|(name, _)| !name.is_empty()).ok_or("write it as in gain=2.5, with no `$`")
}

fn count(text: &str) -> Result<u64, &'static str> {
    let steps = Timebase::default().steps(text).ok().filter(|_| text.ends_with(|last: char| last.is_ascii_digit()));
    steps.ok_or("this is a whole number, such as 5000 or 1e6")
}
