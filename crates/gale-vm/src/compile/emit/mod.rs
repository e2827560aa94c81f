//! Writes the nodes of one stage as bytecode. A node with several users is computed once, into a local.

mod regions;
mod select;

use gale_graph::with_stack;

pub(super) use regions::own_weight;

use super::schedule::Schedule;
use crate::bytecode::operation::Tables;
use crate::bytecode::{Code, Instruction, Repeat};
use gale_graph::LoopId;
use gale_graph::loops::{FIRST_VARIABLE, Parts};
use gale_graph::{Graph, NodeId, Op};
use regions::{Region, Usage};

pub(super) struct Emitter<'a> {
    graph: &'a Graph,
    pub tables: Tables,
    schedule: &'a Schedule,
    nodes: Vec<Usage>,
    levels: Vec<u8>,
    /// The first local of each loop's slots.
    slots: Vec<u32>,
    group: usize,
    /// How many nodes have been written.
    written: usize,
    regions: Vec<Region>,
    code: Code,
    free_locals: Vec<u32>,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(graph: &'a Graph, schedule: &'a Schedule) -> Emitter<'a> {
        let (nodes, slots) = (vec![Usage::default(); graph.nodes.len()], vec![0; graph.loop_levels.len()]);
        let (tables, regions, code, free_locals) = Default::default();
        Emitter {
            graph,
            tables,
            schedule,
            nodes,
            levels: graph.levels(),
            slots,
            group: 0,
            written: 0,
            regions,
            code,
            free_locals,
        }
    }

    pub(super) fn stage(&mut self, group: usize) -> Code {
        self.group = group;
        self.free_locals.clear();
        self.find_regions();
        let mut main = Vec::new();
        for &(node, track) in &self.schedule.groups[group].writes {
            self.push(node, 0, &mut main);
            main.push(Instruction::Write(track));
        }
        Code { main, ..std::mem::take(&mut self.code) }.verified()
    }

    /// The one instruction that pushes a node which this stage does not compute.
    fn leaf(&self, id: NodeId) -> Option<Instruction> {
        match self.graph[id].op {
            Op::Constant(bits) => Some(Instruction::Constant(bits.value())),
            Op::Time => Some(Instruction::Time),
            Op::Recall { series, lag } => Some(Instruction::Recall { track: series, lag }),
            _ if self.is_own(id) => None,
            _ => self.schedule.track_of[id.index()].map(|track| Instruction::Recall { track, lag: 0 }),
        }
    }

    fn is_own(&self, id: NodeId) -> bool {
        self.schedule.group_of[id.index()] == Some(self.group)
    }

    /// Whether a node has only one user, whose instruction may then take it in.
    fn is_private(&self, id: NodeId) -> bool {
        self.is_own(id) && self.nodes[id.index()].uses == 1 && self.nodes[id.index()].local.is_none()
    }

    /// Whether a node is a cue that each of its users reads for itself. Shared, it would be read outside its segment
    /// too, and as one number for each lane rather than one for the segment.
    fn is_read_anew(&self, id: NodeId) -> bool {
        let node = &self.graph[id];
        matches!(node.op, Op::Cue(_))
            && !self.graph.has_state(id)
            && node.inputs.iter().all(|&input| self.leaf(input).is_some())
    }

    /// Writes one use of a node.
    fn push(&mut self, id: NodeId, region: usize, out: &mut Vec<Instruction>) {
        match (self.graph[id].op, self.loop_to_leave(id, region), self.leaf(id)) {
            (Op::Constant(_), _, Some(leaf)) | (_, None, Some(leaf)) => out.push(leaf),
            (_, Some(round), _) => out.push(Instruction::Load(self.capture(id, round))),
            (Op::Variable { of, slot }, ..) => out.push(Instruction::Load(self.slots[of as usize] + slot)),
            _ if self.is_private(id) || self.is_read_anew(id) => self.compute(id, region, out),
            _ => self.load(id, region, out),
        }
    }

    fn load(&mut self, id: NodeId, region: usize, out: &mut Vec<Instruction>) {
        let local = self.nodes[id.index()].local.unwrap_or_else(|| self.store(id, region, out));
        out.push(Instruction::Load(local));
        let usage = &mut self.nodes[id.index()];
        usage.uses -= 1;
        // Inside a cycle a load is only an address, so the local must not change while the stack holds it.
        if usage.uses == 0 && !self.schedule.groups[self.group].is_cycle {
            if usage.region == region { &mut self.free_locals } else { &mut self.regions[usage.region].spent }
                .push(local);
        }
    }

    fn store(&mut self, id: NodeId, region: usize, out: &mut Vec<Instruction>) -> u32 {
        self.compute(id, region, out);
        let local = self.free_locals.pop().unwrap_or_else(|| self.new_locals(1));
        self.nodes[id.index()].local = Some(local);
        out.push(Instruction::Store(local));
        local
    }

    fn new_locals(&mut self, count: u32) -> u32 {
        self.code.locals += count as usize;
        self.code.locals as u32 - count
    }

    /// The local in which a loop's rounds find a node from outside it.
    fn capture(&mut self, id: NodeId, round: usize) -> u32 {
        if let Some(&local) = self.regions[round].captured.get(&id) {
            return local;
        }
        // The capture runs again whenever the loop packs its lanes, so the node's own local is never freed.
        self.nodes[id.index()].uses = u32::MAX;
        let (local, mut captures) = (self.new_locals(1), std::mem::take(&mut self.regions[round].captures));
        self.push(id, self.regions[round].parent, &mut captures);
        captures.push(Instruction::Store(local));
        self.regions[round].captures = captures;
        self.regions[round].captured.insert(id, local);
        local
    }

    fn compute(&mut self, id: NodeId, region: usize, out: &mut Vec<Instruction>) {
        self.mark_written(id);
        with_stack(|| match (self.graph[id].op, self.nodes[id.index()].inner) {
            (op, Some(inner)) => {
                self.write_early(id, region, out);
                match op {
                    Op::Loop(of) => self.repeat(of, Parts::of(&self.graph[id].inputs), inner, out),
                    _ => self.choice(&self.graph[id].inputs, inner, out),
                }
                self.free_locals.append(&mut self.regions[region].spent);
            }
            (Op::Outcome(slot), _) => {
                let repetition = self.graph[id].inputs[0];
                if !self.nodes[repetition.index()].is_written {
                    self.compute(repetition, region, out);
                }
                let Op::Loop(of) = self.graph[repetition].op else { unreachable!("an outcome's input is a loop") };
                out.push(Instruction::Load(self.slots[of as usize] + slot));
            }
            _ => self.operations(id, region, out),
        });
    }

    /// Writes an operation and those under it from a list of its own, since a long sum would take much stack to recurse.
    fn operations(&mut self, root: NodeId, region: usize, out: &mut Vec<Instruction>) {
        let started = |(inputs, instruction): (Vec<NodeId>, _)| (inputs.into_iter(), instruction);
        let mut waiting = vec![started(self.select(root))];
        while let Some((inputs, _)) = waiting.last_mut() {
            match inputs.next() {
                Some(input) if self.is_inner_operation(input, region) => {
                    self.mark_written(input);
                    waiting.push(started(self.select(input)));
                }
                Some(input) => self.push(input, region, out),
                None => out.extend(waiting.pop().map(|(_, instruction)| instruction)),
            }
        }
    }

    /// Whether pushing a node comes to no more than pushing its inputs and one instruction.
    fn is_inner_operation(&self, id: NodeId, region: usize) -> bool {
        self.graph[id].op.is_arithmetic() && self.is_private(id) && self.loop_to_leave(id, region).is_none()
    }

    fn mark_written(&mut self, id: NodeId) {
        self.nodes[id.index()].is_written = true;
        self.written += 1;
    }

    /// Writes what the regions inside a node may use. All of that was made before the node itself.
    fn write_early(&mut self, before: NodeId, region: usize, out: &mut Vec<Instruction>) {
        while let Some(early) = self.regions[region].early.pop_if(|early| *early < before) {
            match self.graph[early].op {
                _ if self.nodes[early.index()].is_written => {}
                Op::Loop(_) => self.compute(early, region, out),
                _ => _ = self.store(early, region, out),
            }
        }
    }

    fn choice(&mut self, inputs: &[NodeId], first_arm: usize, out: &mut Vec<Instruction>) {
        self.push(inputs[0], self.regions[first_arm].parent, out);
        let mut arms = vec![Vec::new(); inputs.len() - 1];
        for (position, arm) in arms.iter_mut().enumerate() {
            self.push(inputs[1 + position], first_arm + position, arm);
        }
        out.push(Instruction::Choose(self.code.choices.len() as u32));
        self.code.choices.push(arms);
    }

    fn repeat(&mut self, of: LoopId, parts: Parts, round: usize, out: &mut Vec<Instruction>) {
        [parts.limit].iter().chain(parts.starts).for_each(|&input| self.push(input, self.regions[round].parent, out));
        let variables = parts.starts.len() as u32;
        let first = self.new_locals(FIRST_VARIABLE + variables);
        self.slots[of as usize] = first;
        let mut repeat =
            Repeat { slots: first..first + FIRST_VARIABLE + variables, limit: self.new_locals(1), ..Repeat::default() };
        let (earlier_loops, earlier_nodes) = (self.code.repeats.len(), self.written);
        self.push(parts.goes_on, round, &mut repeat.test);
        parts.nexts.iter().for_each(|&next| self.push(next, round, &mut repeat.body));
        repeat.captures = std::mem::take(&mut self.regions[round].captures);
        repeat.size = 1 + variables as usize + self.written - earlier_nodes;
        repeat.has_inner_loop = self.code.repeats.len() > earlier_loops;
        out.push(Instruction::Repeat { repeat: self.code.repeats.len() as u32, variables });
        self.code.repeats.push(repeat);
    }
}
