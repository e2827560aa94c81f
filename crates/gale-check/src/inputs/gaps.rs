//! Finds an input whose gap gets into a recurrence, which is then missing at every later step.

use gale_graph::mapping::{Input, Mapping};
use gale_graph::{BinaryOp, Model, NodeId, Op};
use gale_math::Cpu;

/// A step at which every recurrence is past its start.
const LATE: f64 = 1e15;

/// The first step from 0 on at which an input is missing, if it has a value after that.
pub(super) fn first_gap(input: &Input) -> Option<f64> {
    let (values, skipped) = ((*input.values).as_ref(), (-input.first).max(0.0) as usize);
    let rest = values.get(skipped..).filter(|_| input.greatest.is_none())?;
    let gap = rest.iter().position(|value| value.is_nan())?;
    rest[gap..].iter().any(|value| !value.is_nan()).then_some(input.first + (skipped + gap) as f64)
}

/// For each node, those that are NaN wherever it is. A choice passes NaN on only from the arm that it ends up taking.
fn heirs(model: &Model) -> Vec<Vec<NodeId>> {
    let mut heirs = vec![Vec::new(); model.graph.nodes.len()];
    let mut late: Vec<Option<f64>> = Vec::with_capacity(heirs.len());
    for id in model.graph.ids() {
        let node = &model.graph[id];
        let known = |position: usize| late[node.inputs[position].index()];
        let (value, sources) = match node.op {
            Op::Constant(bits) => (Some(bits.value()), &[][..]),
            Op::Time => (Some(LATE), &[][..]),
            Op::Require => (known(0), &[][..]),
            Op::Binary(op) | Op::Exact(op) => {
                let is_steady = !matches!(op, BinaryOp::Modulo | BinaryOp::Remainder);
                let value = known(0).zip(known(1)).filter(|_| is_steady).map(|(a, b)| op.one(Cpu::PORTABLE, a, b));
                (value, if op.one(Cpu::PORTABLE, f64::NAN, 2.0).is_nan() { &node.inputs[..] } else { &[] })
            }
            Op::Unary(_) | Op::Function(_) => (None, &node.inputs[..]),
            Op::Choose => match known(0).and_then(|arm| node.inputs[1..].get(arm as usize)) {
                Some(arm) => (late[arm.index()], std::slice::from_ref(arm)),
                None => (None, &[][..]),
            },
            Op::Present(series) | Op::Lookup { series, .. } => {
                let root = &model.series[series as usize].root;
                let is_fixed = node.inputs.iter().all(|index| model.bounds[index.index()].fixed_lag().is_some());
                (None, if is_fixed { std::slice::from_ref(root) } else { &[] })
            }
            _ => (None, &[][..]),
        };
        late.push(value);
        sources.iter().for_each(|source| heirs[source.index()].push(id));
    }
    heirs
}

/// The inputs from which NaN reaches a cycle that keeps it.
pub(super) fn feeding_recurrences(model: &Model) -> Vec<&Input> {
    let input = |id: NodeId| match model.graph[id].op {
        Op::Mapping(mapping) if let Mapping::Input(input) = &model.graph.mappings[mapping as usize] => Some(input),
        _ => None,
    };
    if !model.has_lookups || !model.follows_input() {
        return Vec::new();
    }
    // Nodes without heirs are taken away, until only cycles and what leads to them are left.
    let heirs = heirs(model);
    let mut sources = vec![Vec::new(); heirs.len()];
    heirs.iter().enumerate().for_each(|(source, own)| own.iter().for_each(|heir| sources[heir.index()].push(source)));
    let mut left: Vec<usize> = heirs.iter().map(Vec::len).collect();
    let mut ends: Vec<usize> = (0..left.len()).filter(|&node| left[node] == 0).collect();
    while let Some(end) = ends.pop() {
        for &source in &sources[end] {
            left[source] -= 1;
            ends.extend((left[source] == 0).then_some(source));
        }
    }
    let is_on_steps = |id: NodeId| model.bounds[model.graph[id].inputs[0].index()].fixed_lag().is_some();
    model.graph.ids().filter(|id| left[id.index()] > 0).filter_map(|id| input(id).filter(|_| is_on_steps(id))).collect()
}
