//! Answers the cues of a program's sequences, for either engine.
//!
//! The VM reads one cue for many steps and then the next cue for the same steps, so the latest visits are kept.

use std::collections::VecDeque;

use gale_syntax::Problem;

use super::{Memory, Walk};
use crate::cue::Field;
use crate::cursor::{Audience, Cursor, Formulas, Visit};
use crate::engine::Setting;
use crate::fault::Failure;
use crate::journal::Outcome;
use crate::script::{Ending, Script};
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

/// For how long a sequence that responds needs no attention, if its clock runs on.
pub struct Pause<'a> {
    /// The steps that the visit can still have, this one included.
    pub lasts: u64,
    /// The captures, by position, of which a change may end it sooner.
    pub watched: &'a [usize],
}

/// One engine's places in the sequences.
#[derive(Default)]
pub struct Players {
    each: Vec<Player>,
    scratch: Scratch,
}

/// What the walker needs to compute formulas.
#[derive(Default)]
struct Scratch {
    memory: Option<Box<Memory>>,
    values: Vec<f64>,
}

impl Scratch {
    fn seek(
        &mut self,
        model: &Model,
        setting: &Setting,
        (cursor, script): (&mut Cursor, &Script),
        step: u64,
        audience: Audience,
    ) {
        let formulas = model.formulas.as_deref().expect("a sequence has formulas");
        let memory = self.memory.get_or_insert_with(|| Box::new(Memory::new(formulas)));
        let walk = Walk::new(formulas, setting, memory, 0, &no_past);
        let mut formulas = Walked { walk, values: &mut self.values };
        cursor.seek(script, step, &mut formulas, audience);
        // The engine finds the meter stopped, and gives the error.
        _ = formulas.walk.tally.finish();
    }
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
        let near = [self.latest, self.latest + 1, self.latest.wrapping_sub(1)];
        near.into_iter().find(holds).or_else(|| (!is_new).then(search).filter(holds))
    }

    /// Keeps the visit that the cursor has come to.
    fn keep(&mut self, script: &Script, beginning: f64, is_in_order: bool) {
        let Some(cursor) = &self.cursor else { return };
        let forgotten = if is_in_order { usize::from(self.visits.len() == MOST_KEPT) } else { self.visits.len() };
        self.visits.drain(..forgotten);
        self.shown.drain(..forgotten * script.shown.len());
        self.latest = self.visits.len();
        self.visits.push_back((beginning, cursor.visit.clone()));
        self.shown.extend(script.shown.iter().map(|&slot| cursor.slots[slot as usize]));
    }
}

