//! The `gale` command. Data goes to standard output, and everything else to standard error.

mod arguments;
mod commands;
mod failure;
mod hyphens;
mod input;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use arguments::Cli;
use failure::Console;

fn main() -> ExitCode {
    let command = Cli::command();
    let words = hyphens::protect_programs(&command, std::env::args_os());
    let cli = Cli::from_arg_matches(&command.get_matches_from(words)).unwrap_or_else(|error| error.exit());
    let console = Console::new(cli.color);
    match commands::dispatch(cli, console) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => console.report(failure),
    }
}
