//! A first pass over a run, for EDF, whose header states the range of each channel and leaves room for the labels.

use gale::{Block, Channel, Trial};

use super::edf::{Extent, Loss, Plan};
use crate::columns::Layout;
use crate::{Encoder, Error, Output, OutputFormat};

/// What must be known of a whole run before it is written. Feed it the run, and then write the same run with its
/// [`encoder`](Self::encoder).
pub struct Survey {
    plan: Plan,
    layout: Layout,
    extents: Vec<Extent>,
    annotations: Vec<String>,
}

impl Output {
    /// The survey that its format needs, if it needs one.
    pub fn survey(&self, channels: &[Channel]) -> Result<Option<Survey>, Error> {
        if self.format != OutputFormat::Edf {
            return Ok(None);
        }
        self.check(channels)?;
        let layout = Layout::new(self, channels)?;
        let extents = vec![Extent::EMPTY; layout.columns.len()];
        Ok(Some(Survey { plan: Plan::new(self, &layout)?, layout, extents, annotations: Vec::new() }))
    }
}

impl Survey {
    /// Looks at the next block, and refuses what could not be written.
    pub fn feed(&mut self, block: &Block) -> Result<(), Error> {
        let (rows, outcome) = self.layout.rows(block, 0..block.rows());
        self.extents.iter_mut().enumerate().for_each(|(column, extent)| extent.widen(rows.numbers(column)));
        outcome
    }

    /// Takes note of labelled segments, which become annotations.
    pub fn note(&mut self, trials: &[Trial]) -> Result<(), Error> {
        for trial in trials {
            self.annotations.push(self.plan.annotation(trial, self.layout.members.is_some())?);
        }
        Ok(())
    }

    /// The encoder, and what the file will lose.
    pub fn encoder(self) -> Result<(Box<dyn Encoder>, Vec<Loss>), Error> {
        self.plan.encoder(self.layout, &self.extents, self.annotations)
    }
}
