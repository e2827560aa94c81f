//! Refuses a run whose history would not fit, before it starts.

use bytesize::ByteSize;
use gale_syntax::Problem;

use crate::history::Keep;
use crate::{ErrorKind, Fault, Model, NodeId, Op};

/// Refuses a run that ends before step `end`, if its series would keep more than `limit` bytes.
pub fn check_memory(
    model: &Model,
    strides: impl Iterator<Item = u64>,
    end: u64,
    limit: Option<u64>,
) -> Result<(), Fault> {
    /// Any machine can spare this much, so a short run need not ask what this one has.
    const MODEST: u64 = 16 << 20;
    let needs = model.series.iter().zip(strides).map(|(series, stride)| match series.keep.points(stride, end) {
        _ if series.keep == Keep::default() => 0,
        (first, latest) => (first + latest) * size_of::<f64>() as u64,
    });
    let needed = needs.fold(0, u64::saturating_add);
    let limit = limit.unwrap_or_else(|| if needed <= MODEST { MODEST } else { default_memory() });
    if needed <= limit {
        return Ok(());
    }
    let [needed, limit] = [needed, limit].map(|bytes| ByteSize(bytes).display().si());
    let mut problem = Problem::error(format!("this run would keep {needed} of its past, and the limit is {limit}"))
        .help("run fewer steps, raise `--max-memory`, or look back a bounded distance, as in `$[$t - 1000]`");
    let reach = |id: &NodeId| {
        let keep = model.keep_for(model.graph[*id].inputs[0]);
        keep.first.max(keep.latest)
    };
    if let Some(furthest) =
        model.graph.ids().filter(|&id| matches!(model.graph[id].op, Op::Lookup { .. })).max_by_key(reach)
    {
        let origin = model.origins[furthest.index()];
        problem = origin.with_call(problem.at(origin.span, "this can reach furthest back"));
    }
    Err(Fault::new(ErrorKind::Limit, problem))
}

/// Half of the memory that this machine, or this container, has.
fn default_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let total = system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory);
    if total == 0 { u64::MAX } else { total / 2 }
}
