//! The tables of a FlatBuffer, with every access checked. Its own crate reads them only through `unsafe`.
//!
//! A field that is left out has its default. `None` is for damage, and for a table or a vector that is left out.

use crate::read::bytes::Cursor;

#[derive(Clone, Copy)]
pub(super) struct Flat<'a> {
    /// From the start of the table to the end of the buffer, which is where all that it points to lies.
    table: &'a [u8],
    /// For each field, its place in the table, or 0.
    directory: &'a [u8],
    buffer: &'a [u8],
}

/// What the first four of these bytes point to.
fn follow(pointer: &[u8]) -> Option<&[u8]> {
    pointer.get(u32::from_le_bytes(*pointer.first_chunk()?) as usize..)
}

impl<'a> Flat<'a> {
    /// All its fields are left out.
    pub(super) const EMPTY: Flat<'a> = Flat { table: &[], directory: &[], buffer: &[] };

    pub(super) fn root(buffer: &'a [u8]) -> Option<Flat<'a>> {
        Flat::behind(buffer, buffer)
    }

    fn behind(pointer: &'a [u8], buffer: &'a [u8]) -> Option<Flat<'a>> {
        let table = follow(pointer)?;
        let start = (buffer.len() - table.len()) as i64 - i64::from(i32::from_le_bytes(*table.first_chunk()?));
        let directory = buffer.get(start.try_into().ok()?..)?;
        Some(Flat { table, directory: directory.get(..u16::from_le_bytes(*directory.first_chunk()?).into())?, buffer })
    }

    fn place(self, field: u16) -> Option<usize> {
        Some(u16::from_le_bytes(*self.directory.get(field.into()..)?.first_chunk()?).into()).filter(|&place| place > 0)
    }

    fn at(self, field: u16) -> Option<&'a [u8]> {
        self.table.get(self.place(field)?..)
    }

    pub(super) fn has(self, field: u16) -> bool {
        self.place(field).is_some()
    }

    fn scalar<const N: usize>(self, field: u16, default: [u8; N]) -> Option<[u8; N]> {
        if self.has(field) { self.at(field)?.first_chunk().copied() } else { Some(default) }
    }

    pub(super) fn u8(self, field: u16) -> Option<u8> {
        self.scalar(field, [0]).map(u8::from_le_bytes)
    }

    pub(super) fn i16(self, field: u16, default: i16) -> Option<i16> {
        self.scalar(field, default.to_le_bytes()).map(i16::from_le_bytes)
    }

    pub(super) fn i32(self, field: u16, default: i32) -> Option<i32> {
        self.scalar(field, default.to_le_bytes()).map(i32::from_le_bytes)
    }

    pub(super) fn i64(self, field: u16) -> Option<i64> {
        self.scalar(field, [0; 8]).map(i64::from_le_bytes)
    }

    pub(super) fn table(self, field: u16) -> Option<Flat<'a>> {
        Flat::behind(self.at(field)?, self.buffer)
    }

    /// How many items a vector has, and the buffer from the first of them on. One that is left out is empty.
    fn vector(self, field: u16) -> Option<(usize, &'a [u8])> {
        if !self.has(field) {
            return Some((0, &[]));
        }
        let mut vector = Cursor(follow(self.at(field)?)?);
        Some((u32::from_le_bytes(vector.array()?) as usize, vector.0))
    }

    pub(super) fn text(self, field: u16) -> Option<&'a [u8]> {
        self.vector(field).and_then(|(length, bytes)| bytes.get(..length))
    }

    /// A vector of structures, each of `N` fields of eight bytes.
    pub(super) fn structures<const N: usize>(self, field: u16) -> Option<&'a [[[u8; 8]; N]]> {
        self.vector(field).and_then(|(count, bytes)| bytes.as_chunks().0.as_chunks().0.get(..count))
    }

    pub(super) fn tables(self, field: u16) -> Option<impl Iterator<Item = Option<Flat<'a>>>> {
        let (count, pointers) = self.vector(field)?;
        Some((0..count).map(move |position| Flat::behind(pointers.get(4 * position..)?, self.buffer)))
    }
}
