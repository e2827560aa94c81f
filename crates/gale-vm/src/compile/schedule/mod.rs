//! Sorts the nodes into stages, so that only the true cycles run step by step.
//!
//! A lookup depends on the root of its series, which may close a cycle. A lookup that is sure to be far enough back is
//! cut out of its cycle: instead, the stages take turns over stretches no longer than its lag.

mod components;
mod lanes;
mod ties;

use std::collections::BTreeMap;

use gale_graph::script::Script;
use gale_graph::{Graph, NodeId, Op};

use crate::bytecode::{LONG_LAG, TrackId};
use crate::optimise::{Flag, Layout, Lowered};
use components::Components;
pub(super) use lanes::for_lanes;

pub(super) struct Schedule {
    pub groups: Vec<Group>,
    /// The group that computes each node. Leaves belong to none, as any stage can push them.
    pub group_of: Vec<Option<usize>>,
    /// The track in which later stages find a node.
    pub track_of: Vec<Option<TrackId>>,
    pub independent: usize,
    pub reach: u64,
    pub tracks: Vec<Option<u64>>,
    pub faults: Vec<(Flag, TrackId)>,
    pub lanes: LanesAre,
}

/// What the lanes of a block stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LanesAre {
    Steps,
    /// They are all at one step.
    Members,
    Stretches,
}

/// The work of one stage.
pub(super) struct Group {
    pub stride: u64,
    pub is_cycle: bool,
    /// Ascending.
    pub nodes: Vec<NodeId>,
    /// The nodes that are written to tracks, ascending.
    pub writes: Vec<(NodeId, TrackId)>,
}

/// Stages run in this order. A level reads only the results of lower ones, and each cycle is a stage of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    level: u32,
    stride: u64,
    cycle: Option<usize>,
}

/// What has to be written, and the nodes that this takes.
struct Needs {
    tracks: Vec<Option<u64>>,
    writes: Vec<(NodeId, TrackId)>,
    faults: Vec<(Flag, TrackId)>,
    live: Vec<NodeId>,
}

fn needs(lowered: &Lowered, layouts: &[Layout]) -> Needs {
    let graph = &lowered.graph;
    let mut tracks: Vec<Option<u64>> = layouts.iter().map(|layout| layout.is_stored.then_some(layout.stride)).collect();
    let mut writes: Vec<(NodeId, TrackId)> = (0..)
        .zip(&lowered.roots)
        .filter(|&(series, _)| layouts[series as usize].is_stored)
        .map(|(series, &root)| (root, series))
        .collect();
    let mut faults = Vec::new();
    for &(flag, fault) in &lowered.faults {
        writes.push((fault, tracks.len() as TrackId));
        faults.push((flag, tracks.len() as TrackId));
        tracks.push(Some(layouts[flag.series as usize].stride));
    }

    let mut is_live = vec![false; graph.nodes.len()];
    writes.iter().for_each(|(node, _)| is_live[node.index()] = true);
    for id in graph.ids().rev() {
        if is_live[id.index()] {
            graph[id].inputs.iter().for_each(|input| is_live[input.index()] = true);
        }
    }
    let live: Vec<NodeId> = graph.ids().filter(|id| is_live[id.index()]).collect();
    Needs { tracks, writes, faults, live }
}

/// Any stage can push a leaf.
fn is_leaf(op: Op) -> bool {
    matches!(op, Op::Constant(_) | Op::Time | Op::Recall { .. })
}

pub(super) fn schedule(lowered: &Lowered, layouts: &[Layout]) -> Schedule {
    let graph = &lowered.graph;
    let Needs { mut tracks, mut writes, faults, live } = needs(lowered, layouts);
    let (slots, reach) = place(lowered, &live, &writes);

    let is_leaf = |id: NodeId| is_leaf(graph[id].op);
    let mut track_of = vec![None; graph.nodes.len()];
    writes.iter().for_each(|&(node, track)| track_of[node.index()] = Some(track));
    for &id in &live {
        for &input in &graph[id].inputs {
            if slots[input.index()] != slots[id.index()] && !is_leaf(input) && track_of[input.index()].is_none() {
                track_of[input.index()] = Some(tracks.len() as TrackId);
                writes.push((input, tracks.len() as TrackId));
                tracks.push(Some(lowered.strides[input.index()]));
            }
        }
    }
    writes.sort_unstable();

    let mut groups: BTreeMap<Slot, Group> = BTreeMap::new();
    let new = |slot: &Slot| Group {
        stride: slot.stride,
        is_cycle: slot.cycle.is_some(),
        nodes: Vec::new(),
        writes: Vec::new(),
    };
    for &id in live.iter().filter(|&&id| !is_leaf(id)) {
        groups.entry(slots[id.index()]).or_insert_with_key(new).nodes.push(id);
    }
    for (node, track) in writes {
        // A constant has no stride of its own.
        let slot = Slot { stride: tracks[track as usize].unwrap_or(1), ..slots[node.index()] };
        groups.entry(slot).or_insert_with_key(new).writes.push((node, track));
    }
    let independent = groups.keys().take_while(|slot| slot.level == 0).count();
    let groups: Vec<Group> = groups.into_values().collect();
    let mut group_of = vec![None; graph.nodes.len()];
    for (position, group) in groups.iter().enumerate() {
        group.nodes.iter().for_each(|node| group_of[node.index()] = Some(position));
    }
    Schedule { groups, group_of, track_of, independent, reach, tracks, faults, lanes: LanesAre::Steps }
}

