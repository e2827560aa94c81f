//! Errors and warnings, as data and as drawings.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use gale_syntax::{Problem, Problems};

use super::{Source, Sources};
use crate::engine::Fault;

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

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program was refused before running.
    Refused,
    /// The run stopped at a [step](Error::step).
    AtStep,
    /// The run needs more memory or work than it is allowed.
    Limit,
    /// The caller cancelled the run.
    Cancelled,
    /// The call itself was wrong, such as a window that runs backwards.
    Usage,
}

impl Error {
    pub(crate) fn refused(problems: Problems, sources: &Arc<Sources>) -> Error {
        Error { diagnostics: Diagnostic::all(problems, sources), kind: ErrorKind::Refused, step: None }
    }

    pub(crate) fn stopped(fault: Fault, sources: &Arc<Sources>) -> Error {
        Error {
            diagnostics: vec![Diagnostic { problem: *fault.problem, sources: sources.clone() }],
            kind: fault.kind,
            step: fault.step,
        }
    }

    /// A source that could not even be read.
    pub(crate) fn unreadable(problem: Problem) -> Error {
        Error { kind: ErrorKind::Refused, ..Error::misuse(problem) }
    }

    /// An error in how the library was called, which has no place in the source.
    pub(crate) fn misuse(problem: Problem) -> Error {
        Error { diagnostics: vec![Diagnostic { problem, sources: Arc::default() }], kind: ErrorKind::Usage, step: None }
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

/// Whether a diagnostic stops the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot run, or go on.
    Error,
    /// The program runs, but may not do what was meant.
    Warning,
}

/// One error or warning. Its wording may improve from release to release.
#[derive(Clone)]
pub struct Diagnostic {
    problem: Problem,
    sources: Arc<Sources>,
}

impl Diagnostic {
    pub(crate) fn all(problems: Problems, sources: &Arc<Sources>) -> Vec<Diagnostic> {
        problems.into_sorted().into_iter().map(|problem| Diagnostic { problem, sources: sources.clone() }).collect()
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        match self.problem.severity {
            gale_syntax::Severity::Error => Severity::Error,
            gale_syntax::Severity::Warning => Severity::Warning,
        }
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.problem.message
    }

    /// What to write instead.
    pub fn help(&self) -> Option<&str> {
        self.problem.help.as_deref()
    }

    /// The places that it speaks of, the main one first.
    pub fn labels(&self) -> Vec<Label<'_>> {
        let labels = self.problem.labels.iter().map(|label| {
            let (source, span) = self.sources.locate(label.span);
            Label { source, span, text: &label.text }
        });
        labels.collect()
    }

    /// Draws it with its source, ending in a line break. Colour uses terminal codes; nothing else does.
    pub fn draw(&self, colour: bool) -> String {
        crate::report::draw(&self.problem, &self.sources, colour)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.draw(false).trim_end())
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.problem.fmt(f)
    }
}

/// A remark on one place in a source.
#[derive(Clone, Debug)]
pub struct Label<'a> {
    source: &'a Source,
    span: Range<usize>,
    text: &'a str,
}

impl<'a> Label<'a> {
    /// The source that it is in.
    pub fn source(&self) -> &'a Source {
        self.source
    }

    /// Its bytes in that source.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line and column of its start and of its end, counted in characters from 1.
    pub fn lines_and_columns(&self) -> Range<(usize, usize)> {
        self.source.line_and_column(self.span.start)..self.source.line_and_column(self.span.end)
    }

    /// The remark.
    pub fn text(&self) -> &'a str {
        self.text
    }
}
