//! The subcommands.

mod bench;
mod cautions;
mod check;
mod eval;
mod functions;
mod generate;
mod play;
mod plot;
mod repl;
mod stats;

use std::io::{self, Write};
use std::path::Path;

use clap::CommandFactory;
use gale::{Checked, Options, Source};
use gale_front::DEFAULT_END;

use crate::arguments::{Cli, Command, Meaning, Run};
use crate::failure::{Console, Failure};
use crate::input;

pub(crate) fn dispatch(cli: Cli, console: Console) -> Result<(), Failure> {
    let mut command = cli.command.unwrap_or(Command::Run(cli.run));
    command.follow_log()?;
    match command {
        Command::Run(run) => generate::generate(&run, console),
        Command::Play(play) => play::play(play, console),
        Command::Stats(stats) => stats::stats(&stats, console),
        Command::Eval { run, calculator } => eval::eval(&run, calculator, console),
        Command::Check { run, message_format } => check::check(&run, message_format, console),
        Command::Explain(run) => {
            let program = compiled(&run, &run.input.source()?, console)?;
            let runner = run.runner(&program);
            print(runner.explain_steps(run.window.steps(&program, &runner, DEFAULT_END)?)?)
        }
        Command::Bench(run) => {
            let program = compiled(&run, &run.input.source()?, console)?;
            let runner = run.execution.runner(&program);
            print(bench::compare(
                &runner,
                run.window.steps(&program, &runner, 1_000_000u64.div_ceil(program.members()))?,
                program.members(),
            )?)
        }
        Command::Plot(plot) => plot::plot(&plot, console),
        Command::Repl(options) => repl::run(&options, console),
        Command::Functions { name } => print(functions::describe(name.as_deref())?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "gale", &mut script);
            print(script)
        }
        Command::Man { page, output } => manual(page.as_deref(), output.as_deref()),
    }
}

fn manual(page: Option<&str>, folder: Option<&Path>) -> Result<(), Failure> {
    let mut command = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = folder {
        let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
        return written.map_err(|error| Failure::writing(&folder.display().to_string(), &error));
    }
    command.build();
    let found = page.map_or(Some(&command), |page| command.find_subcommand(page.trim_start_matches("gale-")));
    let found =
        found.ok_or_else(|| Failure::usage("there is no such page", "name a command, as in `gale man plot`"))?;
    Ok(clap_mangen::Man::new(found.clone()).render(&mut io::stdout())?)
}

pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    Ok(io::stdout().write_all(text.as_ref())?)
}

fn compiled(run: &Run, source: &Source, console: Console) -> Result<gale::Program, Failure> {
    run.window.replayed(checked_with(source, &run.options(source)?, console)?.compile(), &run.execution)
}

/// Checks a program, and shows its warnings.
fn checked(source: &Source, meaning: &Meaning, console: Console) -> Result<Checked, Failure> {
    checked_with(source, &meaning.options(source)?, console)
}

fn checked_with(source: &Source, options: &Options, console: Console) -> Result<Checked, Failure> {
    let checked =
        gale::check(source.clone(), options).map_err(|error| input::meant_as_file(source).unwrap_or(error.into()))?;
    console.draw(checked.warnings());
    Ok(checked)
}
