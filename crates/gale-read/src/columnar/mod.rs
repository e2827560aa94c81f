//! Arrow and Parquet, through Apache's crates. Those trust the sizes that a file states, so each is checked first.

mod arrow;
mod fields;
mod gathering;
mod pandas;
mod parquet;
mod tally;

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use gale::DataError;
use gale_graph::data::Sheet;

use crate::allowance::Allowance;
use tally::Tally;

pub(crate) fn arrow(bytes: Vec<u8>, allowance: &Allowance) -> Result<Sheet, DataError> {
    guarded(allowance, |tally| arrow::read(&bytes.into(), tally))
}

pub(crate) fn parquet(bytes: Vec<u8>, allowance: &Allowance) -> Result<Sheet, DataError> {
    guarded(allowance, |tally| parquet::read(&bytes.into(), tally))
}

/// Both crates panic on some damaged files. That becomes an error, of which the panic hook says nothing.
fn guarded(allowance: &Allowance, read: impl FnOnce(&Tally) -> Result<Sheet, DataError>) -> Result<Sheet, DataError> {
    thread_local!(static IS_READING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_READING.get() {
                usual(panic)
            }
        }));
    });
    IS_READING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| read(&Tally::new(allowance))));
    IS_READING.set(false);
    outcome.unwrap_or_else(|_| Err(allowance.damaged("its parts do not fit together")))
}
