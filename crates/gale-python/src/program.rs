//! Compiling, and what a compiled program can tell.

use gale::{Channel, DataError, Kind, Source, Value};
use gale_formats::NumberType;
use gale_front::{Front, Meaning, Named, varied};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::data::{Data, parsed, reading};
use crate::errors::{Raise, detached, guarded, warn};

#[pyfunction]
pub(crate) fn decode(py: Python, name: &str, bytes: &[u8]) -> PyResult<String> {
    Ok(guarded(py, || Source::decode(name, bytes))?.raise(py)?.text().to_owned())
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

#[pyfunction]
pub(crate) fn keys(py: Python, each: Pairs, paths: Option<i128>) -> PyResult<Pairs> {
    gale_front::keys(&each, paths).raise(py)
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
        let meaning = Meaning {
            default: recipe.default,
            out_of_bounds: recipe.out_of_bounds,
            tolerance: recipe.tolerance,
            max_iterations: recipe.max_iterations,
            kind: recipe.kind.map(|name| Kind::named("type", &name)).transpose().raise(py)?,
            rate: recipe.rate,
            step: recipe.step,
            parameters: recipe.parameters,
            keys: recipe.keys,
            across: recipe.across,
            start: recipe.origin.map(|text| parsed("the origin", &text)).transpose().raise(py)?,
            zone: recipe.tz.map(|text| parsed("the zone", &text)).transpose().raise(py)?,
            reading: reading(py, recipe.max_memory, None, None)?,
        };
        let mut options = guarded(py, || meaning.options(Front::Python))?.raise(py)?;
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
        let source = Source::new(&recipe.name, &recipe.source);
        detached(py, || gale::check(source, &options).map(|checked| Program(checked.compile())))?.raise(py)
    }

    fn varied(&self, py: Python, parameters: Pairs, keys: Pairs, across: Vec<String>) -> PyResult<Program> {
        detached(py, || self.0.with_options(|options| varied(options, &parameters, &keys, &across)))?
            .map(Program)
            .raise(py)
    }

    fn with_origin(&self, py: Python, origin: &str) -> PyResult<Program> {
        let start = parsed("the origin", origin).raise(py)?;
        detached(py, || self.0.with_options(|options| options.start(start)))?.map(Program).raise(py)
    }

    /// For each channel that is no key, the type that it asks for, and whether it may be missing.
    fn types(&self) -> Vec<(Option<&str>, bool)> {
        self.0.channels().iter().filter(|own| !own.is_key()).map(|own| (own.dtype(), own.may_be_missing())).collect()
    }

    /// Some values of a channel as they are in the type that it asks for, though still doubles.
    fn fit<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        values: PyReadonlyArray1<f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (channel, values) = (self.0.channels().iter().find(|own| own.name() == name), values.as_slice()?);
        warn(py, channel.and_then(|channel| gale_front::of_rounding(channel, values)))?;
        let fitted = match channel.and_then(|channel| Some((NumberType::of(channel)?, channel))) {
            Some((dtype, channel)) => guarded(py, || dtype.fit(channel, values))?,
            None => Ok(values.to_vec()),
        };
        let misfit =
            |error: gale_formats::Error| DataError::new(error.to_string(), "give the channel a wider type, or none");
        Ok(PyArray1::from_vec(py, fitted.map_err(misfit).raise(py)?))
    }

    /// Each channel's name, kind and unit, and for a key its number of values.
    fn channels(&self) -> Vec<(&str, &str, Option<&str>, Option<u64>)> {
        let kind = |channel: &Channel| match channel.kind() {
            Kind::Real if channel.is_key() && channel.is_whole() => "int",
            Kind::Timestamp if gale_formats::tick_nanoseconds(channel.decimals()) == 1 => "fine timestamp",
            kind => Kind::all().into_iter().find(|&(_, known)| known == kind).map_or("real", |(name, _)| name),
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
        guarded(py, || (first..end.min(self.0.members())).map(value).collect())?
    }

    fn warnings(&self, py: Python) -> PyResult<Vec<String>> {
        guarded(py, || self.0.warnings().iter().map(ToString::to_string).collect())
    }

    fn warn_of_keep(&self, py: Python, what: &str) -> PyResult<()> {
        warn(py, Front::Python.of_ignored_keep(what, &self.0))
    }

    fn warn_of_counted_time(&self, py: Python) -> PyResult<()> {
        warn(py, Front::Python.of_counted_time(&self.0))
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

    fn steps_are_rows(&self) -> bool {
        self.0.timebase().uneven() == Some("rows")
    }

    fn has_uneven_steps(&self) -> bool {
        self.0.timebase().uneven().is_some()
    }

    /// The date and time of step 0, its zone unless it is bare, and whether it was `now`.
    fn start(&self) -> Option<(String, Option<String>, bool)> {
        self.0
            .start()
            .map(|start| (start.to_string(), (!start.is_bare()).then(|| start.zone().to_string()), start.is_now()))
    }

    /// The time of each of some steps since 1970, in units of some nanoseconds, if they all fit exactly.
    fn times<'py>(
        &self,
        py: Python<'py>,
        first: u64,
        end: u64,
        unit: i64,
    ) -> PyResult<Option<Bound<'py, PyArray1<i64>>>> {
        let ticks = |step: u64| {
            let (instant, unit) = (self.0.instant(step as f64)?, i128::from(unit));
            (if unit == 1 { instant } else { (instant % unit == 0).then(|| instant / unit)? }).try_into().ok()
        };
        Ok(detached(py, || (first..end).map(ticks).collect::<Option<Vec<i64>>>())?
            .map(|all| PyArray1::from_vec(py, all)))
    }

    fn explain(&self, py: Python) -> PyResult<String> {
        guarded(py, || self.0.explain())
    }

    fn steps(&self, py: Python, text: &str) -> PyResult<u64> {
        guarded(py, || self.0.steps(text))?.raise(py)
    }

    fn step_nanoseconds(&self) -> (u64, u64) {
        self.0.timebase().step_nanoseconds()
    }
}
