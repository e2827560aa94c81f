//! What the sequences of a run have done: the labelled segments that they have played, and where each has ended.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::fault::Failure;

/// One sequence of one member.
pub type Owner = (u64, usize);

/// All the engines of a run write in one.
#[derive(Debug, Default)]
pub struct Journal {
    /// The steps whose labelled segments it keeps, if it keeps any.
    window: Option<Range<u64>>,
    /// The run is made only to find its end, and so gives up on a wait that is too long.
    pub(crate) seeks_end: bool,
    pages: Mutex<Pages>,
}

/// One playing of a labelled segment, as far as it lies in the window.
#[derive(Clone, Debug)]
pub struct Entry {
    pub owner: Owner,
    pub steps: Range<u64>,
    /// The position of its action in the script.
    pub action: usize,
    /// Those of its label's formulas.
    pub values: Vec<f64>,
}

/// How a sequence has stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    Ended(u64),
    Endless,
    Failed(u64, Failure),
}

/// The first step, the owner, and how many came before.
type Place = (u64, Owner, u64);

#[derive(Debug, Default)]
struct Pages {
    open: HashMap<Owner, (u64, Entry)>,
    closed: BTreeMap<Place, Entry>,
    count: u64,
    outcomes: HashMap<Owner, Outcome>,
    is_hopeless: bool,
}

impl Journal {
    /// One that keeps the trials within some steps, or none.
    pub fn new(window: Option<Range<u64>>) -> Journal {
        Journal { window, ..Journal::default() }
    }

    pub fn seeking_end() -> Journal {
        Journal { seeks_end: true, ..Journal::default() }
    }

    fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn keeps_trials(&self) -> bool {
        self.window.is_some()
    }

    pub(crate) fn open(&self, entry: Entry) {
        let mut pages = self.pages();
        pages.count += 1;
        let number = pages.count;
        pages.open.insert(entry.owner, (number, entry));
    }

    pub(crate) fn close(&self, owner: Owner, end: u64) {
        let mut pages = self.pages();
        if let (Some((number, mut entry)), Some(window)) = (pages.open.remove(&owner), &self.window)
            && (entry.steps.start >= window.start || end > window.start)
        {
            entry.steps = entry.steps.start.max(window.start)..end;
            pages.closed.insert((entry.steps.start, owner, number), entry);
        }
    }

    pub(crate) fn stop(&self, owner: Owner, outcome: Outcome) {
        let mut pages = self.pages();
        pages.is_hopeless |= !matches!(outcome, Outcome::Ended(_));
        if let Outcome::Failed(step, _) = outcome {
            pages.closed.retain(|place, _| place.1 != owner || place.0 < step);
        }
        pages.outcomes.entry(owner).or_insert(outcome);
    }

    pub(crate) fn outcome(&self, owner: Owner) -> Option<Outcome> {
        self.pages().outcomes.get(&owner).copied()
    }

    /// How many sequences have stopped, and whether any of those has failed or will never end.
    pub fn stopped(&self) -> (usize, bool) {
        let pages = self.pages();
        (pages.outcomes.len(), pages.is_hopeless)
    }

    /// Ends the segments that are still playing at a step, and forgets all that came after it.
    pub fn cut(&self, end: u64) {
        let owners: Vec<Owner> = self.pages().open.keys().copied().collect();
        owners.into_iter().for_each(|owner| self.close(owner, end));
        self.pages().closed.retain(|place, entry| {
            entry.steps.end = entry.steps.end.min(end);
            place.0 < end
        });
    }

    /// The entries that have begun before a step and have not been taken, by their first steps, as if it were cut there.
    pub fn pending(&self, end: u64) -> Vec<Entry> {
        let pages = self.pages();
        let pages = Pages { open: pages.open.clone(), closed: pages.closed.clone(), ..Pages::default() };
        let copy = Journal { pages: Mutex::new(pages), ..Journal::new(self.window.clone()) };
        copy.cut(end);
        copy.take(end)
    }

    /// Takes the entries that have closed, by their first steps. To be in order with those of later calls,
    /// each waits for all that began before it, and for the run to have passed its own first step.
    pub fn take(&self, reached: u64) -> Vec<Entry> {
        let (mut pages, first) = (self.pages(), self.window.as_ref().map_or(0, |window| window.start));
        let open = pages.open.iter().map(|(&owner, (number, entry))| (entry.steps.start.max(first), owner, *number));
        let limit = open.fold((reached, (0, 0), 0), Place::min);
        let later = pages.closed.split_off(&limit);
        std::mem::replace(&mut pages.closed, later).into_values().collect()
    }
}
