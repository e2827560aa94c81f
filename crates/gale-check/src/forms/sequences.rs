//! `sequence`: its segments and repeats become a script, and its value a choice among the segments' values.

use foldhash::HashSet;
use gale_graph::cue::{Cue, Field};
use gale_graph::script::{Action, Ending};
use gale_syntax::ast::{Item, ItemKind, Repeat, Segment};
use gale_syntax::{Problem, Span};

use super::parts::names_played;
use crate::checker::{Checker, Context};
use crate::fraction::{Fraction, whole};
use crate::limits;
use crate::scope::Clock;
use crate::script::{Rounds, ScriptDraft};
use crate::sensing::{Reads, Sensing};
use crate::values::{Scalar, Spanned, Term, Value, both_sides};

/// A sequence that is being checked.
pub(super) struct Sequence<'a> {
    pub number: u32,
    /// The first two inputs of its cues.
    inputs: [Term<'a>; 2],
    /// What tells a draw among its segments from those of the other times that it is reached.
    pub beginning: Term<'a>,
    pub round: Option<Term<'a>>,
    /// How many repeats are around the item being checked.
    pub depth: usize,
    /// The steps that it has lasted so far, while that is one constant.
    pub place: Option<Fraction>,
    pub values: Vec<Spanned<'a>>,
    pub sensing: Sensing,
    /// How many of its segments have labels.
    pub labels: usize,
}

impl Sequence<'_> {
    /// How many segments it has so far.
    pub(super) fn segments(&self) -> u32 {
        self.values.len() as u32
    }
}

/// What is known of how long some items last.
#[derive(Clone, Copy, Default)]
pub(super) struct Length {
    pub changes_with: Rounds,
    pub may_last: bool,
    /// The repeat or the segment that surely never ends.
    pub endless: Option<Span>,
}

impl<'a> Checker<'a> {
    pub(super) fn draft_of(&mut self, sequence: &Sequence) -> &mut ScriptDraft {
        &mut self.globals.drafts.scripts[sequence.number as usize]
    }

