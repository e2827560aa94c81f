//! Asks the operating system how much memory there is.

/// Half of the memory that this machine, or this container, has.
pub fn default_memory() -> u64 {
    const ASSUMED: u64 = 4 << 30;
    #[cfg(target_os = "linux")]
    let total = linux_memory(|path| std::fs::read_to_string(path).ok()).unwrap_or(ASSUMED);
    #[cfg(target_family = "wasm")]
    let total = ASSUMED;
    #[cfg(not(any(target_os = "linux", target_family = "wasm")))]
    let total = {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        Some(system.total_memory()).filter(|&total| total > 0).unwrap_or(ASSUMED)
    };
    addressable(total / 2)
}

/// A limit, or a quarter of all addresses if that is less, as it can be where they have 32 bits.
pub fn addressable(limit: u64) -> u64 {
    limit.min(1 << (usize::BITS - 2))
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
