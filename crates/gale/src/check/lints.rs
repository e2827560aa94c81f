//! Warnings that need the whole checked program.

use gale_syntax::{Problem, Problems};

use crate::graph::{BinaryOp, Model, Op, STEP_LIMIT};

pub(super) fn run(model: &Model, problems: &mut Problems) {
    for series in &model.series {
        for id in series.ids() {
            let (node, origin) = (&model.graph[id], model.origins[id.index()]);
            let mut warn = |problem| problems.push(origin.with_call(problem));
            let bounds = |position: usize| &model.bounds[node.inputs[position].index()];
            match node.op {
                Op::Lookup { series, sees_present } => {
                    let least_lead = bounds(0).lead([0.0, (STEP_LIMIT - 1) as f64])[0];
                    if least_lead > 0.0 || least_lead == 0.0 && !sees_present || bounds(0).range[1] < 0.0 {
                        let missing = model.series[series as usize].missing;
                        warn(
                            Problem::warning("this lookup never reaches a step in the past")
                                .at(origin.span, format!("it always gives the out-of-bounds value, {missing}"))
                                .help("the step before this one is `$t - 1`, as in `$[$t - 1]`"),
                        );
                    }
                }
                Op::Binary(BinaryOp::Remainder | BinaryOp::Modulo)
                | Op::Exact(BinaryOp::Remainder | BinaryOp::Modulo) => {
                    let interval = series.interval;
                    if let Some(period) = bounds(1).constant
                        && interval > 1
                        && period.fract() == 0.0
                        && bounds(0).fixed_lag().is_some()
                        && (period % interval as f64).abs() > 0.0
                    {
                        warn(
                            Problem::warning(format!(
                                "`@ {interval}` does not divide {period}, so pulses can be missed"
                            ))
                            .at(
                                origin.span,
                                format!("this repeats every {period} steps, but is seen only every {interval}"),
                            )
                            .help(format!("choose an interval that divides {period}")),
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
