//! The formats that are lines of text. Each is a [`Style`], and one encoder runs them all, on threads if that pays.

pub(crate) mod cells;
mod csv;
pub(crate) mod escape;
mod events;
mod hex;
mod influx;
mod jsonl;
mod parallel;
mod table;
mod text;

use std::io::Write;
use std::ops::Range;

use gale::Block;

use crate::columns::Layout;
use crate::rows::Rows;
use crate::{Encoder, Error, Output};
use parallel::Printers;
pub(crate) use {csv::csv, events::events, hex::hex, influx::influx, jsonl::jsonl, table::table, text::text};

pub(crate) trait Style: Sync {
    /// The length of the first block, if the header depends on it.
    const FIRST_BLOCK: Option<usize> = None;

    /// What comes before the rows. There is no first block in an empty window.
    fn header(&mut self, _layout: &Layout, _first: Option<&Block>) -> Vec<u8> {
        Vec::new()
    }

    fn print(&self, rows: &Rows, bytes: &mut Vec<u8>);

    /// Prints a part of a block. Parts are printed in any order.
    fn print_part(&self, layout: &Layout, block: &Block, part: Range<usize>, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let (rows, outcome) = layout.rows(block, part);
        self.print(&rows, bytes);
        outcome
    }

    /// Takes note of a block that has been written.
    fn remember(&mut self, _layout: &Layout, _block: &Block) {}
}

struct Lines<S> {
    style: S,
    layout: Layout,
    printers: Printers,
    has_started: bool,
}

pub(crate) fn encoder(style: impl Style + 'static, output: &Output, layout: Layout) -> Box<dyn Encoder> {
    let printers = Printers::new(output.threads, layout.columns.len());
    Box::new(Lines { style, layout, printers, has_started: false })
}

impl<S: Style> Lines<S> {
    fn start(&mut self, first: Option<&Block>, out: &mut dyn Write) -> Result<(), Error> {
        if !std::mem::replace(&mut self.has_started, true) {
            out.write_all(&self.style.header(&self.layout, first))?;
        }
        Ok(())
    }
}

impl<S: Style> Encoder for Lines<S> {
    fn block_steps(&self) -> Option<usize> {
        self.printers.block_steps().max(S::FIRST_BLOCK)
    }

    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        self.start(Some(block), out)?;
        self.printers
            .write(block.rows(), out, &|part, bytes| self.style.print_part(&self.layout, block, part, bytes))?;
        self.style.remember(&self.layout, block);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.start(None, out)
    }
}
