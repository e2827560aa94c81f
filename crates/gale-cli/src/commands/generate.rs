//! `gale run`: streams a series through a format to its destination.

use std::ops::Range;

use gale::{Program, Runner, Source, Stream};

use super::cautions;
use crate::arguments::Run;
use crate::destination::Destination;
use crate::failure::{Console, Failure};
use crate::progress::Piece;
use crate::trials::TrialsFile;
use crate::{interrupt, progress, realtime};

pub(super) fn generate(run: &Run, console: Console) -> Result<(), Failure> {
    let source = run.input.source()?;
    write(run, &source, &super::checked(&source, &run.meaning, console)?.compile(), None, console)
}

/// `window` stands in for the steps that the options and the program ask for.
pub(super) fn write(
    run: &Run,
    source: &Source,
    program: &Program,
    window: Option<Range<u64>>,
    console: Console,
) -> Result<(), Failure> {
    let runner = console.listen(run.runner(program));
    let window = window.map_or_else(|| run.window.steps(program, &runner, gale_front::DEFAULT_END), Ok)?;
    let mut destination = Destination::open_for_values(run.output.output.as_deref())?;
    let mut trials = TrialsFile::open(run.output.trials_beside_values()?, program)?;

    let (output, is_terminal) = (run.output_of(program, window.clone()), destination.is_terminal());
    if output.format().is_binary() && is_terminal {
        let message = format!("{} is a binary format, which would garble this terminal", output.format().name());
        return Err(Failure::error(message)
            .help("write it to a file with `-o`, pipe it to a program, or look at it with `-f hex`"));
    }
    let facts = [
        ("program", source.text().to_owned()),
        ("seed", run.execution.seed(program).to_string()),
        ("version", env!("CARGO_PKG_VERSION").to_owned()),
    ];
    let start = program.start().map(|start| ("start", start.to_string()));
    let facts = facts.into_iter().chain(start).chain(run.meaning.facts()?);
    let output =
        output.for_terminal(is_terminal).metadata(facts.map(|(name, value)| (format!("gale.{name}"), value)).collect());

    let mut encoder = output.encoder(program.channels())?;
    cautions::before_writing(run, program, &runner, (output.format(), &window), console)?;
    let mut watcher = cautions::Watcher::new(run, program, &output, console);
    let is_interrupted = run.output.realtime.then(interrupt::on_any_ending).transpose()?;
    let runner = is_interrupted.iter().cloned().fold(trials.guard(destination.guard(runner)), Runner::cancel_flag);
    let (stream, block_steps) = (runner.stream(window.clone())?, encoder.block_steps());
    let write = |piece: Piece| match piece {
        Piece::Values(block) => {
            watcher.feed(block);
            destination.write(|out| encoder.write(block, out))
        }
        Piece::Trials(more) => trials.write(&more),
    };
    if let Some(is_interrupted) = &is_interrupted {
        realtime::pace(stream, program, is_interrupted, console, write)?;
    } else {
        let stream = block_steps.into_iter().fold(stream, Stream::block_rows);
        progress::for_each_piece(stream, &window, !is_terminal, write)?;
    }
    watcher.finish(program);
    destination.write(|out| encoder.finish(out))?;
    destination.commit().and_then(|()| trials.commit())
}
