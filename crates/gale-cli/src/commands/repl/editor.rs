//! Reads input: with line editing, history and completion on a terminal, and plainly from a pipe.

use std::io::IsTerminal;
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context};

use super::memory::is_function;
use crate::failure::Failure;

pub(super) struct Editor {
    lines: rustyline::Editor<Names, DefaultHistory>,
    history: Option<PathBuf>,
}

fn failed(error: ReadlineError) -> Failure {
    Failure::error(format!("the input could not be read: {error}"))
}

impl Editor {
    /// History is a convenience, so a file that cannot be read or written is passed over.
    pub(super) fn new() -> Result<Editor, Failure> {
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(1000).map_err(failed)?.build();
        let mut lines = rustyline::Editor::with_config(config).map_err(failed)?;
        let folder = dirs::state_dir().or_else(dirs::data_local_dir).filter(|_| std::io::stdin().is_terminal());
        let history = folder.map(|folder| folder.join("gale")).filter(|folder| std::fs::create_dir_all(folder).is_ok());
        let history = history.map(|folder| folder.join("history"));
        history.iter().for_each(|path| _ = lines.load_history(path));
        Ok(Editor { lines, history })
    }

    /// The next input, which goes on over several lines while it is unfinished, or none at the end.
    pub(super) fn read(&mut self, names: Vec<String>, goes_on: bool) -> Result<Option<String>, Failure> {
        self.lines.set_helper(Some(Names(names)));
        let mut input = String::new();
        loop {
            match self.lines.readline(if input.is_empty() && !goes_on { "gale> " } else { "  ... " }) {
                Ok(line) => {
                    input = if input.is_empty() { line.clone() } else { format!("{input}\n{line}") };
                    let is_command = input.trim_start().starts_with(':');
                    if is_command || line.trim().is_empty() || !gale_syntax::is_unfinished(&input, is_function) {
                        break;
                    }
                }
                Err(ReadlineError::Interrupted) => input.clear(),
                Err(ReadlineError::Eof) => return Ok(Some(input).filter(|input| !input.is_empty())),
                Err(error) => return Err(failed(error)),
            }
        }
        _ = self.lines.add_history_entry(input.trim());
        self.history.iter().for_each(|path| _ = self.lines.append_history(path));
        Ok(Some(input))
    }
}

/// The words that Tab completes.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let word = last_word(&line[..cursor]);
        let mut found: Vec<String> =
            self.0.iter().filter(|name| !word.is_empty() && name.starts_with(word)).cloned().collect();
        found.sort();
        found.dedup();
        Ok((cursor - word.len(), found))
    }
}

/// The command, unit or name that `line` ends in.
fn last_word(line: &str) -> &str {
    let before = line.trim_end_matches(|letter: char| letter.is_alphanumeric() || "_'$".contains(letter));
    let word = &line[before.len()..];
    if before.trim_start() == ":" {
        line.trim_start()
    } else if before.ends_with('.') && !before.ends_with("..") && !word.starts_with(char::is_numeric) {
        &line[before.len() - 1..]
    } else {
        // In `2si`, the digits are no part of the name.
        word.trim_start_matches(char::is_numeric)
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl rustyline::Helper for Names {}

#[cfg(test)]
mod tests {
    #[test]
    fn a_unit_is_completed_with_its_point() {
        for (line, word) in [("3.Ne", ".Ne"), ("x in .", "."), ("1.5si", "si"), ("1..si", "si"), (" :pl", ":pl")] {
            assert_eq!(super::last_word(line), word);
        }
    }
}
