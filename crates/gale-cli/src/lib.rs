//! The `gale` command. Data goes to standard output, and everything else to standard error.

mod arguments;
mod commands;
mod compression;
mod data;
mod destination;
mod failure;
mod input;
mod interrupt;
mod log;
mod progress;
mod realtime;
mod replay;
mod trials;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};

use clap::{CommandFactory, FromArgMatches};

use arguments::Cli;
use failure::{Console, Failure};

/// Runs the command with these words, the first of which is its own name, and gives its exit status.
///
/// It takes over the process's signals and standard streams, so it should be all that the process does.
pub fn main(words: impl Iterator<Item = OsString>) -> u8 {
    let command = Cli::command();
    let mut words = arguments::protect_programs(&command, words);
    if words.len() == 1 && io::stdin().is_terminal() {
        words.push("repl".into());
    }
    let colours = arguments::colour_choice(&words);
    let (console, mut command) = (Console::new(colours), command.color(colours));
    let outcome = match command.try_get_matches_from_mut(&words).and_then(|matches| Cli::from_arg_matches(&matches)) {
        // Inside Python, nothing else would flush.
        Ok(cli) => commands::dispatch(cli, console).and_then(|()| Ok(io::stdout().flush()?)),
        Err(error) => {
            let failure = (arguments::kept_quotes(&words).filter(|_| error.use_stderr()))
                .or_else(|| arguments::two_programs(&command, &words, &error))
                .or_else(|| arguments::escaped(&words, &error));
            Err(failure.unwrap_or_else(|| error.exit()))
        }
    };
    let outcome = outcome.map_err(|failure| match failure {
        Failure::Program(_) | Failure::Other { .. } => arguments::kept_quotes(&words).unwrap_or(failure),
        other => other,
    });
    let is_interrupted = matches!(outcome, Err(Failure::Interrupted));
    let status = outcome.map_or_else(|failure| console.report(failure), |()| 0);
    if is_interrupted {
        interrupt::die_of_signal();
    }
    status
}
