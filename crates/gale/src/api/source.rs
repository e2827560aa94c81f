//! Source text, and the way from a span back to it.

use std::ops::Range;
use std::sync::Arc;

use gale_syntax::Span;

/// The text of a program, and the name that diagnostics call it by. A plain string is named `program`.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
}

impl Source {
    /// A source with a name, such as that of its file.
    pub fn new(name: &str, text: &str) -> Source {
        Source { name: name.into(), text: text.into() }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and the column of a byte, both counted from 1. Columns count characters.
    pub(crate) fn line_and_column(&self, byte: usize) -> (usize, usize) {
        let before = &self.text[..byte];
        let line = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        (line + 1, before.chars().rev().take_while(|character| !matches!(character, '\n' | '\r')).count() + 1)
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Source {
        Source::new("program", text)
    }
}

impl From<&String> for Source {
    fn from(text: &String) -> Source {
        text.as_str().into()
    }
}

impl From<String> for Source {
    fn from(text: String) -> Source {
        text.as_str().into()
    }
}

/// The sources of one program, laid end to end so that a span needs no file name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources(Vec<(usize, Source)>);

impl Sources {
    /// Adds a source, and gives the position of its first byte.
    pub(crate) fn add(&mut self, source: Source) -> usize {
        // A gap of one keeps the end of a source apart from the start of the next.
        let offset = self.size() + usize::from(!self.0.is_empty());
        self.0.push((offset, source));
        offset
    }

    pub(crate) fn size(&self) -> usize {
        self.0.last().map_or(0, |(offset, last)| offset + last.text.len())
    }

    pub(crate) fn locate(&self, span: Span) -> (&Source, Range<usize>) {
        let (offset, source) = &self.0[self.0.partition_point(|(offset, _)| *offset <= span.start as usize) - 1];
        let bytes = span.within(*offset);
        (source, bytes.start..bytes.end.min(source.text.len()))
    }
}
