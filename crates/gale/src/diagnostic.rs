//! One error or warning, as data and as a drawing.

use std::fmt;
use std::ops::Range;

use gale_check::Sources;
use gale_syntax::{Problem, Problems, SHELL_HINT};

use crate::{Source, report};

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
    /// The source and the bytes of each label.
    places: Vec<(Source, Range<usize>)>,
}

impl Diagnostic {
    pub(crate) fn new(mut problem: Problem, sources: &Sources) -> Diagnostic {
        if let Some(rest) = problem.help.as_deref().and_then(|help| help.strip_suffix(SHELL_HINT))
            && !problem.labels.first().is_some_and(|label| sources.locate(label.span).0.is_from_shell)
        {
            problem.help = Some(rest.strip_suffix("; ").unwrap_or("a value belongs here").to_owned());
        }
        let places = problem.labels.iter().map(|label| sources.locate(label.span));
        Diagnostic { places: places.map(|(source, bytes)| (Source(source.clone()), bytes)).collect(), problem }
    }

    pub(crate) fn all(problems: Problems, sources: &Sources) -> Vec<Diagnostic> {
        problems.into_sorted().into_iter().map(|problem| Diagnostic::new(problem, sources)).collect()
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
        let labels = self.problem.labels.iter().zip(&self.places);
        labels.map(|(label, (source, span))| Label { source, span: span.clone(), text: &label.text }).collect()
    }

    /// Draws it with its source, ending in a line break. Colour uses terminal codes; nothing else does.
    pub fn draw(&self, colour: bool) -> String {
        report::draw(&self.problem, &self.places, colour)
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
