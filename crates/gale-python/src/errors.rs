//! The library's errors as Python's.

use gale::Severity;
use pyo3::exceptions::PyValueError;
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
    gale_error(py, error.to_string(), &facts)
}

impl<T> Raise<T> for Result<T, gale::DataError> {
    fn raise(self, py: Python) -> PyResult<T> {
        self.or_else(|error| {
            let (facts, help) =
                (PyDict::new(py), error.help().map(|help| format!("\nHelp: {help}")).unwrap_or_default());
            facts.set_item("message", error.message())?;
            facts.set_item("help", error.help())?;
            Err(PyErr::from_value(gale_error(py, format!("Error: {error}{help}"), &facts)?))
        })
    }
}

fn gale_error<'py>(py: Python<'py>, drawn: String, facts: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyAny>> {
    py.import("gale._errors")?.getattr("GaleError")?.call((drawn,), Some(facts))
}

/// The value with this name, or an error that lists the names.
pub(crate) fn named<T: Copy>(option: &str, name: &str, all: &[(&str, T)]) -> PyResult<T> {
    all.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|&(name, _)| name).collect();
        PyValueError::new_err(format!("{option} must be one of {}, not {name:?}", names.join(", ")))
    })
}
