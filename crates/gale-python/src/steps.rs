//! The steps of a run.

use gale_front::Front;
use pyo3::prelude::*;

use crate::errors::{Raise, warn};

/// Refuses steps that run backwards, and warns if the program's own end leaves none.
#[pyfunction]
pub(crate) fn window(py: Python, start: u64, end: u64, is_own_end: bool) -> PyResult<()> {
    let window = Front::Python.window(start, end).raise(py)?;
    warn(py, is_own_end.then(|| Front::Python.of_own_end(&window)).flatten())
}
