//! Refuses a run whose history would not fit, before it starts.

mod machine;

use bytesize::ByteSize;
use gale_syntax::Problem;

use crate::history::Keep;
use crate::{ErrorKind, Fault, Model, NodeId, Op};
pub use machine::{addressable, default_memory};

/// Any machine can spare this much, so a short run need not ask what this one has.
const MODEST: u64 = 16 << 20;

/// The bytes that a model keeps of its past, in a run that ends before step `end`.
pub fn history_bytes(model: &Model, strides: impl Iterator<Item = u64>, end: u64) -> u64 {
    let needs = model.series.iter().zip(strides).map(|(series, stride)| match series.keep.points(stride, end) {
        _ if series.keep == Keep::default() => 0,
        (first, latest) => (first + latest) * size_of::<f64>() as u64,
    });
    needs.chain(model.graph.windows.iter().map(|window| window.bytes(end))).fold(0, u64::saturating_add)
}

/// What is needed and what is allowed, in words, if the one is above the other.
fn excess(needed: u64, limit: Option<u64>) -> Option<[String; 2]> {
    let limit = limit.map_or_else(|| if needed <= MODEST { MODEST } else { default_memory() }, addressable);
    (needed > limit).then(|| [needed, limit].map(|bytes| ByteSize(bytes).display().si().to_string()))
}

/// What is needed and what is allowed, in words, if inputs of this many bytes are more than `limit`.
pub fn excess_of_inputs(bytes: u64, limit: Option<u64>) -> Option<String> {
    excess(bytes, limit).map(|[needed, limit]| format!("{needed} of memory, and the limit is {limit}"))
}

/// What a limit leaves once the inputs have taken their share.
pub fn after_inputs(bytes: u64, limit: Option<u64>) -> Result<Option<u64>, Fault> {
    match excess_of_inputs(bytes, limit) {
        Some(excess) => {
            let problem = Problem::error(format!("the inputs take {excess}"));
            Err(Fault::new(ErrorKind::Limit, problem.help("read fewer rows or columns, or raise `--max-memory`")))
        }
        None if bytes <= MODEST && limit.is_none() => Ok(None),
        None => Ok(Some(limit.map_or_else(default_memory, addressable).saturating_sub(bytes))),
    }
}

/// Refuses a run that holds this many members at once, if they need more than `limit` bytes.
pub fn check_members(members: u64, bytes_each: u64, limit: Option<u64>) -> Result<(), Fault> {
    let Some([needed, limit]) = excess(members.saturating_mul(bytes_each), limit) else { return Ok(()) };
    let problem = Problem::error(format!("{members} members at once need {needed} of memory, and the limit is {limit}"))
        .help("run some at a time, as their values do not depend on each other; or look back less far, or raise `--max-memory`");
    Err(Fault::new(ErrorKind::Limit, problem))
}

/// Refuses a run of a model that keeps `needed` bytes of its past, if that is more than `limit`.
pub fn check_history(model: &Model, needed: u64, limit: Option<u64>) -> Result<(), Fault> {
    let Some([needed, limit]) = excess(needed, limit) else { return Ok(()) };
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
