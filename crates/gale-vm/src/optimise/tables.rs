//! Turns a long `elif` chain into a search, where its conditions compare one subject with constants.

use std::collections::BTreeMap;

use super::simplify::Simplifier;
use gale_graph::table::{Table, rank};
use gale_graph::{BinaryOp, Graph, NodeId, Op};

/// Shorter chains are quicker as comparisons.
const MIN_ARMS: usize = 12;
/// How many nodes of one condition are examined.
const FUEL: usize = 64;

/// A set of values: the ranks at which membership flips, ascending.
type Flips = Vec<u64>;

impl Simplifier {
    /// The first arm, as `(condition, value)`, whose condition holds, or else `otherwise`.
    pub(super) fn branches(&mut self, arms: &[(NodeId, NodeId)], otherwise: NodeId) -> NodeId {
        let mut tests: Vec<(Option<NodeId>, Flips, NodeId, NodeId)> = Vec::new();
        for &(condition, value) in arms {
            let mut reader = Reader { graph: &self.lowered.graph, subject: None, fuel: FUEL };
            let flips = if arms.len() < MIN_ARMS { None } else { reader.set(condition) };
            tests.push((reader.subject.filter(|_| flips.is_some()), flips.unwrap_or_default(), condition, value));
        }
        tests.chunk_by(|a, b| a.0 == b.0).rfold(otherwise, |rest, run| match run[0].0 {
            Some(subject) if run.len() >= MIN_ARMS => {
                let values: Vec<NodeId> = run.iter().map(|test| test.3).chain([rest]).collect();
                self.search(subject, &first_matches(run.iter().map(|test| &test.1)), &values)
            }
            _ => run.iter().rfold(rest, |rest, &(_, _, condition, value)| self.choose(condition, value, rest)),
        })
    }

    fn search(&mut self, subject: NodeId, pieces: &BTreeMap<u64, usize>, values: &[NodeId]) -> NodeId {
        let search = |out: &mut Simplifier, value_of_arm: &dyn Fn(usize) -> f64| {
            let values = pieces.values().map(|&arm| value_of_arm(arm)).collect();
            out.table(Table::new(pieces.keys().copied().collect(), values), subject)
        };
        // Arms that are constant come straight from a table, and together count as arm 0 of the choice.
        let constants: Vec<Option<f64>> = values.iter().map(|&value| self.known(value)).collect();
        let mut inputs = vec![subject];
        if constants.iter().any(Option::is_some) {
            inputs.push(search(self, &|arm| constants[arm].unwrap_or(0.0)));
        }
        let mut numbers = vec![0.0; values.len()];
        for (arm, &value) in values.iter().enumerate().filter(|&(arm, _)| constants[arm].is_none()) {
            numbers[arm] = (inputs.len() - 1) as f64;
            inputs.push(value);
        }
        inputs[0] = search(self, &|arm| numbers[arm]);
        self.node(Op::Choose, &inputs)
    }
}

/// The start of each piece of the line, and the first set that holds it. A piece in none gets the number of sets.
fn first_matches<'a>(sets: impl DoubleEndedIterator<Item = &'a Flips> + ExactSizeIterator) -> BTreeMap<u64, usize> {
    let mut pieces = BTreeMap::from([(0, sets.len())]);
    // Painting from the last set to the first leaves the first on top.
    for (arm, flips) in sets.enumerate().rev() {
        for run in flips.chunks(2) {
            let end = run.get(1).copied();
            if let Some(end) = end {
                let under = pieces.range(..=end).next_back().map_or(arm, |(_, &under)| under);
                pieces.insert(end, under);
            }
            while let Some((&start, _)) =
                pieces.range(run[0]..).next().filter(|(start, _)| end.is_none_or(|end| **start < end))
            {
                pieces.remove(&start);
            }
            pieces.insert(run[0], arm);
        }
    }
    pieces
}

/// Reads a condition as a set of values of one subject.
struct Reader<'a> {
    graph: &'a Graph,
    subject: Option<NodeId>,
    fuel: usize,
}

impl Reader<'_> {
    fn set(&mut self, condition: NodeId) -> Option<Flips> {
        self.fuel = self.fuel.checked_sub(1)?;
        let node = &self.graph[condition];
        match (node.op, &node.inputs[..]) {
            (Op::Constant(bits), _) => Some(if bits.value() == 0.0 { vec![] } else { vec![0] }),
            (Op::Choose, &[condition, otherwise, then]) => {
                Some(choose(&self.set(condition)?, &self.set(then)?, &self.set(otherwise)?))
            }
            (Op::Binary(op), &[a, b]) if op.is_comparison() => {
                let (subject, limit, is_on_left) = match (self.graph.constant(a), self.graph.constant(b)) {
                    (_, Some(limit)) => (a, limit, true),
                    (limit, _) => (b, limit?, false),
                };
                if limit.is_nan() || *self.subject.get_or_insert(subject) != subject {
                    return None;
                }
                let (at, after, nan) = (rank(limit), rank(limit) + 1, rank(f64::NAN));
                Some(match (op, is_on_left) {
                    (BinaryOp::Equal, _) => vec![at, after],
                    (BinaryOp::NotEqual, _) => vec![0, at, after],
                    (BinaryOp::Less, true) => vec![0, at],
                    (BinaryOp::Less, false) => vec![after, nan],
                    (_, true) => vec![0, after],
                    (_, false) => vec![at, nan],
                })
            }
            _ => None,
        }
    }
}

fn choose(condition: &Flips, then: &Flips, otherwise: &Flips) -> Flips {
    let holds = |flips: &Flips, at: u64| flips.partition_point(|&flip| flip <= at) % 2 == 1;
    let mut candidates = [&condition[..], then, otherwise].concat();
    candidates.sort_unstable();
    let mut is_inside = false;
    candidates.retain(|&at| {
        let is_member = holds(if holds(condition, at) { then } else { otherwise }, at);
        std::mem::replace(&mut is_inside, is_member) != is_member
    });
    candidates
}