    /// A cue that holds from the next segment on, until its scope is closed.
    pub(super) fn cue(&self, sequence: &Sequence<'a>, field: Field) -> Term<'a> {
        let segments = sequence.segments()..u32::MAX;
        self.builder.cue(Cue { sequence: sequence.number, field, segments, range: [0.0; 2] }, sequence.inputs)
    }

    /// Checks something whose cues hold only for its own segments.
    pub(super) fn scoped<R>(
        &mut self,
        sequence: &mut Sequence<'a>,
        check: impl FnOnce(&mut Self, &mut Sequence<'a>) -> R,
    ) -> R {
        let first = self.builder.nodes().graph.cues.len();
        let named = self.around_segment.len();
        let result = self.in_frame(self.scope, |checker| check(checker, sequence));
        self.around_segment.truncate(named);
        self.builder.close_cues(first, sequence.number, sequence.segments());
        result
    }

    pub(super) fn sequence(&mut self, word: Span, items: &'a [Item]) -> Value<'a> {
        let (builder, around, clock) = (self.builder, self.sequences_around(), self.clock());
        builder.point_at(word);
        let ending = match (&around[..], clock) {
            _ if self.is_never_reached() => Ending::Nothing,
            ([], None) => Ending::WithItsScript,
            ([], Some(_)) => Ending::Never,
            _ => Ending::Nothing,
        };
        let elapsed = clock.and_then(|clock| clock.playing).map_or(self.time(), |on| on.choose(self.time(), -1.0));
        let inputs = [elapsed, clock.map_or(builder.constant(0.0), |clock| clock.beginning)];
        let (number, round) = (self.globals.drafts.scripts.len() as u32, self.context.round);
        self.globals.drafts.scripts.push(ScriptDraft::within(around));
        let mut sequence = Sequence {
            number,
            inputs,
            beginning: inputs[1],
            round,
            depth: 0,
            place: Some(whole(0)),
            values: Vec::new(),
            sensing: Sensing::new(number, builder.len()),
            labels: 0,
        };
        let first_draft = self.globals.drafts.declarations.len();
        sequence.beginning = self.slot(&sequence, 0).0;

        let length = self.items(&mut sequence, items);
        builder.point_at(word);
        self.finish_response(&mut sequence, first_draft, word);
        let (playing, trouble) = (self.cue(&sequence, Field::Segment), builder.nodes().graph.cues.len() as u32);
        self.cue(&sequence, Field::Trouble);
        let script = &mut self.draft_of(&sequence).script;
        let can_fail = |action: &Action| match *action {
            Action::Play { exact, ref until, .. } => exact.is_none() || until.is_some(),
            Action::Repeat { count, .. } => builder.term(count).known.is_none_or(f64::is_infinite),
            Action::Set { .. } | Action::Skip { .. } | Action::Leave(..) => true,
            Action::Mark { ref held, .. } => !held.is_empty(),
            Action::Next => false,
        };
        script.trouble = script.actions.iter().any(can_fail).then_some(trouble);
        script.segments = sequence.segments();
        script.ending =
            if ending == Ending::WithItsScript && length.endless.is_some() { Ending::Never } else { ending };

        let mut values = std::mem::take(&mut sequence.values);
        if values.is_empty() {
            let problem = Problem::error("this sequence has no segments").at(word, "here");
            if !self.problems.has_errors() {
                self.problems
                    .push(problem.help("write each as `duration: value`, as in `sequence { 1s: 255; 2s: 0 }`"));
            }
            return self.unknown();
        }
        let Some(shape) = self.common_shape(&mut values, "one `sequence`") else { return self.unknown() };
        let length =
            |found: &Spanned| if let Value::List(list) = found.value.plain() { Some(list.items.len()) } else { None };
        if let Some([a, b]) =
            values.array_windows().find(|[a, b]| length(a).zip(length(b)).is_some_and(|(a, b)| a != b))
        {
            let problem = both_sides("these segments differ in how many values they have", a, b);
            return self.refuse(problem.help("give each a value for every channel"));
        }
        values.push(self.default(&shape).at(word));
        let knowns = |found: &Spanned<'a>| {
            let mut terms = Vec::new();
            shape.terms(builder, &found.value, &mut terms);
            terms.iter().map(|term| term.known).collect::<Vec<_>>()
        };
        let script = &mut self.draft_of(&sequence).script;
        (script.span, script.ends_at_rest) =
            (word, knowns(&values[values.len() - 2]) == knowns(&values[values.len() - 1]));
        self.last_wave = Some(word);
        self.term_by_term(values, "one `sequence`", |terms| playing.pick(terms))
    }

    pub(super) fn items(&mut self, sequence: &mut Sequence<'a>, items: &'a [Item]) -> Length {
        self.scoped(sequence, |checker, sequence| {
            let (mut all, mut played) = (Length::default(), HashSet::default());
            if items.iter().any(|item| matches!(item.kind, ItemKind::Let(_))) {
                names_played(items, &mut played);
            }
            for item in items {
                if !checker.afford(4, item.span) {
                    break;
                }
                if let Some(endless) = all.endless {
                    checker.warn_of_unreached(item.span, endless);
                }
                let own = checker.item_of_sequence(sequence, item, &played);
                all = Length {
                    changes_with: all.changes_with | own.changes_with,
                    may_last: all.may_last || own.may_last,
                    endless: all.endless.or(own.endless),
                };
            }
            checker.warn_of_unused_locals();
            all
        })
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn item_of_sequence(&mut self, sequence: &mut Sequence<'a>, item: &'a Item, played: &HashSet<&str>) -> Length {
        match &item.kind {
            ItemKind::Segment(segment) => return self.segment(sequence, segment),
            ItemKind::Branches(branches) => return gale_syntax::with_stack(|| self.branch(sequence, branches)),
            ItemKind::Repeat(repeat) => {
                if let Some(items) = &repeat.items {
                    return gale_syntax::with_stack(|| self.repeat_segments(sequence, repeat, items));
                }
            }
            ItemKind::Let(declarations) => {
                for declaration in declarations {
                    let (name, body) = (&declaration.name, &declaration.series.body);
                    self.refuse_local_parameter(name);
                    if played.contains(&name.text[..]) {
                        // It names a sequence, which is not held at one value.
                        let value = self.with_arguments_reached(sequence, body).value;
                        self.bind(name, value);
                        continue;
                    }
                    let value = self.when_reached(sequence, name.span, &|checker| checker.definition(&name.text, body));
                    self.bind_around_segments(name, value);
                }
                return Length::default();
            }
            ItemKind::Lone(lone) => return gale_syntax::with_stack(|| self.part(sequence, lone)),
            ItemKind::Invalid => {}
            _ => self.problems.push(super::too_new().at(item.span, "here")),
        }
        Length { may_last: true, ..Length::default() }
    }

    fn segment(&mut self, sequence: &mut Sequence<'a>, segment: &'a Segment) -> Length {
        let (length, value) = (self.play(sequence, segment), &segment.value);
        self.scoped(sequence, |checker, sequence| {
            checker.builder.point_at(value.span);
            let [playing, beginning, elapsed, step] =
                [Field::Playing, Field::Start, Field::Elapsed, Field::Step].map(|field| checker.cue(sequence, field));
            let outer = checker.context;
            let clock = Clock {
                elapsed,
                beginning,
                playing: Some(playing),
                sequence: Some(sequence.number),
                outer: outer.clock,
            };
            checker.context =
                Context { clock: checker.new_clock(clock), draw_step: Some(step), is_deciding: false, ..outer };
            let found = checker.guarded(playing, |checker| checker.spanned(value));
            checker.context = Context { draws: checker.context.draws, ..outer };
            checker.warn_of_outer_stimulus(&found, sequence.beginning);
            sequence.values.push(found);
        });
        length
    }

    fn repeat_segments(&mut self, sequence: &mut Sequence<'a>, repeat: &'a Repeat, items: &'a [Item]) -> Length {
        let (head, arguments) = (repeat.head, &repeat.arguments[..]);
        if sequence.depth >= limits::REPEAT_DEPTH {
            let problem = Problem::error(format!("repeats go more than {} deep", limits::REPEAT_DEPTH));
            self.problems.close_with(problem.at(head, "the limit is passed here"));
            return Length::default();
        }
        self.scoped(sequence, |checker, sequence| {
            sequence.place = None;
            let (count, variable) = checker.rounds(sequence, head, arguments);
            let count_changes_with = checker.sense(sequence, count, Reads::Held).unwrap_or(0);
            let (own, outer_round): (Rounds, _) = (1 << sequence.depth, sequence.round);
            let (round, slot) = checker.slot(sequence, own | count_changes_with);
            let actions = &mut checker.draft_of(sequence).script.actions;
            let position = actions.len();
            actions.push(Action::Next);

            (sequence.depth, sequence.round) = (sequence.depth + 1, Some(round.mixed_with(outer_round)));
            let (labels, mut changes_with) = (sequence.labels, 0);
            if let Some((name, values)) = variable {
                checker.builder.point_at(name.span);
                let value = match values {
                    Values::From(first) => Scalar::like(&[first], first.term + round).into(),
                    Values::Of(items) => {
                        checker.term_by_term(items, "the list of a `repeat`", |terms| round.pick(terms))
                    }
                };
                let value = checker.stored(sequence, &value).unwrap_or(value);
                checker.bind_around_segments(name, value);
            }
            if let Some(until) = &repeat.until {
                let (condition, rounds) = checker.decision(sequence, until);
                checker.draft_of(sequence).script.actions.push(Action::Leave(condition.id, until.span));
                changes_with = rounds | own;
            }
            let inner = checker.items(sequence, items);
            let inner = Length { changes_with: inner.changes_with | changes_with, ..inner };
            (sequence.depth, sequence.round) = (sequence.depth - 1, outer_round);

            let (has_labels, has_exit) = (sequence.labels > labels, repeat.until.is_some());
            let actions = &mut checker.draft_of(sequence).script.actions;
            let (last, is_regular) = (actions.len(), inner.changes_with & own == 0);
            actions[position] = Action::Repeat { slot, count: count.id, last, is_regular, has_labels, has_exit };
            actions.push(Action::Next);
            let is_endless = count.known == Some(f64::INFINITY) && !has_exit;
            if is_endless && !inner.may_last && !checker.is_never_reached() {
                let problem = Problem::error("this `repeat` would go on for ever, with no time passing");
                checker
                    .report(problem.at(head, "its segments last nothing").help("give it one that lasts, or a count"));
            }
            Length {
                changes_with: inner.changes_with & !own | count_changes_with,
                may_last: inner.may_last && count.known != Some(0.0),
                endless: inner.endless.filter(|_| count.known > Some(0.0) && !has_exit).or(is_endless.then_some(head)),
            }
        })
    }
}

/// What the variable of a repeat goes through.
pub(super) enum Values<'a> {
    From(Scalar<'a>),
    Of(Vec<Spanned<'a>>),
}