/// A cue of a sequence that responds has a third input only to come after it. An earlier stage sees to that as well.
pub(super) fn untie_cues(graph: &mut Graph, scripts: &[Script], schedule: &Schedule) {
    for id in graph.ids() {
        if let Op::Cue(cue) = graph[id].op
            && scripts[graph.cues[cue as usize].sequence as usize].responds
            && !graph.has_state(id)
            && schedule.group_of[id.index()] != schedule.group_of[graph[id].inputs[2].index()]
        {
            graph.nodes[id.index()].inputs.truncate(2);
        }
    }
}

/// The slot of each live node, and the shortest lag that was cut.
fn place(lowered: &Lowered, live: &[NodeId], writes: &[(NodeId, TrackId)]) -> (Vec<Slot>, u64) {
    let graph = &lowered.graph;
    let mut sources: Vec<Option<NodeId>> = vec![None; graph.nodes.len()];
    for &id in live {
        if let Op::Lookup { series, .. } | Op::Recall { series, .. } = graph[id].op {
            sources[id.index()] = Some(lowered.roots[series as usize]);
        }
    }
    let has_past = graph.ids().map(|id| sources[id.index()].is_some() || graph.has_state(id));
    let has_past: Vec<bool> = has_past.collect();
    if !has_past.contains(&true) {
        // With nothing to wait for, each stride is one stage.
        return (lowered.strides.iter().map(|&stride| Slot { level: 0, stride, cycle: None }).collect(), u64::MAX);
    }

    let mut reach = u64::MAX;
    let mut cut_long_lags = |sources: &mut [Option<NodeId>], ties: &[[NodeId; 2]]| {
        let components = Components::of(lowered, live, sources, ties);
        let mut is_cut = false;
        for &id in live {
            let lag = least_lag(lowered, id);
            if components.is_on_cycle(id, sources) && lag / LONG_LAG >= lowered.strides[id.index()] {
                (reach, sources[id.index()], is_cut) = (reach.min(lag), None, true);
            }
        }
        if is_cut { Components::of(lowered, live, sources, ties) } else { components }
    };
    let mut components = cut_long_lags(&mut sources, &[]);
    let mut ties = ties::seldom_needed(lowered, live, writes, &components, &sources);
    ties.extend(ties::side_by_side(lowered, &components, &sources));
    if !ties.is_empty() {
        components = cut_long_lags(&mut sources, &ties);
    }

    let is_response = |id: NodeId| matches!(graph[id].op, Op::Cue(_)) && graph.has_state(id);
    let mut slots = vec![Slot { level: 0, stride: 0, cycle: None }; graph.nodes.len()];
    for (number, (members, is_cycle)) in components.members.iter().zip(components.cycles(&sources)).enumerate() {
        let members = members.iter().copied();
        let mut level = 0;
        for member in members.clone() {
            level = level.max(u32::from(has_past[member.index()]));
            let inputs = graph[member].inputs.iter().map(|&input| (input, false));
            for (needed, is_track) in inputs.chain(sources[member.index()].map(|source| (source, true))) {
                if components.number[needed.index()] != number {
                    let slot = slots[needed.index()];
                    level = level.max(
                        slot.level + u32::from(is_track || is_cycle || slot.cycle.is_some() || is_response(needed)),
                    );
                }
            }
        }
        for member in members {
            slots[member.index()] =
                Slot { level, stride: lowered.strides[member.index()], cycle: is_cycle.then_some(number) };
        }
    }
    (slots, reach)
}

/// The fewest steps by which a lookup reaches back.
fn least_lag(lowered: &Lowered, id: NodeId) -> u64 {
    let node = &lowered.graph[id];
    match node.op {
        Op::Recall { lag, .. } => u64::from(lag).saturating_mul(lowered.strides[id.index()]),
        Op::Lookup { .. } => (-lowered.bounds[node.inputs[0].index()].lead(lowered.time)[1]).min(1e18) as u64,
        _ => 0,
    }
}
