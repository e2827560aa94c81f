//! Output that cannot be written as asked, or can but is probably not what was meant.

use gale::{Block, Program, Runner};
use gale_formats::{Format, Narrowing, Settings};

use crate::arguments::{Run, format_names};
use crate::failure::{Console, Failure};

pub(super) fn before_writing(
    run: &Run,
    program: &Program,
    runner: &Runner,
    settings: &Settings,
    console: Console,
) -> Result<(), Failure> {
    if run.output.realtime && matches!(settings.format, Format::Parquet | Format::Png) {
        let message = format!("`{}` cannot be written in real time", settings.format.name());
        return Err(Failure::usage(
            message,
            "choose a format that has a step at a time, such as `raw`, `csv` or `events`",
        ));
    }
    if let Some(extension) = run.output.unknown_extension() {
        let help = format!("the formats are {}; `-f text` says that plain text is meant", format_names().join(", "));
        console.warn(&format!("`.{extension}` names no format, so this file is plain text"), &help);
    }
    let is_kept = run.output.output.is_some() || run.output.realtime;
    let needs_length = settings.format == Format::Wav || is_kept && program.has_sequences();
    if !run.window.has_end() && settings.window.is_empty() {
        let help =
            "it ends before its first step; see that `--start` and `--from` are not after its input or its sequence";
        console.warn("this run has no steps", help);
    } else if needs_length
        && !run.window.has_end()
        && settings.window.end == super::DEFAULT_END
        && matches!(runner.end(), Ok(None))
    {
        let what = if settings.format == Format::Wav { "sound" } else { "run" };
        let message = format!("this {what} is only {} steps long", settings.window.end - settings.window.start);
        console.warn(&message, "give it a length, as in `--to 2s`");
    }
    if !settings.format.has_times() {
        of_ignored_keep(&format!("`{}`", settings.format.name()), program, console);
    }
    if let (Some([own, _]), Some(width)) = (program.image_size(), settings.width)
        && own != width
    {
        console.warn(
            &format!("`--width` is {width}, but `pixel` makes rows of {own}"),
            "leave out `--width`, and change the width in the program",
        );
    }
    if run.output.measurement.is_some() && run.output.extras().measurement.is_none() {
        console.warn("`--measurement` has no effect", "it is for `-f influx`");
    }
    Ok(())
}

pub(super) fn of_ignored_keep(what: &str, program: &Program, console: Console) {
    if program.has_keep() {
        let help = "only a format that can show which rows are there drops any, such as `csv` or `parquet`";
        console.warn(&format!("{what} has every step, whatever `keep` says"), help);
    }
}

pub(super) fn of_narrowing(narrowing: &mut Narrowing, block: &Block, console: Console) {
    if let Some(message) = narrowing.watch(block) {
        console.warn(&message, "leave out `--dtype`, or subtract the large part");
    }
}
