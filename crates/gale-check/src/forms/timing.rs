//! What a sequence computes once each time it is reached: durations, the counts of repeats, and `let`s.

use gale_graph::cue::Field;
use gale_graph::script::Action;
use gale_graph::{NodeId, Op, Value as Shown, ticks};
use gale_syntax::ast::{Argument, Expr, ExprKind, Name, Segment};
use gale_syntax::{Problem, Span};

use super::memory::ids;
use super::sequences::{Length, Sequence, Values};
use crate::checker::{Checker, Context};
use crate::fraction::in_ticks;
use crate::lints::is_drawn;
use crate::script::{EVERY_ROUND, Held, Rounds};
use crate::sensing::Reads;
use crate::values::term::Note;
use crate::values::{Scalar, Sort, Spanned, Term, Value};

impl<'a> Checker<'a> {
    /// A new slot, and the cue that reads it.
    pub(super) fn slot(&mut self, sequence: &Sequence<'a>, changes_with: Rounds) -> (Term<'a>, u32) {
        let slot = self.draft_of(sequence).new_slot();
        let cue = self.cue(sequence, Field::Slot(slot));
        self.draft_of(sequence).shows(cue.id, slot, changes_with);
        (cue, slot)
    }

    pub(super) fn changes_with(&mut self, sequence: &Sequence<'a>, term: Term<'a>) -> Result<Rounds, NodeId> {
        self.draft_of(sequence).examine(&term.builder.nodes(), term.id)
    }

    /// Checks something whose draws are made once each time it is reached.
    pub(super) fn as_formula<R>(&mut self, sequence: &Sequence<'a>, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.context;
        let guard = outer.guard.filter(|guard| guard.known.is_some());
        self.context = Context { draw_step: Some(sequence.beginning), round: sequence.round, guard, ..outer };
        let result = check(self);
        self.context = Context { draws: self.context.draws, ..outer };
        result
    }

