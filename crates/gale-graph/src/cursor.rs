//! Follows a sequence's script from one segment to the next. The regular rounds of a repeat are passed in one jump.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::NodeId;
use crate::fault::{Failure, PATIENCE};
use crate::journal::{Entry, Journal, Outcome, Owner};
use crate::script::{Action, BEGINNING, Ending, Script, Wait};
use crate::ticks::{self, STEP, Ticks};

/// A sequence whose repeats take this many rounds between one step and the next is given up.
const STALL: u32 = 1 << 20;

/// Computes a script's formulas.
pub(crate) trait Formulas {
    /// Their values for these slots, which are left as they were, and the first failure among them.
    fn compute(&mut self, formulas: &[NodeId], slots: &mut Vec<f64>) -> (&[f64], Option<Failure>);

    /// Counts an action, and says whether the run may go on.
    fn may_go_on(&mut self) -> bool;
}

/// Who wants to know what a cursor does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Audience<'a> {
    pub journal: Option<(&'a Journal, Owner)>,
    /// Only its end is wanted, so it stops where it will have none, and gives up on a long wait.
    pub seeks_end: bool,
}

/// One playing of one segment.
#[derive(Clone, Debug)]
pub(crate) struct Visit {
    /// Counted from the sequence's beginning.
    pub steps: Range<u64>,
    pub segment: u32,
    pub trouble: Option<Failure>,
}

#[derive(Clone, Debug)]
struct Round {
    /// The position of its `Repeat` in the script.
    action: usize,
    number: u128,
    count: u128,
    began: Ticks,
    /// Where the first round began.
    entered: Ticks,
}

#[derive(Clone, Debug)]
pub(crate) struct Cursor {
    pub slots: Vec<f64>,
    pub visit: Visit,
    /// How many actions it has taken since it began.
    pub work: u64,
    place: Ticks,
    next: usize,
    rounds: Vec<Round>,
    /// The step before which the latest rounds have ended, and how many those are.
    crowd: (u64, u32),
    /// A `let` that has failed, and how many rounds are around it. It spoils only the segments that can see it, so
    /// jumping over them changes nothing.
    spoilt: Option<(usize, Failure)>,
    /// The action of the visit, if that waits.
    waiting: Option<usize>,
    /// The visit ends only because its audience has lost patience.
    is_overdue: bool,
    /// The journal has an open entry for the visit.
    is_entered: bool,
}

impl Cursor {
    /// `inputs` are a cue's, after the first.
    pub(crate) fn new(script: &Script, inputs: &[f64]) -> Cursor {
        let (slots, visit) =
            (vec![0.0; script.slots as usize], Visit { steps: 0..0, segment: script.segments, trouble: None });
        let (work, place, next, rounds, crowd, spoilt, waiting, is_overdue, is_entered) = Default::default();
        let mut cursor =
            Cursor { slots, visit, work, place, next, rounds, crowd, spoilt, waiting, is_overdue, is_entered };
        cursor.capture(script, inputs);
        cursor
    }

    pub(crate) fn capture(&mut self, script: &Script, inputs: &[f64]) {
        let slots = [BEGINNING].iter().chain(&script.captures);
        slots.zip(inputs).for_each(|(&slot, &value)| self.slots[slot as usize] = value);
    }

    pub(crate) fn can_reach(&self, beginning: f64, step: u64) -> bool {
        self.slots[BEGINNING as usize] == beginning && self.visit.steps.start <= step
    }

