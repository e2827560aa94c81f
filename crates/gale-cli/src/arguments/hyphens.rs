//! Lets a program start with a minus sign: `gale '-2^2'`, `gale '-sin($t)'`.

use std::ffi::OsString;

use clap::{Arg, Command};

/// Moves each word that starts with `-` but is no option, nor an option's value, behind a `--`.
pub(crate) fn protect_programs(command: &Command, words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let options: Vec<&Arg> = command.get_subcommands().chain([command]).flat_map(Command::get_arguments).collect();
    let (mut kept, mut programs) = (Vec::new(), Vec::new());
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        match classify(&options, word.to_str().unwrap_or_default()) {
            Word::EndOfOptions => programs.extend(words.by_ref()),
            Word::Program => programs.push(word),
            Word::NeedsValue => kept.extend([word].into_iter().chain(words.next())),
            Word::Other => kept.push(word),
        }
    }
    if !programs.is_empty() {
        kept.push("--".into());
    }
    [kept, programs].concat()
}

enum Word {
    EndOfOptions,
    Program,
    NeedsValue,
    Other,
}

fn classify(options: &[&Arg], word: &str) -> Word {
    let alone = |option: Option<&&Arg>| match option {
        Some(option) if option.get_action().takes_values() => Word::NeedsValue,
        _ => Word::Other,
    };
    if word == "--" {
        return Word::EndOfOptions;
    }
    if let Some(long) = word.strip_prefix("--") {
        let name = long.split('=').next().unwrap_or_default();
        let is_name = name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| letter.is_alphanumeric() || letter == '-');
        return if is_name {
            alone(options.iter().find(|option| option.get_long() == Some(long)))
        } else {
            Word::Program
        };
    }
    let mut letters = word.chars();
    let (Some('-'), Some(letter)) = (letters.next(), letters.next()) else { return Word::Other };
    match (options.iter().find(|option| option.get_short() == Some(letter)), letters.as_str()) {
        (_, "") if matches!(letter, 'h' | 'V') => Word::Other,
        (option @ Some(_), "") => alone(option),
        // `-s5` and `-fraw` are options, while `-sin($t)` and `-floor(t)` are programs.
        (Some(_), value) if !value.contains(['(', '$', ' ']) => Word::Other,
        _ => Word::Program,
    }
}
