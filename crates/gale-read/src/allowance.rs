//! The limits on what a file may come to, whatever it claims.

use std::cell::{Cell, LazyCell};
use std::fmt::Display;
use std::io::{self, Read};

use bytesize::ByteSize;
use gale::DataError;
use gale_graph::memory::{addressable, default_memory};

/// Any file may unpack to this much, and a large one to this many times its size.
const UNPACKED: u64 = 128_000_000;
const RATIO: u64 = 500;
/// So little that there is no need to ask what the machine has.
const MODEST: u64 = 16 << 20;

pub(crate) struct Allowance<'a> {
    pub name: &'a str,
    given: Option<u64>,
    default: LazyCell<u64>,
    /// The bytes of the file itself that have been read.
    stored: Cell<u64>,
}

/// A reader that tells of the bytes that have passed so far.
struct Watched<R, F> {
    inner: R,
    total: u64,
    watch: F,
}

impl<R: Read, F: Fn(u64) -> Result<(), DataError>> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.total += count as u64;
        (self.watch)(self.total).map(|()| count).map_err(io::Error::other)
    }
}

fn size(bytes: u64) -> impl Display {
    ByteSize(bytes).display().si()
}

impl<'a> Allowance<'a> {
    pub(crate) fn new(name: &'a str, given: Option<u64>) -> Allowance<'a> {
        Allowance { name, given: given.map(addressable), default: LazyCell::new(default_memory), stored: Cell::new(0) }
    }

    /// The file itself.
    pub(crate) fn counted(&self, inner: impl Read) -> impl Read {
        let watch = |total| {
            self.stored.set(total);
            Ok(())
        };
        Watched { inner, total: 0, watch }
    }

    /// What the file unpacks to.
    pub(crate) fn limited(&self, inner: impl Read) -> impl Read {
        Watched { inner, total: 0, watch: |total| self.unpacks_to(total) }
    }

    pub(crate) fn whole(&self, inner: impl Read) -> Result<Vec<u8>, DataError> {
        let mut bytes = Vec::new();
        let read = Watched { inner, total: 0, watch: |total| self.holds(total) }.read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|error| self.failed(error))
    }

    pub(crate) fn unpacks_to(&self, bytes: u64) -> Result<(), DataError> {
        let limit = self.stored.get().saturating_mul(RATIO).max(UNPACKED).max(self.given.unwrap_or(0));
        if bytes <= limit {
            return Ok(());
        }
        let message =
            format!("{} unpacks to over {}, which is more than {RATIO} times its size", self.name, size(limit));
        Err(DataError::new(message, "if that is right, allow it with `--max-memory`"))
    }

    /// Refuses to keep this many bytes in all.
    pub(crate) fn holds(&self, bytes: u64) -> Result<(), DataError> {
        let limit = self.given.unwrap_or_else(|| if bytes <= MODEST { MODEST } else { *self.default });
        if bytes <= limit {
            return Ok(());
        }
        let message =
            format!("{} would take at least {} of memory, and the limit is {}", self.name, size(bytes), size(limit));
        Err(DataError::new(message, "read a smaller file, or raise `--max-memory`"))
    }

    pub(crate) fn failed(&self, error: io::Error) -> DataError {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => self.damaged("it ends too soon"),
            _ => DataError::new(format!("{} could not be read: {error}", self.name), ""),
        })
    }

    pub(crate) fn damaged(&self, cause: impl Display) -> DataError {
        let cause: String = cause.to_string().chars().take(200).collect();
        DataError::new(
            format!("{} is damaged: {cause}", self.name),
            "it may have been cut short; copy it or make it again",
        )
    }
}
