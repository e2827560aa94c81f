//! Decides how often the VM evaluates each series, and which it must store. This is the same in every phase.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use gale_graph::{Model, Op, SeriesId};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// The steps between its points: its interval, or a divisor that it shares with the series it is coupled to.
    pub stride: u64,
    /// Whether its points are written out. Otherwise it exists only inside the series that use it.
    pub is_stored: bool,
    pub is_column: bool,
    /// Its one value stays where step 0 has written it.
    pub is_settled: bool,
}

pub(crate) fn lay_out(model: &Model) -> Vec<Layout> {
    let mut layouts: Vec<Layout> = model
        .series
        .iter()
        .map(|series| {
            // Storing it makes it run at every step, whichever arms read it.
            let has_state = model.graph.has_state(series.root);
            Layout {
                stride: series.interval,
                is_stored: series.interval > 1 || has_state,
                is_column: false,
                is_settled: false,
            }
        })
        .collect();
    for &series in &model.columns {
        layouts[series as usize] = Layout { is_stored: true, is_column: true, ..layouts[series as usize] };
    }

    let mut reads: Vec<(SeriesId, SeriesId)> = Vec::new();
    for (reader, series) in model.series.iter().enumerate() {
        if series.has_sibling {
            // What they share has one stride, so they count as coupled.
            reads.extend([(reader as SeriesId, reader as SeriesId - 1), (reader as SeriesId - 1, reader as SeriesId)]);
        }
        for id in series.ids() {
            if let op @ (Op::Present(read) | Op::Lookup { series: read, .. }) = model.graph[id].op {
                layouts[read as usize].is_stored |= op != Op::Present(read);
                reads.push((reader as SeriesId, read));
            }
        }
    }
    for coupled in kosaraju_scc(&DiGraph::<(), ()>::from_edges(&reads)) {
        let stride =
            coupled.iter().map(|&series| layouts[NodeIndex::index(series)].stride).fold(0, greatest_common_divisor);
        coupled.iter().for_each(|series| layouts[series.index()].stride = stride);
    }
    for (reader, read) in reads {
        layouts[read as usize].is_stored |= layouts[reader as usize].stride != layouts[read as usize].stride;
    }
    layouts
}

pub(super) fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
