//! The errors and the warnings that are about a run, and have no place in a program.

use std::ops::Range;

use gale::{Program, Runner, STEP_LIMIT};
use gale_formats::OutputFormat;

/// Where the command stops, if neither it nor the program gives an end.
pub const DEFAULT_END: u64 = 100;

/// Whether these steps go on for as long as anyone reads them.
pub fn is_endless(window: &Range<u64>) -> bool {
    window.end - window.start > STEP_LIMIT / 2
}

/// The warning for a run of the command that was given no end, and is probably too short. It `is_kept` if it goes
/// to a file or a device.
pub fn of_unstated_end(
    program: &Program,
    runner: &Runner,
    window: &Range<u64>,
    format: OutputFormat,
    is_kept: bool,
) -> Option<Remark> {
    let is_sound = format == OutputFormat::Wav;
    let needs_length = is_sound || is_kept && program.has_sequences() || program.has_endless_segment();
    let is_cut = || needs_length && window.end == DEFAULT_END && matches!(runner.end(), Ok(None));
    let what = if is_sound { "sound" } else { "run" };
    let message = format!("this {what} is only {} steps long", window.end - window.start);
    Front::Command
        .of_own_end(window)
        .or_else(|| is_cut().then(|| Remark::new(message, "give it a length, as in `--to 2s`")))
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    /// What is wrong.
    pub message: String,
    /// What to do about it. It may be empty.
    pub help: String,
}

impl Remark {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>) -> Remark {
        Remark { message: message.into(), help: help.into() }
    }
}

/// Who is speaking, which decides only how an option is spelt.
#[derive(Clone, Copy, PartialEq)]
pub enum Front {
    /// The `gale` command.
    Command,
    /// The Python package.
    Python,
}

impl Front {
    fn says<'a>(self, command: &'a str, python: &'a str) -> &'a str {
        if self == Front::Command { command } else { python }
    }

    /// The library's complaint about the value of an option.
    pub fn in_option(self, option: &str, error: &gale::Error) -> Remark {
        let (first, dashes) = (&error.diagnostics()[0], self.says("--", ""));
        Remark::new(format!("in {dashes}{option}, {}", first.message()), first.help().unwrap_or_default())
    }

    /// The steps between two, if those are in order.
    pub fn window(self, start: u64, end: u64) -> Result<Range<u64>, Remark> {
        let help =
            || format!("give an end that is not before the start, with {}", self.says("`--to` or `--range`", "`stop`"));
        let backwards = || Remark::new(format!("the steps would start at {start} but end at {end}"), help());
        (start <= end).then_some(start..end).ok_or_else(backwards)
    }

    /// Refuses an endless run for something such as "a summary".
    pub fn needs_end(self, what: &str, window: &Range<u64>) -> Result<(), Remark> {
        let help = self.says("give one, as in `--to 20h`", "give a `stop`, such as 1000 or '20h'");
        if is_endless(window) { Err(Remark::new(format!("{what} needs an end"), help)) } else { Ok(()) }
    }

    /// The same, and refuses an empty one too.
    pub fn needs_steps(self, what: &str, window: &Range<u64>) -> Result<(), Remark> {
        let help = self.says("give them, as in `--to 5s`", "give a `stop`, such as 1000 or '5s'");
        match window.is_empty() || is_endless(window) {
            true => Err(Remark::new(format!("{what} needs some steps, and an end"), help)),
            false => Ok(()),
        }
    }

    /// Refuses a table of trials that there cannot be.
    pub fn needs_labels(self, program: &Program) -> Result<(), Remark> {
        if let Some(uneven) = program.timebase().uneven() {
            return Err(Remark::new(
                format!("a table of trials counts seconds, and {uneven} differ in length"),
                "take a step such as 1d",
            ));
        }
        let help = "label the segments that are to be its rows, as in `500ms as \"cue\": 1`";
        program.has_labels().then_some(()).ok_or_else(|| Remark::new("there is nothing for a table of trials", help))
    }

    /// The warning for a run that ends where its program does, if that leaves nothing.
    pub fn of_own_end(self, window: &Range<u64>) -> Option<Remark> {
        let options = self.says("`--start` and `--from`", "`origin` and `start`");
        let help =
            || format!("it ends before its first step; see that {options} are not after its input or its sequence");
        window.is_empty().then(|| Remark::new("this run has no steps", help()))
    }

    /// The warning for a table with a column that counts steps, though it was written as a time.
    pub fn of_counted_time(self, program: &Program) -> Option<Remark> {
        let channel = program.channels().iter().find(|own| !own.is_key() && own.time_power().abs() == 1)?;
        let (what, counted, unit) = if channel.time_power() == 1 {
            ("duration", "steps", ".s")
        } else {
            ("frequency", "cycles per step", ".Hz")
        };
        let message = format!("`{}` is a {what}, and is written in {counted}", channel.name());
        Some(Remark::new(message, format!("give it a unit, as in `(…) in {unit}`")))
    }

    /// The warning for something such as "a plot", which cannot leave rows out.
    pub fn of_ignored_keep(self, what: &str, program: &Program) -> Option<Remark> {
        let help = self.says(
            "only a format that can show which rows are there drops any, such as `csv` or `parquet`",
            "only a data frame leaves rows out",
        );
        program.has_keep().then(|| Remark::new(format!("{what} has every step, whatever `keep` says"), help))
    }
}
