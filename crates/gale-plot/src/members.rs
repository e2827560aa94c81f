//! The traces of a channel's members: a line for each of a few, and a fan of percentiles for many.

use gale::{Block, Channel, Kind};
use gale_graph::across::{Statistic, reduce};

use crate::samples::{FEW, Samples};
use crate::trace::{Grid, Role, Trace};

/// The median, and then the edges of each band, from the widest in.
const FAN: [f64; 7] = [50.0, 0.0, 100.0, 5.0, 95.0, 25.0, 75.0];

/// The traces of the channel at `position` in a program with this many members.
pub(crate) fn traces(name: &str, position: usize, channel: &Channel, grid: Grid, members: usize) -> Vec<Trace> {
    let mut all = Vec::new();
    for trace in Trace::all_of(name, position, channel, grid) {
        let own = |role| trace.clone().with_role(role);
        match channel.kind() {
            _ if members == 1 => all.push(trace),
            Kind::Text | Kind::Colour if members > FEW => all.push(trace),
            Kind::Condition if members > FEW => all.push(own(Role::Share { members })),
            Kind::Text | Kind::Colour | Kind::Condition => {
                all.extend((0..members).map(|member| own(Role::Alone(member))))
            }
            _ if members > FEW => {
                all.extend([Role::Median { members }].into_iter().chain((1..FAN.len()).map(Role::Edge)).map(own));
            }
            _ => all.extend((0..members).map(|member| own(Role::Line { member, members }))),
        }
    }
    all
}

/// The traces without those that only a filled band could show.
pub(crate) fn as_lines(traces: &[Trace]) -> Vec<Trace> {
    traces.iter().filter(|trace| !matches!(trace.role, Role::Edge(1 | 2 | 5 | 6))).cloned().collect()
}

pub(crate) fn feed(traces: &mut [Trace], block: &Block) {
    let mut derived = Vec::new();
    for trace in traces {
        let (member, position) = match trace.role {
            Role::Alone(member) | Role::Line { member, .. } => (member, None),
            Role::Edge(position) => (0, Some(position)),
            Role::Median { .. } => {
                derived = across(block, trace.columns.start, &FAN.map(Statistic::Percentile));
                (0, Some(0))
            }
            Role::Share { .. } => {
                derived = across(block, trace.columns.start, &[Statistic::Mean]);
                (0, Some(0))
            }
        };
        if member < block.members() {
            trace.feed(&Samples { block, member, derived: position.map(|position| &derived[position][..]) });
        }
    }
}

/// Each statistic at each step, of the members that have a number there.
fn across(block: &Block, column: usize, statistics: &[Statistic]) -> Vec<Vec<f64>> {
    let steps = block.column(column).chunks(block.members());
    let (mut all, mut numbers) = (vec![vec![f64::NAN; steps.len()]; statistics.len()], Vec::new());
    for (step, values) in steps.enumerate() {
        numbers.clear();
        numbers.extend(values.iter().filter(|value| !value.is_nan()));
        if !numbers.is_empty() {
            reduce(statistics, &mut numbers, |position, value| all[position][step] = value);
        }
    }
    all
}