    /// A value as it is read from slots, if the script can compute it by itself.
    pub(super) fn stored(&mut self, sequence: &Sequence<'a>, value: &Value<'a>) -> Option<Value<'a>> {
        let mut are_formulas = true;
        value.map_terms(&mut |term, _| {
            are_formulas &= self.changes_with(sequence, term).is_ok();
            term
        });
        let (first, mut formulas) = (self.draft_of(sequence).script.slots, Vec::new());
        let stored = are_formulas.then(|| {
            value.map_terms(&mut |term, _| {
                if term.known.is_some() || self.draft_of(sequence).slots.contains_key(&term.id) {
                    return term;
                }
                formulas.push(term.id);
                let changes_with = self.changes_with(sequence, term).unwrap_or(0);
                self.slot(sequence, changes_with).0.noted(Note::Holds(term.id))
            })
        });
        if !formulas.is_empty() {
            self.draft_of(sequence).script.actions.push(Action::Set { first, formulas });
        }
        stored
    }

    /// The value of a `let` or of a repeat's list. One that reads a series is held from the first step of its scope.
    pub(super) fn when_reached(
        &mut self,
        sequence: &Sequence<'a>,
        span: Span,
        check: &dyn Fn(&mut Self) -> Value<'a>,
    ) -> Value<'a> {
        let draws = self.context.draws;
        let value = self.as_formula(sequence, check);
        self.builder.point_at(span);
        if !self.afford(value.size(), span) || value.is_unknown() {
            return value;
        }
        self.stored(sequence, &value).unwrap_or_else(|| {
            // Any memory in it must draw at every step.
            (self.context.draws, self.last_wave) = (draws, None);
            let value = check(self);
            self.warn_of_held_wave(span);
            self.builder.point_at(span);
            let slot = self.draft_of(sequence).new_slot();
            let actions = &mut self.draft_of(sequence).script.actions;
            let action = actions.len();
            actions.push(Action::Mark { slot, held: Vec::new() });
            let is_reached =
                self.cue(sequence, Field::Playing).and(self.cue(sequence, Field::Slot(slot)).equals(self.time()));
            let Some(held) = self.held(&value, is_reached, span) else { return self.unknown() };
            let sources = ids(&value).into_iter().map(|source| Held { source, action });
            self.draft_of(sequence).held.extend(ids(&held).into_iter().zip(sources));
            held
        })
    }

    /// A number that decides when something happens, and the rounds with which it changes.
    fn timing(&mut self, sequence: &mut Sequence<'a>, number: Scalar<'a>, span: Span, what: &str) -> Option<Rounds> {
        let culprit = match self.sense(sequence, number.term, Reads::Held) {
            _ if number.sort == Sort::Unknown => return None,
            Ok(rounds) => return Some(rounds),
            Err(culprit) => culprit,
        };
        let nodes = self.builder.nodes();
        let named = nodes.behind_names(culprit);
        let is_drawn = named != culprit && is_drawn(&nodes, self.builder.term(named));
        let (cause, help) = match nodes.graph[culprit].op {
            _ if is_drawn => (
                "a series that is drawn anew at every step",
                "move its `let` between the braces, where it is drawn once each time it is reached",
            ),
            Op::Variable { .. } => ("the variable of a loop", "use `transform`, which gives each item a sequence"),
            _ => (
                "a series, or the step",
                "to use its value at that moment, name it with a `let` among the segments; to wait for an event, write `until`",
            ),
        };
        drop(nodes);
        let problem = Problem::error(format!("{what} cannot read a series by itself"));
        self.report(problem.at(span, format!("this depends on {cause}")).help(help));
        None
    }

    /// Adds a segment to the script.
    pub(super) fn play(&mut self, sequence: &mut Sequence<'a>, written: &'a Segment) -> Length {
        let span = written.duration.as_ref().unwrap_or(&written.value).span;
        let found = written.duration.as_ref().map(|expr| self.as_formula(sequence, |checker| checker.spanned(expr)));
        let for_ever = |checker: &Self| Scalar::literal(checker.builder.constant(f64::INFINITY));
        let number = found.map(|found| self.as_duration(&found)).unwrap_or_else(|| for_ever(self));
        let changes_with = self.timing(sequence, number, span, "a duration").unwrap_or(0);
        self.warn_if_rounded(number.term, sequence.place.as_ref(), span);
        sequence.place = sequence.place.take().and_then(|place| Some(place + self.lines.constant(number.term)?));
        let exact = self.lines.constant(number.term).and_then(|exact| in_ticks(&exact));
        let exact = exact.or(number.term.known.filter(|&steps| steps >= 0.0).map(ticks::of_double));
        let segment = sequence.segments();
        // Its own node, so that an error points here and not at a `let`.
        self.builder.point_at(span);
        let duration = (number.term * 1.0).id;
        let until = written.until.as_ref().map(|condition| self.wait(sequence, condition).into());
        let label = written.label.as_ref().and_then(|label| self.label(sequence, label)).map(Box::new);
        let mut length = Length { changes_with, may_last: exact != Some(0), endless: None };
        if until.is_some() {
            (length.changes_with, sequence.place) = (EVERY_ROUND, None);
        } else if number.term.known == Some(f64::INFINITY) {
            length.endless = Some(span);
        }
        self.draft_of(sequence).script.actions.push(Action::Play { segment, duration, exact, until, label });
        length
    }

    fn as_duration(&mut self, found: &Spanned<'a>) -> Scalar<'a> {
        let number = found.value.scalar().filter(|number| number.sort != Sort::Text);
        let (label, help) = match number {
            _ if found.value.is_unknown() => return self.unknown_scalar(),
            Some(_) if self.frequency(found).is_some() => (
                "this is a frequency".to_owned(),
                "for the length of one cycle, write `1/f`; `expR` takes a rate, as in `expR(1/2s)`",
            ),
            Some(Scalar { sort: Sort::Condition, .. }) => (
                "this is a condition".to_owned(),
                "to wait for it, write `until c: 0`; a choice within a segment starts with `if`: `1s: if c: 1 else: 0`",
            ),
            Some(_) if self.without_unit(found).value.unit().is_none() => {
                let steps = self.period(found);
                match steps.term.known.filter(|steps| *steps < 0.0 || steps.is_nan()) {
                    Some(steps) if !self.is_never_reached() => {
                        (format!("this is {} steps", Shown::Real(steps)), "a segment cannot go back in time")
                    }
                    _ => return steps,
                }
            }
            _ => (format!("this is {}", found.value.described()), "the duration comes first, as in `200ms: 255`"),
        };
        self.report(Problem::error("a duration must be a length of time, 0 or more").at(found.span, label).help(help));
        self.unknown_scalar()
    }

    /// How often a repeat goes round, and its variable.
    pub(super) fn rounds(
        &mut self,
        sequence: &mut Sequence<'a>,
        head: Span,
        arguments: &'a [Argument],
    ) -> (Term<'a>, Option<(&'a Name, Values<'a>)>) {
        let builder = self.builder;
        builder.point_at(head);
        let mut bound = |checker: &mut Self, expr: &'a Expr| {
            let number = checker.as_formula(sequence, |checker| checker.number(expr));
            checker.timing(sequence, number, expr.span, "the count of a `repeat`")?;
            // One that reads a held `let` can be computed just as well each time it is needed.
            checker.stored(sequence, &number.into()).map_or(Some(number), |stored| stored.scalar())
        };
        let unknown = |checker: &Self| Values::Of(vec![checker.unknown().at(head)]);
        match arguments {
            [] => (builder.constant(f64::INFINITY), None),
            [Argument { name: None, value, .. }] if !matches!(value.kind, ExprKind::List(_) | ExprKind::Range(_)) => {
                let count = bound(self, value).and_then(|count| self.count(count, value.span));
                (count.unwrap_or_else(|| builder.constant(1.0)), None)
            }
            [Argument { name: Some(name), value: first, .. }, Argument { name: None, value: last, .. }] => {
                let (Some(first), Some(last)) = (bound(self, first), bound(self, last)) else {
                    return (builder.constant(1.0), Some((name, unknown(self))));
                };
                builder.point_at(head);
                let count = ((last.term - first.term).floor() + 1.0).max(0.0);
                if first.term.known.is_some_and(|first| !first.is_finite()) || count.known.is_some_and(f64::is_nan) {
                    let problem = Problem::error("a `repeat` must count from a finite number to a number");
                    self.report(problem.at(head, "this does not").help("write it as in `repeat(k: 1, 10)`"));
                }
                self.warn_of_counting_down(arguments, [first.term, last.term], head);
                (count, Some((name, Values::From(first))))
            }
            [Argument { name: Some(name), value, .. }] => {
                let found = self.when_reached(sequence, value.span, &|checker| checker.expression(value));
                let items: Vec<_> = match found.plain() {
                    Value::List(list) => list.items.iter().map(|item| item.clone().at(value.span)).collect(),
                    _ => Vec::new(),
                };
                if items.is_empty() && !found.is_unknown() {
                    let problem = Problem::error("a `repeat` needs a list with at least one item here")
                        .at(value.span, format!("this is {}", found.described()));
                    self.report(problem.help("write `repeat(x: [1, 2, 4])`, or count with `repeat(k: 1, 10)`"));
                }
                builder.point_at(head);
                let count = builder.constant(items.len().max(1) as f64);
                (count, Some((name, if items.is_empty() { unknown(self) } else { Values::Of(items) })))
            }
            _ => {
                let problem = Problem::error("this `repeat` is not in one of its forms").at(head, "here");
                let help =
                    "write `repeat(n)`, `repeat(k: first, last)`, `repeat(x: list)`, or `repeat` alone for no end";
                self.problems.close_with(problem.help(help));
                (builder.constant(1.0), None)
            }
        }
    }

    fn count(&mut self, count: Scalar<'a>, span: Span) -> Option<Term<'a>> {
        let (label, help) = match count.term.known {
            _ if count.time.power != 0 => {
                ("this is a time".to_owned(), "divide it by the length of a round, as in `repeat(1min // 2s)`")
            }
            Some(known) if known >= 0.0 && known == known.floor() => return Some(count.term),
            Some(_) if self.is_never_reached() => return None,
            Some(known) => (format!("this is {}", Shown::Real(known)), "make it whole with `round(…)` or `//`"),
            None => return Some(self.required(count, span, "the count of a `repeat`")),
        };
        let problem = Problem::error("the count of a `repeat` must be a whole number, 0 or more");
        self.report(problem.at(span, label).help(help));
        None
    }
}
