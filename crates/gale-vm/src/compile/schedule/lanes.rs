//! The schedule where each lane is a run of its own, so that even a cycle is plain block code.
//!
//! The first stage has what stays as it is throughout the phase, and runs once. The second has the rest, and runs at each step.

use gale_graph::{NodeId, Op};

use super::{Group, LanesAre, Needs, Schedule, is_leaf, needs};
use crate::bytecode::TrackId;
use crate::optimise::{Layout, Lowered};

pub(in crate::compile) fn for_lanes(lowered: &Lowered, layouts: &[Layout], lanes: LanesAre) -> Schedule {
    let (graph, Needs { mut tracks, mut writes, faults, live }) = (&lowered.graph, needs(lowered, layouts));
    let mut stays = vec![false; graph.nodes.len()];
    for &id in &live {
        stays[id.index()] = match graph[id].op {
            Op::Recall { series, lag } => lag == 0 && layouts[series as usize].is_settled,
            Op::Time | Op::Lookup { .. } | Op::Window(_) | Op::Cue(_) | Op::Variable { .. } | Op::Loop(_) => false,
            _ => graph[id].inputs.iter().all(|input| stays[input.index()]),
        };
    }
    let (mut track_of, mut once) = (vec![None; graph.nodes.len()], Vec::new());
    let each_step = live.iter().filter(|id| !stays[id.index()]).flat_map(|&id| &graph[id].inputs);
    for &id in each_step.chain(writes.iter().map(|(node, _)| node)) {
        if stays[id.index()] && !is_leaf(graph[id].op) && track_of[id.index()].is_none() {
            track_of[id.index()] = Some(tracks.len() as TrackId);
            once.push((id, tracks.len() as TrackId));
            tracks.push(Some(1));
        }
    }
    once.sort_unstable();
    writes.sort_unstable();

    let mut groups = [once, writes].map(|writes| Group { stride: 1, is_cycle: false, nodes: Vec::new(), writes });
    let mut group_of = vec![None; graph.nodes.len()];
    for id in live.into_iter().filter(|&id: &NodeId| !is_leaf(graph[id].op)) {
        let group = usize::from(!stays[id.index()]);
        group_of[id.index()] = Some(group);
        groups[group].nodes.push(id);
    }
    Schedule { groups: groups.into(), group_of, track_of, independent: 1, reach: u64::MAX, tracks, faults, lanes }
}
