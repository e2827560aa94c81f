//! The library's errors as Python's, and its panics too.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gale::{DataError, Runner, Severity};
use gale_front::Remark;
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

impl<T> Raise<T> for Result<T, DataError> {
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

impl<T> Raise<T> for Result<T, Remark> {
    fn raise(self, py: Python) -> PyResult<T> {
        self.map_err(|Remark { message, help }| DataError::new(message, help)).raise(py)
    }
}

/// What a thread that has panicked leaves behind.
impl<T> Raise<T> for Result<T, Box<dyn Any + Send>> {
    fn raise(self, py: Python) -> PyResult<T> {
        let failure = |panic: Box<dyn Any + Send>| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let message = format!("Gale has failed: {}", cause.unwrap_or("the cause is not known"));
            DataError::new(message, "this is a fault in Gale: please report it, with the program and its options")
        };
        self.map_err(failure).raise(py)
    }
}

/// Does some work. PyO3 would make a panic in it an exception that `except Exception` does not catch.
pub(crate) fn guarded<R>(py: Python, work: impl FnOnce() -> R) -> PyResult<R> {
    catch_unwind(AssertUnwindSafe(work)).raise(py)
}

/// The same without the interpreter's lock.
pub(crate) fn detached<R: Send>(py: Python, work: impl FnOnce() -> R + Send) -> PyResult<R> {
    guarded(py, || py.detach(work))
}

/// Gives a `gale.GaleWarning`.
pub(crate) fn warn(py: Python, warning: Option<Remark>) -> PyResult<()> {
    let Some(Remark { message, help }) = warning else { return Ok(()) };
    give(py, format!("{message}; {help}"))
}

fn give(py: Python, warning: String) -> PyResult<()> {
    py.import("gale._errors")?.call_method1("warn", (warning,)).map(drop)
}

/// The warnings of a run, which wait here until the interpreter's lock is held again.
#[derive(Clone, Default)]
pub(crate) struct Warnings(Arc<Mutex<Vec<String>>>);

impl Warnings {
    fn all(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn listen(&self, runner: Runner) -> Runner {
        let own = self.clone();
        runner.on_warning(move |warning| own.all().push(warning.to_string()))
    }

    /// Gives them, and then the outcome of the work that they came from.
    pub(crate) fn before<T>(&self, py: Python, outcome: Result<T, gale::Error>) -> PyResult<T> {
        let waiting = std::mem::take(&mut *self.all());
        waiting.into_iter().try_for_each(|warning| give(py, warning))?;
        outcome.raise(py)
    }
}

fn gale_error<'py>(py: Python<'py>, drawn: String, facts: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyAny>> {
    py.import("gale._errors")?.getattr("GaleError")?.call((drawn,), Some(facts))
}
