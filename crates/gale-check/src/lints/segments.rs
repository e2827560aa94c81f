//! Segments that no step may fall in, and stimuli that a sequence would freeze or miss.

use gale_graph::script::{Action, Ending, Script};
use gale_graph::{Model, Node, NodeId, Op, Value as Shown};
use gale_math::random::SHUFFLE;
use gale_syntax::ast::{Argument, ExprKind};
use gale_syntax::{Problem, Problems, Span, shorten};

use super::is_drawn;
use super::tracing::{moves, parts};
use crate::checker::{Checker, Stimulus};
use crate::values::{Spanned, Term, Value};

/// A constant duration has been looked at already, as an exact fraction.
pub(super) fn run(model: &Model, problems: &mut Problems) {
    for script in model.scripts.iter().filter(|own| own.ending == Ending::WithItsScript && can_end_on_marker(own)) {
        let problem = Problem::warning("a labelled segment of no length gets no row if the run ends where it stands");
        problems
            .push(problem.at(script.span, "this can end with one").help("let it last a step, or put a rest after it"));
    }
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

/// Whether there is a way from a labelled segment of no length to the end that takes no time.
fn can_end_on_marker(script: &Script) -> bool {
    let (mut is_at_end, nothing) = (vec![true; script.actions.len() + 1], Some(gale_graph::ticks::of_double(0.0)));
    for (position, action) in script.actions.iter().enumerate().rev() {
        let is_last = is_at_end[position + 1];
        is_at_end[position] = match action {
            Action::Play { exact, label: Some(_), .. } if *exact == nothing && is_last => return true,
            Action::Play { exact, .. } => *exact == nothing && is_last,
            Action::Skip { unless, to } => is_at_end[*to] || unless.is_some() && is_last,
            _ => is_last,
        };
    }
    false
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
        if is_sequence
            && !global.is_channel()
            && self.played != Some(span)
            && self.clock().is_some_and(|clock| clock.sequence.is_some())
        {
            let name = shorten(global.name);
            let problem = Problem::warning(format!("`{name}` does not start with this segment"));
            self.warn(problem.at(span, "it has been playing since step 0").help(format!(
                "to play it from its start, write `{name}` with no duration; to mix it in, do so outside the sequence"
            )));
        }
    }

    /// Notes the result of a function, if that is an envelope, a pulse or a sweep that starts at step 0.
    pub(crate) fn note_stimulus(&mut self, function: &str, result: &Value<'a>, span: Span) {
        if matches!(function, "fade" | "pulse" | "chirp") && self.clock().is_none() && !self.scope.is_library {
            result.scalar().into_iter().for_each(|own| self.note_played(own.term, span, false));
        }
    }

    pub(crate) fn note_played(&mut self, term: Term<'a>, span: Span, is_input: bool) {
        let id = self.builder.nodes().behind_names(term.id);
        self.stimuli.insert(id, Stimulus { span, global: self.context.global, is_input });
    }

    /// Looks at the value of a segment. What is older than `beginning` was made outside its sequence.
    pub(crate) fn warn_of_outer_stimulus(&mut self, found: &Spanned<'a>, beginning: Term<'a>) {
        if self.stimuli.is_empty() {
            return;
        }
        let mut traced = Vec::new();
        found.value.map_terms(&mut |term, _| {
            traced.extend(parts(&self.builder.nodes(), term, |_, _| true));
            term
        });
        // A channel is heard in its own right, so a segment that reads one means to follow it.
        let is_channel = |global: usize| global != self.context.global && self.globals.all[global].is_channel();
        let outer = traced.into_iter().find_map(|id| {
            self.stimuli.get(&id).filter(|own| (own.is_input || id < beginning.id) && !is_channel(own.global))
        });
        if let Some(&Stimulus { span, is_input, .. }) = outer {
            let problem = Problem::warning("this does not start with the segment that plays it")
                .at(span, "this has been playing since step 0");
            let problem = if found.span.contains(span) {
                problem
            } else {
                problem.at(found.span, "so this gets what is left of it")
            };
            self.warn(problem.help(match is_input {
                true => "to play a sound from its start, write its `read(…)` in the segment, or in a function that the segment calls",
                false => "make it a function, as in `let beep() = …`, and call that in the segment; to let it run on, multiply by it outside the sequence",
            }));
        }
    }

    /// `freq[k]` of an input, where k is steady within a segment.
    pub(crate) fn warn_of_row_in_segment(&mut self, row: Term<'a>, span: Span) {
        if row.known.is_none() && !row.is_of_keys() {
            self.warn(
                Problem::warning("this counts steps from the start of the segment, not rows from the top of the file")
                    .at(span, "so each trial reads further down, and soon finds nothing")
                    .help("let the sequence give the row, and look it up outside: `let k = sequence { repeat(k: 0, 9) { 1s: k } }; freq[k]`"),
            );
        }
    }

    /// `sine(choiceR(…))` in a segment.
    pub(crate) fn warn_of_drawn_frequency(&mut self, frequency: Term<'a>, span: Span) {
        let nodes = self.builder.nodes();
        let is_own_draw = |&id: &NodeId| {
            let Node { op, inputs } = &nodes.graph[id];
            matches!(op, Op::Draw { .. })
                && inputs.iter().any(|&at| matches!(nodes.graph[at].op, Op::Cue(_)) && moves(&nodes, at))
        };
        let is_wrong = is_drawn(&nodes, frequency) && parts(&nodes, frequency, |_, _| true).iter().any(is_own_draw);
        drop(nodes);
        if is_wrong {
            self.warn(
                Problem::warning("this frequency is drawn anew at every step, so the tone has its mean")
                    .at(span, "this is not one draw for the segment")
                    .help("name it before the segment, as in `let f = choiceR(…); 1s: sine(f)`"),
            );
        }
    }

    /// `repeat(k: 5, 1)`. A count of 0 is often meant where a bound is computed, as in `repeat(k: 1, $n)`.
    pub(crate) fn warn_of_counting_down(&mut self, bounds: &[Argument], [first, last]: [Term<'a>; 2], head: Span) {
        let are_literal =
            bounds.iter().all(|own| matches!(own.value.kind, ExprKind::Number(_) | ExprKind::Quantity(_)));
        if let (Some(first), Some(last)) = (first.known, last.known)
            && (last < first - 1.0 || are_literal && last < first)
        {
            self.warn(
                Problem::warning("this `repeat` is skipped, as it only counts up")
                    .at(head, format!("this would go from {} down to {}", Shown::Real(first), Shown::Real(last)))
                    .help("to count down, go through a range: `repeat(k: 5..0 by -1)` gives 5 to 1"),
            );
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
