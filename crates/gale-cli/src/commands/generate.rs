//! `gale run`: streams a series through a format to its destination.

use std::ops::Range;

use gale::{Program, Runner, Source, Stream};
use gale_formats::{Encoder, Output};

use super::cautions;
use crate::arguments::Run;
use crate::destination::Destination;
use crate::failure::{Console, Failure};
use crate::progress::Piece;
use crate::trials::TrialsFile;
use crate::{interrupt, progress, realtime};

pub(super) fn generate(run: &Run, console: Console) -> Result<(), Failure> {
    let source = run.input.source()?;
    write(run, &source, &super::compiled(run, &source, console)?, None, console)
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

    let output = run.output_of(program, window.clone());
    let is_terminal = destination.prepare(output.format().is_binary())?;
    cautions::refuse_garbling(output.format(), is_terminal)?;
    let facts = [
        ("program", source.text().to_owned()),
        ("seed", run.execution.seed(program).to_string()),
        ("version", env!("CARGO_PKG_VERSION").to_owned()),
    ];
    let start = program.start().map(|start| ("start", start.to_string()));
    let facts = facts.into_iter().chain(start).chain(run.meaning.facts()?);
    let facts = facts.chain(run.output.full_scale.clone().map(|scale| ("full_scale", scale)));
    let output =
        output.for_terminal(is_terminal).metadata(facts.map(|(name, value)| (format!("gale.{name}"), value)).collect());

    let mut encoder = encoder(&output, program, (destination.guard(runner.clone()), &window), console)?;
    cautions::before_writing(run, program, &runner, (output.format(), &window), console)?;
    let mut watcher = cautions::Watcher::new(run, program, &output, console);
    let is_interrupted = run.output.realtime.then(interrupt::on_any_ending).transpose()?;
    is_interrupted.iter().try_for_each(|flag| destination.yield_to(flag.clone()))?;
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

/// The output's encoder. A format that states what is to come gets to see the whole run first.
fn encoder(
    output: &Output,
    program: &Program,
    (runner, window): (Runner, &Range<u64>),
    console: Console,
) -> Result<Box<dyn Encoder>, Failure> {
    let Some(mut survey) = output.survey(program.channels())? else { return Ok(output.encoder(program.channels())?) };
    progress::for_each_piece(runner.keep_trials().stream(window.clone())?, window, true, |piece| match piece {
        Piece::Values(block) => Ok(survey.feed(block)?),
        Piece::Trials(trials) => Ok(survey.note(&trials)?),
    })?;
    let (encoder, warnings) = survey.encoder()?;
    warnings.iter().for_each(|[message, help]| console.warn(message, help));
    Ok(encoder)
}
