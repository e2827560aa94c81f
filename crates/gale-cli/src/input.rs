//! Finds the program's text: in the argument, in a file, or on standard input.

use std::io;
use std::path::Path;

use gale::Source;

use crate::arguments::Input;
use crate::failure::Failure;

pub(crate) fn source(input: &Input) -> Result<Source, Failure> {
    match (&input.file, input.program.as_deref()) {
        (Some(path), _) => file(path),
        (_, Some("-")) => named("standard input", io::read_to_string(io::stdin())),
        (_, Some(path)) if path.ends_with(".gale") => file(Path::new(path)),
        (_, Some(text)) => Ok(text.into()),
        (None, None) => Err(Failure::usage("no program is given", "try gale 'sin($t/10)', or see gale --help")),
    }
}

fn file(path: &Path) -> Result<Source, Failure> {
    named(&path.to_string_lossy(), std::fs::read_to_string(path))
}

fn named(name: &str, text: io::Result<String>) -> Result<Source, Failure> {
    text.map(|text| Source::new(name, &text))
        .map_err(|error| Failure::error(format!("{name} could not be read: {error}")))
}
