//! Lowers loops. A short one with a constant count is unrolled, so that `x[$t-k]` in it has fixed lags and its draws can
//! leave a cycle. Any other stays a loop.

use super::{Cause, Causes, Lowering};
use gale_graph::LoopId;
use gale_graph::loops::{FEW_ROUNDS, FIRST_VARIABLE, Parts, ROUND, STUCK};
use gale_graph::{NodeId, Op};

const MOST_UNROLLED_ROUNDS: f64 = 64.0;
/// How many nodes unrolling may add to one phase.
pub(super) const UNROLLING_BUDGET: usize = 10_000;

/// What a loop has become.
#[derive(Clone)]
pub(super) struct Lowered {
    /// The last value of each slot.
    pub outcomes: Vec<NodeId>,
    /// For each cause, the condition under which one of its rounds flags that.
    faults: Vec<(Cause, NodeId)>,
}

impl Lowering<'_> {
    pub(super) fn repetition(&mut self, id: NodeId) -> &Lowered {
        let key = (id, self.stamps.of(id));
        if !self.loops.contains_key(&key) {
            let node = &self.model.graph[id];
            let Op::Loop(of) = node.op else { unreachable!("an outcome's input is a loop") };
            let (parts, level) = (Parts::of(&node.inputs), self.model.graph.loop_levels[of as usize]);
            let (limit, starts) = (self.value(parts.limit), self.values(parts.starts));
            let outer = self.stamps.renew(level);
            let is_counted = self.model.graph.constant(parts.goes_on) == Some(1.0);
            let cost = |rounds: f64| rounds as usize * self.loop_sizes[of as usize];
            let lowered = match self.out.known(limit) {
                Some(rounds)
                    if is_counted && rounds <= MOST_UNROLLED_ROUNDS && cost(rounds) <= self.unrolling_budget =>
                {
                    self.unrolling_budget -= cost(rounds);
                    self.unrolled(of, &parts, rounds as u32, starts)
                }
                _ => self.looped(of, &parts, limit, starts),
            };
            self.stamps.restore(level, outer);
            self.loops.insert(key, lowered);
        }
        &self.loops[&key]
    }

    pub(super) fn fault_of_rounds(&mut self, id: NodeId, cause: Cause) -> NodeId {
        let found = self.repetition(id).faults.iter().find(|(own, _)| *own == cause).map(|&(_, fault)| fault);
        found.unwrap_or_else(|| self.out.constant(0.0))
    }

    fn causes_in(&self, ids: &[NodeId]) -> impl Iterator<Item = Cause> + use<> {
        ids.iter().fold(Causes::default(), |all, id| all.with(self.causes[id.index()])).each()
    }

    /// Makes the loop's slots stand for these nodes.
    fn bind(&mut self, of: LoopId, round: NodeId, variables: &[NodeId]) {
        self.stamps.renew(self.model.graph.loop_levels[of as usize]);
        self.slots[of as usize] = [&[round, round], variables].concat();
    }

    fn unrolled(&mut self, of: LoopId, parts: &Parts, rounds: u32, mut variables: Vec<NodeId>) -> Lowered {
        let never = self.out.constant(0.0);
        let mut faults: Vec<_> = self.causes_in(parts.nexts).map(|cause| (cause, never)).collect();
        for round in 0..rounds {
            let round = self.out.constant(round.into());
            self.bind(of, round, &variables);
            variables = self.values(parts.nexts);
            faults.iter_mut().for_each(|(cause, fault)| *fault = self.any_fault(*fault, parts.nexts, *cause));
        }
        let ending = [self.out.constant(rounds.into()), self.out.constant(1.0)];
        Lowered { outcomes: [&ending, &variables[..]].concat(), faults }
    }

    fn looped(&mut self, of: LoopId, parts: &Parts, limit: NodeId, mut starts: Vec<NodeId>) -> Lowered {
        let id = self.out.lowered.graph.new_loop(self.model.graph.loop_levels[of as usize]);
        let (never, in_round) = (self.out.constant(0.0), [&[parts.goes_on], parts.nexts].concat());
        let causes: Vec<Cause> = self.causes_in(&in_round).collect();
        let mut variable = |slot, inputs: &[NodeId]| self.out.node(Op::Variable { of: id, slot }, inputs);
        let round = variable(ROUND, &[limit]);
        // One more variable for each cause is ready to remember that a round has flagged it.
        let positions = 0..(starts.len() + causes.len()) as u32;
        let variables: Vec<NodeId> = positions.map(|position| variable(FIRST_VARIABLE + position, &[])).collect();
        self.bind(of, round, &variables);
        let (mut goes_on, mut nexts) = (self.value(parts.goes_on), self.values(parts.nexts));
        let mut remembered = Vec::new();
        for cause in causes {
            let (fault, position) = (self.any_fault(never, &in_round, cause), starts.len());
            if fault != never {
                remembered.push((cause, FIRST_VARIABLE as usize + position));
                starts.push(never);
                nexts.push(self.out.or(variables[position], fault));
                if cause.is_none() && self.out.lowered.bounds[limit.index()].range[1] > FEW_ROUNDS {
                    goes_on = self.out.choose(variables[position], never, goes_on);
                }
            }
        }
        let node = self.out.node(Op::Loop(id), &Parts { limit, starts: &starts, goes_on, nexts: &nexts }.inputs());
        let slots = ROUND..STUCK + 1 + starts.len() as u32;
        let outcomes: Vec<NodeId> = slots.map(|slot| self.out.node(Op::Outcome(slot), &[node])).collect();
        // The condition is tested once more than there are rounds.
        self.bind(of, outcomes[ROUND as usize], &outcomes[FIRST_VARIABLE as usize..]);
        let at_end = |(cause, slot): (Cause, usize)| (cause, self.any_fault(outcomes[slot], &[parts.goes_on], cause));
        let faults = remembered.into_iter().map(at_end).collect();
        Lowered { outcomes, faults }
    }
}
