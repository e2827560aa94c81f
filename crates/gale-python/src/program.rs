//! Compiling, and what a compiled program can tell.

use gale::{Channel, Kind, Options, Source, Timebase, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::Raise;

const KINDS: &[(&str, Kind)] = &[
    ("real", Kind::Real),
    ("int", Kind::Integer),
    ("bool", Kind::Condition),
    ("text", Kind::Text),
    ("complex", Kind::Complex),
    ("colour", Kind::Colour),
];

/// The value with this name, or an error that lists the names.
pub(crate) fn named<T: Copy>(option: &str, name: &str, all: &[(&str, T)]) -> PyResult<T> {
    all.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|&(name, _)| name).collect();
        PyValueError::new_err(format!("{option} must be one of {}, not {name:?}", names.join(", ")))
    })
}

#[pyfunction]
pub(crate) fn decode(py: Python, name: &str, bytes: &[u8]) -> PyResult<String> {
    Ok(Source::decode(name, bytes).raise(py)?.text().to_owned())
}

/// The attributes of `gale._recipe.Recipe`.
#[derive(FromPyObject)]
struct Recipe {
    name: String,
    source: String,
    parameters: Vec<(String, String)>,
    default: f64,
    out_of_bounds: f64,
    tolerance: f64,
    kind: Option<String>,
    rate: Option<String>,
    step: Option<String>,
    max_iterations: u64,
    keys: Vec<(String, String)>,
    across: Vec<String>,
}

type Pairs = Vec<(String, String)>;

/// Sets the options that a program can be given anew.
fn varied(options: Options, parameters: &Pairs, keys: &Pairs, across: &[String]) -> Options {
    let options = parameters.iter().fold(options, |options, (name, value)| options.set(name, value));
    keys.iter().fold(options, |options, (name, list)| options.each(name, list)).across(across)
}

#[pyclass(frozen, module = "gale._core")]
pub(crate) struct Program(pub gale::Program);

#[pymethods]
impl Program {
    #[new]
    fn new(py: Python, recipe: Recipe, resolver: Option<Py<PyAny>>) -> PyResult<Program> {
        let timebase = match (&recipe.rate, &recipe.step) {
            (Some(_), Some(_)) => return Err(PyValueError::new_err("give a rate or a step, not both")),
            (Some(rate), _) => Some(Timebase::from_rate(rate).raise(py)?),
            (_, Some(step)) => Some(Timebase::from_step(step).raise(py)?),
            _ => None,
        };
        let mut options = Options::new()
            .default_value(recipe.default)
            .out_of_bounds(recipe.out_of_bounds)
            .tolerance(recipe.tolerance)
            .max_iterations(recipe.max_iterations);
        options = timebase.into_iter().fold(options, Options::timebase);
        options = varied(options, &recipe.parameters, &recipe.keys, &recipe.across);
        if let Some(kind) = &recipe.kind {
            options = options.kind(named("type", kind, KINDS)?);
        }
        if let Some(resolver) = resolver {
            options = options.resolver(move |importer, path| {
                Python::attach(|py| {
                    let read =
                        resolver.call1(py, (importer, path)).and_then(|read| read.extract::<(String, String)>(py));
                    read.map(|(name, text)| Source::new(&name, &text)).map_err(|error| error.value(py).to_string())
                })
            });
        }
        let source = Source::new(&recipe.name, &recipe.source);
        py.detach(|| gale::check(source, &options).map(|checked| Program(checked.compile()))).raise(py)
    }

    fn varied(&self, py: Python, parameters: Pairs, keys: Pairs, across: Vec<String>) -> PyResult<Program> {
        py.detach(|| self.0.with_options(|options| varied(options, &parameters, &keys, &across))).map(Program).raise(py)
    }

    /// Each channel's name, kind and unit, and for a key its number of values.
    fn channels(&self) -> Vec<(&str, &str, Option<&str>, Option<u64>)> {
        let kind = |channel: &Channel| match channel.kind() {
            Kind::Real if channel.is_key() && channel.is_whole() => "int",
            kind => KINDS.iter().find(|(_, known)| *known == kind).map_or("real", |&(name, _)| name),
        };
        self.0
            .channels()
            .iter()
            .map(|channel| (channel.name(), kind(channel), channel.unit(), channel.key_length()))
            .collect()
    }

    fn members(&self) -> u64 {
        self.0.members()
    }

    /// The value of one key for each of some members.
    fn key<'py>(&self, py: Python<'py>, key: usize, first: u64, end: u64) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let value = |member| match self.0.keys_of(member).swap_remove(key).1 {
            Value::Real(number) => number.into_bound_py_any(py),
            Value::Condition(holds) => holds.into_bound_py_any(py),
            text => text.to_string().into_bound_py_any(py),
        };
        (first..end.min(self.0.members())).map(value).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    fn has_lookups(&self) -> bool {
        self.0.has_lookups()
    }

    fn seed(&self) -> u64 {
        self.0.seed()
    }

    fn start(&self) -> Option<&str> {
        self.0.start()
    }

    fn explain(&self) -> String {
        self.0.explain()
    }

    fn steps(&self, py: Python, text: &str) -> PyResult<u64> {
        self.0.timebase().steps(text).raise(py)
    }

    fn step_nanoseconds(&self) -> (u64, u64) {
        self.0.timebase().step_nanoseconds()
    }
}
