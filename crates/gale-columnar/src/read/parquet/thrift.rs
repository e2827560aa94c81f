//! Records in Thrift's compact protocol. One level is read at a time, so a footer takes no memory of its own.

use crate::codes::parquet::thrift;
use crate::read::bytes::Cursor;

/// No field that is read has a greater number.
const FIELDS: usize = 16;
const DEPTH: u8 = 32;

#[derive(Clone, Copy)]
enum Value<'a> {
    Absent,
    /// A condition too, as 1 or 0.
    Integer(i64),
    Bytes(&'a [u8]),
    Record(Cursor<'a>),
    List(Cursor<'a>),
}

/// Its getters give `None` for a field that is left out or has another type.
pub(super) struct Record<'a>([Value<'a>; FIELDS]);

impl<'a> Record<'a> {
    pub(super) fn take(bytes: &mut Cursor<'a>) -> Option<Record<'a>> {
        Record::at_depth(bytes, 0)
    }

    fn at_depth(bytes: &mut Cursor<'a>, depth: u8) -> Option<Record<'a>> {
        let (mut record, mut field) = (Record([Value::Absent; FIELDS]), 0i64);
        loop {
            let head = bytes.byte()?;
            let kind = head & 15;
            if kind == thrift::STOP {
                return Some(record);
            }
            field = if head < 16 { bytes.signed()? } else { field.checked_add((head >> 4).into())? };
            let value = match kind {
                thrift::TRUE | thrift::FALSE => Value::Integer((kind == thrift::TRUE).into()),
                _ => value(bytes, kind, depth)?,
            };
            if let Some(place) = usize::try_from(field).ok().and_then(|field| record.0.get_mut(field)) {
                *place = value;
            }
        }
    }

    pub(super) fn has(&self, field: u8) -> bool {
        !matches!(self.0[usize::from(field)], Value::Absent)
    }

    pub(super) fn integer<T: TryFrom<i64>>(&self, field: u8) -> Option<T> {
        if let Value::Integer(integer) = self.0[usize::from(field)] { integer.try_into().ok() } else { None }
    }

    pub(super) fn flag(&self, field: u8) -> Option<bool> {
        self.integer(field).map(|integer: i64| integer != 0)
    }

    pub(super) fn bytes(&self, field: u8) -> Option<&'a [u8]> {
        if let Value::Bytes(bytes) = self.0[usize::from(field)] { Some(bytes) } else { None }
    }

    pub(super) fn record(&self, field: u8) -> Option<Record<'a>> {
        if let Value::Record(mut bytes) = self.0[usize::from(field)] { Record::take(&mut bytes) } else { None }
    }

    /// Where each record of a list starts.
    pub(super) fn records(&self, field: u8) -> Option<Vec<Cursor<'a>>> {
        let Value::List(mut bytes) = self.0[usize::from(field)] else { return None };
        let (count, kind) = list_head(&mut bytes)?;
        let mut starts = Vec::with_capacity(count.min(bytes.0.len()));
        for _ in 0..count {
            starts.push(bytes);
            Record::take(&mut bytes).filter(|_| kind == thrift::RECORD)?;
        }
        Some(starts)
    }
}

/// How many items follow, and of what type.
fn list_head(bytes: &mut Cursor) -> Option<(usize, u8)> {
    let head = bytes.byte()?;
    Some((if head >> 4 == 15 { bytes.count()? } else { (head >> 4).into() }, head & 15))
}

/// Every value takes at least a byte, so no count can keep this going for longer than the bytes last.
fn value<'a>(bytes: &mut Cursor<'a>, kind: u8, depth: u8) -> Option<Value<'a>> {
    let (start, depth) = (*bytes, Some(depth + 1).filter(|&depth| depth < DEPTH)?);
    Some(match kind {
        thrift::TRUE | thrift::FALSE | thrift::BYTE => Value::Integer((bytes.byte()? as i8).into()),
        thrift::I16 | thrift::I32 | thrift::I64 => Value::Integer(bytes.signed()?),
        thrift::DOUBLE => Value::Bytes(bytes.take(8)?),
        thrift::UUID => Value::Bytes(bytes.take(16)?),
        thrift::BYTES => Value::Bytes(bytes.count().and_then(|length| bytes.take(length))?),
        thrift::RECORD => Record::at_depth(bytes, depth).map(|_| Value::Record(start))?,
        thrift::LIST | thrift::SET => {
            let (count, kind) = list_head(bytes)?;
            (0..count).try_for_each(|_| value(bytes, kind, depth).map(drop)).map(|()| Value::List(start))?
        }
        thrift::MAP => {
            let count = bytes.count()?;
            let kinds = if count > 0 { bytes.byte()? } else { 0 };
            for kind in (0..count).flat_map(|_| [kinds >> 4, kinds & 15]) {
                value(bytes, kind, depth)?;
            }
            Value::Absent
        }
        _ => return None,
    })
}
