//! Errors and warnings as plain data with byte spans. Drawing them is another crate's job.

/// The advice for a gap where a shell may have replaced `$t` by nothing.
pub const SHELL_HINT: &str = "if you typed `$t` there, your shell removed it: put the program in single quotes, '…'";

/// A range of bytes in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The span of these bytes. Sources are far shorter than 4 GiB.
    pub fn new(bytes: std::ops::Range<usize>) -> Span {
        Span { start: bytes.start as u32, end: bytes.end as u32 }
    }

    /// Its bytes within a source whose first byte has the position `offset`.
    pub fn within(self, offset: usize) -> std::ops::Range<usize> {
        self.start as usize - offset..self.end as usize - offset
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// Whether it holds all of another.
    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }
}

/// Whether a problem stops the program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The program cannot run.
    Error,
    /// The program runs, but may not do what was meant.
    Warning,
}

/// A remark on one place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark.
    pub text: String,
}

/// One error or warning: what is wrong, where, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, with the main place first.
    pub labels: Vec<Label>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Problem {
    /// Starts an error.
    pub fn error(message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Error, message: message.into(), labels: Vec::new(), help: None }
    }

    /// Starts a warning.
    pub fn warning(message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Warning, ..Problem::error(message) }
    }

    /// Points at a place.
    pub fn at(mut self, span: Span, text: impl Into<String>) -> Problem {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    /// Says what to do.
    pub fn help(mut self, help: impl Into<String>) -> Problem {
        self.help = Some(help.into());
        self
    }

    fn place(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }
}

/// The problems found so far. Only the first few of each severity are kept, and the rest are counted.
#[derive(Clone, Debug, Default)]
pub struct Problems {
    kept: Vec<Problem>,
    errors: usize,
    warnings: usize,
    is_closed: bool,
}

impl Problems {
    /// How many errors are kept, and how many warnings.
    pub const MAX_KEPT: usize = 10;

    /// Adds a problem, unless one as severe already stands at the same place.
    pub fn push(&mut self, problem: Problem) {
        let place = problem.place();
        if self.is_closed
            || place.is_some()
                && self.kept.iter().any(|kept| kept.place() == place && kept.severity == problem.severity)
        {
            return;
        }
        let count = match problem.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        *count += 1;
        if *count <= Self::MAX_KEPT {
            self.kept.push(problem);
        }
    }

    /// Adds the error at which checking gives up. Whatever is reported after it would only follow from it.
    pub fn close_with(&mut self, problem: Problem) {
        if !std::mem::replace(&mut self.is_closed, true) {
            self.errors += 1;
            self.kept.push(problem);
        }
    }

    /// Whether one with this message is kept already.
    pub fn has(&self, message: &str) -> bool {
        self.kept.iter().any(|kept| kept.message == message)
    }

    /// Whether checking has given up.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// How many are errors, kept or not.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// Whether further errors would only be counted, so that a costly hint is not worth working out.
    pub fn is_full(&self) -> bool {
        self.errors >= Self::MAX_KEPT
    }

    /// The problems in source order, closed by a count of those left out.
    pub fn into_sorted(mut self) -> Vec<Problem> {
        self.kept.sort_by_key(|problem| problem.place().map(|span| span.start));
        if self.warnings > Self::MAX_KEPT {
            self.kept.push(Problem::warning(format!("and {} more, not shown", self.warnings - Self::MAX_KEPT)));
        }
        if self.errors > Self::MAX_KEPT {
            self.kept.push(Problem::error(format!("and {} more, not shown", self.errors - Self::MAX_KEPT)));
        }
        self.kept
    }
}

/// Cuts a piece of source to a length that suits a message.
pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}
