//! What a term is made from, as far as a warning needs to know. Each search is short, so it may miss something.

use gale_graph::cue::Field;
use gale_graph::mapping::Mapping;
use gale_graph::{BinaryOp, Node, NodeId, Op};
use gale_math::Cpu;

use crate::values::Term;
use crate::values::term::{Nodes, Note};

/// The first few nodes that a term is made from, by way of the inputs that `follow` picks.
pub(super) fn parts(nodes: &Nodes, term: Term, follow: fn(Op, usize) -> bool) -> Vec<NodeId> {
    let mut parts = vec![nodes.behind_names(term.id)];
    for next in 0..64 {
        let Some(node) = parts.get(next).map(|&id| &nodes.graph[id]) else { break };
        // A cue's inputs only say where its sequence is.
        let inputs = node
            .inputs
            .iter()
            .take(if matches!(node.op, Op::Cue(_)) { 0 } else { 8 })
            .enumerate()
            .filter(|&(position, _)| follow(node.op, position));
        for input in inputs.map(|(_, &input)| nodes.behind_names(input)) {
            if nodes.knowns[input.index()].is_none() && !parts.contains(&input) {
                parts.push(input);
            }
        }
    }
    parts
}

/// Whether a node is the step, on any clock.
pub(super) fn moves(nodes: &Nodes, id: NodeId) -> bool {
    match nodes.graph[id].op {
        Op::Cue(cue) => matches!(nodes.graph.cues[cue as usize].field, Field::Elapsed | Field::Step),
        op => op == Op::Time || matches!(nodes.notes.get(&id), Some(Note::Step)),
    }
}

/// Whether a term is drawn anew at every step, with no memory that might hold it.
pub(crate) fn is_drawn(nodes: &Nodes, term: Term) -> bool {
    let parts = parts(nodes, term, |_, _| true);
    let ops = || parts.iter().map(|&id| &nodes.graph[id]);
    let position = |node: &Node| node.inputs[usize::from(matches!(nodes.graph[node.inputs[0]].op, Op::Key { .. }))];
    ops().any(|node| matches!(node.op, Op::Draw { .. }) && moves(nodes, position(node)))
        && !ops().any(|node| matches!(node.op, Op::Lookup { .. }))
}

/// The least and the greatest value of a key or of a field of the calendar, perhaps moved by a constant.
pub(super) fn label_range(nodes: &Nodes, id: NodeId, depth: u32) -> Option<[f64; 2]> {
    let (node, depth) = (&nodes.graph[nodes.behind_names(id)], depth.checked_sub(1)?);
    let known = |id: NodeId| nodes.knowns[id.index()];
    let moved = |id: NodeId, by: f64| Some(label_range(nodes, id, depth)?.map(|end| end + by));
    match (node.op, &node.inputs[..]) {
        (Op::Key { .. }, &[least, most]) => Some([known(least)?, known(most)?]),
        (Op::Mapping(mapping), _) if let Mapping::Field(_, field) = &nodes.graph.mappings[mapping as usize] => {
            Some(field.range()).filter(|[_, most]| *most <= 366.0)
        }
        (Op::Binary(BinaryOp::Add), &[a, b]) => known(a).map_or_else(|| moved(a, known(b)?), |by| moved(b, by)),
        (Op::Binary(BinaryOp::Subtract), &[a, b]) => moved(a, -known(b)?),
        _ => None,
    }
}

/// The constants that a term is picked from: by an `if`, an index, a shuffle or a repeat, and then perhaps scaled.
pub(super) fn choices(term: Term) -> Vec<f64> {
    fn of(nodes: &Nodes, id: NodeId, budget: &mut usize) -> Vec<f64> {
        let (id, known) = (nodes.behind_names(id), |id: &NodeId| nodes.knowns[id.index()]);
        let Some(left) = budget.checked_sub(1) else { return Vec::new() };
        *budget = left;
        match (nodes.graph[id].op, &nodes.graph[id].inputs[..]) {
            _ if let Some(value) = known(&id) => vec![value],
            _ if let Some(&Note::Holds(formula)) = nodes.notes.get(&id) => of(nodes, formula, budget),
            (Op::Table(table), _) => nodes.graph.tables[table as usize].values.iter().take(200).copied().collect(),
            (Op::Choose, [selector, arms @ ..]) => {
                let only = known(selector).and_then(|at| arms.get(at as usize..=at as usize));
                only.unwrap_or(arms).iter().take(200).flat_map(|&arm| of(nodes, arm, budget)).collect()
            }
            (Op::Binary(op @ (BinaryOp::Multiply | BinaryOp::Divide)), [a, b]) => match (known(a), known(b)) {
                (Some(a), _) => of(nodes, *b, budget).into_iter().map(|b| op.one(Cpu::PORTABLE, a, b)).collect(),
                (_, Some(b)) => of(nodes, *a, budget).into_iter().map(|a| op.one(Cpu::PORTABLE, a, b)).collect(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }
    of(&term.builder.nodes(), term.id, &mut 200)
}
