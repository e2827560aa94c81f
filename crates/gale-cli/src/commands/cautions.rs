//! Output that cannot be written as asked, or can but is probably not what was meant.

use std::ops::Range;

use gale::{Block, Program, Runner};
use gale_formats::{Narrowing, OutputFormat};
use gale_front::{Front, Named};

use crate::arguments::Run;
use crate::failure::{Console, Failure};

pub(super) fn before_writing(
    run: &Run,
    program: &Program,
    runner: &Runner,
    (format, window): (OutputFormat, &Range<u64>),
    console: Console,
) -> Result<(), Failure> {
    if run.output.realtime && matches!(format, OutputFormat::Parquet | OutputFormat::Png) {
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
    let needs_length = format == OutputFormat::Wav || is_kept && program.has_sequences();
    if let Some(warning) = Front::Command.of_own_end(window).filter(|_| !run.window.has_end()) {
        console.remark(Some(warning));
    } else if needs_length
        && !run.window.has_end()
        && window.end == gale_front::DEFAULT_END
        && matches!(runner.end(), Ok(None))
    {
        let what = if format == OutputFormat::Wav { "sound" } else { "run" };
        let message = format!("this {what} is only {} steps long", window.end - window.start);
        console.warn(&message, "give it a length, as in `--to 2s`");
    }
    if !format.has_times() {
        console.remark(Front::Command.of_ignored_keep(&format!("`{}`", format.name()), program));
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

pub(super) fn of_narrowing(narrowing: &mut Narrowing, block: &Block, console: Console) {
    if let Some(message) = narrowing.watch(block) {
        console.warn(&message, "leave out `--dtype`, or subtract the large part");
    }
}
