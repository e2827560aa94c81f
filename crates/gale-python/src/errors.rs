//! The library's errors as Python's.

use gale::Severity;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub(crate) trait Raise<T> {
    /// Turns an error into a `gale.GaleError`.
    fn raise(self, py: Python) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T, gale::Error> {
    fn raise(self, py: Python) -> PyResult<T> {
        self.or_else(|error| Err(PyErr::from_value(exception(py, &error)?)))
    }
}

fn exception<'py>(py: Python<'py>, error: &gale::Error) -> PyResult<Bound<'py, PyAny>> {
    let facts = PyDict::new(py);
    facts.set_item("step", error.step())?;
    if let Some(first) = error.diagnostics().iter().find(|diagnostic| diagnostic.severity() == Severity::Error) {
        facts.set_item("message", first.message())?;
        facts.set_item("help", first.help())?;
        if let Some(label) = first.labels().first() {
            // Python counts characters where Rust counts bytes.
            let characters = |byte: usize| label.source().text()[..byte].chars().count();
            facts.set_item("span", (characters(label.span().start), characters(label.span().end)))?;
            facts.set_item("file", label.source().name())?;
            facts.set_item("position", label.lines_and_columns().start)?;
        }
    }
    py.import("gale._errors")?.getattr("GaleError")?.call((error.to_string(),), Some(&facts))
}
