//! What a sequence computes once each time it is reached: durations, the counts of repeats, and `let`s.

use gale_graph::cue::Field;
use gale_graph::script::Action;
use gale_graph::{NodeId, Op, Value as Shown, ticks};
use gale_syntax::ast::{Argument, Expr, ExprKind, Name};
use gale_syntax::{Problem, Span};

use super::sequences::{Length, Sequence, Values};
use crate::checker::{Checker, Context};
use crate::fraction::in_ticks;
use crate::lints::is_drawn;
use crate::script::Rounds;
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
    fn as_formula<R>(&mut self, sequence: &Sequence<'a>, check: impl FnOnce(&mut Self) -> R) -> R {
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
            self.draft_of(sequence).script.actions.push(Action::Mark(slot));
            let is_reached =
                self.cue(sequence, Field::Playing).and(self.cue(sequence, Field::Slot(slot)).equals(self.time()));
            self.held(&value, is_reached, span).unwrap_or_else(|| self.unknown())
        })
    }

    /// A number that decides when something happens, and the rounds with which it changes.
    fn timing(&mut self, sequence: &Sequence<'a>, number: Scalar<'a>, span: Span, what: &str) -> Option<Rounds> {
        let culprit = match self.changes_with(sequence, number.term) {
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
                "make it of constants, parameters, draws, and the sequence's own `let`s and variables; to start on an event, use `restart`",
            ),
        };
        drop(nodes);
        let problem = Problem::error(format!("{what} must be known without running the steps"));
        self.report(problem.at(span, format!("this depends on {cause}")).help(help));
        None
    }

    /// Adds a segment to the script.
    pub(super) fn duration(&mut self, sequence: &mut Sequence<'a>, expr: &'a Expr) -> Length {
        let found = self.as_formula(sequence, |checker| checker.spanned(expr));
        let number = self.as_duration(&found);
        let changes_with = self.timing(sequence, number, expr.span, "a duration").unwrap_or(0);
        self.warn_if_rounded(number.term, sequence.place.as_ref(), expr.span);
        sequence.place = sequence.place.take().and_then(|place| Some(place + self.lines.constant(number.term)?));
        let exact = self.lines.constant(number.term).and_then(|exact| in_ticks(&exact));
        let exact = exact.or(number.term.known.filter(|&steps| steps >= 0.0).map(ticks::of_double));
        let segment = sequence.segments();
        // Its own node, so that an error points here and not at a `let`.
        self.builder.point_at(expr.span);
        let duration = (number.term * 1.0).id;
        self.draft_of(sequence).script.actions.push(Action::Play { segment, duration, exact });
        let endless = (number.term.known == Some(f64::INFINITY)).then_some(expr.span);
        Length { changes_with, may_last: exact != Some(0), endless }
    }

    fn as_duration(&mut self, found: &Spanned<'a>) -> Scalar<'a> {
        let number = found.value.scalar().filter(|number| number.sort != Sort::Text);
        let (label, help) = match number {
            _ if found.value.is_unknown() => return self.unknown_scalar(),
            Some(_) if self.frequency(found).is_some() => (
                "this is a frequency".to_owned(),
                "for the length of one cycle, write `1/f`; `expR` takes a rate, as in `expR(1/2s)`",
            ),
            Some(Scalar { sort: Sort::Condition, .. }) => {
                ("this is a condition".to_owned(), "a choice within a segment starts with `if`: `1s: if c: 1 else: 0`")
            }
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
        sequence: &Sequence<'a>,
        head: Span,
        arguments: &'a [Argument],
    ) -> (Term<'a>, Option<(&'a Name, Values<'a>)>) {
        let builder = self.builder;
        builder.point_at(head);
        let bound = |checker: &mut Self, expr: &'a Expr| {
            let number = checker.as_formula(sequence, |checker| checker.number(expr));
            checker.timing(sequence, number, expr.span, "the count of a `repeat`")?;
            checker.stored(sequence, &number.into())?.scalar()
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
