//! The series and scripts of a program while it is being checked, before it is known which of them are needed.

use foldhash::HashMap;
use gale_graph::{NodeId, SeriesId};

use crate::script::ScriptDraft;

/// A declaration's terms, each with the value that a lookup out of its bounds gives.
#[derive(Default)]
pub(crate) struct Draft {
    pub name: String,
    pub interval: u64,
    pub roots: Vec<(NodeId, f64)>,
    /// Each step computes the drafts in this order: how many `prev`s each is within, and when it was finished.
    pub order: (usize, usize),
    /// The guard that it was written under. A memory runs at every step, so for it that always holds.
    pub guard: Option<NodeId>,
}

#[derive(Default)]
pub(crate) struct Drafts {
    pub declarations: Vec<Draft>,
    pub scripts: Vec<ScriptDraft>,
    /// The series of the assertions, which are needed though nothing reads them.
    pub tests: Vec<SeriesId>,
    /// The declaration and the term of each series that has been referred to.
    pub terms: Vec<(usize, usize)>,
    numbers: HashMap<(usize, usize), SeriesId>,
}

impl Drafts {
    /// Numbers a draft that is still to be made.
    pub(crate) fn reserve(&mut self) -> usize {
        self.declarations.push(Draft::default());
        self.declarations.len() - 1
    }

    pub(crate) fn series(&mut self, declaration: usize, term: usize) -> SeriesId {
        *self.numbers.entry((declaration, term)).or_insert_with(|| {
            self.terms.push((declaration, term));
            self.terms.len() as SeriesId - 1
        })
    }
}
