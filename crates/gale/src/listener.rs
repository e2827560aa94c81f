//! Hands the warnings of a run to whoever has asked for them.

use std::fmt;
use std::sync::Arc;

use gale_graph::cautions::Cautions;

use crate::{Diagnostic, Error, Program};

type Tell = dyn Fn(&Diagnostic) + Send + Sync;

/// Its clones share what has been told, so that nothing is told twice.
#[derive(Clone, Default)]
pub(crate) struct Listener {
    pub cautions: Arc<Cautions>,
    tell: Option<Arc<Tell>>,
}

impl Listener {
    pub(crate) fn new(tell: impl Fn(&Diagnostic) + Send + Sync + 'static) -> Listener {
        Listener { cautions: Arc::default(), tell: Some(Arc::new(tell)) }
    }

    /// Tells what is new after some steps have been computed, and passes on how that went.
    pub(crate) fn after<T>(&self, program: &Program, outcome: Result<T, Error>) -> Result<T, Error> {
        if let Some(tell) = &self.tell {
            let end = outcome.as_ref().map_or_else(|error| error.step().unwrap_or(0), |_| u64::MAX);
            self.cautions.news(end).into_iter().for_each(|warning| tell(&program.diagnostic(warning)));
        }
        outcome
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Listener").finish_non_exhaustive()
    }
}
