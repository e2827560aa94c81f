//! Records and lists in Thrift's compact protocol.

use crate::codes::parquet::thrift;
use crate::write::bits::{put_signed, put_unsigned};

/// What a field or a list can hold.
pub(super) trait Item {
    const KIND: u8;
    fn put(&self, out: &mut Vec<u8>);
}

#[derive(Clone, Default)]
pub(super) struct Record {
    bytes: Vec<u8>,
    last: u8,
}

impl Record {
    /// Fields must come in the order of their numbers, and at most 15 apart.
    fn begin(&mut self, field: u8, kind: u8) {
        debug_assert!((1..16).contains(&(field - self.last)));
        self.bytes.push((field - self.last) << 4 | kind);
        self.last = field;
    }

    pub(super) fn with<T: Item>(mut self, field: u8, value: T) -> Record {
        self.begin(field, T::KIND);
        value.put(&mut self.bytes);
        self
    }

    pub(super) fn with_any<T: Item>(self, field: u8, value: Option<T>) -> Record {
        value.into_iter().fold(self, |record, value| record.with(field, value))
    }

    /// Unlike a list, a record holds a condition in the type of its field.
    pub(super) fn with_flag(mut self, field: u8, holds: bool) -> Record {
        self.begin(field, if holds { thrift::TRUE } else { thrift::FALSE });
        self
    }
}

pub(super) fn record() -> Record {
    Record::default()
}

impl Item for Record {
    const KIND: u8 = thrift::RECORD;
    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.bytes);
        out.push(thrift::STOP);
    }
}

/// An item of a list of conditions.
pub(super) struct Flag(pub bool);

impl Item for Flag {
    const KIND: u8 = thrift::FALSE;
    fn put(&self, out: &mut Vec<u8>) {
        out.push(if self.0 { thrift::TRUE } else { thrift::FALSE });
    }
}

impl Item for i8 {
    const KIND: u8 = thrift::BYTE;
    fn put(&self, out: &mut Vec<u8>) {
        out.push(*self as u8);
    }
}

impl Item for i32 {
    const KIND: u8 = thrift::I32;
    fn put(&self, out: &mut Vec<u8>) {
        put_signed((*self).into(), out);
    }
}

/// A size, a count or a place, which is written as an `i64`.
impl Item for u64 {
    const KIND: u8 = thrift::I64;
    fn put(&self, out: &mut Vec<u8>) {
        put_signed(*self as i64, out);
    }
}

impl Item for &[u8] {
    const KIND: u8 = thrift::BYTES;
    fn put(&self, out: &mut Vec<u8>) {
        put_unsigned(self.len() as u64, out);
        out.extend_from_slice(self);
    }
}

pub(super) struct List {
    kind: u8,
    count: u64,
    bytes: Vec<u8>,
}

pub(super) fn list<T: Item>(items: impl IntoIterator<Item = T>) -> List {
    let mut list = List { kind: T::KIND, count: 0, bytes: Vec::new() };
    for item in items {
        item.put(&mut list.bytes);
        list.count += 1;
    }
    list
}

impl Item for List {
    const KIND: u8 = thrift::LIST;
    fn put(&self, out: &mut Vec<u8>) {
        out.push((self.count.min(15) as u8) << 4 | self.kind);
        if self.count >= 15 {
            put_unsigned(self.count, out);
        }
        out.extend_from_slice(&self.bytes);
    }
}