    pub(crate) fn wait<'s>(&self, script: &'s Script) -> Option<&'s Wait> {
        if let Action::Play { until, .. } = &script.actions[self.waiting?] { until.as_deref() } else { None }
    }

    /// Goes on to the visit that holds a step. If the meter stops it, the visit means nothing.
    /// A wait is tested only at this step, so a script that has any must be taken through each.
    pub(crate) fn seek(&mut self, script: &Script, step: u64, formulas: &mut impl Formulas, audience: Audience) {
        loop {
            let outcome = match self.wait(script) {
                Some(wait) if step < self.visit.steps.end => match self.holds(wait.condition, formulas) {
                    Ok(false) => return,
                    Ok(true) => {
                        (self.place, self.visit.steps.end, self.waiting) = (Ticks::from(step) * STEP, step, None);
                        continue;
                    }
                    Err(failure) => Outcome::Failed(step, failure),
                },
                None if step < self.visit.steps.end => return,
                Some(wait) if self.is_overdue => Outcome::Failed(self.visit.steps.start, Failure::Overdue(wait.span)),
                _ => {
                    self.leave(self.visit.steps.end, audience);
                    let goes_on = self.next < script.actions.len() && formulas.may_go_on();
                    match goes_on.then(|| self.act(script, Ticks::from(step) * STEP, formulas, audience)) {
                        Some(Ok(())) => continue,
                        Some(Err(outcome)) => outcome,
                        None => Outcome::Ended(ticks::first_step(self.place)),
                    }
                }
            };
            return self.stop(script, step, outcome, audience);
        }
    }

    fn stop(&mut self, script: &Script, step: u64, outcome: Outcome, audience: Audience) {
        self.leave(step, audience);
        let (first, segment, trouble) = match outcome {
            Outcome::Ended(end) => (end, script.segments, None),
            Outcome::Endless => (ticks::first_step(self.place), 0, None),
            Outcome::Failed(at, failure) => (at, script.segments, Some(failure)),
        };
        self.visit = Visit { steps: first..u64::MAX, segment, trouble };
        if let Some((journal, owner)) = audience.journal.filter(|_| script.ending == Ending::WithItsScript) {
            journal.stop(owner, outcome);
        }
    }

    /// Ends the visit at a step, which counts from the beginning.
    pub(crate) fn leave(&mut self, step: u64, audience: Audience) {
        self.waiting = None;
        if let (true, Some((journal, owner))) = (std::mem::take(&mut self.is_entered), audience.journal) {
            journal.close(owner, self.slots[BEGINNING as usize] as u64 + step);
        }
    }

    /// Whether it is sure to end with its visit. A live run can then say so before the step after its last.
    fn has_no_more(&self, script: &Script) -> bool {
        let (mut next, mut rounds) = (self.next, self.rounds.iter().rev());
        loop {
            next = match script.actions.get(next) {
                None => return true,
                Some(&Action::Skip { unless: None, to }) => to,
                Some(Action::Next) if rounds.next().is_some_and(|round| round.number + 1 == round.count) => next + 1,
                Some(_) => return false,
            };
        }
    }

    fn holds(&mut self, condition: NodeId, formulas: &mut impl Formulas) -> Result<bool, Failure> {
        let (values, failure) = formulas.compute(&[condition], &mut self.slots);
        failure.or(self.spoilt.map(|(_, failure)| failure)).map_or(Ok(values[0] != 0.0), Err)
    }

    fn set(&mut self, first: u32, own: &[NodeId], formulas: &mut impl Formulas) {
        let (values, failure) = formulas.compute(own, &mut self.slots);
        self.slots[first as usize..][..values.len()].copy_from_slice(values);
        self.spoilt = self.spoilt.or(failure.map(|failure| (self.rounds.len(), failure)));
    }

    /// Takes the next action, on the way to a place that it has not passed.
    fn act(
        &mut self,
        script: &Script,
        goal: Ticks,
        formulas: &mut impl Formulas,
        audience: Audience,
    ) -> Result<(), Outcome> {
        let (action, first) = (self.next, ticks::first_step(self.place));
        (self.next, self.work) = (action + 1, self.work + 1);
        let failed = |failure| Outcome::Failed(first, failure);
        let mut amount = |formula: NodeId, refusal: fn(NodeId, f64) -> Failure| match formulas
            .compute(&[formula], &mut self.slots)
        {
            (_, Some(failure)) => Err(failed(failure)),
            (values, None) if values[0] >= 0.0 => Ok(values[0]),
            (values, None) => Err(failed(refusal(formula, values[0]))),
        };
        match script.actions[action] {
            Action::Play { segment, duration, exact, ref until, ref label } => {
                let length = exact.map_or_else(|| amount(duration, Failure::Duration).map(ticks::of_double), Ok)?;
                self.is_overdue = audience.seeks_end && length >= ticks::FOR_EVER;
                if self.is_overdue && until.is_none() {
                    return Err(Outcome::Endless);
                }
                self.place = self.place.saturating_add(length);
                let end = if self.is_overdue { first + PATIENCE + 1 } else { ticks::first_step(self.place) };
                self.visit = Visit { steps: first..end, segment, trouble: self.spoilt.map(|(_, failure)| failure) };
                self.waiting = until.is_some().then_some(action);
                if let (Some(label), Some((journal, owner))) =
                    (label, audience.journal.filter(|own| own.0.keeps_trials()))
                {
                    let start = self.slots[BEGINNING as usize] as u64 + first;
                    let values = formulas.compute(&label.formulas, &mut self.slots).0.to_vec();
                    journal.open(Entry { owner, steps: start..start, action, values });
                    self.is_entered = true;
                }
                if let Some((journal, owner)) = audience.journal.filter(|_| script.ending == Ending::WithItsScript)
                    && until.is_none()
                    && length < ticks::FOR_EVER
                    && self.has_no_more(script)
                {
                    journal.stop(owner, Outcome::Ended(end));
                }
            }
            Action::Set { first, formulas: ref own } => self.set(first, own, formulas),
            Action::Mark { slot, ref held } => {
                self.slots[slot as usize] = first as f64;
                held.iter().for_each(|&(slot, formula)| self.set(slot, &[formula], formulas));
            }
            Action::Skip { unless, to } => {
                if !unless.map_or(Ok(false), |condition| self.holds(condition, formulas)).map_err(failed)? {
                    self.next = to;
                }
            }
            Action::Repeat { slot, count, last, has_exit, .. } => match amount(count, Failure::Count)? as u128 {
                0 => self.next = last + 1,
                u128::MAX if audience.seeks_end && !has_exit => {
                    return Err(Outcome::Endless);
                }
                count => {
                    self.slots[slot as usize] = 0.0;
                    self.rounds.push(Round { action, number: 0, count, began: self.place, entered: self.place });
                }
            },
            Action::Leave(condition, span) => {
                let round = self.rounds.last().expect("it is within a repeat");
                let (entered, is_endless) = (ticks::first_step(round.entered), round.count == u128::MAX);
                let Action::Repeat { last, .. } = script.actions[round.action] else {
                    unreachable!("a round belongs to a repeat")
                };
                if self.holds(condition, formulas).map_err(failed)? {
                    self.next = last + 1;
                    self.rounds.pop();
                } else if audience.seeks_end && is_endless && first - entered > PATIENCE {
                    return Err(Outcome::Failed(entered, Failure::Overdue(span)));
                }
            }
            Action::Next => {
                let keeps_trials = audience.journal.is_some_and(|(journal, _)| journal.keeps_trials());
                self.next_round(script, goal, keeps_trials).map_err(failed)?;
            }
        }
        Ok(())
    }

    fn next_round(&mut self, script: &Script, goal: Ticks, keeps_trials: bool) -> Result<(), Failure> {
        self.spoilt.take_if(|(depth, _)| *depth == self.rounds.len());
        let round = self.rounds.last_mut().expect("each `Next` has its `Repeat`");
        let Action::Repeat { slot, count, is_regular, has_labels, .. } = script.actions[round.action] else {
            unreachable!("a round belongs to a repeat")
        };
        round.number += 1;
        if is_regular && !(has_labels && keeps_trials) {
            let length = self.place - round.began;
            if length == 0 && round.count == u128::MAX {
                return Err(Failure::Stalled(count));
            }
            let jump = (goal - self.place).checked_div(length).unwrap_or(u128::MAX).min(round.count - round.number);
            (round.number, self.place) = (round.number + jump, self.place + jump * length);
        } else {
            let step = ticks::first_step(self.place);
            self.crowd = (step, if step == self.crowd.0 { self.crowd.1 + 1 } else { 0 });
            if self.crowd.1 >= STALL {
                return Err(Failure::Stalled(count));
            }
        }
        if round.number == round.count {
            self.rounds.pop();
        } else {
            (self.slots[slot as usize], round.began, self.next) = (round.number as f64, self.place, round.action + 1);
        }
        Ok(())
    }
}

/// The latest cursors that a run's engines have left for each other, so that a thread which takes up a later window
/// need not follow a sequence from its beginning.
#[derive(Debug, Default)]
pub struct Bookmarks(Mutex<Vec<VecDeque<Cursor>>>);

impl Bookmarks {
    const MOST: usize = 64;

    pub(crate) fn leave(&self, sequence: usize, cursor: &Cursor) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if all.len() <= sequence {
            all.resize_with(sequence + 1, VecDeque::new);
        }
        all[sequence].truncate(Bookmarks::MOST - 1);
        all[sequence].push_front(cursor.clone());
    }

    /// The furthest cursor that has not passed a step.
    pub(crate) fn nearest(&self, sequence: usize, beginning: f64, step: u64) -> Option<Cursor> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let usable = all.get(sequence)?.iter().filter(|cursor| cursor.can_reach(beginning, step));
        usable.max_by_key(|cursor| cursor.place).cloned()
    }
}
