//! A lookup that can never reach the past.

use gale_graph::bounds::ALL_TIME;
use gale_graph::{Model, Op, Origin, Series};
use gale_syntax::{Problem, Problems};

pub(super) fn run(model: &Model, problems: &mut Problems) {
    for id in model.series.iter().flat_map(Series::ids) {
        let Op::Lookup { series, sees_present } = model.graph[id].op else { continue };
        let index = &model.bounds[model.graph[id].inputs[0].index()];
        let least_lead = index.lead(ALL_TIME)[0];
        if least_lead > 0.0 || least_lead == 0.0 && !sees_present || index.range[1] < 0.0 {
            let (origin, missing) = (model.origins[id.index()], model.series[series as usize].missing);
            problems.push(never_in_the_past(origin, missing, least_lead > 0.0));
        }
    }
}

fn never_in_the_past(origin: Origin, missing: f64, is_ahead: bool) -> Problem {
    let problem = Problem::warning("this lookup never reaches a step in the past")
        .at(origin.span, format!("it always gives the out-of-bounds value, {missing}"))
        .help(match is_ahead {
            true => "only an input can be read ahead; make this a function of the step and call `f($t + 1)`, or delay the rest with `prev`",
            false => "the step before this one is `$t - 1`, as in `$[$t - 1]`",
        });
    origin.with_call(problem)
}
