//! A run whose caller owns the clock, and supplies its `in`s between steps.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use gale::{Block, Kind, Program, Stream, Trial, Value};
use gale_front::{Front, Remark};
use gale_graph::arithmetic::one_nan;
use numpy::PyReadonlyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::arrays::{self, Array};
use crate::errors::{Raise, Warnings, detached, guarded};
use crate::looks;
use crate::running::{FEW_STEPS, Run, interruptibly};

#[pyclass(frozen, subclass, module = "gale._core")]
pub(crate) struct Live {
    program: Program,
    /// Those of the channels.
    names: Vec<Py<PyString>>,
    state: Mutex<State>,
    is_cancelled: Arc<AtomicBool>,
    warnings: Warnings,
}

struct State {
    stream: Stream,
    /// Those that have ended.
    trials: Vec<Trial>,
}

#[pymethods]
impl Live {
    #[new]
    fn new(py: Python, run: &Run) -> PyResult<Live> {
        let (program, is_cancelled, warnings) = (run.program.clone(), run.is_cancelled.clone(), run.warnings.clone());
        let runner = if program.has_labels() { run.runner.clone().keep_trials() } else { run.runner.clone() };
        let stream = warnings.before(py, interruptibly(py, &is_cancelled, || runner.live(0..gale::STEP_LIMIT))?)?;
        let names = program.channels().iter().map(|own| PyString::new(py, own.name()).unbind()).collect();
        Ok(Live { program, names, state: Mutex::new(State { stream, trials: Vec::new() }), is_cancelled, warnings })
    }

    /// Give the next step's value, or a dict of them if there are several channels.
    ///
    /// Each keyword supplies an `in`, whose value holds until it is supplied again.
    #[pyo3(signature = (**ins))]
    fn step<'py>(&self, py: Python<'py>, ins: Option<&Bound<'py, PyDict>>) -> PyResult<Bound<'py, PyAny>> {
        let stream = &mut self.state()?.stream;
        let given: Vec<_> = ins.into_iter().flatten().collect();
        let value = |(name, value): &(Bound<PyAny>, Bound<PyAny>)| {
            value.extract().map_err(|_| PyTypeError::new_err(format!("`{name}` must be a number, True or False")))
        };
        let values = given.iter().map(value).collect::<PyResult<Vec<f64>>>()?;
        let names = given.iter().map(|(name, _)| name.extract::<&str>()).collect::<PyResult<Vec<&str>>>()?;
        stream.supply_all(&Vec::from_iter(names.into_iter().zip(values.chunks(1)))).raise(py)?;
        let block = self.warnings.before(py, guarded(py, || stream.next_steps(1))?)?.ok_or_else(stopped).raise(py)?;
        if self.names.len() == 1 {
            return plain(py, &block, 0);
        }
        let all = PyDict::new(py);
        for (channel, name) in self.names.iter().enumerate() {
            all.set_item(name, plain(py, &block, channel)?)?;
        }
        Ok(all.into_any())
    }

    #[pyo3(name = "_fill")]
    fn fill(
        &self,
        py: Python,
        steps: usize,
        ins: Vec<(String, PyReadonlyArray1<f64>)>,
        arrays: Vec<Array>,
    ) -> PyResult<()> {
        let stream = &mut self.state()?.stream;
        let given = ins.iter().map(|(name, values)| Ok((name.as_str(), values.as_slice()?)));
        stream.supply_all(&given.collect::<PyResult<Vec<_>>>()?).raise(py)?;
        let is_whole = arrays::write_to(arrays, |targets| {
            let mut work = || {
                let mut done = 0;
                while done < steps {
                    let Some(block) = stream.next_steps((steps - done).min(FEW_STEPS as usize))? else {
                        return Ok(false);
                    };
                    arrays::copy(&block, block.step(0) - done as u64, steps, targets);
                    done += block.rows();
                }
                Ok(true)
            };
            let is_brief = steps as u64 <= FEW_STEPS;
            self.warnings.before(
                py,
                if is_brief { detached(py, &mut work) } else { interruptibly(py, &self.is_cancelled, work) }?,
            )
        })?;
        is_whole.then_some(()).ok_or_else(stopped).raise(py)
    }

    /// Whether the program has reached its end. Steps can still be taken after that.
    #[getter]
    fn ended(&self) -> PyResult<bool> {
        Ok(self.state()?.stream.has_ended())
    }

    #[pyo3(name = "_trials")]
    fn trials<'py>(&self, py: Python<'py>) -> PyResult<Vec<looks::TrialColumn<'py>>> {
        Front::Python.needs_labels(&self.program).raise(py)?;
        let State { stream, trials } = &mut *self.state()?;
        guarded(py, || {
            trials.extend(stream.take_trials());
            looks::trial_columns(py, &self.program, &[&trials[..], &stream.pending_trials()].concat())
        })?
    }
}

impl Live {
    /// Waiting for another thread, with the interpreter's lock held, could be for ever.
    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        self.state.try_lock().or_else(|error| match error {
            TryLockError::Poisoned(error) => Ok(error.into_inner()),
            TryLockError::WouldBlock => {
                Err(PyRuntimeError::new_err("another thread is in the middle of this live run"))
            }
        })
    }
}

fn stopped() -> Remark {
    Remark { message: "this live run has stopped with an error".into(), help: "start another with `live()`".into() }
}

/// A channel's value in the first row, as an item of its array would be.
fn plain<'py>(py: Python<'py>, block: &Block, channel: usize) -> PyResult<Bound<'py, PyAny>> {
    let own = &block.channels()[channel];
    if own.kind() == Kind::Timestamp {
        let tick = gale_formats::tick_nanoseconds(own.decimals());
        let ticks = block.instant(channel, 0).and_then(|instant| i64::try_from(instant / i128::from(tick)).ok());
        return py.import("numpy")?.call_method1("datetime64", (ticks, if tick == 1 { "ns" } else { "us" }));
    }
    match block.value(channel, 0) {
        Value::Complex(re, im) => {
            pyo3::types::PyComplex::from_doubles(py, one_nan(re), one_nan(im)).into_bound_py_any(py)
        }
        Value::Colour(parts) => parts.map(one_nan).into_bound_py_any(py),
        value => looks::cell(py, &value),
    }
}
