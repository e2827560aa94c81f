//! A sequence's script while it is being written, and the rule for what its formulas may be made of.

use foldhash::HashMap;
use gale_graph::cue::Field;
use gale_graph::script::Script;
use gale_graph::{NodeId, Op, with_stack};

use crate::values::term::Nodes;

/// A bit for each repeat around something, by its depth, which is set if it can change from round to round.
pub(crate) type Rounds = u64;

/// Something that reads a series can differ in any round.
pub(crate) const EVERY_ROUND: Rounds = Rounds::MAX;

/// What a `let` holds, and the position of the action at which it is reached.
#[derive(Clone, Copy)]
pub(crate) struct Held {
    pub source: NodeId,
    pub action: usize,
}

#[derive(Default)]
pub(crate) struct ScriptDraft {
    /// Its formulas are still the checker's own nodes.
    pub script: Script,
    /// The slot that each cue, and each series that it captures, stands for in a formula.
    pub slots: HashMap<NodeId, u32>,
    /// What its formulas read from outside it, in the order of the script's captures.
    pub captured: Vec<NodeId>,
    /// The sequences in whose segments it lies.
    pub around: Vec<u32>,
    /// The `let`s that hold a series, by the node that reads each.
    pub held: HashMap<NodeId, Held>,
    /// The names that depend on its own present, and so are computed by its formulas, each with its definition.
    pub inlined: HashMap<NodeId, NodeId>,
    /// If it responds, the series that takes it through each step.
    pub response: Option<NodeId>,
    examined: HashMap<NodeId, Result<Rounds, NodeId>>,
}

impl ScriptDraft {
    pub(crate) fn within(around: Vec<u32>) -> ScriptDraft {
        ScriptDraft { around, ..ScriptDraft::default() }
    }

    pub(crate) fn new_slot(&mut self) -> u32 {
        self.script.slots += 1;
        self.script.slots - 1
    }

    /// Gives its formulas a slot with the value of a node from outside.
    pub(crate) fn capture(&mut self, id: NodeId) {
        let slot = self.new_slot();
        self.script.captures.push(slot);
        self.captured.push(id);
        self.slots.insert(id, slot);
    }

    /// Notes that a cue reads a slot.
    pub(crate) fn shows(&mut self, cue: NodeId, slot: u32, rounds: Rounds) {
        self.slots.insert(cue, slot);
        self.examined.insert(cue, Ok(rounds));
    }

    /// The rounds with which a node changes, or else a part of it that cannot be known before the steps are run.
    pub(crate) fn examine(&mut self, nodes: &Nodes, id: NodeId) -> Result<Rounds, NodeId> {
        if nodes.knowns[id.index()].is_some() {
            return Ok(0);
        }
        if let Some(&known) = self.examined.get(&id) {
            return known;
        }
        let node = &nodes.graph[id];
        let found = match node.op {
            Op::Cue(cue)
                if let cue = &nodes.graph.cues[cue as usize]
                    && matches!(cue.field, Field::Slot(_))
                    && self.around.contains(&cue.sequence) =>
            {
                self.capture(id);
                Ok(0)
            }
            Op::Variable { of, .. } if nodes.is_unfinished(of) => Err(id),
            Op::Time | Op::Cue(_) | Op::Present(_) | Op::Lookup { .. } | Op::Window(_) => Err(id),
            _ => with_stack(|| node.inputs.iter().try_fold(0, |all, &input| Ok(all | self.examine(nodes, input)?))),
        };
        *self.examined.entry(id).or_insert(found)
    }
}
