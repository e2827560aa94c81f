//! A NumPy array that a program reads where it lies.
#![expect(
    unsafe_code,
    reason = "no safe interface lends an array's memory for longer than the interpreter's lock is held"
)]

use std::ptr::NonNull;

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;

pub(crate) struct Borrowed {
    values: NonNull<[f64]>,
    _owner: Py<PyArray1<f64>>,
}

impl Borrowed {
    /// It fails unless the array is contiguous and aligned.
    pub(crate) fn new(array: &Bound<PyArray1<f64>>) -> PyResult<Borrowed> {
        Ok(Borrowed { values: array.try_readonly()?.as_slice()?.into(), _owner: array.clone().unbind() })
    }
}

impl AsRef<[f64]> for Borrowed {
    fn as_ref(&self) -> &[f64] {
        // SAFETY: NumPy neither frees nor moves the memory of an array to which there is another reference. As for any of
        // its own functions that let go of the lock, it is for the user not to write to it from another thread meanwhile.
        // `Program.run` refuses an `out` that overlaps it.
        unsafe { self.values.as_ref() }
    }
}

// SAFETY: it only reads doubles, and a `Py` can be dropped on any thread.
unsafe impl Send for Borrowed {}
// SAFETY: as for `Send`.
unsafe impl Sync for Borrowed {}
