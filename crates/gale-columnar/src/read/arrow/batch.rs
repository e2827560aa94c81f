//! Finds one array in a record batch, and the value in each of its rows.

use std::borrow::Cow;

use super::flat::Flat;
use super::schema::{Extent, Layout};
use crate::codes::arrow::{batch, codec, compression};
use crate::read::bytes::{Cursor, item, part};
use crate::read::codecs::Codec;
use crate::read::room::Room;
use crate::read::{Cell, Error, Outcome};

const MISPLACED: Error = Error::Damaged("a column lies outside its batch");

pub(super) struct Batch<'a> {
    pub rows: usize,
    /// For each array, its rows and its nulls.
    nodes: &'a [[[u8; 8]; 2]],
    /// For each buffer, its start in the body and its length.
    buffers: &'a [[[u8; 8]; 2]],
    /// Before each array of views and after the last, how many buffers of texts there have been.
    text_buffers: Vec<usize>,
    codec: Codec,
    body: &'a [u8],
}

pub(super) struct Array<'a> {
    pub rows: usize,
    layout: Layout,
    /// A bit for each row, unless none is null.
    present: Option<Cow<'a, [u8]>>,
    values: Cow<'a, [u8]>,
    texts: Vec<Cow<'a, [u8]>>,
}

impl<'a> Batch<'a> {
    pub(super) fn new(table: Flat<'a>, body: &'a [u8]) -> Option<Batch<'a>> {
        let codec = match table.has(batch::COMPRESSION) {
            false => Codec::None,
            true => match table.table(batch::COMPRESSION)?.u8(compression::CODEC)? {
                codec::LZ4 => Codec::Lz4Frame,
                codec::ZSTD => Codec::Zstd,
                _ => return None,
            },
        };
        let (nodes, buffers, mut text_buffers) =
            (table.structures(batch::NODES)?, table.structures(batch::BUFFERS)?, vec![0]);
        for &[count] in table.structures(batch::VIEW_BUFFERS)? {
            let total = usize::try_from(i64::from_le_bytes(count)).ok()?.checked_add(*text_buffers.last()?);
            text_buffers.push(total.filter(|&total| total <= buffers.len())?);
        }
        Some(Batch { rows: table.i64(batch::ROWS)?.try_into().ok()?, nodes, buffers, text_buffers, codec, body })
    }

    /// Whether it has just the arrays and buffers that a schema asks for.
    pub(super) fn fits(&self, all: Extent) -> bool {
        self.nodes.len() == all.nodes
            && self.text_buffers.get(all.views).is_some_and(|texts| self.buffers.len() == all.buffers + texts)
    }

    pub(super) fn array(&self, layout: Layout, after: Extent, room: &mut Room) -> Outcome<Array<'a>> {
        let mut array = Array { rows: self.rows, layout, present: None, values: Cow::default(), texts: Vec::new() };
        let [rows, nulls] = self.nodes.get(after.nodes).ok_or(MISPLACED)?.map(i64::from_le_bytes);
        if rows != self.rows as i64 {
            return Err(Error::Damaged("the columns of a batch differ in length"));
        }
        let (first, texts) = match (layout, self.text_buffers.get(after.views..).unwrap_or_default()) {
            (Layout::Nothing, _) => return Ok(array),
            (Layout::Views, [before, next, ..]) => (after.buffers + before, next - before),
            (Layout::Views, _) | (_, []) => return Err(MISPLACED),
            (_, [before, ..]) => (after.buffers + before, matches!(layout, Layout::Texts(_)).into()),
        };
        if nulls != 0 {
            array.present = Some(self.buffer(first, room)?);
        }
        array.values = self.buffer(first + 1, room)?;
        for position in (first + 2..).take(texts) {
            array.texts.push(self.buffer(position, room)?);
        }
        Ok(array)
    }

    fn buffer(&self, position: usize, room: &mut Room) -> Outcome<Cow<'a, [u8]>> {
        let [start, length] = self.buffers.get(position).ok_or(MISPLACED)?.map(i64::from_le_bytes);
        let mut bytes = Cursor(part(self.body, start, length).ok_or(MISPLACED)?);
        if self.codec == Codec::None || length == 0 {
            return Ok(bytes.0.into());
        }
        // It starts with what it unpacks to, or with -1 if packing did not pay.
        match i64::from_le_bytes(bytes.array().ok_or(MISPLACED)?) {
            -1 => Ok(bytes.0.into()),
            size => self.codec.unpack(bytes.0, size.try_into().map_err(|_| MISPLACED)?, room),
        }
    }
}

fn bit(bits: &[u8], row: usize) -> Option<u8> {
    Some(bits.get(row / 8)? >> (row % 8) & 1)
}

impl Array<'_> {
    #[inline(always)]
    pub(super) fn cell(&self, row: usize) -> Option<Cell<'_>> {
        if let Some(present) = &self.present
            && bit(present, row)? == 0
        {
            return Some(Cell::Null);
        }
        let values = &self.values[..];
        Some(Cell::Integer(match self.layout {
            Layout::Nothing => return Some(Cell::Null),
            Layout::Real(2) => return Some(Cell::Half(u16::from_le_bytes(item(values, row)?))),
            Layout::Real(4) => return Some(Cell::Real(f32::from_le_bytes(item(values, row)?).into())),
            Layout::Real(_) => return Some(Cell::Real(f64::from_le_bytes(item(values, row)?))),
            Layout::Texts(_) | Layout::Views => return str::from_utf8(self.text(row)?).ok().map(Cell::Text),
            Layout::Bits => bit(values, row)?.into(),
            Layout::Signed(1) => i8::from_le_bytes(item(values, row)?).into(),
            Layout::Signed(2) => i16::from_le_bytes(item(values, row)?).into(),
            Layout::Signed(4) => i32::from_le_bytes(item(values, row)?).into(),
            Layout::Signed(8) => i64::from_le_bytes(item(values, row)?).into(),
            Layout::Signed(_) => i128::from_le_bytes(item(values, row)?),
            Layout::Unsigned(1) => u8::from_le_bytes(item(values, row)?).into(),
            Layout::Unsigned(2) => u16::from_le_bytes(item(values, row)?).into(),
            Layout::Unsigned(4) => u32::from_le_bytes(item(values, row)?).into(),
            Layout::Unsigned(_) => u64::from_le_bytes(item(values, row)?).into(),
        }))
    }

    fn text(&self, row: usize) -> Option<&[u8]> {
        let values = &self.values[..];
        let small = |position| Some(i64::from(i32::from_le_bytes(item(values, position)?)));
        let large = |position| Some(i64::from_le_bytes(item(values, position)?));
        let (buffer, start, end) = match self.layout {
            Layout::Texts(4) => (0, small(row)?, small(row + 1)?),
            Layout::Texts(_) => (0, large(row)?, large(row + 1)?),
            // A view is a length, and then either up to 12 bytes or the first four, their buffer and their start.
            _ => match small(row.checked_mul(4)?)? {
                length @ ..=12 => return part(values, 16 * row as i64 + 4, length),
                length => (small(4 * row + 2)?, small(4 * row + 3)?, small(4 * row + 3)? + length),
            },
        };
        part(self.texts.get(usize::try_from(buffer).ok()?)?, start, end.checked_sub(start)?)
    }
}
