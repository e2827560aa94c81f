//! Answers the cues of a program's sequences, for either engine.
//!
//! The VM reads one cue for many steps and then the next cue for the same steps, so the latest visits are kept.

use std::collections::VecDeque;

use gale_syntax::Problem;

use super::{Memory, Walk};
use crate::cue::Field;
use crate::cursor::{Cursor, Formulas, Visit};
use crate::engine::Setting;
use crate::fault::Failure;
use crate::script::Ending;
use crate::{Fault, Model, NodeId, STEP_LIMIT};

/// More visits than a chunk of the VM has points.
const MOST_KEPT: usize = 4096;
/// A cursor is worth a bookmark once it has taken this many actions, and another after this many visits.
const WORTH_A_BOOKMARK: u64 = 64;
const BETWEEN_BOOKMARKS: usize = 256;

/// A cue's value, and what it is at the later steps of the same visit.
#[derive(Clone, Copy)]
pub struct Reading {
    pub value: f64,
    /// It grows with the step. Otherwise it stays as it is.
    pub counts: bool,
    /// The steps that the visit still has, this one included.
    pub lasts: f64,
}

/// One engine's places in the sequences.
#[derive(Default)]
pub struct Players {
    each: Vec<Player>,
    /// What the walker needs to compute their formulas.
    memory: Option<Box<Memory>>,
    values: Vec<f64>,
}

#[derive(Default)]
struct Player {
    cursor: Option<Cursor>,
    /// Each visit with its sequence's beginning, in order, and the slots that each shows.
    visits: VecDeque<(f64, Visit)>,
    shown: VecDeque<f64>,
    /// The position of the visit that was read last.
    latest: usize,
    until_bookmark: usize,
}

impl Player {
    fn find(&self, beginning: f64, step: u64) -> Option<usize> {
        let holds = |&at: &usize| {
            self.visits.get(at).is_some_and(|(own, visit)| *own == beginning && visit.steps.contains(&step))
        };
        let search = || self.visits.partition_point(|(own, visit)| (*own, visit.steps.end) <= (beginning, step));
        let is_new = self.visits.back().is_none_or(|(own, visit)| (*own, visit.steps.end) <= (beginning, step));
        [self.latest, self.latest + 1].into_iter().find(holds).or_else(|| (!is_new).then(search).filter(holds))
    }
}

impl Players {
    /// Forgets the visits that have been read, which many members could not all keep.
    pub fn trim(&mut self) {
        for player in &mut self.each {
            (player.visits, player.shown, player.latest) = Default::default();
        }
    }

    pub fn read(&mut self, model: &Model, setting: &Setting, cue: u32, inputs: &[f64]) -> Reading {
        self.read_with_trouble(model, setting, cue, inputs).0
    }

    pub(super) fn read_with_trouble(
        &mut self,
        model: &Model,
        setting: &Setting,
        cue: u32,
        inputs: &[f64],
    ) -> (Reading, Option<Failure>) {
        let cue = &model.graph.cues[cue as usize];
        let (sequence, elapsed) = (cue.sequence as usize, inputs[0]);
        let script = &model.scripts[sequence];
        if elapsed < 0.0 {
            let value = if cue.field == Field::Segment { script.segments.into() } else { 0.0 };
            return (Reading { value, counts: false, lasts: -elapsed }, None);
        }
        self.go_to(model, setting, sequence, elapsed as u64, &inputs[1..]);
        let player = &self.each[sequence];
        let (beginning, Visit { steps, segment, trouble }) = &player.visits[player.latest];
        let is_playing = cue.segments.contains(segment);
        let value = match cue.field {
            Field::Segment => f64::from(*segment),
            Field::Trouble => f64::from(trouble.is_some()),
            _ if !is_playing => 0.0,
            Field::Playing => 1.0,
            Field::Start => beginning + steps.start as f64,
            Field::Elapsed => elapsed - steps.start as f64,
            Field::Step => beginning + elapsed,
            Field::Slot(slot) => {
                player.shown[player.latest * script.shown.len() + script.shown.partition_point(|&shown| shown < slot)]
            }
        };
        let counts = is_playing && matches!(cue.field, Field::Elapsed | Field::Step);
        let reading = Reading { value, counts, lasts: (steps.end - elapsed as u64) as f64 };
        (reading, trouble.filter(|_| cue.field == Field::Segment))
    }

