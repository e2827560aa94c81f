//! The header of NumPy's format, version 1.0. One column is a vector, and several are steps by columns.
//!
//! A column with members is members by steps, and several are stacked. Rows come step by step, which is Fortran's order.

use super::Packing;
use crate::Endian;

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
/// The numbers start at a multiple of this, so that they can be mapped into memory.
const ALIGNMENT: usize = 64;

pub(super) fn header(
    Packing { dtype, endian }: Packing,
    is_complex: bool,
    (steps, members): (u64, Option<usize>),
    columns: usize,
) -> Vec<u8> {
    // A complex number is its two parts in turn, so only the header tells it from two columns.
    let (letter, size, columns) =
        if is_complex { ("c", 2 * dtype.bytes(), columns / 2) } else { (&dtype.name()[..1], dtype.bytes(), columns) };
    let order = match endian {
        _ if size == 1 => '|',
        Endian::Little => '<',
        Endian::Big => '>',
    };
    let (is_fortran, shape) = match (columns, members) {
        (1, None) => ("False", format!("({steps},)")),
        (_, None) => ("False", format!("({steps}, {columns})")),
        (1, Some(members)) => ("True", format!("({members}, {steps})")),
        (_, Some(members)) => ("True", format!("({columns}, {members}, {steps})")),
    };
    let fields = format!("{{'descr': '{order}{letter}{size}', 'fortran_order': {is_fortran}, 'shape': {shape}, }}");
    let before = MAGIC_AND_VERSION.len() + size_of::<u16>();
    let length = (before + fields.len() + 1).next_multiple_of(ALIGNMENT) - before;
    let padded = format!("{fields:0$}\n", length - 1);
    [MAGIC_AND_VERSION, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}
