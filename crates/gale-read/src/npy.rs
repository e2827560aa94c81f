//! NumPy's format. A vector is one column, a matrix is rows by columns, and records have a column for each field.
//!
//! The header is read here, since `npyz` sets aside whatever size a header claims, and recurses on its brackets.

use std::sync::Arc;

use gale::DataError;
use gale_graph::calendar::{SECOND, Times};
use gale_graph::data::{Cells, Column, Sheet, Texts};

use crate::allowance::Allowance;
use crate::numbers::{Reals, of_half, of_integer, unsupported};
use crate::periods::Period;

/// The type of a value, written as in `<f8` or `<M8[ns]`.
struct Type<'a> {
    written: &'a str,
    is_big_endian: bool,
    kind: u8,
    size: usize,
    unit: &'a str,
}

impl Type<'_> {
    fn parse(written: &str) -> Option<Type<'_>> {
        let (&[order, kind], rest) = (written.as_bytes().first_chunk()?, written.get(2..)?);
        let (count, unit) = rest.split_once('[').unwrap_or((rest, ""));
        let size =
            usize::from(count.parse::<u16>().ok().filter(|&count| count > 0)?) * if kind == b'U' { 4 } else { 1 };
        Some(Type { written, is_big_endian: order == b'>', kind, size, unit: unit.trim_end_matches(']') })
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let shifted = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, shifted) } else { bytes.iter().rev().fold(0, shifted) }
    }

    fn float(&self, bytes: &[u8]) -> f64 {
        match bytes.len() {
            2 => of_half(self.bits(bytes) as u16),
            4 => f32::from_bits(self.bits(bytes) as u32).into(),
            _ => f64::from_bits(self.bits(bytes)),
        }
    }

    /// A complex number is two columns.
    fn columns<'b>(&self, name: &str, cells: impl Iterator<Item = &'b [u8]> + Clone, file: &str) -> Vec<Column> {
        let reals = |value: &dyn Fn(&[u8]) -> f64| Arc::new(cells.clone().map(value).collect::<Vec<f64>>());
        let cells = match (self.kind, self.size, Period::of_numpy(self.unit)) {
            (b'f', 2 | 4 | 8, _) => Cells::Reals(reals(&|cell| self.float(cell))),
            (b'b', 1, _) => Cells::Conditions(reals(&|cell| f64::from(cell[0] != 0))),
            (b'i' | b'u', 1 | 2 | 4 | 8, _) => {
                let (spare, mut own) = (64 - 8 * self.size, Reals::default());
                let integer = |bits: u64| {
                    if self.kind == b'u' { i128::from(bits) } else { i128::from((bits << spare) as i64 >> spare) }
                };
                own.values = cells.map(|cell| of_integer(integer(self.bits(cell)), &mut own.rounded)).collect();
                return vec![own.into_column(name.to_owned(), file)];
            }
            (b'c', 8 | 16, _) => {
                let part = |(at, suffix): (usize, &str)| {
                    let values = reals(&|cell| self.float(&cell[at..][..self.size / 2]));
                    Column::new(format!("{name}_{suffix}").trim_start_matches('_'), Cells::Reals(values))
                };
                return [(0, "re"), (self.size / 2, "im")].map(part).into();
            }
            (b'M', 8, Some(period)) => Cells::Times(Arc::new(period.times(cells.map(|cell| self.bits(cell) as i64)))),
            (b'm', 8, Some(Period::Nanoseconds(length))) => Cells::Reals(reals(&|cell| match self.bits(cell) as i64 {
                Times::NONE => f64::NAN,
                count if length % SECOND == 0 => count as f64 * (length / SECOND) as f64,
                count => (i128::from(count) * i128::from(length)) as f64 / SECOND as f64,
            })),
            (b'U', ..) => {
                let letter =
                    |bytes: &[u8]| char::from_u32(self.bits(bytes) as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                let mut texts = Texts::default();
                let positions = cells
                    .map(|cell| texts.position(cell.chunks(4).map(letter).collect::<String>().trim_end_matches('\0')));
                let positions = positions.collect();
                texts.into_cells(positions)
            }
            _ => return vec![unsupported(name.to_owned(), &format!("values of the type `{}`", self.written), file)],
        };
        vec![Column::new(name, cells)]
    }
}

struct Header<'a> {
    fields: Vec<(&'a str, Type<'a>)>,
    is_by_columns: bool,
    shape: Vec<usize>,
}

impl Header<'_> {
    /// As in `{'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }`.
    fn parse(text: &str) -> Option<Header<'_>> {
        let value = |key: &str| Some(text.rsplit_once(&format!("'{key}':"))?.1.trim_start());
        let described = value("descr")?;
        let fields = match described.strip_prefix('[') {
            None => vec![("", Type::parse(described.split('\'').nth(1)?)?)],
            Some(list) => {
                let field = |text| match str::split(text, '\'').collect::<Vec<_>>()[..] {
                    [_, name, _, written, ""] => Some((name, Type::parse(written)?)),
                    _ => None,
                };
                list.split_once(")]")?.0.split("), (").map(field).collect::<Option<_>>()?
            }
        };
        let lengths = value("shape")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
        let shape =
            lengths.filter(|length| !length.is_empty()).map(|length| length.parse().ok()).collect::<Option<_>>()?;
        Some(Header { fields, is_by_columns: value("fortran_order")?.starts_with("True"), shape })
    }
}

pub(crate) fn read(bytes: &[u8], allowance: &Allowance) -> Result<Sheet, DataError> {
    let split = match bytes {
        [_, _, _, _, _, _, 1, _, a, b, rest @ ..] => rest.split_at_checked(u16::from_le_bytes([*a, *b]).into()),
        [_, _, _, _, _, _, _, _, a, b, c, d, rest @ ..] => {
            rest.split_at_checked(u32::from_le_bytes([*a, *b, *c, *d]) as usize)
        }
        _ => None,
    };
    let (text, data) = split.ok_or_else(|| allowance.damaged("it ends within its header"))?;
    let text = crate::text::decoded(text);
    let unusable = |what: &str| {
        DataError::new(format!("{} holds {what}", allowance.name), "save a vector, rows by columns, or plain records")
    };
    let Header { fields, is_by_columns, shape } =
        Header::parse(&text).ok_or_else(|| unusable("objects, or values of an unknown type"))?;
    let (rows, width) = match shape[..] {
        [] => (1, 1),
        [rows] => (rows, 1),
        [rows, width] if fields.len() == 1 => (rows, width),
        _ => return Err(unusable(&format!("an array of {} dimensions", shape.len()))),
    };
    let size = fields.iter().map(|field| field.1.size).fold(0, usize::saturating_add);
    if rows.saturating_mul(width).saturating_mul(size) > data.len() {
        return Err(allowance.damaged(format!("it claims {rows} rows of {width}, and has only {} bytes", data.len())));
    }
    allowance.holds(
        [rows.saturating_add(16), width.min(data.len()), fields.len()]
            .iter()
            .fold(8, |all, &each| (each as u64).saturating_mul(all)),
    )?;
    let mut columns = Vec::new();
    for position in (0..width).take(data.len() * usize::from(rows > 0)) {
        let (mut first, stride) =
            if is_by_columns { (position * rows * size, size) } else { (position * size, width * size) };
        for (name, own) in &fields {
            let cells = data[first..].chunks(stride).take(rows).map(|rest| &rest[..own.size]);
            columns.extend(own.columns(name, cells, allowance.name));
            first += own.size;
        }
    }
    Ok(Sheet { columns, ..Sheet::default() })
}
