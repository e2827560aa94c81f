//! The leaves of the schema's tree, which are the columns: what each means, and how it is stored.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};

use super::thrift::Record;
use crate::codes::parquet::{
    ARROW_SCHEMA, converted, detail, element, entry, file, logical, physical, repetition, unit,
};
use crate::read::arrow::all_headings;
use crate::read::bytes::Cursor;
use crate::read::room::{Budget, Room};
use crate::read::{Error, Heading, Holds, Outcome};

/// What a value is, where it is stored as a word.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Word {
    Bit,
    Signed(usize),
    Unsigned(usize),
    Real(usize),
}

/// What a value is, where it is stored as bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bytes {
    Text,
    /// An integer, from its most significant byte.
    Decimal,
    Half,
    /// Nanoseconds and a Julian day, which are read as microseconds.
    OldTime,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stored {
    Word(Word),
    /// With their number, if it is fixed.
    Bytes(Bytes, Option<usize>),
}

#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub physical: i32,
    pub stored: Stored,
    /// A row has a value if its level is this: the number of fields on its path that can be null.
    pub level: u8,
}

/// What the older and the newer annotation both say.
#[derive(Clone, Copy, PartialEq)]
enum Note {
    None,
    Unsigned,
    Text,
    Half,
    Decimal { digits: i32, scale: i32 },
    Date,
    TimeOfDay,
    Timestamp { decimals: u32, is_utc: bool },
}

pub(super) struct Schema {
    pub headings: Vec<Heading>,
    pub leaves: Vec<Leaf>,
    /// What a writer of Arrow has noted, by name.
    hints: HashMap<String, Holds>,
    budget: Budget,
}

#[derive(Clone, Copy)]
struct Path<'a> {
    name: Option<&'a str>,
    depth: usize,
    level: u8,
    is_repeated: bool,
}

impl Schema {
    pub(super) fn of(footer: &Record, hints: HashMap<String, Holds>, budget: Budget) -> Option<Schema> {
        let mut own = Schema { headings: Vec::new(), leaves: Vec::new(), hints, budget };
        let mut elements = footer.records(file::SCHEMA)?.into_iter();
        let root = Record::take(&mut elements.next()?)?;
        own.children(&root, Path { name: None, depth: 0, level: 0, is_repeated: false }, &mut elements)?;
        elements.next().is_none().then_some(own)
    }

    /// The elements are the tree, with each parent before its children.
    fn children(&mut self, parent: &Record, path: Path, elements: &mut std::vec::IntoIter<Cursor>) -> Option<()> {
        for _ in 0..parent.integer(element::CHILDREN).unwrap_or(0usize) {
            let child = Record::take(&mut elements.next().filter(|_| path.depth < Budget::DEPTH)?)?;
            let name = self.budget.name(path.name, child.bytes(element::NAME)?)?;
            let repetition @ repetition::REQUIRED..=repetition::REPEATED = child.integer(element::REPETITION)? else {
                return None;
            };
            let level = path.level + u8::from(repetition != repetition::REQUIRED);
            let is_repeated = path.is_repeated || repetition == repetition::REPEATED;
            if child.integer(element::CHILDREN).unwrap_or(0) > 0 || !child.has(element::PHYSICAL) {
                self.children(&child, Path { name: Some(&name), depth: path.depth + 1, level, is_repeated }, elements)?;
                continue;
            }
            let (physical, note) = (child.integer(element::PHYSICAL)?, note(&child)?);
            let stored = stored(physical, child.integer(element::LENGTH), note)?;
            let holds = if is_repeated { Holds::NESTED } else { meaning(stored, note, self.hints.get(&name)) };
            if let Holds::Times { zone: Some(zone), .. } = &holds {
                self.budget.spend(zone.len())?;
            }
            self.headings.push(Heading { name, holds });
            self.leaves.push(Leaf { physical, stored, level });
        }
        Some(())
    }
}

/// Passing over hints that cannot be read would turn a duration into a count of its ticks.
pub(super) fn hints(footer: &Record, room: &mut Room) -> Outcome<HashMap<String, Holds>> {
    let mut entries =
        footer.records(file::METADATA).into_iter().flatten().filter_map(|mut entry| Record::take(&mut entry));
    let noted = entries.find(|entry| entry.bytes(entry::KEY) == Some(ARROW_SCHEMA.as_bytes()));
    let Some(text) = noted.and_then(|entry| entry.bytes(entry::VALUE)) else { return Ok(HashMap::new()) };
    // Not every writer pads it.
    let (unpadded, budget) = (text.split(|&byte| byte == b'=').next().unwrap_or(text), Budget::of(text, room)?);
    let headings = BASE64_STANDARD_NO_PAD.decode(unpadded).ok().and_then(|stream| all_headings(&stream, budget));
    let headings = headings.ok_or(Error::Damaged("the schema that it keeps for Arrow cannot be read"))?;
    Ok(headings.into_iter().map(|own| (own.name, own.holds)).collect())
}

