//! The formats that are a header, then numbers, step by step: `raw`, `npy` and `wav`.

mod npy;
mod wav;

use std::io::Write;
use std::ops::Range;

use gale::{Block, Channel, Kind};

use crate::columns::{Column, Layout};
use crate::fitting::{to_f32, to_f64};
use crate::rows::Rows;
use crate::{Encoder, Endian, Error, NumberType, Output};

/// The numbers packed at once, which stay in the second-level cache until they are written.
const PART_NUMBERS: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub dtype: NumberType,
    endian: Endian,
}

impl Packing {
    pub(crate) fn new(output: &Output) -> Packing {
        Packing { dtype: output.number_type(), endian: output.endian }
    }

    /// The type of each column.
    pub(crate) fn types<'a>(rows: &Rows<'a>) -> impl Iterator<Item = NumberType> + use<'a> {
        rows.layout.columns.iter().map(Column::dtype)
    }

    /// The bytes of the rows, which are the block's own memory if that is already right.
    pub(crate) fn pack<'a>(self, rows: &'a Rows, scratch: &'a mut Vec<u8>) -> &'a [u8] {
        if Packing::types(rows).all(|dtype| dtype == self.dtype) {
            return self.pack_alike(rows, 0..rows.layout.columns.len(), scratch);
        }
        let (size, mut offset, mut own) = (Packing::types(rows).map(NumberType::bytes).sum::<usize>(), 0, Vec::new());
        scratch.resize(rows.count * size, 0);
        for (column, dtype) in Packing::types(rows).enumerate() {
            let numbers =
                Packing { dtype, ..self }.pack_alike(rows, column..column + 1, &mut own).chunks(dtype.bytes());
            scratch
                .chunks_mut(size)
                .zip(numbers)
                .for_each(|(row, number)| row[offset..][..number.len()].copy_from_slice(number));
            offset += dtype.bytes();
        }
        scratch
    }

    /// The same for some columns, which all have this type.
    fn pack_alike<'a>(self, rows: &'a Rows, columns: Range<usize>, scratch: &'a mut Vec<u8>) -> &'a [u8] {
        let is_native = (self.endian == Endian::Little) == cfg!(target_endian = "little");
        // A fold has no early exit, so it runs on vectors.
        let has_nan = |numbers: &[f64]| numbers.iter().fold(false, |found, number| found | number.is_nan());
        if self.dtype == NumberType::F64 && is_native && columns.len() == 1 && !has_nan(rows.numbers(columns.start)) {
            return bytemuck::cast_slice(rows.numbers(columns.start));
        }
        let columns: Vec<&[f64]> = columns.map(|column| rows.numbers(column)).collect();
        match self.dtype {
            NumberType::F64 => self.interleave(&columns, scratch, |number| to_f64(number).to_le_bytes()),
            NumberType::F32 => self.interleave(&columns, scratch, |number| to_f32(number).to_le_bytes()),
            NumberType::I64 => self.interleave(&columns, scratch, |number| (number as i64).to_le_bytes()),
            NumberType::I24 => self.interleave(&columns, scratch, |number| {
                let [low, middle, high, _] = (number as i32).to_le_bytes();
                [low, middle, high]
            }),
            NumberType::I32 => self.interleave(&columns, scratch, |number| (number as i32).to_le_bytes()),
            NumberType::I16 => self.interleave(&columns, scratch, |number| (number as i16).to_le_bytes()),
            NumberType::I8 => self.interleave(&columns, scratch, |number| (number as i8).to_le_bytes()),
            NumberType::U32 => self.interleave(&columns, scratch, |number| (number as u32).to_le_bytes()),
            NumberType::U16 => self.interleave(&columns, scratch, |number| (number as u16).to_le_bytes()),
            NumberType::U8 => self.interleave(&columns, scratch, |number| [number as u8]),
        }
        scratch
    }

    fn interleave<const SIZE: usize>(
        self,
        columns: &[&[f64]],
        bytes: &mut Vec<u8>,
        little: impl Fn(f64) -> [u8; SIZE],
    ) {
        bytes.resize(columns[0].len() * columns.len() * SIZE, 0);
        let (cells, _) = bytes.as_chunks_mut::<SIZE>();
        for (column, numbers) in columns.iter().enumerate() {
            for (row, &number) in cells.chunks_exact_mut(columns.len()).zip(*numbers) {
                row[column] = little(number);
            }
        }
        if self.endian == Endian::Big {
            cells.iter_mut().for_each(|cell| cell.reverse());
        }
    }
}

struct Packed {
    layout: Layout,
    packing: Packing,
    /// Empty once it has been written.
    header: Vec<u8>,
    trailer: &'static [u8],
    scratch: Vec<u8>,
}

fn encoder(output: &Output, layout: Layout, header: Vec<u8>, trailer: &'static [u8]) -> Box<dyn Encoder> {
    Box::new(Packed { layout, packing: Packing::new(output), header, trailer, scratch: Vec::new() })
}

pub(crate) fn raw(output: &Output, layout: Layout) -> Box<dyn Encoder> {
    encoder(output, layout, Vec::new(), &[])
}

pub(crate) fn npy(output: &Output, layout: Layout, channels: &[Channel]) -> Box<dyn Encoder> {
    let steps = output.steps().expect("the output was checked for an end");
    let packing = Packing::new(output);
    // NumPy has no complex integers.
    let is_complex = packing.dtype.limits().is_none()
        && channels.iter().all(|channel| channel.is_key() || channel.kind() == Kind::Complex);
    let header = npy::header(packing, is_complex, (steps, layout.members), layout.columns.len());
    encoder(output, layout, header, &[])
}

pub(crate) fn wav(output: &Output, layout: Layout) -> Result<Box<dyn Encoder>, Error> {
    let (header, padding) = wav::header_and_padding(output, layout.columns.len() * layout.members.unwrap_or(1))?;
    Ok(encoder(output, layout, header, padding))
}

impl Encoder for Packed {
    fn write(&mut self, block: &Block, out: &mut dyn Write) -> Result<(), Error> {
        out.write_all(&std::mem::take(&mut self.header))?;
        let part_rows = PART_NUMBERS.div_ceil(self.layout.columns.len());
        for start in (0..block.rows()).step_by(part_rows) {
            let (rows, outcome) = self.layout.rows(block, start..block.rows().min(start + part_rows));
            out.write_all(self.packing.pack(&rows, &mut self.scratch))?;
            outcome?;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        out.write_all(&std::mem::take(&mut self.header))?;
        Ok(out.write_all(self.trailer)?)
    }
}
