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

/// The rows of every table of workloads.
pub fn workloads() -> impl Iterator<Item = Workload> {
    let tables = [
        include_str!("../real_workloads.tsv"),
        include_str!("../recurrences.tsv"),
        include_str!("../workloads.tsv"),
        include_str!("../more_workloads.tsv"),
    ];
    let lines = tables.into_iter().flat_map(str::lines);
    lines.filter(|line| !line.starts_with('#')).filter_map(|line| {
        let mut fields = line.split('\t');
        Some(Workload { name: fields.next()?, source: fields.next()? })
    })
}
