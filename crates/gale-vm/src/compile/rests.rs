//! Finds whether a phase can leave out the steps at which its sequences rest.

use gale_graph::{Graph, Model, NodeId, Op, STEP_LIMIT};

use super::schedule::Schedule;
use crate::bytecode::TrackId;
use crate::optimise::Layout;

/// The cue at a node, if its sequence began at step 0.
fn leading_cue(graph: &Graph, id: NodeId) -> Option<u32> {
    let (Op::Cue(cue), &[elapsed, beginning, ..]) = (graph[id].op, &graph[id].inputs[..]) else { return None };
    (graph[elapsed].op == Op::Time && graph.constant(beginning) == Some(0.0)).then_some(cue)
}

/// A cue of each sequence that began at step 0, unless some series changes on a beat of its own.
pub(super) fn leads(graph: &Graph, layouts: &[Layout]) -> Vec<u32> {
    if layouts.iter().any(|layout| !matches!(layout.stride, 1 | STEP_LIMIT)) {
        return Vec::new();
    }
    let leading = graph.ids().filter(|&id| graph[id].inputs.len() == 2).filter_map(|id| leading_cue(graph, id));
    let mut leads: Vec<u32> = leading.collect();
    leads.sort_by_key(|&cue| graph.cues[cue as usize].sequence);
    leads.dedup_by_key(|cue| graph.cues[*cue as usize].sequence);
    leads
}

/// How many of the first stages serve only the sequences that respond, and so are needed only while one of those waits.
/// There is no such number if anything else has to see every step.
pub(super) fn sensing_stages(model: &Model, graph: &Graph, layouts: &[Layout], schedule: &Schedule) -> Option<usize> {
    if !model.has_lookups {
        return Some(0);
    }
    let responses = || graph.ids().filter(|&id| graph.has_state(id));
    if model.graph.nodes.iter().any(|node| matches!(node.op, Op::Lookup { .. } | Op::Window(_)))
        || responses().any(|id| leading_cue(graph, id).is_none())
    {
        return None;
    }
    let count = responses().filter_map(|id| schedule.group_of[id.index()]).max()? + 1;
    let (sensing, playing) = schedule.groups.split_at(count);
    let is_kept = |&(id, track): &(NodeId, TrackId)| {
        layouts.get(track as usize).is_some_and(|layout| layout.is_column || !graph.has_state(id))
            || schedule.faults.iter().any(|&(_, own)| own == track)
    };
    let is_sensed = |id: &NodeId| schedule.group_of[id.index()].is_some_and(|group| group < count);
    let is_apart = sensing.iter().all(|group| group.stride == 1 && !group.writes.iter().any(is_kept))
        && !playing.iter().flat_map(|group| &group.nodes).any(|&id| graph[id].inputs.iter().any(is_sensed));
    is_apart.then_some(count)
}
