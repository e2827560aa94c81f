//! Whether members can go side by side, and how many of them fit in memory.

use std::sync::Arc;

use gale_graph::memory::history_bytes;
use gale_graph::{Family, Model, Op};

use super::{Strategy, Way};
use crate::compile::Compiled;

/// About how many rows a band needs besides its tracks and its keys.
const WORKING_ROWS: usize = 12;
/// About how many bytes an engine takes for itself, for each series, and for each node that it walks.
const ENGINE_BYTES: usize = 1024;
const SERIES_BYTES: usize = 128;
const NODE_BYTES: usize = 48;
/// Members with a long past get narrower bands, which hold about this many bytes.
const BAND_BYTES: u64 = 8 << 20;

/// Whether every member is in the same segment of each sequence at each step.
pub(super) fn shares_sequences(model: &Model) -> bool {
    let Some(formulas) = &model.formulas else { return true };
    let mut may_differ: Vec<bool> = Vec::with_capacity(model.graph.nodes.len());
    for node in &model.graph.nodes {
        let is_own = matches!(node.op, Op::Key { .. } | Op::Present(_) | Op::Lookup { .. } | Op::Variable { .. });
        may_differ.push(is_own || node.inputs.iter().any(|input| may_differ[input.index()]));
    }
    !formulas.graph.nodes.iter().any(|node| matches!(node.op, Op::Key { .. }))
        && !model
            .graph
            .nodes
            .iter()
            .zip(may_differ)
            .any(|(node, may_differ)| may_differ && matches!(node.op, Op::Cue(_)))
}

impl Strategy {
    /// What one member keeps of its past in a run that ends at a step, and what it takes in all.
    pub(crate) fn bytes_of_member(&self, family: &Family, compiled: &Compiled, end: u64) -> [u64; 2] {
        let model = &compiled.model;
        let (past, rest) = if self.has(Way::Lanes) {
            let lanes = compiled.lanes(true);
            let tracks = lanes.plans.iter().map(|plan| plan.tracks.iter().flatten().count()).fold(0, usize::max);
            (history_bytes(model, lanes.strides(), end), 8 * (tracks + WORKING_ROWS + family.keys.len()))
        } else {
            let formulas = model.formulas.as_ref().map_or(0, |formulas| formulas.graph.nodes.len());
            let walked = formulas + if self.has(Way::Walker) { model.graph.nodes.len() } else { 0 };
            let rest = ENGINE_BYTES + SERIES_BYTES * model.series.len() + NODE_BYTES * walked;
            (history_bytes(model, compiled.strides(), end), rest)
        };
        [past, past.saturating_add(rest as u64)]
    }

    pub(super) fn widest_band(&self, family: &Family, compiled: &[Arc<Compiled>], end: u64) -> u64 {
        let (multiple, narrowest) = (self.sizes.band_multiple, self.sizes.narrowest_band);
        let widths = compiled.iter().map(|own| {
            let fitting = BAND_BYTES / self.bytes_of_member(family, own, end)[1] / multiple * multiple;
            fitting.max(narrowest).min(own.lanes(true).width as u64)
        });
        widths.fold(self.sizes.widest_band, u64::min)
    }
}
