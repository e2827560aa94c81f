//! The `gale` command. Data goes to standard output, and everything else to standard error.

mod arguments;
mod commands;
mod destination;
mod failure;
mod input;
mod interrupt;
mod progress;
mod repl;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use arguments::Cli;
use failure::Console;

fn main() -> ExitCode {
    let command = Cli::command();
    let mut words = arguments::protect_programs(&command, std::env::args_os());
    if words.len() == 1 && std::io::stdin().is_terminal() {
        words.push("repl".into());
    }
    let cli = Cli::from_arg_matches(&command.get_matches_from(words)).unwrap_or_else(|error| error.exit());
    let console = Console::new(cli.color);
    match commands::dispatch(cli, console) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => console.report(failure),
    }
}
