//! Hands out statistics over the members in place of the members themselves.

use std::ops::Range;
use std::sync::Arc;

use gale_graph::across::reduce;
use gale_graph::engine::Advance;
use gale_graph::{Family, Fault, Model};

use crate::run::buffer::Buffer;
use crate::run::pieces;

pub(super) struct Across {
    family: Arc<Family>,
    members: Box<dyn Advance>,
    count: usize,
    values: Buffer,
}

impl Across {
    pub(super) fn new(family: Arc<Family>, members: Box<dyn Advance>, count: usize) -> Across {
        Across { family, members, count, values: Buffer::default() }
    }
}

impl Advance for Across {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let (statistics, channels) = (&self.family.across, self.family.models[0].columns.len());
        let length = (self.members.block_values() / channels / self.count).max(1);
        for piece in pieces(steps.clone(), length as u64) {
            let size = (piece.end - piece.start) as usize * self.count;
            let mut values: Vec<&mut [f64]> = self.values.first(size * channels).chunks_mut(size).collect();
            let outcome = self.members.advance(piece.clone(), &mut values);
            let end = outcome.as_ref().err().map_or(piece.end, |fault| fault.step.unwrap_or(0));
            for (values, columns) in values.iter_mut().zip(columns.chunks_mut(statistics.len())) {
                for (step, values) in (piece.start..end).zip(values.chunks_mut(self.count)) {
                    reduce(statistics, values, |position, value| {
                        columns[position][(step - steps.start) as usize] = value
                    });
                }
            }
            outcome?;
        }
        Ok(())
    }

    /// A step is much work, and its rows should not keep a reader waiting.
    fn block_values(&self) -> usize {
        (self.members.block_values() * self.family.across.len() / self.count).clamp(1, 1 << 14)
    }

    fn reach(&mut self, _: &Model, _: u64) -> Result<(), Fault> {
        Ok(())
    }
}