    /// Makes the visit that holds a step the latest of its player.
    fn go_to(&mut self, model: &Model, setting: &Setting, sequence: usize, step: u64, inputs: &[f64]) {
        self.each.resize_with(model.scripts.len(), Player::default);
        let (player, script, beginning) = (&mut self.each[sequence], &model.scripts[sequence], inputs[0]);
        if let Some(position) = player.find(beginning, step) {
            player.latest = position;
            return;
        }
        let cursor = player.cursor.take().filter(|cursor| cursor.can_reach(beginning, step));
        let cursor = player.cursor.insert(cursor.unwrap_or_else(|| {
            player.until_bookmark = 0;
            let bookmark = (step > 0).then(|| setting.bookmarks.nearest(sequence, beginning, step)).flatten();
            bookmark.unwrap_or_else(|| Cursor::new(script, inputs))
        }));
        let formulas = model.formulas.as_deref().expect("a sequence has formulas");
        let memory = self.memory.get_or_insert_with(|| Box::new(Memory::new(formulas)));
        let walk = Walk::new(formulas, setting, memory, 0, &no_past);
        let mut formulas = Walked { walk, values: &mut self.values };
        cursor.seek(script, step, &mut formulas);
        // The engine finds the meter stopped, and gives the error.
        _ = formulas.walk.tally.finish();

        if player.until_bookmark == 0 && cursor.work >= WORTH_A_BOOKMARK {
            setting.bookmarks.leave(sequence, cursor);
            player.until_bookmark = BETWEEN_BOOKMARKS;
        }
        player.until_bookmark = player.until_bookmark.saturating_sub(1);
        let is_in_order = player.visits.back().is_none_or(|(own, visit)| (*own, visit.steps.end) <= (beginning, step));
        let forgotten = if is_in_order { usize::from(player.visits.len() == MOST_KEPT) } else { player.visits.len() };
        player.visits.drain(..forgotten);
        player.shown.drain(..forgotten * script.shown.len());
        player.latest = player.visits.len();
        player.visits.push_back((beginning, cursor.visit.clone()));
        player.shown.extend(script.shown.iter().map(|&slot| cursor.slots[slot as usize]));
    }
}

/// The step by which every outermost sequence has ended, if there are any and they all do. It notes a caution for one
/// that drops its last value before then.
pub fn end_of_sequences(model: &Model, setting: &Setting) -> Result<Option<u64>, Fault> {
    if model.scripts.iter().any(|script| script.ending == Ending::Never) {
        return Ok(None);
    }
    let (mut players, mut ends) = (Players::default(), Vec::new());
    for (sequence, script) in model.scripts.iter().enumerate() {
        if script.ending == Ending::WithItsScript {
            players.go_to(model, setting, sequence, STEP_LIMIT - 1, &[0.0]);
            setting.meter.charge(0)?;
            match &players.each[sequence].visits[0].1 {
                visit if visit.segment < script.segments => return Ok(None),
                Visit { steps, trouble: Some(trouble), .. } => {
                    return Err(Fault::of_sequence(model, steps.start, *trouble));
                }
                Visit { steps, .. } => ends.push((steps.start, script)),
            }
        }
    }
    let last = ends.iter().copied().max_by_key(|&(end, _)| end);
    let dropping = ends.iter().find(|(end, script)| !script.ends_at_rest && last.is_some_and(|(last, _)| *end < last));
    // Within one channel, a short sequence is mixed into a longer one.
    if let (Some((end, script)), Some((last, longest)), [_, _, ..]) = (dropping, last, &model.channels[..]) {
        let warning =
            Problem::warning("this sequence ends before the run does, and its value then jumps to the default")
                .at(script.span, format!("this ends at step {end}"))
                .at(longest.span, format!("this goes on until step {last}"))
                .help("make them equally long, or if the jump is meant, end it with `0s: 0`");
        setting.cautions.note(&warning, None);
    }
    Ok(last.map(|(end, _)| end))
}

fn no_past(_: u32, _: u64) -> f64 {
    unreachable!("a formula looks nothing up")
}

struct Walked<'a, Past> {
    walk: Walk<'a, Past>,
    values: &'a mut Vec<f64>,
}

impl<Past: Fn(u32, u64) -> f64> Formulas for Walked<'_, Past> {
    fn compute(&mut self, formulas: &[NodeId], slots: &mut Vec<f64>) -> (&[f64], Option<Failure>) {
        std::mem::swap(slots, &mut self.walk.memory.present);
        self.walk.memory.stamps.renew(0);
        self.walk.inexact = None;
        self.values.clear();
        self.values.extend(formulas.iter().map(|&formula| self.walk.value(formula)));
        std::mem::swap(slots, &mut self.walk.memory.present);
        // A formula's nodes lie just before it, after those of the one before.
        let size = formulas.last().map_or(0, |last| last.index().abs_diff(formulas[0].index()));
        self.walk.tally.spend(size);
        for caution in self.walk.raised.drain(..) {
            self.walk.setting.cautions.note(&self.walk.model.cautions[caution as usize], None);
        }
        let failure = self.walk.failed.take().map(|stop| match stop {
            super::Stop::Failed(failure) => failure,
            super::Stop::Assertion(assertion, shown) => {
                Failure::Assertion(assertion, shown.first().copied().unwrap_or(0.0))
            }
            super::Stop::Sequence(_) => unreachable!("a formula has no sequence"),
        });
        (self.values, failure)
    }

    fn may_go_on(&mut self) -> bool {
        self.walk.tally.spend(16)
    }
}
