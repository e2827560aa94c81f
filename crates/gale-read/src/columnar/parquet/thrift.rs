//! Just enough of Thrift's compact form to find the sizes in a footer or a header, which Apache's crate does not show.

/// Records and lists may lie this deep within each other.
const DEPTH: usize = 64;

pub(super) const FALSE: u8 = 2;
pub(super) const INTEGER: u8 = 5;
pub(super) const BYTES: u8 = 8;
pub(super) const LIST: u8 = 9;
pub(super) const RECORD: u8 = 12;

/// The bytes that are left. Each method gives nothing if they end too soon, or make no sense.
pub(super) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub(super) fn take(&mut self, count: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(count).ok()?)
    }

    pub(super) fn varint(&mut self) -> Option<u64> {
        let last = self.0.iter().take(10).position(|byte| byte & 0x80 == 0)?;
        Some(self.take(last as u64 + 1)?.iter().rfold(0, |high, byte| high << 7 | u64::from(byte & 0x7f)))
    }

    /// An integer that may not be negative.
    pub(super) fn count(&mut self) -> Option<u64> {
        self.varint().filter(|zigzag| zigzag & 1 == 0).map(|zigzag| zigzag / 2)
    }

    pub(super) fn bytes(&mut self) -> Option<&'a [u8]> {
        self.varint().and_then(|length| self.take(length))
    }

    /// The length of a list, and the kind of its items.
    pub(super) fn list(&mut self) -> Option<(u64, u8)> {
        let head = self.take(1)?[0];
        Some((if head >> 4 == 15 { self.varint()? } else { (head >> 4).into() }, head & 15))
    }

    /// Shows `read` the number and the kind of each field of a record. It must read the value, or [skip](Self::skip) it.
    pub(super) fn record(&mut self, mut read: impl FnMut(&mut Self, u64, u8) -> Option<()>) -> Option<()> {
        let mut number = 0u64;
        loop {
            let head = self.take(1)?[0];
            if head & 15 == 0 {
                return Some(());
            }
            number = if head >> 4 == 0 { self.count()? } else { number.checked_add((head >> 4).into())? };
            read(self, number, head & 15)?;
        }
    }

    pub(super) fn skip(&mut self, kind: u8) -> Option<()> {
        self.skip_within(kind, DEPTH)
    }

    fn skip_within(&mut self, kind: u8, depth: usize) -> Option<()> {
        let depth = depth.checked_sub(1)?;
        match kind {
            // A flag is in the head of its field, but takes a byte in a list.
            1 | 2 => Some(()),
            3 => self.take(1).map(drop),
            4..=6 => self.varint().map(drop),
            7 => self.take(8).map(drop),
            BYTES => self.bytes().map(drop),
            LIST | 10 => {
                self.list().and_then(|(count, kind)| (0..count).try_for_each(|_| self.skip_within(kind.max(3), depth)))
            }
            RECORD => self.record(|cursor, _, kind| cursor.skip_within(kind, depth)),
            _ => None,
        }
    }
}