fn audience<'a>(setting: &'a Setting, script: &Script, sequence: usize) -> Audience<'a> {
    let journal = setting.journal.as_deref();
    Audience {
        journal: journal.map(|journal| (journal, (setting.member, sequence))),
        seeks_end: script.ending == Ending::WithItsScript && journal.is_some_and(|journal| journal.seeks_end),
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
        if cue.field == Field::Respond {
            self.respond(model, setting, sequence, inputs);
        }
        if cue.field == Field::Respond
            || elapsed < 0.0
            || !self.go_to(model, setting, sequence, elapsed as u64, &inputs[1..])
        {
            let value = if cue.field == Field::Segment { script.segments.into() } else { 0.0 };
            return (Reading { value, counts: false, lasts: (-elapsed).max(1.0) }, None);
        }
        let player = &self.each[sequence];
        let (beginning, Visit { steps, segment, trouble }) = &player.visits[player.latest];
        let is_playing = cue.segments.contains(segment);
        let value = match cue.field {
            Field::Segment => f64::from(*segment),
            Field::Trouble => f64::from(trouble.is_some()),
            Field::Respond => 0.0,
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

    /// Takes a sequence that responds through a step. `inputs` are those of its [`Field::Respond`].
    pub fn respond<'m>(&mut self, model: &'m Model, setting: &Setting, sequence: usize, inputs: &[f64]) -> Pause<'m> {
        self.each.resize_with(model.scripts.len(), Player::default);
        let (player, script) = (&mut self.each[sequence], &model.scripts[sequence]);
        let (step, beginning, captures) = (inputs[0] as u64, inputs[1], &inputs[2..]);
        if let Some(mut cursor) = player.cursor.take_if(|cursor| inputs[0] < 0.0 || cursor.slots[0] != beginning) {
            let now = captures.last().copied().unwrap_or(0.0);
            cursor.leave((now - cursor.slots[0]) as u64, audience(setting, script, sequence));
        }
        if inputs[0] < 0.0 {
            return Pause { lasts: 1, watched: &[] };
        }
        let cursor = player.cursor.get_or_insert_with(|| Cursor::new(script, &inputs[1..]));
        let watched = |cursor: &Cursor| cursor.wait(script).map_or(&[][..], |wait| &wait.watched);
        let has_changed = |&at: &usize| cursor.slots[script.captures[at] as usize].to_bits() != captures[at].to_bits();
        if step >= cursor.visit.steps.end || watched(cursor).iter().any(has_changed) {
            cursor.capture(script, &inputs[1..]);
            self.scratch.seek(model, setting, (cursor, script), step, audience(setting, script, sequence));
        }
        let pause = Pause { lasts: cursor.visit.steps.end - step, watched: watched(cursor) };
        match player.visits.back_mut() {
            Some((own, visit)) if *own == beginning && cursor.visit.steps.start < step && visit.steps.end > step => {}
            last => {
                last.filter(|(own, _)| *own == beginning)
                    .into_iter()
                    .for_each(|(_, visit)| visit.steps.end = visit.steps.end.min(step));
                player.keep(script, beginning, true);
            }
        }
        pause
    }

    /// The step before which no sequence that responds needs attention, if they all began at step 0.
    pub fn deaf_until(&self, model: &Model) -> u64 {
        let responding = self.each.iter().zip(&model.scripts).filter(|(_, script)| script.responds);
        let ends = responding.filter_map(|(player, script)| {
            let cursor = player.cursor.as_ref()?;
            Some(if cursor.wait(script).is_some_and(|wait| !wait.watched.is_empty()) {
                0
            } else {
                cursor.visit.steps.end
            })
        });
        ends.min().unwrap_or(0)
    }

    /// Follows the labelled sequences that do not respond up to a step, only to tell the journal of them.
    pub fn follow(&mut self, model: &Model, setting: &Setting, step: u64) {
        self.each.resize_with(model.scripts.len(), Player::default);
        for (sequence, (player, script)) in self.each.iter_mut().zip(&model.scripts).enumerate() {
            if !script.responds && script.labels().next().is_some() {
                let cursor = player.cursor.get_or_insert_with(|| Cursor::new(script, &[0.0]));
                self.scratch.seek(model, setting, (cursor, script), step, audience(setting, script, sequence));
            }
        }
    }

    /// Makes the visit that holds a step the latest of its player, if there is one.
    fn go_to(&mut self, model: &Model, setting: &Setting, sequence: usize, step: u64, inputs: &[f64]) -> bool {
        self.each.resize_with(model.scripts.len(), Player::default);
        let (player, script, beginning) = (&mut self.each[sequence], &model.scripts[sequence], inputs[0]);
        let found = player.find(beginning, step);
        player.latest = found.unwrap_or(player.latest);
        if found.is_some() || script.responds {
            return found.is_some();
        }
        let cursor = player.cursor.take().filter(|cursor| cursor.can_reach(beginning, step));
        let cursor = player.cursor.insert(cursor.unwrap_or_else(|| {
            player.until_bookmark = 0;
            let bookmark = (step > 0).then(|| setting.bookmarks.nearest(sequence, beginning, step)).flatten();
            bookmark.unwrap_or_else(|| Cursor::new(script, inputs))
        }));
        self.scratch.seek(model, setting, (cursor, script), step, Audience::default());

        if player.until_bookmark == 0 && cursor.work >= WORTH_A_BOOKMARK {
            setting.bookmarks.leave(sequence, cursor);
            player.until_bookmark = BETWEEN_BOOKMARKS;
        }
        player.until_bookmark = player.until_bookmark.saturating_sub(1);
        let is_in_order = player.visits.back().is_none_or(|(own, visit)| (*own, visit.steps.end) <= (beginning, step));
        player.keep(script, beginning, is_in_order);
        true
    }
}

/// The step by which every outermost sequence has ended, if there are any and they all do. It notes a caution for one
/// that drops its last value before then. Those that respond count as endless, unless the journal has their ends.
pub fn end_of_sequences(model: &Model, setting: &Setting) -> Result<Option<u64>, Fault> {
    if model.scripts.iter().any(|script| script.ending == Ending::Never) {
        return Ok(None);
    }
    let (mut scratch, mut ends, mut is_endless) = (Scratch::default(), Vec::new(), false);
    for (sequence, script) in model.scripts.iter().enumerate().filter(|(_, own)| own.ending == Ending::WithItsScript) {
        let outcome = if script.responds {
            setting.journal.as_ref().and_then(|journal| journal.outcome((setting.member, sequence)))
        } else {
            let (mut cursor, audience) = (Cursor::new(script, &[0.0]), Audience { journal: None, seeks_end: true });
            scratch.seek(model, setting, (&mut cursor, script), STEP_LIMIT - 1, audience);
            setting.meter.charge(0)?;
            let Visit { steps, segment, trouble } = cursor.visit;
            let ended = trouble.map_or(Outcome::Ended(steps.start), |trouble| Outcome::Failed(steps.start, trouble));
            (segment == script.segments).then_some(ended)
        };
        match outcome {
            Some(Outcome::Ended(end)) => ends.push((end, script)),
            Some(Outcome::Failed(step, trouble)) => return Err(Fault::of_sequence(model, step, trouble)),
            None if script.responds => is_endless = true,
            Some(Outcome::Endless) | None => return Ok(None),
        }
    }
    if is_endless {
        return Ok(None);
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
