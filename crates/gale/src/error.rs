//! Why a program was refused, or why its run stopped.

use std::fmt;

use gale_check::Sources;
use gale_graph::Fault;
use gale_syntax::{Problem, Problems};

use crate::{Diagnostic, ErrorKind};

/// Why a program was refused, or why its run stopped. Displaying it draws every diagnostic, without colour.
///
/// ```
/// let error = gale::compile("sinn($t)").unwrap_err();
/// let first = &error.diagnostics()[0];
/// assert_eq!(first.help(), Some("did you mean `sin`?"));
/// assert_eq!(first.labels()[0].span(), 0..4);
/// ```
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    kind: ErrorKind,
    step: Option<u64>,
}

impl Error {
    pub(crate) fn refused(problems: Problems, sources: &Sources) -> Error {
        Error { diagnostics: Diagnostic::all(problems, sources), kind: ErrorKind::Refused, step: None }
    }

    pub(crate) fn stopped(fault: Fault, sources: &Sources) -> Error {
        Error { diagnostics: vec![Diagnostic::new(*fault.problem, sources)], kind: fault.kind, step: fault.step }
    }

    /// A source that could not even be read.
    pub(crate) fn unreadable(problem: Problem) -> Error {
        Error { kind: ErrorKind::Refused, ..Error::misuse(problem) }
    }

    /// An error in how the library was called, which has no place in the source.
    pub(crate) fn misuse(problem: Problem) -> Error {
        Error { diagnostics: vec![Diagnostic::new(problem, &Sources::default())], kind: ErrorKind::Usage, step: None }
    }

    /// The errors, of which there is at least one, and any warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The step at which a run stopped, if a step was the cause.
    pub fn step(&self) -> Option<u64> {
        self.step
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let drawings: String = self.diagnostics.iter().map(|diagnostic| diagnostic.draw(false)).collect();
        f.write_str(drawings.trim_end())
    }
}

/// The same as `Display`, so that `unwrap` and `?` in `main` show the drawing.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
