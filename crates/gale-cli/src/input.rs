//! Finds the program's text: in the argument, in a file, or on standard input. Also reads its imports.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use gale::Source;

use crate::arguments::Input;
use crate::failure::Failure;

/// The name of a program that is given as an argument.
pub(crate) const ARGUMENT: &str = "program";

pub(crate) fn source(input: &Input) -> Result<Source, Failure> {
    match (&input.file, &input.program) {
        (Some(path), _) => file(path),
        (_, Some(program)) => argument(program),
        (None, None) => Err(Failure::usage("no program is given", "try gale 'sin($t/10)', or see gale --help")),
    }
}

pub(crate) fn argument(program: &str) -> Result<Source, Failure> {
    match program {
        "-" => named("standard input", io::read_to_string(io::stdin())),
        _ if program.ends_with(".gale") => file(Path::new(program)),
        _ => Ok(Source::new(ARGUMENT, program)),
    }
}

pub(crate) fn file(path: &Path) -> Result<Source, Failure> {
    named(&path.to_string_lossy(), std::fs::read_to_string(path))
}

fn named(name: &str, text: io::Result<String>) -> Result<Source, Failure> {
    text.map(|text| Source::new(name, &text))
        .map_err(|error| Failure::error(format!("{name} could not be read: {error}")))
}

/// Reads an import relative to the file that asks for it, or to the current folder for a program that is in no file.
pub(crate) fn resolver(program: &Source) -> impl Fn(&str, &str) -> Result<Source, String> + use<> {
    // One file can be reached by several paths, and must have one name.
    let own = Path::new(program.name()).canonicalize().map(|path| (path, program.clone()));
    let known: Mutex<HashMap<PathBuf, Source>> = Mutex::new(own.into_iter().collect());
    move |importer, path| {
        let path = Path::new(importer).parent().unwrap_or(Path::new("")).join(path);
        let (name, mut known) = (path.to_string_lossy(), known.lock().unwrap_or_else(PoisonError::into_inner));
        let unreadable = |error: io::Error| format!("{name} could not be read: {error}");
        let identity = path.canonicalize().map_err(unreadable)?;
        if !known.contains_key(&identity) {
            known.insert(identity.clone(), Source::new(&name, &std::fs::read_to_string(&path).map_err(unreadable)?));
        }
        Ok(known[&identity].clone())
    }
}
