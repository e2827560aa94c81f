//! Prints the parts of a block on several threads, once a run has proved long enough to repay starting them.

use std::io::Write;
use std::ops::Range;

use rayon::ThreadPool;
use rayon::prelude::*;

use crate::Error;

/// About a millisecond of printing.
const ROWS_BEFORE_THREADS: usize = 1 << 16;
/// The text of a part stays in the second-level cache until it is written.
const PART_ROWS: usize = 2048;
/// Rows of more columns than this come in shorter parts and blocks, so that memory does not grow with their width.
const NARROW_COLUMNS: usize = 8;
const PARTS_PER_THREAD: usize = 32;

/// Turns some rows into text. It is called for thousands at once, and a generic one would need rayon compiled for each format.
type Print<'a> = dyn Fn(Range<usize>, &mut Vec<u8>) -> Result<(), Error> + Sync + 'a;

pub(crate) struct Printers {
    /// How many threads to start, or 0 for one on each core. It is 1 once that has been tried.
    threads: usize,
    pool: Option<ThreadPool>,
    rows_seen: usize,
    part_rows: usize,
    texts: Vec<Vec<u8>>,
}

impl Printers {
    pub(crate) fn new(threads: usize, columns: usize) -> Printers {
        let part_rows = (PART_ROWS / columns.div_ceil(NARROW_COLUMNS).max(1)).max(4);
        Printers { threads, pool: None, rows_seen: 0, part_rows, texts: vec![Vec::new()] }
    }

    /// Waking threads takes as long as printing thousands of values, so they need long blocks.
    pub(crate) fn block_steps(&self) -> Option<usize> {
        (self.threads != 1).then_some(self.part_rows * 2 * PARTS_PER_THREAD)
    }

    /// Writes what `print` makes of each part of a block's rows, in order, up to and with the first that fails.
    pub(crate) fn write(&mut self, rows: usize, out: &mut dyn Write, print: &Print) -> Result<(), Error> {
        self.rows_seen = self.rows_seen.saturating_add(rows);
        if self.threads != 1 && self.rows_seen > ROWS_BEFORE_THREADS {
            self.pool = crate::pool::start(self.threads);
            let parts = self.pool.as_ref().map_or(1, |pool| pool.current_num_threads() * PARTS_PER_THREAD);
            self.texts.resize(parts, Vec::new());
            self.threads = 1;
        }
        let parts = (0..rows).step_by(self.part_rows).map(|start| start..rows.min(start + self.part_rows));
        let parts: Vec<Range<usize>> = parts.collect();
        for parts in parts.chunks(self.texts.len()) {
            let texts = &mut self.texts[..parts.len()];
            let refill = |(part, text): (&Range<usize>, &mut Vec<u8>)| {
                // Neighbours in `texts` share a cache line, which threads must not write to for every value.
                let mut own = std::mem::take(text);
                own.clear();
                let outcome = print(part.clone(), &mut own);
                *text = own;
                outcome
            };
            let outcomes: Vec<Result<(), Error>> = match &self.pool {
                Some(pool) => pool.install(|| parts.par_iter().zip(&mut *texts).map(refill).collect()),
                None => parts.iter().zip(&mut *texts).map(refill).collect(),
            };
            for (text, outcome) in texts.iter().zip(outcomes) {
                out.write_all(text)?;
                outcome?;
            }
        }
        Ok(())
    }
}
