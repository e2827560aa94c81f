//! Segments that no step may fall in.

use gale_graph::script::Action;
use gale_graph::{Model, Value};
use gale_syntax::{Problem, Problems, Span};

use crate::checker::Checker;

/// A constant duration has been looked at already, as an exact fraction.
pub(super) fn run(model: &Model, problems: &mut Problems) {
    let Some(formulas) = &model.formulas else { return };
    for action in model.scripts.iter().flat_map(|script| &script.actions) {
        let Action::Play { duration, exact: None, .. } = *action else { continue };
        let (origin, [least, most]) = (formulas.origins[duration.index()], formulas.bounds[duration.index()].range);
        if 0.0 < least && least < 1.0 || 0.0 < most && most < 1.0 {
            let problem = Problem::warning("this can be shorter than a step, so it lasts a whole step or is missed")
                .at(origin.span, format!("this is as little as {} steps", Value::Real(least.max(0.0))))
                .help("raise the rate, or make it at least a step long");
            problems.push(origin.with_call(problem));
        }
    }
}

impl Checker<'_> {
    pub(crate) fn warn_of_unreached(&mut self, item: Span, endless: Span) {
        let problem = Problem::warning("nothing after this is ever played").at(endless, "this never ends");
        self.warn(problem.at(item, "so this is not reached").help("give it an end, or remove what follows it"));
    }
}
