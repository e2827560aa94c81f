//! The formats that are a header, then numbers of one type, step by step: `raw`, `npy` and `wav`.

mod npy;
mod wav;

use std::io::Write;

use gale::{Block, Channel, Kind};

use crate::columns::{Layout, Rows};
use crate::fitting::{to_f32, to_f64};
use crate::{Dtype, Encoder, Endian, Error, Settings};

/// The numbers packed at once, which stay in the second-level cache until they are written.
const PART_NUMBERS: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub dtype: Dtype,
    endian: Endian,
}

impl Packing {
    pub(crate) fn new(settings: &Settings) -> Packing {
        Packing { dtype: settings.number_type(), endian: settings.endian }
    }

    /// The bytes of the rows, which are the block's own memory if that is already right.
    pub(crate) fn pack<'a>(self, rows: &'a Rows, scratch: &'a mut Vec<u8>) -> &'a [u8] {
        let is_native = (self.endian == Endian::Little) == cfg!(target_endian = "little");
        // A fold has no early exit, so it runs on vectors.
        let has_nan = |numbers: &[f64]| numbers.iter().fold(false, |found, number| found | number.is_nan());
        if self.dtype == Dtype::F64 && is_native && rows.layout.columns.len() == 1 && !has_nan(rows.numbers(0)) {
            return bytemuck::cast_slice(rows.numbers(0));
        }
        match self.dtype {
            Dtype::F64 => self.interleave(rows, scratch, |number| to_f64(number).to_le_bytes()),
            Dtype::F32 => self.interleave(rows, scratch, |number| to_f32(number).to_le_bytes()),
            Dtype::I64 => self.interleave(rows, scratch, |number| (number as i64).to_le_bytes()),
            Dtype::I32 if rows.layout.extras.is_24_bit => self.interleave(rows, scratch, |number| {
                let [low, middle, high, _] = (number as i32).to_le_bytes();
                [low, middle, high]
            }),
            Dtype::I32 => self.interleave(rows, scratch, |number| (number as i32).to_le_bytes()),
            Dtype::I16 => self.interleave(rows, scratch, |number| (number as i16).to_le_bytes()),
            Dtype::I8 => self.interleave(rows, scratch, |number| (number as i8).to_le_bytes()),
            Dtype::U32 => self.interleave(rows, scratch, |number| (number as u32).to_le_bytes()),
            Dtype::U16 => self.interleave(rows, scratch, |number| (number as u16).to_le_bytes()),
            Dtype::U8 => self.interleave(rows, scratch, |number| [number as u8]),
        }
        scratch
    }

    fn interleave<const SIZE: usize>(self, rows: &Rows, bytes: &mut Vec<u8>, little: impl Fn(f64) -> [u8; SIZE]) {
        let columns = rows.layout.columns.len();
        bytes.resize(rows.count * columns * SIZE, 0);
        let (cells, _) = bytes.as_chunks_mut::<SIZE>();
        for column in 0..columns {
            for (row, &number) in cells.chunks_exact_mut(columns).zip(rows.numbers(column)) {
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

fn encoder(settings: &Settings, layout: Layout, header: Vec<u8>, trailer: &'static [u8]) -> Box<dyn Encoder> {
    Box::new(Packed { layout, packing: Packing::new(settings), header, trailer, scratch: Vec::new() })
}

pub(crate) fn raw(settings: &Settings, layout: Layout) -> Box<dyn Encoder> {
    encoder(settings, layout, Vec::new(), &[])
}

pub(crate) fn npy(settings: &Settings, layout: Layout, channels: &[Channel]) -> Box<dyn Encoder> {
    let steps = settings.steps().expect("the settings were checked for an end");
    let packing = Packing::new(settings);
    // NumPy has no complex integers.
    let is_complex = packing.dtype.limits().is_none()
        && channels.iter().all(|channel| channel.is_key() || channel.kind() == Kind::Complex);
    let header = npy::header(packing, is_complex, (steps, layout.members), layout.columns.len());
    encoder(settings, layout, header, &[])
}

pub(crate) fn wav(settings: &Settings, layout: Layout) -> Result<Box<dyn Encoder>, Error> {
    let (header, padding) = wav::header_and_padding(
        settings,
        layout.columns.len() * layout.members.unwrap_or(1),
        layout.extras.bytes(settings.number_type()),
    )?;
    Ok(encoder(settings, layout, header, padding))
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
