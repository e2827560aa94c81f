//! Lowers loops. A short one with a constant count is unrolled, so that `x[$t-k]` in it has fixed lags and its draws can
//! leave a cycle. Any other stays a loop.

use super::Lowering;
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
    /// The condition under which one of its rounds fails.
    pub fault: NodeId,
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

    /// Makes the loop's slots stand for these nodes.
    fn bind(&mut self, of: LoopId, round: NodeId, variables: &[NodeId]) {
        self.stamps.renew(self.model.graph.loop_levels[of as usize]);
        self.slots[of as usize] = [&[round, round], variables].concat();
    }

    fn unrolled(&mut self, of: LoopId, parts: &Parts, rounds: u32, mut variables: Vec<NodeId>) -> Lowered {
        let mut fault = self.out.constant(0.0);
        for round in 0..rounds {
            let round = self.out.constant(round.into());
            self.bind(of, round, &variables);
            variables = self.values(parts.nexts);
            fault = self.any_fault(fault, parts.nexts);
        }
        let ending = [self.out.constant(rounds.into()), self.out.constant(1.0)];
        Lowered { outcomes: [&ending, &variables[..]].concat(), fault }
    }

    fn looped(&mut self, of: LoopId, parts: &Parts, limit: NodeId, mut starts: Vec<NodeId>) -> Lowered {
        let id = self.out.lowered.graph.new_loop(self.model.graph.loop_levels[of as usize]);
        let (count, never) = (starts.len() as u32, self.out.constant(0.0));
        let mut variable = |slot, inputs: &[NodeId]| self.out.node(Op::Variable { of: id, slot }, inputs);
        let round = variable(ROUND, &[limit]);
        // One more variable is ready to remember that a round has failed.
        let variables: Vec<NodeId> = (0..=count).map(|position| variable(FIRST_VARIABLE + position, &[])).collect();
        self.bind(of, round, &variables);
        let (mut goes_on, mut nexts) = (self.value(parts.goes_on), self.values(parts.nexts));
        let fault_in_round = self.any_fault(never, &[&[parts.goes_on], parts.nexts].concat());
        if fault_in_round != never {
            starts.push(never);
            nexts.push(self.out.or(variables[count as usize], fault_in_round));
            if self.out.lowered.bounds[limit.index()].range[1] > FEW_ROUNDS {
                goes_on = self.out.choose(variables[count as usize], never, goes_on);
            }
        }
        let node = self.out.node(Op::Loop(id), &Parts { limit, starts: &starts, goes_on, nexts: &nexts }.inputs());
        let slots = ROUND..STUCK + 1 + starts.len() as u32;
        let outcomes: Vec<NodeId> = slots.map(|slot| self.out.node(Op::Outcome(slot), &[node])).collect();
        let mut fault = never;
        if fault_in_round != never {
            // The condition is tested once more than there are rounds.
            self.bind(of, outcomes[ROUND as usize], &outcomes[FIRST_VARIABLE as usize..]);
            fault = self.any_fault(outcomes[outcomes.len() - 1], &[parts.goes_on]);
        }
        Lowered { outcomes, fault }
    }
}
