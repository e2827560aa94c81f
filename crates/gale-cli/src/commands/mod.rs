//! The subcommands.

mod bench;
mod functions;

use std::io::{self, Write};
use std::ops::Range;

use gale::Checked;

use crate::arguments::{Cli, Command, Run};
use crate::failure::{Console, Failure};
use crate::input;

pub(crate) fn dispatch(cli: Cli, console: Console) -> Result<(), Failure> {
    match cli.command.unwrap_or(Command::Run(cli.run)) {
        Command::Run(run) => generate(&run, run.window.steps(&run.meaning.timebase()?, 100)?, console),
        Command::Eval(run) => generate(&run, 0..1, console),
        Command::Check(run) => check(&run, console).map(drop),
        Command::Explain(run) => print(&check(&run, console)?.compile().explain()),
        Command::Bench(run) => {
            let steps = run.window.steps(&run.meaning.timebase()?, 1_000_000)?;
            print(&bench::compare(&run.execution.runner(&check(&run, console)?.compile()), steps)?)
        }
        Command::Functions { name } => print(&functions::describe(name.as_deref())?),
    }
}

fn print(text: &str) -> Result<(), Failure> {
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn check(run: &Run, console: Console) -> Result<Checked, Failure> {
    let options = run.meaning.options()?;
    let source = input::source(&run.input)?;
    let checked = gale::check(source.clone(), &options.resolver(input::resolver(&source)))?;
    console.draw(checked.warnings());
    Ok(checked)
}

fn generate(run: &Run, steps: Range<u64>, console: Console) -> Result<(), Failure> {
    let program = check(run, console)?.compile();
    let mut encoder = gale_formats::encoder(&run.output.settings(run.execution.threads()), program.channels())?;
    let mut stream = run.execution.runner(&program).stream(steps)?;
    if let Some(steps) = encoder.block_steps() {
        stream = stream.block_steps(steps);
    }
    let mut out = unbuffered_stdout()?;
    while let Some(block) = stream.next_block()? {
        encoder.write(&block, &mut out)?;
    }
    Ok(out.flush()?)
}

/// Standard output without its line buffer, which would search every block for a line break.
#[cfg(unix)]
fn unbuffered_stdout() -> io::Result<impl Write> {
    std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(std::fs::File::from)
}

#[cfg(not(unix))]
fn unbuffered_stdout() -> io::Result<impl Write> {
    Ok(io::stdout().lock())
}
