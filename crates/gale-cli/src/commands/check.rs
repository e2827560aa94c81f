//! `gale check`: errors and warnings, drawn for people or as JSON for editors. A program with an end is also run.

use std::io;
use std::ops::Range;

use gale::{Diagnostic, Program, Runner, Severity};
use serde_json::json;

use crate::arguments::{MessageFormat, Run};
use crate::failure::{Console, Failure};
use crate::progress::Piece;
use crate::trials::TrialsFile;
use crate::{destination, progress};

pub(super) fn check(run: &Run, format: MessageFormat, console: Console) -> Result<(), Failure> {
    let source = run.input.source()?;
    if format == MessageFormat::Human {
        let program = super::compiled(run, &source, console)?;
        program.describe_inputs().iter().for_each(|line| console.note(line));
        let runner = console.listen(run.execution.runner(&program));
        if gale_front::is_endless(&rehearse(run, &program, runner, console)?) && program.has_assertions() {
            console.warn("the assertions were not tested, as there is no end", "give one, as in `--to 20h`");
        }
        return Ok(());
    }
    let outcome = gale::check(source.clone(), &run.options(&source)?).map_err(Failure::from).and_then(|checked| {
        print(checked.warnings())?;
        let program = run.window.replayed(checked.compile(), &run.execution)?;
        let runner = run.execution.runner(&program).on_warning(|warning| _ = print(std::slice::from_ref(warning)));
        rehearse(run, &program, runner, console)
    });
    match outcome {
        Err(Failure::Program(error)) => print(error.diagnostics())?,
        Err(Failure::Other { status: 1, message, help }) => {
            let rendered = format!("Error: {message}\n");
            let error =
                json!({ "severity": "error", "message": message, "help": help, "labels": [], "rendered": rendered });
            super::print(format!("{error}\n"))?;
        }
        other => return other.map(drop),
    }
    Err(Failure::Reported)
}

fn print(diagnostics: &[Diagnostic]) -> Result<(), Failure> {
    super::print(diagnostics.iter().map(|diagnostic| format!("{}\n", as_json(diagnostic))).collect::<String>())
}

/// Does all that a run would but write, if there is an end to run to. It gives the run's steps.
pub(super) fn rehearse(run: &Run, program: &Program, runner: Runner, console: Console) -> Result<Range<u64>, Failure> {
    let window = run.window.steps(program, &runner, gale::STEP_LIMIT)?;
    if run.output.trials.is_some() {
        gale_front::Front::Command.needs_end("a table of trials", &window)?;
    }
    if gale_front::is_endless(&window) {
        return Ok(window);
    }
    let output = run.output_of(program, window.clone());
    let mut encoder = output.rehearsal(program.channels())?;
    destination::refuse_program(run.output.output.as_deref())?;
    super::cautions::before_writing(run, program, &runner, (output.format(), &window), console)?;
    let mut watcher = super::cautions::Watcher::new(run, program, &output, console);
    watcher.watch = watcher.watch.for_numbers(program.channels(), &runner);
    let mut trials = TrialsFile::open(run.output.trials.as_deref(), program)?;
    progress::for_each_piece(trials.guard(runner).stream(window.clone())?, &window, true, |piece| match piece {
        Piece::Values(block) => {
            watcher.feed(block);
            Ok(encoder.write(block, &mut io::sink())?)
        }
        Piece::Trials(more) => trials.write(&more),
    })?;
    watcher.finish(program);
    trials.commit().map(|()| window)
}

fn as_json(diagnostic: &Diagnostic) -> serde_json::Value {
    let labels = diagnostic.labels().into_iter().map(|label| {
        let place = |byte: usize, (line, column): (usize, usize)| json!({ "byte": byte, "line": line, "column": column });
        let (bytes, places) = (label.span(), label.lines_and_columns());
        json!({ "file": label.source().name(), "start": place(bytes.start, places.start), "end": place(bytes.end, places.end), "message": label.text() })
    });
    json!({
        "severity": if diagnostic.severity() == Severity::Warning { "warning" } else { "error" },
        "message": diagnostic.message(),
        "help": diagnostic.help(),
        "labels": labels.collect::<Vec<_>>(),
        "rendered": diagnostic.draw(false),
    })
}
