//! Compiling, and what a compiled program can tell.

use gale::{Channel, DataError, Kind, Options, Source, Timebase, Value};
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::data::{Data, parsed};
use crate::errors::{Raise, named};

const KINDS: &[(&str, Kind)] = &[
    ("real", Kind::Real),
    ("int", Kind::Integer),
    ("bool", Kind::Condition),
    ("text", Kind::Text),
    ("complex", Kind::Complex),
    ("colour", Kind::Colour),
    ("timestamp", Kind::Timestamp),
];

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
    origin: Option<String>,
    tz: Option<String>,
    max_memory: Option<u64>,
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
    fn new(
        py: Python,
        recipe: Recipe,
        resolver: Option<Py<PyAny>>,
        reader: Option<Py<PyAny>>,
        inputs: Vec<PyRef<Data>>,
    ) -> PyResult<Program> {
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
        if let Some(reader) = reader {
            options = options.reader(move |asker, path| {
                Python::attach(|py| {
                    let read = reader
                        .call1(py, (asker, path))
                        .and_then(|data| Ok(data.cast_bound::<Data>(py)?.get().0.clone()));
                    read.unwrap_or_else(|error| Err(DataError::new(error.value(py).to_string(), "")))
                })
            });
        }
        for data in inputs {
            options = options.input(data.0.clone().raise(py)?);
        }
        let start = recipe.origin.map(|text| parsed("the origin", &text)).transpose().raise(py)?;
        let zone = recipe.tz.map(|text| parsed("the zone", &text)).transpose().raise(py)?;
        options = zone.into_iter().fold(start.into_iter().fold(options, Options::start), Options::zone);
        options = recipe.max_memory.into_iter().fold(options, Options::max_memory);
        let source = Source::new(&recipe.name, &recipe.source);
        py.detach(|| gale::check(source, &options).map(|checked| Program(checked.compile()))).raise(py)
    }

    fn varied(&self, py: Python, parameters: Pairs, keys: Pairs, across: Vec<String>) -> PyResult<Program> {
        py.detach(|| self.0.with_options(|options| varied(options, &parameters, &keys, &across))).map(Program).raise(py)
    }

    fn with_origin(&self, py: Python, origin: &str) -> PyResult<Program> {
        let start = parsed("the origin", origin).raise(py)?;
        py.detach(|| self.0.with_options(|options| options.start(start))).map(Program).raise(py)
    }

    /// For each channel that is no key, the type that it asks for, and whether it may be missing.
    fn types(&self) -> Vec<(Option<&str>, bool)> {
        self.0.channels().iter().filter(|own| !own.is_key()).map(|own| (own.dtype(), own.may_be_missing())).collect()
    }

    /// Each channel's name, kind and unit, and for a key its number of values.
    fn channels(&self) -> Vec<(&str, &str, Option<&str>, Option<u64>)> {
        let kind = |channel: &Channel| match channel.kind() {
            Kind::Real if channel.is_key() && channel.is_whole() => "int",
            Kind::Timestamp if channel.decimals() > 6 => "fine timestamp",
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

    fn has_keep(&self) -> bool {
        self.0.has_keep()
    }

    fn has_months(&self) -> bool {
        self.0.timebase().months().is_some()
    }

    /// The date and time of step 0, its zone unless it is bare, and whether it was `now`.
    fn start(&self) -> Option<(String, Option<String>, bool)> {
        self.0
            .start()
            .map(|start| (start.to_string(), (!start.is_bare()).then(|| start.zone().to_string()), start.is_now()))
    }

    /// The time of each of some steps since 1970, in units of some nanoseconds, if they all fit exactly.
    fn times<'py>(&self, py: Python<'py>, first: u64, end: u64, unit: i64) -> Option<Bound<'py, PyArray1<i64>>> {
        let ticks = |step: u64| {
            let (instant, unit) = (self.0.instant(step as f64)?, i128::from(unit));
            (if unit == 1 { instant } else { (instant % unit == 0).then(|| instant / unit)? }).try_into().ok()
        };
        py.detach(|| (first..end).map(ticks).collect::<Option<Vec<i64>>>()).map(|all| PyArray1::from_vec(py, all))
    }

    fn explain(&self) -> String {
        self.0.explain()
    }

    fn steps(&self, py: Python, text: &str) -> PyResult<u64> {
        self.0.steps(text).raise(py)
    }

    fn step_nanoseconds(&self) -> (u64, u64) {
        self.0.timebase().step_nanoseconds()
    }
}
