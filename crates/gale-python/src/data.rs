//! The data that a program reads: columns of NumPy's, or the bytes of a file.

use gale::{DataError, Zone};
use gale_front::Named;
use gale_read::{DateOrder, DecimalMark, Reading, TimeColumn};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::borrowed::Borrowed;
use crate::errors::{Raise, detached};

/// The values of a `gale._types.Column`.
#[derive(FromPyObject)]
enum Values<'py> {
    Reals(Bound<'py, PyArray1<f64>>),
    /// 1, 0, or -1 for one that is missing.
    Conditions(PyReadonlyArray1<'py, i8>),
    /// The ticks, the nanoseconds in one, and the zone.
    Times(PyReadonlyArray1<'py, i64>, u32, Option<String>),
    Texts(Vec<String>),
}

/// An error counts where the program reads it, and so can point there.
#[pyclass(frozen, module = "gale._core")]
pub(crate) struct Data(pub Result<gale::Data, DataError>);

#[pymethods]
impl Data {
    #[new]
    fn new(py: Python, name: &str, columns: Vec<(String, Values)>) -> PyResult<Data> {
        let mut data = gale::Data::new(name);
        for (name, values) in columns {
            data = match values {
                Values::Reals(array) => data.reals(&name, Borrowed::new(&array)?),
                Values::Conditions(array) => {
                    data.conditions(&name, array.as_array().iter().map(|&own| (own >= 0).then_some(own > 0)))
                }
                Values::Times(ticks, length, zone) => {
                    let zone = zone.map(|zone| parsed::<Zone>("the zone", &zone)).transpose().raise(py)?;
                    data.times(&name, ticks.as_array().to_vec(), length, zone)
                }
                Values::Texts(texts) => data.texts(&name, texts),
            };
        }
        Ok(Data(Ok(data)))
    }

    #[staticmethod]
    fn read(
        py: Python,
        name: &str,
        bytes: &[u8],
        max_memory: Option<u64>,
        dates: Option<&str>,
        decimal: Option<&str>,
    ) -> PyResult<Data> {
        let reading = reading(py, max_memory, dates, decimal)?;
        detached(py, || Data(gale_read::read(name, bytes, &reading)))
    }

    fn with_time(&self, py: Python, time: &str, dates: Option<&str>) -> PyResult<Data> {
        let (time, reading) = (parsed::<TimeColumn>("the time", time).raise(py)?, reading(py, None, dates, None)?);
        detached(py, || Data(self.0.clone().and_then(|data| time.apply(&data, &reading))))
    }
}

pub(crate) fn reading(
    py: Python,
    max_memory: Option<u64>,
    dates: Option<&str>,
    decimal: Option<&str>,
) -> PyResult<Reading> {
    let mut reading = Reading::default();
    reading.max_memory = max_memory;
    reading.dates = dates.map(|name| DateOrder::named("dates", name)).transpose().raise(py)?;
    reading.decimal = decimal.map(|name| DecimalMark::named("decimal", name)).transpose().raise(py)?;
    Ok(reading)
}

/// A start, a zone or a column of times.
pub(crate) fn parsed<T: std::str::FromStr<Err = String>>(what: &str, text: &str) -> Result<T, DataError> {
    text.parse().map_err(|help| DataError::new(format!("{what} `{text}` is not usable"), help))
}
