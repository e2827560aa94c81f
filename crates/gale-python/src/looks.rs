//! The ways to look at a run without keeping its values: statistics, trials and plots.

use std::ops::Range;

use gale::{Block, Kind, Program, Trial, Value};
use gale_formats::Summary;
use gale_front::{Figure, Labels, Named};
use gale_graph::arithmetic::one_nan;
use gale_plot::{Canvas, Plot, Traces, View};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub(crate) fn statistics(py: Python, summary: Summary, labels: Labels) -> PyResult<Bound<PyDict>> {
    let (all, summary) = (PyDict::new(py), summary.finish());
    let channels = summary.iter().map(|found| (found.name.clone(), Vec::from(gale_front::figures(found))));
    for (name, figures) in channels.chain(labels.all.iter().map(|own| (own.name(), own.figures().into()))) {
        let own = PyDict::new(py);
        for (name, figure) in figures {
            match figure {
                Figure::Text(text) => own.set_item(name, text),
                Figure::Count(count) => own.set_item(name, count),
                Figure::Real(real) => own.set_item(name, real),
            }?;
        }
        all.set_item(name, own)?;
    }
    Ok(all)
}

/// A number, a condition or a text as Python has it.
pub(crate) fn cell<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Real(number) => one_nan(*number).into_bound_py_any(py),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Condition(holds) => holds.into_bound_py_any(py),
        text => text.to_string().into_bound_py_any(py),
    }
}

/// A column of the table of trials: its name, its kind, its unit and its cells.
pub(crate) type TrialColumn<'py> = (String, &'static str, Option<String>, Vec<Option<Bound<'py, PyAny>>>);

pub(crate) fn trial_columns<'py>(
    py: Python<'py>,
    program: &Program,
    trials: &[Trial],
) -> PyResult<Vec<TrialColumn<'py>>> {
    let columns = program.trial_columns().into_iter().enumerate().map(|(position, column)| {
        let has_real = trials.iter().any(|trial| matches!(trial.cells[position], Some(Value::Real(_))));
        let kind = Kind::all().into_iter().find(|&(_, known)| known == column.kind && !has_real);
        let kind = kind.map_or("real", |(name, _)| name);
        let cells = trials.iter().map(|trial| trial.cells[position].as_ref().map(|own| cell(py, own)).transpose());
        Ok((column.name, kind, column.unit, cells.collect::<PyResult<_>>()?))
    });
    columns.collect()
}

/// One plot as PNG and as SVG.
pub(crate) struct Plots([(Plot, Traces); 2]);

impl Plots {
    pub(crate) fn new(
        program: &Program,
        window: Range<u64>,
        label: &str,
        view: View,
        (width, height): (u32, u32),
    ) -> Plots {
        Plots([Canvas::Png { width, height }, Canvas::Svg { width, height }].map(|canvas| {
            let mut plot = Plot::of(view, canvas, window.clone(), program.timebase()).dated_as(program);
            let traces = plot.add(label, program.channels());
            (plot, traces)
        }))
    }

    pub(crate) fn feed(&mut self, block: &Block) {
        self.0.iter_mut().for_each(|(plot, traces)| plot.feed(*traces, block));
    }

    pub(crate) fn shade(&mut self, trials: &[Trial]) {
        self.0.iter_mut().for_each(|(plot, _)| plot.shade(trials));
    }

    pub(crate) fn draw(&self) -> PyResult<[Vec<u8>; 2]> {
        let [png, svg] = self.0.each_ref().map(|(plot, _)| plot.draw().map_err(PyValueError::new_err));
        Ok([png?, svg?])
    }
}
