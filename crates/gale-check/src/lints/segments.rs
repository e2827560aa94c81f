//! Segments that no step may fall in, and stimuli that a sequence would freeze or miss.

use gale_graph::script::Action;
use gale_graph::{Model, Op, Value as Shown};
use gale_math::random::SHUFFLE;
use gale_syntax::ast::ExprKind;
use gale_syntax::{Problem, Problems, Span, shorten};

use super::is_drawn;
use super::tracing::parts;
use crate::checker::Checker;
use crate::values::{Spanned, Value};

/// A constant duration has been looked at already, as an exact fraction.
pub(super) fn run(model: &Model, problems: &mut Problems) {
    let Some(formulas) = &model.formulas else { return };
    for action in model.scripts.iter().flat_map(|script| &script.actions) {
        let Action::Play { duration, exact: None, .. } = *action else { continue };
        let (origin, [least, most]) = (formulas.origins[duration.index()], formulas.bounds[duration.index()].range);
        if 0.0 < least && least < 1.0 || 0.0 < most && most < 1.0 {
            let problem = Problem::warning("this can be shorter than a step, so it lasts a whole step or is missed")
                .at(origin.span, format!("this is as little as {} steps", Shown::Real(least.max(0.0))))
                .help("raise the rate, or make it at least a step long");
            problems.push(origin.with_call(problem));
        }
    }
}

impl<'a> Checker<'a> {
    /// A sequence's `let` has just been checked, and will be held.
    pub(crate) fn warn_of_held_wave(&mut self, name: Span) {
        if let Some(wave) = self.last_wave.take() {
            let problem = Problem::warning("this does not play, as a `let` among segments keeps one value");
            self.warn(problem.at(wave, "this changes from step to step").at(name, "but this is computed only once").help(
                "write it in the segment, or make it a function, as in `let tone() = …`; to take one sample of it, name it outside the sequence",
            ));
        }
    }

    /// The declaration `id` is used by its name.
    pub(crate) fn warn_of_outer_sequence(&mut self, id: usize, span: Span) {
        let global = &self.globals.all[id];
        let is_sequence = matches!(global.body.kind, ExprKind::Sequence(_));
        if is_sequence && !global.is_channel() && self.clock().is_some_and(|clock| clock.sequence.is_some()) {
            let name = shorten(global.name);
            let problem = Problem::warning(format!("`{name}` does not start with this segment"));
            self.warn(problem.at(span, "it has been playing since step 0").help(format!(
                "to play it from here, declare `let {name}() = …` and write `{name}()`; to mix it in, do so outside the sequence"
            )));
        }
    }

    /// `order[k]`, where the order is a new one each time.
    pub(crate) fn warn_of_reshuffle(&mut self, list: &Spanned<'a>, index: &Spanned<'a>) {
        let item = if let Value::List(list) = list.value.plain() { list.items.first() } else { None };
        let varies = index.value.scalar().is_some_and(|own| own.term.known.is_none() && !own.term.is_of_keys());
        let first =
            item.and_then(|item| item.scalar()).filter(|_| varies && !self.scope.is_library).map(|own| own.term);
        let is_reshuffled = first.is_some_and(|term| {
            let nodes = self.builder.nodes();
            let is_shuffle =
                |id| matches!(nodes.graph[id].op, Op::Draw { sampler, .. } if std::ptr::eq(sampler, &SHUFFLE));
            parts(&nodes, term, |_, position| position == 0).into_iter().any(is_shuffle) && is_drawn(&nodes, term)
        });
        if is_reshuffled {
            let problem =
                Problem::warning("this list is shuffled anew at every step, so its items can come twice or never");
            self.warn(
                problem
                    .at(list.span, "going through it does not give one order")
                    .help("write `repeat(x: shuffleR(…))` in a sequence, or keep one order with `once(shuffleR(…))`"),
            );
        }
    }

    pub(crate) fn warn_of_unreached(&mut self, item: Span, endless: Span) {
        let problem = Problem::warning("nothing after this is ever played").at(endless, "this never ends");
        self.warn(problem.at(item, "so this is not reached").help("give it an end, or remove what follows it"));
    }
}
