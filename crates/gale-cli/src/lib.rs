//! The `gale` command. Data goes to standard output, and everything else to standard error.

mod arguments;
mod commands;
mod destination;
mod failure;
mod input;
mod interrupt;
mod progress;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};

use clap::{CommandFactory, FromArgMatches};

use arguments::Cli;
use failure::Console;

/// Runs the command with these words, the first of which is its own name, and gives its exit status.
///
/// It takes over the process's signals and standard streams, so it should be all that the process does.
pub fn main(words: impl Iterator<Item = OsString>) -> u8 {
    let command = Cli::command();
    let mut words = arguments::protect_programs(&command, words);
    if words.len() == 1 && io::stdin().is_terminal() {
        words.push("repl".into());
    }
    let cli = Cli::from_arg_matches(&command.get_matches_from(words)).unwrap_or_else(|error| error.exit());
    let console = Console::new(cli.color);
    // Inside Python, nothing else would flush.
    let outcome = commands::dispatch(cli, console).and_then(|()| Ok(io::stdout().flush()?));
    outcome.map_or_else(|failure| console.report(failure), |()| 0)
}
