//! The standard library: the functions that are written in Gale, in the files beside this one.
//!
//! A file is paragraphs. The first is its title, and each other is one declaration under a comment. A comment of this
//! form makes a function public, and any other leaves it to the library alone:
//!
//! ```text
//! # twice(x) gives 2 times x.
//! # `twice(4)` is `8`.
//! ```
//!
//! The files are indexed when a name is first found nowhere else, and a function is parsed when it is first called.
//! They can use the rows of `builtins/internal.rs`, and never see the user's names or options.

use std::sync::{LazyLock, OnceLock};

use gale_syntax::ast::{self, ExprKind};
use gale_syntax::{Problem, Problems, Span};

use crate::source::{LIBRARY_START, is_in_library};

const FILES: [&str; 10] = [
    include_str!("drawing.gale"),
    include_str!("tones.gale"),
    include_str!("triggers.gale"),
    include_str!("running.gale"),
    include_str!("filters.gale"),
    include_str!("processes.gale"),
    include_str!("draws.gale"),
    include_str!("lists.gale"),
    include_str!("equations.gale"),
    include_str!("spellings.gale"),
];

pub(crate) struct Entry {
    pub name: &'static str,
    pub group: &'static str,
    pub parameters: &'static str,
    /// Its summary and its example, if it is public.
    pub help: Option<(&'static str, [&'static str; 2])>,
    text: &'static str,
    /// The position of its first byte.
    offset: usize,
    parsed: OnceLock<ast::Program>,
}

pub(crate) static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let mut entries: Vec<Entry> = Vec::new();
    for file in FILES {
        let mut paragraphs = paragraphs(file);
        let group =
            paragraphs.next().and_then(|title| title.lines().next()).unwrap_or_default().trim_start_matches("# ");
        for text in paragraphs {
            let offset = entries.last().map_or(LIBRARY_START, |last| last.offset + last.text.len() + 1);
            entries.push(Entry::read(group, text, offset).expect("each paragraph declares a function"));
        }
    }
    entries
});

/// A checkout on Windows may end its lines with CRLF.
fn paragraphs(file: &str) -> impl Iterator<Item = &str> {
    file.split("\n\n").flat_map(|part| part.split("\r\n\r\n"))
}

impl Entry {
    fn read(group: &'static str, text: &'static str, offset: usize) -> Option<Entry> {
        let (name, rest) = text.split_once("\nlet ")?.1.split_once('(')?;
        let public = || {
            let mut lines = text.lines();
            let (parameters, summary) =
                lines.next()?.strip_prefix("# ")?.strip_prefix(name)?.strip_prefix('(')?.split_once(") gives ")?;
            let example = lines.next()?.strip_prefix("# `")?.strip_suffix("`.")?.split_once("` is `")?;
            Some((parameters, Some((summary.trim_end_matches('.'), example.into()))))
        };
        let (parameters, help) = public().unwrap_or((rest.split_once(')')?.0, None));
        Some(Entry { name, group, parameters, help, text, offset, parsed: OnceLock::new() })
    }

    fn parse(&self, problems: &mut Problems) -> ast::Program {
        gale_syntax::syntax_tree(self.text, self.offset, |_| false, &[], problems)
    }

    pub(crate) fn function(&'static self) -> &'static ast::Function {
        let program = self.parsed.get_or_init(|| self.parse(&mut Problems::default()));
        let body = program.declarations().next().map(|declaration| &declaration.series.body.kind);
        let Some(ExprKind::Function(function)) = body else { unreachable!("a test parses them all") };
        function
    }
}

/// A call in progress.
pub(crate) struct LibraryCall {
    pub entry: &'static Entry,
    pub span: Span,
    pub arguments: Vec<Span>,
    pub has_failed: bool,
}

impl LibraryCall {
    /// The source of a span in this function.
    fn text(&self, span: Span) -> Option<&'static str> {
        let start = (span.start as usize).checked_sub(self.entry.offset)?;
        self.entry.text.get(start..start + (span.end - span.start) as usize)
    }

    /// Where the argument was written, if this is one of the function's parameters.
    pub(crate) fn argument(&self, span: Span) -> Option<Span> {
        let name = self.text(span)?;
        self.arguments
            .get(self.entry.function().parameters.iter().position(|parameter| parameter.text == name)?)
            .copied()
    }

    pub(crate) fn parameter_at(&self, span: Span) -> Option<&'static str> {
        self.entry
            .parameters
            .split(", ")
            .nth(self.arguments.iter().position(|&argument| argument == span)?)?
            .split(' ')
            .next()
    }

    /// Moves each label that is in this function out to its argument, or else to the whole call.
    pub(crate) fn relocate(&self, mut problem: Problem) -> Problem {
        let is_last = !is_in_library(self.span);
        for label in problem
            .labels
            .iter_mut()
            .filter(|label| is_in_library(label.span) && (is_last || self.text(label.span).is_some()))
        {
            label.span = self.argument(label.span).unwrap_or(self.span);
        }
        problem
    }
}

#[test]
fn either_kind_of_line_end_gives_the_same_functions() {
    let functions = |ending| {
        let file: &str = FILES.join("\n").lines().collect::<Vec<_>>().join(ending).leak();
        let entries = paragraphs(file).filter_map(|text| Entry::read("", text, LIBRARY_START));
        let read = |entry: Entry| {
            let mut problems = Problems::default();
            entry.parse(&mut problems);
            (entry.name, entry.parameters, entry.help, problems.into_sorted())
        };
        entries.map(read).collect::<Vec<_>>()
    };
    assert_eq!((functions("\r\n").len(), functions("\r\n")), (ENTRIES.len(), functions("\n")));
}

#[test]
fn every_function_parses_and_takes_what_its_help_says() {
    for entry in &*ENTRIES {
        let mut problems = Problems::default();
        entry.parse(&mut problems);
        assert_eq!(problems.into_sorted(), [], "{}", entry.name);
        let named: Vec<&str> =
            entry.parameters.split(", ").filter_map(|parameter| parameter.split(' ').next()).collect();
        assert!(entry.function().parameters.iter().map(|name| &name.text).eq(&named), "{}", entry.name);
        assert_eq!(entry.function().defaults.len(), entry.parameters.matches(" = ").count(), "{}", entry.name);
    }
}
