//! Cuts time into phases, each compiled on its own.
//!
//! Within a phase, a condition such as `$t < 10000` is settled, so its dead arm is gone. Above all, this frees a
//! recurrence of the branch that gives its first values.

use std::ops::Range;

use gale_graph::bounds::Bounds;
use gale_graph::{BinaryOp, Model, Op, STEP_LIMIT};

/// Before this step, 35 years at 1 ms, most integer arithmetic on `$t` is provably exact.
const HORIZON: u64 = 1 << 40;
/// From this step on, an index such as `$t//2` is far enough back to be read a block at a time.
const WARM_UP: u64 = 4096;
/// Phases are given up once they would have more nodes than this between them.
const NODE_BUDGET: usize = 50_000;
const MAX_CUTS: usize = 16;

pub(crate) fn phases(model: &Model) -> Vec<Range<u64>> {
    let mut turns = Vec::new();
    let mut cuts = vec![0, STEP_LIMIT];
    for id in model.graph.ids() {
        let node = &model.graph[id];
        let input = |position: usize| model.bounds[node.inputs[position].index()];
        match node.op {
            Op::Binary(op) if op.is_comparison() => turns.extend(turning_steps(op, input(0), input(1))),
            Op::Exact(_) if model.bounds[id.index()].may_be_nan => cuts.push(HORIZON),
            // `($t + 5) % 10` repeats only for as long as the sum is exact.
            Op::Binary(BinaryOp::Remainder | BinaryOp::Modulo)
                if input(0).trend.slope == 1.0 && input(0).is_whole && !input(0).is_exact_integer() =>
            {
                cuts.push(HORIZON);
            }
            Op::Lookup { .. } if input(0).fixed_lag().is_none() => cuts.push(WARM_UP),
            _ => {}
        }
    }
    turns.sort_unstable();
    turns.dedup();
    // The latest turns matter most, as the phase after them is the one without end.
    let affordable = (NODE_BUDGET / model.graph.nodes.len()).clamp(usize::from(model.has_lookups), MAX_CUTS);
    cuts.extend(turns.iter().rev().take(if turns.len() > MAX_CUTS { affordable.min(1) } else { affordable }));
    cuts.sort_unstable();
    cuts.dedup();
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The steps at which a comparison stops or starts being settled.
fn turning_steps(op: BinaryOp, a: Bounds, b: Bounds) -> impl Iterator<Item = u64> {
    let difference = a.trend.plus(b.trend.negated(), [0.0, HORIZON as f64]);
    let [x, y] = difference.offset.map(|offset| -offset / difference.slope);
    let (first, after) = (x.min(y).ceil(), x.max(y).floor() + 1.0);
    // An inequality with a sharp turn has its tie on one side or the other.
    let steps = match op {
        BinaryOp::Less | BinaryOp::LessOrEqual if x == y => {
            [if (op == BinaryOp::Less) == (difference.slope > 0.0) { first } else { after }; 2]
        }
        _ => [first, after],
    };
    let is_known = x.is_finite() && y.is_finite();
    steps.into_iter().filter(move |&step| is_known && step > 0.0 && step < HORIZON as f64).map(|step| step as u64)
}
