//! Warnings that need the whole checked program.

use gale_syntax::{Problem, Problems};

use crate::graph::bounds::ALL_TIME;
use crate::graph::{BinaryOp, Model, Op, Origin};

pub(super) fn run(model: &Model, problems: &mut Problems) {
    /// More periods than this in one series are not worth passing on to the series that read it.
    const MOST_PERIODS: usize = 8;
    // Each `$t % m` that a series sees, itself or through series that change at every step.
    let mut periods: Vec<Vec<(f64, Origin)>> = Vec::new();
    for series in &model.series {
        let mut seen = Vec::new();
        for id in series.ids() {
            let (node, origin) = (&model.graph[id], model.origins[id.index()]);
            let bounds = |position: usize| &model.bounds[node.inputs[position].index()];
            match node.op {
                Op::Lookup { series, sees_present } => {
                    let least_lead = bounds(0).lead(ALL_TIME)[0];
                    if least_lead > 0.0 || least_lead == 0.0 && !sees_present || bounds(0).range[1] < 0.0 {
                        problems.push(never_in_the_past(origin, model.series[series as usize].missing));
                    }
                }
                Op::Binary(BinaryOp::Remainder | BinaryOp::Modulo)
                | Op::Exact(BinaryOp::Remainder | BinaryOp::Modulo) => {
                    let period =
                        bounds(1).constant.filter(|period| period.fract() == 0.0 && bounds(0).trend.slope == 1.0);
                    seen.extend(period.map(|period| (period, origin)));
                }
                Op::Present(read) => seen.extend(&periods[read as usize]),
                _ => {}
            }
        }
        for &(period, origin) in seen.iter().filter(|(period, _)| period % series.interval as f64 != 0.0) {
            problems.push(missed_pulses(origin, period, series.interval));
        }
        seen.truncate(if series.interval == 1 { MOST_PERIODS } else { 0 });
        periods.push(seen);
    }
}

fn never_in_the_past(origin: Origin, missing: f64) -> Problem {
    let problem = Problem::warning("this lookup never reaches a step in the past")
        .at(origin.span, format!("it always gives the out-of-bounds value, {missing}"))
        .help("the step before this one is `$t - 1`, as in `$[$t - 1]`");
    origin.with_call(problem)
}

fn missed_pulses(origin: Origin, period: f64, interval: u64) -> Problem {
    let problem = Problem::warning(format!("`@ {interval}` does not divide {period}, so pulses can be missed"))
        .at(origin.span, format!("this repeats every {period} steps, but is seen only every {interval}"))
        .help(format!("choose an interval that divides {period}"));
    origin.with_call(problem)
}
