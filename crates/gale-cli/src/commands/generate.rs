//! `gale run`: streams a series through a format to its destination.

use std::ops::Range;

use super::cautions;
use crate::arguments::Run;
use crate::destination::Destination;
use crate::failure::{Console, Failure};
use crate::progress;

pub(super) fn generate(run: &Run, window: Range<u64>, console: Console) -> Result<(), Failure> {
    let source = run.input.source()?;
    let program = super::checked(&source, &run.meaning, console)?.compile();
    let path = run.output.output.as_deref();
    if path.and_then(|path| path.extension()).is_some_and(|extension| extension == "gale") {
        return Err(Failure::usage(
            "values would be written over a program",
            "give `-o` a name that does not end in .gale",
        ));
    }
    let mut destination = Destination::open(path)?;
    let mut settings = run.output.settings(&program, window.clone());
    (settings.threads, settings.is_terminal) = (run.execution.threads(), destination.is_terminal());
    if settings.format.is_binary() && settings.is_terminal {
        let message = format!("{} is a binary format, which would garble this terminal", settings.format.name());
        return Err(Failure::error(message)
            .help("write it to a file with `-o`, pipe it to a program, or look at it with `-f hex`"));
    }
    let facts = [
        ("program", source.text().to_owned()),
        ("seed", run.execution.seed.to_string()),
        ("version", env!("CARGO_PKG_VERSION").to_owned()),
    ];
    settings.metadata =
        facts.into_iter().chain(run.meaning.facts()).map(|(name, value)| (format!("gale.{name}"), value)).collect();

    let mut encoder = gale_formats::encoder(&settings, program.channels())?;
    cautions::before_writing(run, &settings, console);
    let mut narrowing = cautions::Narrowing::new(&settings);
    let mut stream = destination.guard(run.execution.runner(&program)).stream(window.clone())?;
    if let Some(steps) = encoder.block_steps() {
        stream = stream.block_steps(steps);
    }
    progress::for_each_block(stream, &window, !settings.is_terminal, |block| {
        narrowing.watch(block, console);
        destination.write(|out| encoder.write(block, out))
    })?;
    destination.write(|out| encoder.finish(out))?;
    destination.commit()
}