fn note(element: &Record) -> Option<Note> {
    if let Some(newer) = element.record(element::LOGICAL) {
        if let Some(time) = newer.record(logical::TIMESTAMP) {
            let units = time.record(detail::UNIT)?;
            let unit =
                [unit::MILLISECOND, unit::MICROSECOND, unit::NANOSECOND].into_iter().find(|&unit| units.has(unit))?;
            return Some(Note::Timestamp { decimals: 3 * u32::from(unit), is_utc: time.flag(detail::IS_UTC)? });
        }
        if let Some(decimal) = newer.record(logical::DECIMAL) {
            return Some(Note::Decimal {
                digits: decimal.integer(detail::PRECISION)?,
                scale: decimal.integer(detail::SCALE)?,
            });
        }
        if let Some(integer) = newer.record(logical::INTEGER) {
            return Some(if integer.flag(detail::IS_SIGNED)? { Note::None } else { Note::Unsigned });
        }
        let plain = [
            (logical::TEXT, Note::Text),
            (logical::ENUM, Note::Text),
            (logical::JSON, Note::Text),
            (logical::DATE, Note::Date),
            (logical::TIME, Note::TimeOfDay),
            (logical::HALF, Note::Half),
        ];
        if let Some((_, note)) = plain.into_iter().find(|&(field, _)| newer.has(field)) {
            return Some(note);
        }
    }
    Some(match element.integer(element::CONVERTED) {
        Some(converted::TEXT | converted::ENUM | converted::JSON) => Note::Text,
        Some(converted::DECIMAL) => Note::Decimal {
            digits: element.integer(element::PRECISION)?,
            scale: element.integer(element::SCALE).unwrap_or(0),
        },
        Some(converted::DATE) => Note::Date,
        Some(converted::TIME_MILLIS | converted::TIME_MICROS) => Note::TimeOfDay,
        Some(converted::TIMESTAMP_MILLIS) => Note::Timestamp { decimals: 3, is_utc: true },
        Some(converted::TIMESTAMP_MICROS) => Note::Timestamp { decimals: 6, is_utc: true },
        Some(converted::UINT8..=converted::UINT64) => Note::Unsigned,
        _ => Note::None,
    })
}

fn stored(physical: i32, length: Option<usize>, note: Note) -> Option<Stored> {
    let integer = if note == Note::Unsigned { Word::Unsigned } else { Word::Signed };
    let bytes = match note {
        Note::Decimal { .. } => Bytes::Decimal,
        Note::Half => Bytes::Half,
        _ => Bytes::Text,
    };
    Some(match physical {
        physical::CONDITION => Stored::Word(Word::Bit),
        physical::INT32 => Stored::Word(integer(4)),
        physical::INT64 => Stored::Word(integer(8)),
        physical::SINGLE => Stored::Word(Word::Real(4)),
        physical::DOUBLE => Stored::Word(Word::Real(8)),
        physical::INT96 => Stored::Bytes(Bytes::OldTime, Some(12)),
        physical::BYTES => Stored::Bytes(bytes, None),
        physical::FIXED_BYTES => Stored::Bytes(bytes, Some(length?)),
        _ => return None,
    })
}

/// Only a hint tells a time's zone, and a duration from an integer.
fn meaning(stored: Stored, note: Note, hint: Option<&Holds>) -> Holds {
    let zone = if let Some(Holds::Times { zone: Some(zone), .. }) = hint { zone } else { "UTC" };
    match (stored, note) {
        (Stored::Word(Word::Bit), _) => Holds::Conditions,
        (Stored::Word(Word::Real(_)), _) | (Stored::Bytes(Bytes::Half, _), _) => Holds::Numbers,
        (Stored::Bytes(Bytes::OldTime, _), _) => Holds::times(6, Some(zone)),
        (_, Note::Decimal { digits: ..=38, scale }) => Holds::Decimals(scale),
        (_, Note::Decimal { .. }) => Holds::LONG_DECIMALS,
        (Stored::Bytes(..), Note::Text) => Holds::Texts,
        (Stored::Bytes(..), _) => Holds::BYTES,
        (_, Note::Date) => Holds::DATES,
        (_, Note::TimeOfDay) => Holds::TIMES_OF_DAY,
        (_, Note::Timestamp { decimals, is_utc }) => Holds::times(decimals, is_utc.then_some(zone)),
        (Stored::Word(Word::Signed(8)), _) if let Some(duration @ Holds::Decimals(_)) = hint => duration.clone(),
        _ => Holds::Numbers,
    }
}
