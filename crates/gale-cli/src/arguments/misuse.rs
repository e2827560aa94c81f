//! What must be known, and said, of a command line that cannot be parsed.

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};
use clap::{ColorChoice, Command, ValueEnum};
use gale_graph::escape::{is_disruptive, printable};

use crate::failure::Failure;

const QUOTES: &str = if cfg!(windows) { "double quotes, and write `t` for `$t`" } else { "single quotes" };

/// The value of `--color`, which also holds for a complaint about the other words.
pub(crate) fn colour_choice(words: &[OsString]) -> ColorChoice {
    let words: Vec<&str> = words.iter().filter_map(|word| word.to_str()).take_while(|&word| word != "--").collect();
    let apart = words.windows(2).filter(|pair| pair[0] == "--color").map(|pair| pair[1]);
    let mut values = apart.chain(words.iter().filter_map(|word| word.strip_prefix("--color=")));
    values.find_map(|value| ColorChoice::from_str(value, false).ok()).unwrap_or_default()
}

/// clap quotes the word that it refuses as it is, control codes and all.
pub(crate) fn escaped(words: &[OsString], error: &clap::Error) -> Option<Failure> {
    let whole = error.render().ansi().to_string();
    let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
    let parts = words.iter().flat_map(|word| word.split('=')).filter(|part| part.contains(is_disruptive));
    let complaint = parts.fold(whole.clone(), |text, part| text.replace(part, &printable(part)));
    (error.use_stderr() && complaint != whole).then(|| {
        let plain = clap::builder::StyledStr::from(complaint).to_string();
        Failure::usage(plain.lines().next().unwrap_or_default().trim_start_matches("error: "), "see `gale --help`")
    })
}

/// `cmd` hands single quotes on, and splits a program at its spaces.
pub(crate) fn kept_quotes(words: &[OsString]) -> Option<Failure> {
    let words: Vec<_> = words.iter().skip(1).map(|word| word.to_string_lossy()).collect();
    let first = words.iter().position(|word| word.starts_with('\''))?;
    let last = first + words[first..].iter().position(|word| word.len() > 1 && word.ends_with('\''))?;
    let quoted = words[first..=last].join(" ");
    let meant = quoted.trim_matches('\'');
    let message = "the single quotes have reached Gale, as they do from `cmd` on Windows";
    Some(Failure::usage(message, format!("write \"{meant}\", in double quotes")))
}

/// clap takes a second bare word for a subcommand, when it is the first that was meant as one, or both as a program.
pub(crate) fn two_programs(command: &Command, words: &[OsString], error: &clap::Error) -> Option<Failure> {
    let second = error.get(ContextKind::InvalidSubcommand).filter(|_| error.kind() == ErrorKind::ArgumentConflict)?;
    let names = || command.get_subcommands().map(Command::get_name);
    if names().any(|name| name == second.to_string()) {
        return Some(Failure::usage(
            format!("the command `{second}` must come first"),
            format!("write `gale {second} PROGRAM`, and then the options"),
        ));
    }
    let first = words.get(1)?.to_str()?;
    if first.len() < 3 || !first.chars().all(|letter| letter.is_ascii_alphabetic()) {
        return Some(Failure::usage("there is more than one program", format!("put the whole program in {QUOTES}")));
    }
    let help = match names().find(|name| strsim::osa_distance(first, name) <= 1) {
        Some(near) => format!("did you mean `gale {near}`?"),
        None => format!("the commands are {}", names().collect::<Vec<_>>().join(", ")),
    };
    Some(Failure::usage(format!("there is no command called `{first}`"), help))
}
