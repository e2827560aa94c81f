//! What a live stream knows of the steps to come: their supplies, and where they end.

use std::sync::Arc;

use gale_graph::Model;
use gale_graph::engine::Setting;
use gale_graph::feed::Feed;
use gale_graph::walk::end_of_sequences;

/// What a live stream has besides any other's.
pub(crate) struct Live {
    /// There is none if the program has a record.
    pub feed: Option<Arc<Feed>>,
    pub end: Foresight,
    pub stops_at_end: bool,
}

/// What a live run knows of its end.
pub(crate) enum Foresight {
    Known(Option<u64>),
    /// It comes once so many sequences have told the journal of this setting that they have stopped.
    Open(usize, Box<Setting>),
}

impl Foresight {
    pub(crate) fn step(&self) -> Option<u64> {
        if let Foresight::Known(end) = self { *end } else { None }
    }

    /// Takes in what the latest steps have shown. Any error among them is the run's to tell.
    pub(crate) fn update(&mut self, model: &Model) {
        if let Foresight::Open(sequences, setting) = self
            && setting.journal.as_ref().is_some_and(|journal| journal.stopped().0 == *sequences)
        {
            *self = Foresight::Known(end_of_sequences(model, setting).ok().flatten());
        }
    }
}
