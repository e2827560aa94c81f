//! Arrow and Parquet. Their crates trust the sizes that a file states, so those are checked first.

mod arrow;
mod gathering;
mod parquet;

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use gale::DataError;
use gale_graph::data::{Column, Sheet};

use crate::allowance::Allowance;

pub(crate) fn arrow(bytes: Vec<u8>, allowance: &Allowance) -> Result<Sheet, DataError> {
    guarded(allowance, || arrow::read(bytes, allowance))
}

pub(crate) fn parquet(bytes: Vec<u8>, allowance: &Allowance) -> Result<Sheet, DataError> {
    guarded(allowance, || parquet::read(bytes.into(), allowance))
}

/// Both crates panic on some damaged files. That becomes an error, of which the panic hook says nothing.
fn guarded(allowance: &Allowance, read: impl FnOnce() -> Result<Vec<Column>, DataError>) -> Result<Sheet, DataError> {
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
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_READING.set(false);
    let columns = outcome.unwrap_or_else(|_| Err(allowance.damaged("its parts do not fit together")))?;
    Ok(Sheet { columns, ..Sheet::default() })
}
