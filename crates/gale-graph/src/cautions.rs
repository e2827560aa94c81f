//! The warnings that only a run can give. Engines note them here, and go on.

use std::sync::{Mutex, MutexGuard, PoisonError};

use gale_syntax::Problem;

/// The most causes of such warnings that one model watches.
pub const MOST_CAUTIONS: usize = 63;

/// What the engines of a run have found, once for each cause.
#[derive(Debug, Default)]
pub struct Cautions(Mutex<Vec<Found>>);

#[derive(Debug)]
struct Found {
    warning: Problem,
    /// The earliest so far, if a step is its cause.
    step: Option<u64>,
    is_told: bool,
}

impl Found {
    fn is_of(&self, warning: &Problem) -> bool {
        self.warning.labels[0].span == warning.labels[0].span && self.warning.message == warning.message
    }
}

impl Cautions {
    fn all(&self) -> MutexGuard<'_, Vec<Found>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note(&self, warning: &Problem, step: Option<u64>) {
        let mut all = self.all();
        match all.iter_mut().find(|found| found.is_of(warning)) {
            Some(found) => found.step = found.step.min(step),
            None => all.push(Found { warning: warning.clone(), step, is_told: false }),
        }
    }

    /// Whether noting a warning at this step would change nothing.
    pub fn has(&self, warning: &Problem, step: u64) -> bool {
        self.all().iter().any(|found| found.is_of(warning) && found.step <= Some(step))
    }

    /// Those not yet told, of the steps before `end`. An engine may have computed past the error that ends a run.
    pub fn news(&self, end: u64) -> Vec<Problem> {
        let mut all = self.all();
        all.sort_by_key(|found| (found.step, found.warning.labels[0].span.start));
        let news = all.iter_mut().filter(|found| !found.is_told && found.step < Some(end)).map(|found| {
            found.is_told = true;
            let when = found.step.map(|step| format!("at step {step}, ")).unwrap_or_default();
            Problem { message: when + &found.warning.message, ..found.warning.clone() }
        });
        news.collect()
    }
}
