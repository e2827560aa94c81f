//! The NumPy arrays that a run writes, one for each channel.

use gale::{Block, Channel, Kind};
use gale_graph::arithmetic::one_nan;
use numpy::PyReadwriteArrayDyn;
use pyo3::prelude::*;
use pyo3::types::PyList;

/// A C-contiguous array of the channel's type, or for text a list to add to. The Python side has checked its shape.
#[derive(FromPyObject)]
pub(crate) enum Array<'py> {
    Real(PyReadwriteArrayDyn<'py, f64>),
    Integer(PyReadwriteArrayDyn<'py, i64>),
    Condition(PyReadwriteArrayDyn<'py, bool>),
    Text(Bound<'py, PyList>),
}

/// An array's memory, which can be written without the interpreter's lock.
pub(crate) enum Target<'a> {
    Real(&'a mut [f64]),
    Integer(&'a mut [i64]),
    Condition(&'a mut [bool]),
    Text(Vec<String>),
}

/// Lends the arrays' memory to `write`, then hands any text over to Python.
pub(crate) fn write_to<R>(mut arrays: Vec<Array>, write: impl FnOnce(&mut [Target]) -> PyResult<R>) -> PyResult<R> {
    let targets = arrays.iter_mut().map(|array| {
        Ok(match array {
            Array::Real(array) => Target::Real(array.as_slice_mut()?),
            Array::Integer(array) => Target::Integer(array.as_slice_mut()?),
            Array::Condition(array) => Target::Condition(array.as_slice_mut()?),
            Array::Text(_) => Target::Text(Vec::new()),
        })
    });
    let mut targets = targets.collect::<PyResult<Vec<Target>>>()?;
    let result = write(&mut targets)?;
    let texts: Vec<Vec<String>> =
        targets.into_iter().map(|target| if let Target::Text(texts) = target { texts } else { Vec::new() }).collect();
    for (array, texts) in arrays.iter().zip(texts) {
        if let Array::Text(list) = array {
            texts.into_iter().try_for_each(|text| list.append(text))?;
        }
    }
    Ok(result)
}

/// The targets as the columns that the VM can fill with no copy, if each is one real for each row.
pub(crate) fn as_columns<'a>(targets: &'a mut [Target], rows: usize) -> Option<Vec<&'a mut [f64]>> {
    let column = |target: &'a mut Target| match target {
        Target::Real(values) if values.len() == rows => Some(&mut **values),
        _ => None,
    };
    targets.iter_mut().map(column).collect()
}

/// Copies a block into arrays that have `steps` for each member, of which the first is `origin`. The columns of one channel
/// are interleaved. Text is added row by row. An array after those of the channels is for the rows that are kept.
pub(crate) fn copy(block: &Block, origin: u64, steps: usize, targets: &mut [Target]) {
    fn spread<T>(
        block: &Block,
        channel: usize,
        (first, steps): (usize, usize),
        out: &mut [T],
        convert: impl Fn(usize, f64) -> T,
    ) {
        let columns: Vec<&[f64]> = match block.channels().get(channel) {
            Some(own) => own.columns().map(|column| block.column(column)).collect(),
            None => block.kept().into_iter().collect(),
        };
        for (part, column) in columns.iter().enumerate() {
            for (member, own) in out.chunks_mut(steps * columns.len()).enumerate() {
                let places = own[first * columns.len() + part..].iter_mut().step_by(columns.len());
                let values = column.iter().enumerate().skip(member).step_by(block.members());
                places.zip(values).for_each(|(place, (row, &value))| *place = convert(row, value));
            }
        }
    }
    let place = ((block.step(0) - origin) as usize, steps);
    for (channel, target) in (block.channels().partition_point(Channel::is_key)..).zip(targets) {
        match target {
            Target::Real(out) => spread(block, channel, place, out, |_, value| one_nan(value)),
            Target::Integer(out) if block.channels()[channel].kind() == Kind::Timestamp => {
                let unit = i128::from(gale_formats::tick_nanoseconds(block.channels()[channel].decimals()));
                let ticks = |row, _| block.instant(channel, row).and_then(|instant| (instant / unit).try_into().ok());
                spread(block, channel, place, out, |row, step| ticks(row, step).unwrap_or(i64::MIN));
            }
            Target::Integer(out) => spread(block, channel, place, out, |_, value| value as i64),
            Target::Condition(out) => spread(block, channel, place, out, |_, value| value != 0.0),
            Target::Text(texts) => texts.extend((0..block.rows()).map(|row| block.text(channel, row).into_owned())),
        }
    }
}
