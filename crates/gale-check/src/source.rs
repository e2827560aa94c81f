//! Source text, and the way from a span back to it.

use std::ops::Range;
use std::sync::Arc;

use gale_syntax::Span;

/// The library's spans start here, far beyond those of any program.
pub(crate) const LIBRARY_START: usize = 1 << 30;

pub(crate) fn is_in_library(span: Span) -> bool {
    span.start as usize >= LIBRARY_START
}

/// The text of a program or of one of its files.
#[derive(Clone, Debug)]
pub struct Source {
    /// What diagnostics call it.
    pub name: Arc<str>,
    /// Its text.
    pub text: Arc<str>,
    /// Whether a shell has had the chance to take `$t` out of it.
    pub is_from_shell: bool,
}

/// The sources of one program, laid end to end so that a span needs no file name.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<(usize, Source)>);

impl Sources {
    /// Adds a source, and gives the position of its first byte.
    pub(crate) fn add(&mut self, source: Source) -> usize {
        self.0.push_mut((self.next_offset(), source)).0
    }

    /// A gap of one keeps the end of a source apart from the start of the next.
    pub(crate) fn next_offset(&self) -> usize {
        self.size() + usize::from(!self.0.is_empty())
    }

    pub(crate) fn size(&self) -> usize {
        self.0.last().map_or(0, |(offset, last)| offset + last.text.len())
    }

    /// The text of the program itself.
    pub(crate) fn first(&self) -> Option<&str> {
        self.0.first().map(|(_, source)| &source.text[..])
    }

    /// What is written at a span, unless that is in the library.
    pub(crate) fn text(&self, span: Span) -> Option<&str> {
        let (source, bytes) = (!is_in_library(span)).then(|| self.locate(span))?;
        source.text.get(bytes)
    }

    /// The source that a span is in, and its bytes there.
    pub fn locate(&self, span: Span) -> (&Source, Range<usize>) {
        let (offset, source) = &self.0[self.0.partition_point(|(offset, _)| *offset <= span.start as usize) - 1];
        let bytes = span.within(*offset);
        (source, bytes.start.min(source.text.len())..bytes.end.min(source.text.len()))
    }
}
