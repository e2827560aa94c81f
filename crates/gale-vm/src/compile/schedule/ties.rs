//! Chooses what runs in a cycle's stage although it need not. A *tie* between two nodes puts them in one stage, with all
//! that lies between them. Ties change only speed.

use foldhash::HashMap;
use gale_graph::{BinaryOp, NodeId, Op};
use gale_math::random::{EXPONENTIAL, NORMAL, UNIFORM};

use super::components::Components;
use crate::bytecode::{LONG_LAG, TrackId};
use crate::optimise::Lowered;

/// The cost of a node for each step of a block, in about 0.1 ns, if it is more than plain arithmetic.
fn block_cost(op: Op) -> u32 {
    match op {
        Op::Loop(_) => 240,
        Op::Draw { sampler, .. } if *sampler == UNIFORM => 4,
        Op::Draw { sampler, .. } if [&NORMAL, &EXPONENTIAL].contains(&sampler) => 15,
        Op::Draw { .. } => 60,
        Op::Cue(_) => 1,
        Op::Function(_) => 10,
        Op::Function2(_) | Op::Binary(BinaryOp::Power) | Op::Exact(BinaryOp::Power) => 25,
        _ => 0,
    }
}

/// Work of this cost waits until its arm is taken, if that arm starts afresh, as a reset or a jump does.
const WORTH_A_BRANCH: u32 = 12;
/// An arm that carries the past on is mostly the usual one, so only work of this cost waits there.
const WORTH_ANY_BRANCH: u32 = 35;

/// Ties costly work to a cycle, where only one arm of a choice on that cycle needs it.
pub(super) fn seldom_needed(
    lowered: &Lowered,
    live: &[NodeId],
    writes: &[(NodeId, TrackId)],
    components: &Components,
    sources: &[Option<NodeId>],
) -> Vec<[NodeId; 2]> {
    #[derive(Clone, Copy, PartialEq)]
    enum Users {
        None,
        /// All are within one arm: these are its choice and its value.
        Arm(NodeId, NodeId),
        Several,
    }
    let (graph, cycles) = (&lowered.graph, components.cycles(sources));
    let is_on_cycle = |id: NodeId| cycles[components.number[id.index()]];
    let mut users = vec![Users::None; graph.nodes.len()];
    writes.iter().for_each(|(node, _)| users[node.index()] = Users::Several);
    let mut costs: HashMap<(NodeId, NodeId), u32> = HashMap::default();
    let mut costly = Vec::new();
    for &id in live.iter().rev() {
        let (node, own) = (&graph[id], users[id.index()]);
        for (position, &input) in node.inputs.iter().enumerate() {
            let user =
                if node.op == Op::Choose && position > 0 && is_on_cycle(id) { Users::Arm(id, input) } else { own };
            let known = &mut users[input.index()];
            *known = if *known == Users::None || *known == user { user } else { Users::Several };
        }
        if let (Users::Arm(choice, arm), cost @ 1.., false) = (own, block_cost(node.op), is_on_cycle(id)) {
            *costs.entry((choice, arm)).or_default() += cost;
            costly.push((id, choice, arm));
        }
    }
    costly.retain(|&(_, choice, arm)| {
        costs[&(choice, arm)] >= if is_on_cycle(arm) { WORTH_ANY_BRANCH } else { WORTH_A_BRANCH }
    });
    costly.into_iter().map(|(id, choice, _)| [id, choice]).collect()
}

/// The most nodes in cycles that are tied together, and the most between two of them.
const MOST_TIED: usize = 400;
const MOST_BETWEEN: u32 = 24;

/// Ties cycles to each other. A step of one mostly waits for its own last result, and the others can use that time.
pub(super) fn side_by_side(lowered: &Lowered, components: &Components, sources: &[Option<NodeId>]) -> Vec<[NodeId; 2]> {
    // Cycles run in waves. Each component has the last wave that it needs, and the nodes that lie between.
    let mut places: Vec<(u32, u32)> = Vec::with_capacity(components.members.len());
    // For each stride, its latest wave, a node of that, and its size.
    let mut open: HashMap<u64, (u32, NodeId, usize)> = HashMap::default();
    let mut ties = Vec::new();
    for (number, (members, is_cycle)) in components.members.iter().zip(components.cycles(sources)).enumerate() {
        let (mut wave, mut between, mut belongs_in_blocks) = (0, 0u32, false);
        for &member in members {
            let node = &lowered.graph[member];
            let is_near = matches!(node.op, Op::Recall { lag, .. } if u64::from(lag) < LONG_LAG);
            let source = sources[member.index()].map(|source| (source, if is_near { 0 } else { u32::MAX }));
            for (needed, distance) in node.inputs.iter().map(|&input| (input, 0)).chain(source) {
                if components.number[needed.index()] != number {
                    // The inputs of a dead node can come later.
                    let (its_wave, its_between) =
                        places.get(components.number[needed.index()]).copied().unwrap_or_default();
                    if its_wave > wave {
                        (wave, between) = (its_wave, 0);
                    }
                    if its_wave == wave {
                        between = between.saturating_add(its_between).saturating_add(distance);
                    }
                }
            }
            belongs_in_blocks |= block_cost(node.op) > 0;
        }
        if !is_cycle {
            places.push((wave, if belongs_in_blocks { u32::MAX } else { between.saturating_add(1) }));
            continue;
        }
        let earliest = wave + u32::from(wave == 0 || between > MOST_BETWEEN);
        let (latest, first, size) = open.entry(lowered.strides[members[0].index()]).or_insert((0, members[0], 0));
        if *latest >= earliest && *size + members.len() <= MOST_TIED {
            ties.push([*first, members[0]]);
            *size += members.len();
        } else {
            (*latest, *first, *size) = (earliest.max(*latest + 1), members[0], members.len());
        }
        places.push((*latest, 0));
    }
    ties
}
