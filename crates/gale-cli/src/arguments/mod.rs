//! The command line.

mod calculator;
mod data;
mod groups;
mod hyphens;
mod misuse;
mod output;
mod playing;

use std::ops::Range;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use gale::{Options, Program, Runner, Source};

pub(crate) use calculator::Calculator;
pub(crate) use groups::{Execution, Meaning, Window, seed};
pub(crate) use hyphens::protect_programs;
pub(crate) use misuse::{colour_choice, escaped, kept_quotes, two_programs};
pub(crate) use playing::{LineEnd, Play, Rig};

use crate::failure::Failure;
use crate::input;
use output::Output;

/// They can be typed into any shell.
const EXAMPLES: &str = r#"Examples:
  gale "127 + sin(t)/2" --to 10
  gale "if t%1000=0: 255 @ 100" --to 5s
  gale "cumsum(normR(0, 1))" --to 20h --seed 7 -o walk.npy
  gale assay.gale --range 5s-20h --set intensity=120 --dtype u8 -o assay.csv
  gale "sin(2π 440Hz t)/2" --rate 48kHz --to 2s -o tone.wav
  gale "cumsum(normR(0, 1))" --paths 1000 --across "p5,p50,p95" -o fan.csv
  gale --input sales.csv "fill(sales, 0) + normR(0, 5)" --tz Europe/Berlin -o noisy.parquet
  gale play assay.gale -o /dev/ttyUSB0 -f raw --dtype u8 --log session.csv
  gale plot "sin(t/50)" "saw(t/50)" --to 1s
  gale stats assay.gale --to 20h
  gale eval "2^10"

`t` is short for `$t`. Put a program that has a `$` in single quotes, or the shell removes the name. In cmd on Windows,
always use double quotes."#;

/// Build a time series from a formula
#[derive(Parser)]
#[command(name = "gale", version, after_help = EXAMPLES, max_term_width = 110)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: Run,
    /// When to colour messages; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "Messages")]
    pub color: clap::ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Generate the series (the default)
    Run(Run),
    /// Play the series to a device in real time, and leave it at rest however the run stops
    Play(Play),
    /// Print the one value at step 0, which may be a list or an exact number
    Eval {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        calculator: Calculator,
    },
    /// Report errors and warnings; a program with an end is also run, with nothing written
    Check {
        #[command(flatten)]
        run: Run,
        /// `json` prints one object for each error or warning, on standard output
        #[arg(long, value_name = "FORMAT", default_value = "human", help_heading = "Messages")]
        message_format: MessageFormat,
    },
    /// Sum up each channel: its range, mean, spread and pulses
    Stats(Stats),
    /// Show the strategy for this run, the bytecode, and the history kept
    Explain(Run),
    /// Time the tree-walker, the VM alone and the VM with native code, and confirm that their bits agree
    Bench(Run),
    /// Draw programs in the terminal, or to a PNG or SVG file
    Plot(Drawing),
    /// Try things interactively (also plain `gale` on a terminal)
    Repl(Interactive),
    /// List the built-in functions, or describe one
    Functions {
        /// The function to describe
        name: Option<String>,
    },
    /// Print the script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
    /// Print a manual page, for `man -l -`
    Man {
        /// The command whose page to print
        page: Option<String>,
        /// Write every page into this folder
        #[arg(short, long, value_name = "FOLDER", conflicts_with = "page")]
        output: Option<PathBuf>,
    },
}

impl Command {
    /// Makes the steps of any log those that are asked for, unless others are.
    pub(crate) fn follow_log(&mut self) -> Result<(), Failure> {
        match self {
            Command::Run(run)
            | Command::Explain(run)
            | Command::Bench(run)
            | Command::Check { run, .. }
            | Command::Play(Play { run, .. }) => run.window.follow_log(),
            Command::Stats(Stats { window, .. }) | Command::Plot(Drawing { window, .. }) => window.follow_log(),
            Command::Eval { run: Run { window, .. }, .. } | Command::Repl(Interactive { window, .. })
                if window.replay.is_some() =>
            {
                Err(Failure::usage("this command replays no log", "use `gale run`, `play`, `check`, `stats` or `plot`"))
            }
            _ => Ok(()),
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum MessageFormat {
    Human,
    Json,
}

#[derive(Args)]
pub(crate) struct Drawing {
    /// Programs, files that end in `.gale`, or `-` for standard input
    #[arg(value_name = "PROGRAM", required_unless_present = "file")]
    pub programs: Vec<String>,
    /// Read a program from a file of any name; may be repeated
    #[arg(long, value_name = "PATH")]
    pub file: Vec<PathBuf>,
    /// Write to a .png or .svg file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// In pixels, or in characters for the terminal [default: 1200x600, or the terminal's width]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<(u32, u32)>,
    /// Draw power in dB against frequency
    #[arg(long, conflicts_with = "spectrogram")]
    pub spectrum: bool,
    /// Draw power in dB against time and frequency
    #[arg(long)]
    pub spectrogram: bool,
    #[command(flatten)]
    pub window: Window,
    #[command(flatten)]
    pub meaning: Meaning,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub(crate) struct Stats {
    #[command(flatten)]
    pub input: Input,
    /// Write to a file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format [default: table, or json for a .json file]
    #[arg(short, long)]
    pub format: Option<StatsFormat>,
    #[command(flatten)]
    pub window: Window,
    #[command(flatten)]
    pub meaning: Meaning,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum StatsFormat {
    Table,
    Json,
}

#[derive(Args)]
pub(crate) struct Interactive {
    #[command(flatten)]
    pub calculator: Calculator,
    #[command(flatten)]
    pub window: Window,
    #[command(flatten)]
    pub meaning: Meaning,
    #[command(flatten)]
    pub execution: Execution,
}

/// Every command on a program takes the same options, so that one word turns a run into a check or a benchmark.
#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub window: Window,
    #[command(flatten)]
    pub meaning: Meaning,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub execution: Execution,
}

impl Run {
    pub(crate) fn options(&self, source: &Source) -> Result<Options, Failure> {
        Ok(self.output.full_scale.iter().fold(self.meaning.options(source)?, Options::full_scale))
    }

    /// Waking other threads for the few steps that are due would only make them late.
    pub(crate) fn threads(&self) -> usize {
        if self.output.realtime { 1 } else { self.execution.threads() }
    }

    pub(crate) fn runner(&self, program: &Program) -> Runner {
        self.execution.runner(program).threads(self.threads())
    }

    pub(crate) fn output_of(&self, program: &Program, window: Range<u64>) -> gale_formats::Output {
        let wants_times =
            self.meaning.world.start.is_some() && !program.uses_dates() && self.window.is_plain(program.timebase());
        self.output.of(program, window, wants_times).threads(self.threads())
    }
}

#[derive(Args)]
pub(crate) struct Input {
    /// A program, a file that ends in `.gale`, or `-` for standard input
    pub program: Option<String>,
    /// Read the program from a file of any name
    #[arg(long, value_name = "PATH", conflicts_with = "program")]
    pub file: Option<PathBuf>,
}

impl Input {
    pub(crate) fn source(&self) -> Result<Source, Failure> {
        match (&self.file, &self.program) {
            (Some(path), _) => input::file(path),
            (_, Some(program)) => input::argument(program),
            (None, None) => Err(Failure::usage("no program is given", r#"try gale "sin(t/10)", or see gale --help"#)),
        }
    }
}

fn size(text: &str) -> Result<(u32, u32), &'static str> {
    let sides =
        text.split_once(['x', 'X', '×']).and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    sides.ok_or("write a width and a height, as in 1600x400")
}
