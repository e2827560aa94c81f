//! Finds the cycles.

use gale_graph::{NodeId, Op};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::optimise::Lowered;

/// The sets of nodes that all depend on each other, with what is needed first coming first.
pub(super) struct Components {
    pub members: Vec<Vec<NodeId>>,
    pub number: Vec<usize>,
}

impl Components {
    /// `sources` has the root that each lookup waits for. The two nodes of a tie count as needing each other.
    pub(super) fn of(
        lowered: &Lowered,
        live: &[NodeId],
        sources: &[Option<NodeId>],
        ties: &[[NodeId; 2]],
    ) -> Components {
        let mut needs = DiGraph::<(), ()>::with_capacity(sources.len(), 2 * live.len());
        sources.iter().for_each(|_| _ = needs.add_node(()));
        for &id in live {
            for needed in lowered.graph[id].inputs.iter().chain(&sources[id.index()]) {
                needs.add_edge(id.0.into(), needed.0.into(), ());
            }
        }
        needs.extend_with_edges(ties.iter().flat_map(|&[a, b]| [(a.0, b.0), (b.0, a.0)]));
        // A loop cannot be parted from its variables or its outcomes, so they are made to depend on each other.
        let mut loops = vec![0; lowered.graph.loop_levels.len()];
        for &id in live.iter().rev() {
            match lowered.graph[id].op {
                Op::Loop(of) => loops[of as usize] = id.0,
                Op::Variable { of, .. } => _ = needs.add_edge(id.0.into(), loops[of as usize].into(), ()),
                Op::Outcome(_) => _ = needs.add_edge(lowered.graph[id].inputs[0].0.into(), id.0.into(), ()),
                _ => {}
            }
        }
        let ids = |members: Vec<NodeIndex>| members.into_iter().map(|member| NodeId(member.index() as u32)).collect();
        let members: Vec<Vec<NodeId>> = kosaraju_scc(&needs).into_iter().map(ids).collect();
        let mut number = vec![0; sources.len()];
        for (position, members) in members.iter().enumerate() {
            members.iter().for_each(|member| number[member.index()] = position);
        }
        Components { members, number }
    }

    /// Whether each component is a cycle.
    pub(super) fn cycles(&self, sources: &[Option<NodeId>]) -> Vec<bool> {
        self.members.iter().map(|members| members.iter().any(|&member| self.is_on_cycle(member, sources))).collect()
    }

    /// Whether this is a lookup on which its own series depends.
    pub(super) fn is_on_cycle(&self, id: NodeId, sources: &[Option<NodeId>]) -> bool {
        sources[id.index()].is_some_and(|source| self.number[source.index()] == self.number[id.index()])
    }
}
