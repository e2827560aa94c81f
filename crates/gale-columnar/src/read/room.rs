//! Counts memory and work before they are spent, as a few bytes of a file can ask for any amount of either.

use super::{Error, Outcome};

/// What the caller allows.
pub trait Limits {
    /// Fails unless this many bytes may be held at once, beside the file.
    fn holds(&self, bytes: u64) -> Result<(), Error>;

    /// Fails unless the file may unpack to this many bytes more than it has so far.
    fn unpacks(&self, bytes: u64) -> Result<(), Error>;
}

/// The bytes that are held. What a copy takes is given back with that copy.
#[derive(Clone, Copy)]
pub(super) struct Room<'a> {
    pub limits: &'a dyn Limits,
    held: u64,
}

impl<'a> Room<'a> {
    pub(super) fn new(limits: &'a dyn Limits) -> Room<'a> {
        Room { limits, held: 0 }
    }

    pub(super) fn take(&mut self, items: usize, item_bytes: u64) -> Outcome<()> {
        self.held = self.held.saturating_add((items as u64).saturating_mul(item_bytes));
        self.limits.holds(self.held)
    }

    pub(super) fn unpack(&mut self, bytes: usize) -> Outcome<()> {
        self.take(bytes, 1).and_then(|()| self.limits.unpacks(bytes as u64))
    }
}

/// The bytes that the headings of a schema may come to. A name or a type can be stored once and used any number of times.
pub(super) struct Budget(usize);

impl Budget {
    /// Nesting is followed no deeper than this.
    pub(super) const DEPTH: usize = 64;
    /// For each byte of a schema or a footer, this many are enough for its lists, and then for its headings.
    const GROWTH: u64 = 16;

    pub(super) fn of(source: &[u8], room: &mut Room) -> Outcome<Budget> {
        room.take(source.len(), 2 * Budget::GROWTH)?;
        Ok(Budget(source.len().saturating_mul(Budget::GROWTH as usize).saturating_add(1 << 20)))
    }

    /// Pays for a field, and returns its whole name.
    pub(super) fn name(&mut self, parent: Option<&str>, own: &[u8]) -> Option<String> {
        self.spend(128 + parent.map_or(0, str::len) + own.len())?;
        let own = String::from_utf8_lossy(own);
        Some(parent.map_or_else(|| own.to_string(), |parent| format!("{parent}.{own}")))
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Option<()> {
        self.0.checked_sub(bytes).map(|left| self.0 = left)
    }
}
