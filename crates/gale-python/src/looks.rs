//! The ways to look at a run without keeping its values: statistics and plots.

use std::ops::Range;

use gale::{Block, Program};
use gale_formats::Summary;
use gale_front::Figure;
use gale_plot::{Canvas, Plot, Traces, View};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub(crate) fn statistics(py: Python, summary: Summary) -> PyResult<Bound<PyDict>> {
    let all = PyDict::new(py);
    for found in summary.finish() {
        let own = PyDict::new(py);
        for (name, figure) in gale_front::figures(&found) {
            match figure {
                Figure::Text(text) => own.set_item(name, text),
                Figure::Count(count) => own.set_item(name, count),
                Figure::Real(real) => own.set_item(name, real),
            }?;
        }
        all.set_item(found.name, own)?;
    }
    Ok(all)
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

    pub(crate) fn draw(&self) -> PyResult<[Vec<u8>; 2]> {
        let [png, svg] = self.0.each_ref().map(|(plot, _)| plot.draw().map_err(PyValueError::new_err));
        Ok([png?, svg?])
    }
}
