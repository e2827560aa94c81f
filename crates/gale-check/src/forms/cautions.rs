//! The tests that let a run go on, and only warn: a loop that its limit has ended, and an equation that diverges.

use gale_graph::cautions::MOST_CAUTIONS;
use gale_graph::{NodeId, Op};
use gale_syntax::{Problem, Span};

use crate::checker::Checker;
use crate::values::{Orbit, Term, Value};

/// A solution is suspect once it is this many times its start, or 1.
const HUGE: f64 = 1e12;
/// It must also grow faster than this power of time, which a large quantity that builds up from 0 does not.
const FASTEST_POWER: f64 = 8.0;

impl<'a> Checker<'a> {
    /// A value whose use makes the run warn where a condition holds, and the node that does so.
    fn cautioned(&mut self, value: &Value<'a>, is_wrong: Term<'a>, warning: Problem) -> Option<(Value<'a>, NodeId)> {
        let warning = self.located(warning);
        let known = self.cautions.iter().position(|own| own.labels[0] == warning.labels[0]);
        let number = known.unwrap_or(self.cautions.len());
        if number == MOST_CAUTIONS || self.context.is_trial || self.is_never_reached() || is_wrong.known == Some(0.0) {
            return None;
        }
        self.cautions.extend(known.is_none().then_some(warning));
        let test = self.builder.node(Op::Caution(number as u32), &[is_wrong]);
        if is_wrong.known.is_some() {
            self.certain_cautions.push(test.id);
        }
        let tested = self
            .builder
            .internally(|| value.map_terms(&mut |term, _| if term.known.is_some() { term } else { term - test }));
        Some((tested, test.id))
    }

    /// Warns of those that are known to hold without a run, and that nothing has called off since.
    pub(crate) fn report_certain_cautions(&mut self) {
        for id in std::mem::take(&mut self.certain_cautions) {
            if let Op::Caution(number) = self.builder.nodes().graph[id].op {
                self.problems.push(self.cautions[number as usize].clone());
            }
        }
    }

    /// The outcome of the user's `iterate`, which warns where its limit ends it.
    pub(super) fn unless_stuck(&mut self, orbit: Orbit<'a>, head: Span) -> Orbit<'a> {
        let limit = self.options.max_iterations;
        let warning = Problem::warning(format!("this loop stops at the limit of {limit} rounds, before its test ends it"))
            .at(head, "so its value is not the one that it looks for")
            .help("raise the limit with `--max-iterations`, or if that is expected, ask for `stuck(…)` or `iterations(…)` of it");
        match self.cautioned(&orbit.result, orbit.stuck, warning) {
            Some((result, test)) => Orbit { result, caution: Some(test), ..orbit },
            None => orbit,
        }
    }

    /// The solution of an `ode`, given its last value and its first too.
    pub(crate) fn unless_diverged(&mut self, [now, last, start]: [&Value<'a>; 3], span: Span) -> Value<'a> {
        let size = |value: &Value<'a>| {
            let mut total: Option<Term> = None;
            value.map_terms(&mut |term, _| {
                total = Some(total.map_or(term.abs(), |total| total + term.abs()));
                term
            });
            total.unwrap_or_else(|| self.builder.constant(0.0))
        };
        let (own, time) = (size(now), self.time());
        let is_racing = time.above(2.0 * FASTEST_POWER).and((own * time).above(size(last) * (time + FASTEST_POWER)));
        let is_wrong = own.at_most(size(start).max(1.0) * HUGE).choose(0.0, own.is_finite().choose(is_racing, 1.0));
        let warning = Problem::warning("the solution of this equation diverges")
            .at(span, "it grows without bound, or is no longer a number")
            .help("if it should not, take smaller steps, with a smaller `dt` or more `substeps`");
        self.cautioned(now, is_wrong, warning).map_or_else(|| now.clone(), |(tested, _)| tested)
    }
}
