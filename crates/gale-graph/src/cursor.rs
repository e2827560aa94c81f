//! Follows a sequence's script from one segment to the next. The regular rounds of a repeat are passed in one jump.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::NodeId;
use crate::fault::Failure;
use crate::script::{Action, BEGINNING, Script};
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
}

impl Cursor {
    /// `inputs` are a cue's, after the first.
    pub(crate) fn new(script: &Script, inputs: &[f64]) -> Cursor {
        let mut slots = vec![0.0; script.slots as usize];
        [BEGINNING].iter().chain(&script.captures).zip(inputs).for_each(|(&slot, &value)| slots[slot as usize] = value);
        let visit = Visit { steps: 0..0, segment: script.segments, trouble: None };
        Cursor { slots, visit, work: 0, place: 0, next: 0, rounds: Vec::new(), crowd: (0, 0), spoilt: None }
    }

    pub(crate) fn can_reach(&self, beginning: f64, step: u64) -> bool {
        self.slots[BEGINNING as usize] == beginning && self.visit.steps.start <= step
    }

    /// Goes on to the visit that holds a step. If the meter stops it, the visit means nothing.
    pub(crate) fn seek(&mut self, script: &Script, step: u64, formulas: &mut impl Formulas) {
        while self.visit.steps.end <= step {
            let outcome = (self.next < script.actions.len() && formulas.may_go_on())
                .then(|| self.act(script, Ticks::from(step) * STEP, formulas));
            if outcome.is_none_or(|outcome| outcome.is_err()) {
                let (steps, trouble) = (ticks::first_step(self.place)..u64::MAX, outcome.and_then(Result::err));
                self.visit = Visit { steps, segment: script.segments, trouble };
            }
        }
    }

    /// Takes the next action, on the way to a place that it has not passed.
    fn act(&mut self, script: &Script, goal: Ticks, formulas: &mut impl Formulas) -> Result<(), Failure> {
        let action = self.next;
        (self.next, self.work) = (action + 1, self.work + 1);
        let mut amount = |formula: NodeId, refusal: fn(NodeId, f64) -> Failure| match formulas
            .compute(&[formula], &mut self.slots)
        {
            (_, Some(failure)) => Err(failure),
            (values, None) if values[0] >= 0.0 => Ok(values[0]),
            (values, None) => Err(refusal(formula, values[0])),
        };
        match script.actions[action] {
            Action::Play { segment, duration, exact } => {
                let length = exact.map_or_else(|| amount(duration, Failure::Duration).map(ticks::of_double), Ok)?;
                let first = ticks::first_step(self.place);
                self.place = self.place.saturating_add(length);
                let trouble = self.spoilt.map(|(_, failure)| failure);
                self.visit = Visit { steps: first..ticks::first_step(self.place), segment, trouble };
            }
            Action::Set { first, formulas: ref own } => {
                let (values, failure) = formulas.compute(own, &mut self.slots);
                self.slots[first as usize..][..values.len()].copy_from_slice(values);
                self.spoilt = self.spoilt.or(failure.map(|failure| (self.rounds.len(), failure)));
            }
            Action::Mark(slot) => self.slots[slot as usize] = ticks::first_step(self.place) as f64,
            Action::Repeat { slot, count, last, .. } => match amount(count, Failure::Count)? as u128 {
                0 => self.next = last + 1,
                count => {
                    self.slots[slot as usize] = 0.0;
                    self.rounds.push(Round { action, number: 0, count, began: self.place });
                }
            },
            Action::Next => self.next_round(script, goal)?,
        }
        Ok(())
    }

    fn next_round(&mut self, script: &Script, goal: Ticks) -> Result<(), Failure> {
        self.spoilt.take_if(|(depth, _)| *depth == self.rounds.len());
        let round = self.rounds.last_mut().expect("each `Next` has its `Repeat`");
        let Action::Repeat { slot, count, is_regular, .. } = script.actions[round.action] else {
            unreachable!("a round belongs to a repeat")
        };
        round.number += 1;
        if is_regular {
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
