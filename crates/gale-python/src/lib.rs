//! The compiled core of the `gale` Python package. `python/gale` wraps it, and is the interface that users see.

mod arrays;
mod borrowed;
mod data;
mod errors;
mod live;
mod looks;
mod program;
mod running;
mod steps;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `gale` command, and gives its exit status.
#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> PyResult<u8> {
    errors::detached(py, || gale_cli::main(words.into_iter()))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("STEP_LIMIT", gale::STEP_LIMIT)?;
    module.add("MAX_ENCODED_SIZE", gale::Source::MAX_ENCODED_SIZE)?;
    let usual = gale_front::Meaning::default();
    module.add("DEFAULT", usual.default)?;
    module.add("OUT_OF_BOUNDS", usual.out_of_bounds)?;
    module.add("TOLERANCE", usual.tolerance)?;
    module.add("MAX_ITERATIONS", usual.max_iterations)?;
    module.add_function(wrap_pyfunction!(program::keys, module)?)?;
    module.add_function(wrap_pyfunction!(steps::window, module)?)?;
    module.add_function(wrap_pyfunction!(running::panic, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(program::decode, module)?)?;
    module.add_class::<data::Data>()?;
    module.add_class::<live::Live>()?;
    module.add_class::<program::Program>()?;
    module.add_class::<running::Run>()?;
    module.add_class::<running::Stream>()
}
