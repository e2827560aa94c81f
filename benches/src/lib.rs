//! The workloads that every benchmark runs.

pub mod by_hand;
pub mod evaluators;

/// A program to measure.
#[derive(Clone, Copy, Debug)]
pub struct Workload {
    /// Its name.
    pub name: &'static str,
    /// Its Gale source.
    pub source: &'static str,
}

/// The rows of `workloads.tsv`, which have targets, then those of `more_workloads.tsv`.
pub fn workloads() -> impl Iterator<Item = Workload> {
    let lines = include_str!("../workloads.tsv").lines().chain(include_str!("../more_workloads.tsv").lines());
    lines.filter(|line| !line.starts_with('#')).filter_map(|line| {
        let mut fields = line.split('\t');
        Some(Workload { name: fields.next()?, source: fields.next()? })
    })
}
