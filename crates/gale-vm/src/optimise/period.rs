//! Finds whether the whole output repeats, as a pattern does that sees the step only through `$t % m`.

use super::layout::greatest_common_divisor;
use super::{Layout, Lowered};
use gale_graph::{BinaryOp, Op};

/// A longer period would not stay in the cache to be copied from.
const LONGEST: u64 = 1 << 18;

/// A number of steps after which every stored series repeats, within the phase.
pub(crate) fn period(lowered: &Lowered, layouts: &[Layout]) -> Option<u64> {
    let mut periods: Vec<Option<u64>> = Vec::with_capacity(lowered.graph.nodes.len());
    for node in &lowered.graph.nodes {
        let bounds = |position: usize| &lowered.bounds[node.inputs[position].index()];
        periods.push(match node.op {
            Op::Binary(BinaryOp::Remainder | BinaryOp::Modulo)
                if bounds(0).fixed_lag().is_some() && bounds(0).is_exact_integer() && bounds(0).range[0] >= 0.0 =>
            {
                bounds(1)
                    .constant
                    .filter(|&divisor| divisor >= 1.0 && divisor.fract() == 0.0)
                    .map(|divisor| divisor as u64)
            }
            Op::Time | Op::Lookup { .. } | Op::Recall { .. } => None,
            _ => common(node.inputs.iter().map(|input| periods[input.index()])),
        });
    }
    let stored = lowered.roots.iter().zip(layouts).filter(|(_, layout)| layout.is_stored);
    common(stored.flat_map(|(root, layout)| [periods[root.index()], Some(layout.stride)]))
        .filter(|_| lowered.faults.is_empty())
}

fn common(mut periods: impl Iterator<Item = Option<u64>>) -> Option<u64> {
    periods.try_fold(1, |all, period| {
        let period = period.filter(|&period| period <= LONGEST)?;
        Some(all / greatest_common_divisor(all, period) * period).filter(|&all| all <= LONGEST)
    })
}
