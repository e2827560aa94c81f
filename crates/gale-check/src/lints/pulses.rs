//! An `@` that does not divide the period of what it samples.

use gale_graph::{BinaryOp, Model, Op, Origin};
use gale_syntax::{Problem, Problems};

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
                Op::Binary(BinaryOp::Remainder | BinaryOp::Modulo)
                | Op::Exact(BinaryOp::Remainder | BinaryOp::Modulo) => {
                    let period =
                        bounds(1).constant.filter(|period| period.fract() == 0.0 && bounds(0).trend.slope == 1.0);
                    seen.extend(period.filter(|_| !origin.is_internal).map(|period| (period, origin)));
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

fn missed_pulses(origin: Origin, period: f64, interval: u64) -> Problem {
    let problem = Problem::warning(format!("`@ {interval}` does not divide {period}, so pulses can be missed"))
        .at(origin.span, format!("this repeats every {period} steps, but is seen only every {interval}"))
        .help(format!("choose an interval that divides {period}"));
    origin.with_call(problem)
}
