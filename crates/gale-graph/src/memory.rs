//! Refuses a run whose history would not fit, before it starts.

use bytesize::ByteSize;
use gale_syntax::Problem;

use crate::history::Keep;
use crate::{ErrorKind, Fault, Model, NodeId, Op};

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
    let limit = limit.unwrap_or_else(|| if needed <= MODEST { MODEST } else { default_memory() });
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
        None => Ok(Some(limit.unwrap_or_else(default_memory).saturating_sub(bytes))),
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

/// Half of the memory that this machine, or this container, has.
pub fn default_memory() -> u64 {
    const ASSUMED: u64 = 4 << 30;
    #[cfg(target_os = "linux")]
    let total = linux_memory(|path| std::fs::read_to_string(path).ok());
    #[cfg(not(target_os = "linux"))]
    let total = {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        Some(system.total_memory()).filter(|&total| total > 0)
    };
    total.unwrap_or(ASSUMED) / 2
}

/// The least of the machine's memory and the limits of every control group that this process lies within.
/// `sysinfo` sees only the outermost group, and panics if `/proc/meminfo` cannot be read.
#[cfg(target_os = "linux")]
fn linux_memory(read: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let kibibytes = |text: String| text.split_once("MemTotal:")?.1.split_whitespace().next()?.parse::<u64>().ok();
    let mut limits = Vec::from_iter(read("/proc/meminfo").and_then(kibibytes).map(|size| size << 10));
    for line in read("/proc/self/cgroup").unwrap_or("0::/".to_owned()).lines() {
        let (folder, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("", "memory.max", group),
            [_, names, group] if names.split(',').any(|name| name == "memory") => {
                ("/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        let limit = |group: &std::path::Path| {
            let path = format!("/sys/fs/cgroup{folder}{}", group.join(file).display());
            // The first version of control groups writes "no limit" as a huge number.
            read(&path)?.trim().parse::<u64>().ok().filter(|&limit| limit < 1 << 60)
        };
        limits.extend(std::path::Path::new(group).ancestors().filter_map(limit));
    }
    limits.into_iter().min()
}

#[test]
#[cfg(target_os = "linux")]
fn the_tightest_readable_limit_counts() {
    let with = |files: &[(&str, &str)]| {
        linux_memory(|path| files.iter().find(|file| file.0 == path).map(|file| file.1.to_owned()))
    };
    let machine = ("/proc/meminfo", "MemTotal:     8 kB\nMemFree: 1 kB\n");
    assert_eq!((with(&[]), with(&[machine])), (None, Some(8192)));
    let nested = [
        ("/proc/self/cgroup", "0::/a/b\n"),
        ("/sys/fs/cgroup/a/b/memory.max", "max\n"),
        ("/sys/fs/cgroup/a/memory.max", "99\n"),
    ];
    assert_eq!((with(&nested), with(&[&nested[..], &[machine]].concat())), (Some(99), Some(99)));
    let old = [
        ("/proc/self/cgroup", "3:cpu:/\n2:memory:/a\n"),
        ("/sys/fs/cgroup/memory/a/memory.limit_in_bytes", "77\n"),
        machine,
    ];
    assert_eq!(with(&old), Some(77));
}
