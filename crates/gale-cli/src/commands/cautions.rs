//! Output that cannot be written as asked, or can but is probably not what was meant.

use std::ops::Range;

use gale::{Block, Channel, Program, Runner};
use gale_formats::{Narrowing, Output, OutputFormat};
use gale_front::{Front, Named, Watch};

use crate::arguments::Run;
use crate::failure::{Console, Failure};

pub(super) fn refuse_garbling(format: OutputFormat, is_terminal: bool) -> Result<(), Failure> {
    if format.is_binary() && is_terminal {
        let message = format!("{} is a binary format, which would garble this terminal", format.name());
        return Err(Failure::error(message)
            .help("write it to a file with `-o`, pipe it to a program, or look at it with `-f hex`"));
    }
    Ok(())
}

pub(super) fn before_writing(
    run: &Run,
    program: &Program,
    runner: &Runner,
    (format, window): (OutputFormat, &Range<u64>),
    console: Console,
) -> Result<(), Failure> {
    if run.output.realtime
        && matches!(format, OutputFormat::Parquet | OutputFormat::Png | OutputFormat::Edf | OutputFormat::CHeader)
    {
        let message = format!("`{}` cannot be written in real time", format.name());
        return Err(Failure::usage(
            message,
            "choose a format that has a step at a time, such as `raw`, `csv` or `events`",
        ));
    }
    if let Some(extension) = run.output.unknown_extension() {
        let help =
            format!("the formats are {}; `-f text` says that plain text is meant", OutputFormat::names().join(", "));
        console.warn(&format!("`.{extension}` names no format, so this file is plain text"), &help);
    }
    let is_kept = run.output.output.is_some() || run.output.realtime;
    if !run.window.has_end() {
        console.remark(gale_front::of_unstated_end(program, runner, window, format, is_kept));
    }
    if !format.has_times() {
        console.remark(Front::Command.of_ignored_keep(&format!("`{}`", format.name()), program));
    }
    if format.has_times() && format != OutputFormat::Text || is_for_spreadsheet(run, format) {
        console.remark(Front::Command.of_counted_time(program));
    }
    let is_reserved = |own: &&Channel| format == OutputFormat::Influx && own.is_key() && own.name().starts_with('_');
    if let Some(tag) = program.channels().iter().find(is_reserved) {
        console.warn(
            &format!("InfluxDB drops points with a tag such as `{}`", tag.name()),
            "give the key a name that does not start with `_`",
        );
    }
    if let (Some([own, _]), Some(width)) = (program.image_size(), run.output.width)
        && own != width
    {
        console.warn(
            &format!("`--width` is {width}, but `pixel` makes rows of {own}"),
            "leave out `--width`, and change the width in the program",
        );
    }
    if run.output.measurement.is_some() && format != OutputFormat::Influx {
        console.warn("`--measurement` has no effect", "it is for `-f influx`");
    }
    Ok(())
}

fn is_for_spreadsheet(run: &Run, format: OutputFormat) -> bool {
    format == OutputFormat::Text && run.output.extension().is_some_and(|own| own.eq_ignore_ascii_case("tsv"))
}

/// Warns of values that their output spoils.
pub(super) struct Watcher {
    narrowing: Narrowing,
    pub watch: Watch,
    console: Console,
}

impl Watcher {
    pub(super) fn new(run: &Run, program: &Program, output: &Output, console: Console) -> Watcher {
        let (mut watch, channels) = (Watch::default(), program.channels());
        // These two scale ±1 to their own range.
        if !matches!(output.format(), OutputFormat::Wav | OutputFormat::Png) && run.output.round != Some(0) {
            watch = watch.for_rounding(channels, run.output.dtype);
        }
        if is_for_spreadsheet(run, output.format()) {
            watch = watch.for_formulas(channels);
        }
        Watcher { narrowing: output.narrowing(), watch, console }
    }

    pub(super) fn feed(&mut self, block: &Block) {
        if let Some(message) = self.narrowing.watch(block) {
            self.console.warn(&message, "leave out `--dtype`, or subtract the large part");
        }
        self.watch.feed(block).into_iter().for_each(|warning| self.console.remark(Some(warning)));
    }

    pub(super) fn finish(&self, program: &Program) {
        self.console.remark(self.watch.finish(program.channels()));
    }
}
