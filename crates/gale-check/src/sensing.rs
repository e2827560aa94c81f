//! Lets the formulas of a sequence read series.
//!
//! A condition such as `lick and go` mixes a series with the sequence's own `let`s. Each largest part that does not depend
//! on the sequence's present is computed as any series is, and captured at each step. The rest is a formula.

use foldhash::HashMap;
use gale_graph::script::Action;
use gale_graph::{BinaryOp, NodeId, Op, SeriesId, with_stack};

use crate::drafts::Drafts;
use crate::script::{EVERY_ROUND, Held, Rounds};
use crate::values::term::Nodes;

/// Which series a formula may read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Reads {
    Any,
    /// Only through the `let`s of a sequence, which say when they are read.
    Held,
}

/// What keeps a node from being computed before the sequence has taken its step.
#[derive(Clone, Copy, Default)]
struct Ties {
    to_sequence: bool,
    /// A bit for each level of loop whose variable it reads.
    to_loops: u64,
}

pub(crate) struct Sensing {
    sequence: usize,
    /// Nothing before this node can depend on the sequence.
    first: usize,
    ties: HashMap<NodeId, Ties>,
    sensed: HashMap<(NodeId, Reads), Result<Rounds, NodeId>>,
}

fn root(drafts: &Drafts, series: SeriesId) -> Option<NodeId> {
    let (draft, term) = drafts.terms[series as usize];
    drafts.declarations[draft].roots.get(term).map(|root| root.0)
}

/// Whether an index is plainly before this step.
fn is_past(nodes: &Nodes, mut index: NodeId) -> bool {
    if nodes.graph[index].op == Op::Require {
        index = nodes.graph[index].inputs[0];
    }
    let node = &nodes.graph[index];
    node.op == Op::Binary(BinaryOp::Subtract)
        && nodes.graph[node.inputs[0]].op == Op::Time
        && nodes.knowns[node.inputs[1].index()] >= Some(1.0)
}

impl Sensing {
    pub(crate) fn new(sequence: u32, first: usize) -> Sensing {
        Sensing { sequence: sequence as usize, first, ties: HashMap::default(), sensed: HashMap::default() }
    }

    /// Whether a node needs to know what the sequence plays at this very step.
    pub(crate) fn follows(&mut self, nodes: &Nodes, drafts: &Drafts, id: NodeId) -> bool {
        self.ties(nodes, drafts, id).to_sequence
    }

    fn ties(&mut self, nodes: &Nodes, drafts: &Drafts, id: NodeId) -> Ties {
        if id.index() < self.first || nodes.knowns[id.index()].is_some() {
            return Ties::default();
        }
        if let Some(&known) = self.ties.get(&id) {
            return known;
        }
        // A series can lead back to itself.
        self.ties.insert(id, Ties::default());
        let (node, mut ties) = (&nodes.graph[id], Ties::default());
        let level = |of: u32| 1u64.unbounded_shl(nodes.graph.loop_levels[of as usize] as u32);
        let mut more = Vec::new();
        match node.op {
            Op::Cue(cue) => {
                let sequence = nodes.graph.cues[cue as usize].sequence as usize;
                ties.to_sequence = sequence == self.sequence;
                more.extend(drafts.scripts[sequence].captured.iter().filter(|_| !ties.to_sequence));
            }
            Op::Present(series) => more.extend(root(drafts, series)),
            Op::Lookup { series, sees_present: true } if !is_past(nodes, node.inputs[0]) => {
                more.extend(root(drafts, series))
            }
            Op::Variable { of, .. } => ties.to_loops = level(of),
            _ => {}
        }
        for &input in node.inputs.iter().chain(&more) {
            let own = with_stack(|| self.ties(nodes, drafts, input));
            ties = Ties { to_sequence: ties.to_sequence || own.to_sequence, to_loops: ties.to_loops | own.to_loops };
        }
        if let Op::Loop(of) = node.op {
            ties.to_loops &= !level(of);
        }
        self.ties.insert(id, ties);
        ties
    }

    /// Makes a node fit to be a formula, and gives the rounds with which it changes, or else a part that cannot be.
    pub(crate) fn sense(
        &mut self,
        nodes: &Nodes,
        drafts: &mut Drafts,
        id: NodeId,
        reads: Reads,
    ) -> Result<Rounds, NodeId> {
        if let Ok(rounds) = drafts.scripts[self.sequence].examine(nodes, id) {
            return Ok(rounds);
        }
        if let Some(&known) = self.sensed.get(&(id, reads)) {
            return known;
        }
        let found = with_stack(|| self.take_apart(nodes, drafts, id, reads)).map(|()| EVERY_ROUND);
        *self.sensed.entry((id, reads)).or_insert(found)
    }

    fn take_apart(&mut self, nodes: &Nodes, drafts: &mut Drafts, id: NodeId, reads: Reads) -> Result<(), NodeId> {
        let (ties, node, own) = (self.ties(nodes, drafts, id), &nodes.graph[id], &drafts.scripts[self.sequence]);
        let is_held_around = own.around.iter().any(|&outer| drafts.scripts[outer as usize].held.contains_key(&id));
        let is_sensed = own.slots.contains_key(&id);
        match node.op {
            _ if let Some(&Held { source, action }) = own.held.get(&id) => {
                if !is_sensed {
                    self.sense(nodes, drafts, source, Reads::Any)?;
                    let own = &mut drafts.scripts[self.sequence];
                    let slot = own.new_slot();
                    own.slots.insert(id, slot);
                    if let Action::Mark { held, .. } = &mut own.script.actions[action] {
                        held.push((slot, source));
                    }
                }
            }
            _ if is_held_around || reads == Reads::Any && !ties.to_sequence && ties.to_loops == 0 => {
                let own = &mut drafts.scripts[self.sequence];
                own.script.responds = true;
                if !is_sensed {
                    own.capture(id);
                }
            }
            Op::Present(series)
                if reads == Reads::Any
                    && let Some(root) = root(drafts, series) =>
            {
                self.sense(nodes, drafts, root, reads)?;
                drafts.scripts[self.sequence].inlined.insert(id, root);
            }
            Op::Variable { of, .. } if nodes.is_unfinished(of) => return Err(id),
            Op::Time | Op::Cue(_) | Op::Present(_) | Op::Lookup { .. } | Op::Window(_) => return Err(id),
            _ => node.inputs.iter().try_for_each(|&input| self.sense(nodes, drafts, input, reads).map(drop))?,
        }
        Ok(())
    }
}
