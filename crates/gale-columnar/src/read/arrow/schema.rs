//! What each field means, and how it is laid out. Even one that cannot be read has buffers to pass over.

use super::flat::Flat;
use crate::codes::arrow::{VERSION_5, detail, field, keys, kind, precision, schema, unit};
use crate::read::room::Budget;
use crate::read::{Heading, Holds};

/// How the values of an array are stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// Every row is null, or none is read.
    Nothing,
    Bits,
    Signed(usize),
    Unsigned(usize),
    Real(usize),
    /// The bytes of each end, in one buffer, and the texts in the next.
    Texts(usize),
    /// Each row has a short text, or the place of a longer one in the buffers that follow.
    Views,
}

/// What a field, with all that is inside it, takes of the lists of a batch.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub nodes: usize,
    pub buffers: usize,
    /// The arrays of views. Each batch says how many more buffers those have.
    pub views: usize,
}

impl Extent {
    const PLAIN: Extent = Extent { nodes: 1, buffers: 2, views: 0 };

    fn and(self, other: Extent) -> Extent {
        Extent {
            nodes: self.nodes + other.nodes,
            buffers: self.buffers + other.buffers,
            views: self.views + other.views,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub values: Layout,
    /// If its rows are keys, the number of their dictionary and their own layout.
    pub keys: Option<(i64, Layout)>,
    /// What the fields before it take.
    pub after: Extent,
}

pub(super) struct Schema {
    pub headings: Vec<Heading>,
    pub storage: Vec<Storage>,
    /// What all the fields take.
    pub extent: Extent,
    /// The fields inside the others.
    pub inner: Vec<Heading>,
    /// Otherwise a field is of a newer kind, whose buffers cannot be counted.
    pub is_known: bool,
    budget: Budget,
    version: i16,
}

impl Schema {
    pub(super) fn of(table: Flat, version: i16, budget: Budget) -> Option<Schema> {
        let (headings, storage, inner) = Default::default();
        let mut own = Schema { headings, storage, extent: Extent::default(), inner, is_known: true, budget, version };
        for field in table.tables(schema::FIELDS)? {
            let (heading, storage, extent) = own.field(field?, None, 0)?;
            own.headings.push(heading);
            own.storage.push(Storage { after: own.extent, ..storage });
            own.extent = own.extent.and(extent);
        }
        Some(own)
    }

    fn field(&mut self, field: Flat, parent: Option<&str>, depth: usize) -> Option<(Heading, Storage, Extent)> {
        let name = self.budget.name(parent, field.text(field::NAME)?).filter(|_| depth < Budget::DEPTH)?;
        let kind = field.u8(field::KIND)?;
        let details = if field.has(field::TYPE) { field.table(field::TYPE)? } else { Flat::EMPTY };
        let (holds, values) = self.meaning(kind, details)?;
        let views = matches!(kind, kind::BYTES_VIEW | kind::TEXT_VIEW).into();
        let mut extent = Extent { nodes: 1, buffers: self.buffers(kind, details)?, views };
        for child in field.tables(field::CHILDREN)? {
            let (heading, _, own) = self.field(child?, Some(&name), depth + 1)?;
            self.inner.push(heading);
            extent = extent.and(own);
        }
        let mut storage = Storage { values, keys: None, after: Extent::default() };
        if field.has(field::KEYS) {
            let keys = field.table(field::KEYS)?;
            let layout = if keys.has(keys::TYPE) { integers(keys.table(keys::TYPE)?)? } else { Layout::Signed(4) };
            (storage.keys, extent) = (Some((keys.i64(keys::ID)?, layout)), Extent::PLAIN);
        }
        Some((Heading { name, holds }, storage, extent))
    }

    fn meaning(&mut self, kind: u8, details: Flat) -> Option<(Holds, Layout)> {
        let decimals = |default| match details.i16(detail::UNIT, default)? {
            unit @ unit::SECOND..=unit::NANOSECOND => Some(3 * unit as u32),
            _ => None,
        };
        Some(match kind {
            kind::NULL => (Holds::Numbers, Layout::Nothing),
            kind::INTEGER => integers(details)
                .map_or((Holds::Other("integers of an unknown size"), Layout::Nothing), |layout| {
                    (Holds::Numbers, layout)
                }),
            kind::REAL => match details.i16(detail::PRECISION, precision::HALF)? {
                precision @ precision::HALF..=precision::DOUBLE => (Holds::Numbers, Layout::Real(2 << precision)),
                _ => return None,
            },
            kind::DECIMAL => match details.i32(detail::DECIMAL_BITS, 128)? {
                bits @ (32 | 64 | 128) => {
                    (Holds::Decimals(details.i32(detail::SCALE, 0)?), Layout::Signed(bits as usize / 8))
                }
                _ => (Holds::LONG_DECIMALS, Layout::Nothing),
            },
            kind::CONDITION => (Holds::Conditions, Layout::Bits),
            kind::TEXT => (Holds::Texts, Layout::Texts(4)),
            kind::LARGE_TEXT => (Holds::Texts, Layout::Texts(8)),
            kind::TEXT_VIEW => (Holds::Texts, Layout::Views),
            kind::DATE => match details.i16(detail::UNIT, unit::MILLISECOND)? {
                unit::DAY => (Holds::DATES, Layout::Signed(4)),
                unit::MILLISECOND => (Holds::times(3, None), Layout::Signed(8)),
                _ => return None,
            },
            kind::TIMESTAMP => {
                let zone = str::from_utf8(details.text(detail::ZONE)?).ok()?;
                self.budget.spend(zone.len())?;
                (Holds::times(decimals(unit::SECOND)?, Some(zone).filter(|zone| !zone.is_empty())), Layout::Signed(8))
            }
            kind::DURATION => (Holds::Decimals(decimals(unit::MILLISECOND)? as i32), Layout::Signed(8)),
            kind::TIME => (Holds::TIMES_OF_DAY, Layout::Nothing),
            kind::INTERVAL => (Holds::Other("intervals of the calendar"), Layout::Nothing),
            kind::RUNS => (Holds::Other("runs of values"), Layout::Nothing),
            kind::BYTES | kind::LARGE_BYTES | kind::FIXED_BYTES | kind::BYTES_VIEW => (Holds::BYTES, Layout::Nothing),
            _ => (Holds::NESTED, Layout::Nothing),
        })
    }

    /// Those of the array itself, whose first marks the nulls in most kinds.
    fn buffers(&mut self, kind: u8, details: Flat) -> Option<usize> {
        Some(match kind {
            kind::NULL | kind::RUNS => 0,
            kind::RECORD | kind::FIXED_LIST => 1,
            kind::UNION => {
                1 + usize::from(details.i16(detail::IS_DENSE, 0)? != 0) + usize::from(self.version < VERSION_5)
            }
            kind::BYTES
            | kind::TEXT
            | kind::LARGE_BYTES
            | kind::LARGE_TEXT
            | kind::LIST_VIEW
            | kind::LARGE_LIST_VIEW => 3,
            kind::INTEGER | kind::REAL | kind::DECIMAL | kind::CONDITION | kind::FIXED_BYTES => 2,
            kind::DATE | kind::TIME | kind::TIMESTAMP | kind::DURATION | kind::INTERVAL => 2,
            kind::LIST | kind::LARGE_LIST | kind::MAP | kind::BYTES_VIEW | kind::TEXT_VIEW => 2,
            _ => {
                self.is_known = false;
                0
            }
        })
    }
}

fn integers(details: Flat) -> Option<Layout> {
    match (details.i32(detail::BITS, 0)?, details.u8(detail::IS_SIGNED)?) {
        (bits @ (8 | 16 | 32 | 64), 0) => Some(Layout::Unsigned(bits as usize / 8)),
        // The format has none of 128 bits, but Polars writes them.
        (bits @ (8 | 16 | 32 | 64 | 128), 1..) => Some(Layout::Signed(bits as usize / 8)),
        _ => None,
    }
}
