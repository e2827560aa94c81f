//! Finds the program's text: in the argument, in a file, or on standard input. Also reads its imports.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use gale::Source;

use crate::failure::Failure;

/// The name of a program that is given as an argument.
pub(crate) const ARGUMENT: &str = "program";

/// That of what is typed into the REPL.
pub(crate) const TYPED: &str = "input";

/// For a path that has a tab or a line break in it.
pub(crate) const ESCAPED_PATH: &str =
    r"in a program's text, `\t` is a tab and `\n` a new line; write `/` between folders";

pub(crate) fn argument(program: &str) -> Result<Source, Failure> {
    match program {
        "-" => read("standard input", Ok(io::stdin())),
        _ if program.to_ascii_lowercase().ends_with(".gale") && !program.contains(['\n', '#']) => {
            file(Path::new(program))
        }
        _ => Ok(Source::new(ARGUMENT, program).typed_in_shell()),
    }
}

/// What to say of an argument that is no valid program, if it is the name of a file.
pub(crate) fn meant_as_file(source: &Source) -> Option<Failure> {
    let word = Some(source.text()).filter(|_| source.name() == ARGUMENT)?;
    let help = match (Path::new(&format!("{word}.gale")).is_file(), Path::new(word).is_file()) {
        (true, _) => format!("write `{word}.gale`"),
        (_, true) => format!(
            "for data, write `--input {word}` and a program that names a column; for a program, `--file {word}`"
        ),
        _ => return None,
    };
    Some(Failure::error(format!("`{word}` is taken as the text of a program, and is not one")).help(help))
}

pub(crate) fn file(path: &Path) -> Result<Source, Failure> {
    read(&path.to_string_lossy(), File::open(path))
}

fn read(name: &str, opened: io::Result<impl Read>) -> Result<Source, Failure> {
    Ok(Source::decode(name, &bytes(name, opened).map_err(Failure::error)?)?)
}

/// No more than a program can have, as a file may be huge and a device endless.
fn bytes(name: &str, opened: io::Result<impl Read>) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = opened.and_then(|reader| reader.take(Source::MAX_ENCODED_SIZE as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| unreadable(name, &error))
}

fn unreadable(name: &str, error: &io::Error) -> String {
    let hint = if name.contains(['\n', '\t']) { format!("; {ESCAPED_PATH}") } else { String::new() };
    format!("{name} could not be read: {error}{hint}")
}

/// Reads an import relative to the file that asks for it, or to the current folder for a program that is in no file.
pub(crate) fn resolver(program: &Source) -> impl Fn(&str, &str) -> Result<Source, String> + use<> {
    // One file can be reached by several paths, and must have one name.
    let own = Path::new(program.name()).canonicalize().map(|path| (path, program.clone()));
    let known: Mutex<HashMap<PathBuf, Source>> = Mutex::new(own.into_iter().collect());
    move |importer, path| {
        let path = Path::new(importer).parent().unwrap_or(Path::new("")).join(path);
        let (name, mut known) = (path.to_string_lossy(), known.lock().unwrap_or_else(PoisonError::into_inner));
        let identity = path.canonicalize().map_err(|error| unreadable(&name, &error))?;
        if !identity.is_file() {
            return Err(format!("{name} is not a file"));
        }
        if !known.contains_key(&identity) {
            let source = Source::decode(&name, &bytes(&name, File::open(&path))?);
            known.insert(identity.clone(), source.map_err(|error| error.diagnostics()[0].message().to_owned())?);
        }
        Ok(known[&identity].clone())
    }
}
