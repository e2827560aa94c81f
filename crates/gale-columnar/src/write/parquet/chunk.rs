//! One column of one row group: perhaps a dictionary, then pages, and what the footer will say of them.

use std::io::{self, Write};

use foldhash::HashMap;

use super::encodings::put_runs;
use super::thrift::{Flag, Item, Record, list, record};
use super::types::physical_type;
use super::values::Value;
use crate::codes::parquet::{chunk, codec, contents, data, encoding, index, kind, page, place, places, statistics};
use crate::write::{Array, Field, Type, small};

/// A page ends at either of these, and a dictionary is given up at the second.
const PAGE_ROWS: usize = 20_000;
const PAGE_BYTES: usize = 1 << 20;
/// Trying a dictionary takes longer than all the rest, so a column that had no use for one waits for this many row groups.
const DICTIONARY_WAIT: u8 = 31;

/// Writes pages, and counts the bytes of the file.
pub(super) struct Pages {
    pub written: u64,
    /// What the pages so far would come to without compression.
    pub unpacked: u64,
    page: Vec<u8>,
    packed: Vec<u8>,
    snappy: snap::raw::Encoder,
}

/// A chunk that has been written.
pub(super) struct Chunk {
    /// It still lacks the places of the other two.
    pub record: Record,
    /// Where each page is.
    pub places: Record,
    /// The bounds of each page, if all have them.
    pub index: Option<Record>,
}

struct Dictionary<T> {
    values: Vec<T>,
    keys: Vec<u32>,
}

struct Summary<T> {
    nulls: u64,
    is_empty: bool,
    bounds: Option<[T; 2]>,
}

impl Pages {
    pub(super) fn new() -> Pages {
        Pages { written: 0, unpacked: 0, page: Vec::new(), packed: Vec::new(), snappy: snap::raw::Encoder::new() }
    }

    /// `wait` is the number of row groups until this column next tries a dictionary.
    pub(super) fn chunk(
        &mut self,
        field: &Field,
        array: &Array,
        wait: &mut u8,
        out: &mut dyn Write,
    ) -> io::Result<Chunk> {
        fn present<T>(values: impl Iterator<Item = T>, present: &[bool]) -> Vec<T> {
            values.enumerate().filter(|&(row, _)| present.get(row) != Some(&false)).map(|(_, value)| value).collect()
        }
        match field.holds {
            Type::Text => self.values(field, array, &present(array.texts(), &array.present), wait, out),
            _ if !array.present.contains(&false) => self.values(field, array, &array.words, wait, out),
            _ => self.values(field, array, &present(array.words.iter().copied(), &array.present), wait, out),
        }
    }

    /// `values` are those of the rows that are not null.
    fn values<T: Value>(
        &mut self,
        field: &Field,
        array: &Array,
        values: &[T],
        wait: &mut u8,
        out: &mut dyn Write,
    ) -> io::Result<Chunk> {
        let (holds, start, unpacked_before) = (&field.holds, self.written, self.unpacked);
        let dictionary = Dictionary::if_it_pays(values, field, wait);
        if let Some(Dictionary { values, .. }) = &dictionary {
            T::put_plain(values, holds, &mut self.page);
            let about = record().with(data::COUNT, small(values.len())?).with(data::ENCODING, encoding::PLAIN);
            self.end_page(kind::DICTIONARY, page::DICTIONARY, about, out)?;
        }
        let own_encoding = match dictionary {
            Some(_) => encoding::DICTIONARY,
            None if field.rises => encoding::DELTA,
            None => encoding::PLAIN,
        };
        let (data_start, mut pages, mut summaries) = (self.written, Vec::new(), Vec::new());
        let (mut row, mut at) = (0, 0);
        while row < array.words.len() {
            let rows = page_rows(array, holds, row);
            let levels = if field.has_nulls { &array.present[row..][..rows] } else { &[] };
            let count = rows - levels.iter().filter(|&&is_present| !is_present).count();
            if field.has_nulls {
                self.begin_with_levels(levels);
            }
            let own = &values[at..][..count];
            match &dictionary {
                Some(dictionary) => dictionary.put_keys(at, count, &mut self.page),
                None if field.rises => T::put_deltas(own, &mut self.page),
                None => T::put_plain(own, holds, &mut self.page),
            }
            let about = record().with(data::COUNT, rows as i32).with(data::ENCODING, own_encoding);
            let about = about.with(data::LEVELS_ENCODING, encoding::RUNS).with(data::REPEATS_ENCODING, encoding::RUNS);
            let place = record().with(place::START, self.written);
            let size = self.end_page(kind::DATA, page::DATA, about, out)?;
            pages.push(place.with(place::SIZE, size).with(place::FIRST_ROW, row as u64));
            summaries.push(Summary {
                nulls: (rows - count) as u64,
                is_empty: count == 0,
                bounds: T::bounds(own, holds),
            });
            (row, at) = (row + rows, at + count);
        }
        let encodings = dictionary.iter().map(|_| encoding::PLAIN).chain([encoding::RUNS, own_encoding]);
        let (statistics, index) = summed_up(&summaries, holds);
        let contents = record()
            .with(contents::PHYSICAL, physical_type(holds))
            .with(contents::ENCODINGS, list(encodings))
            .with(contents::PATH, list([field.name.as_bytes()]))
            .with(contents::CODEC, codec::SNAPPY)
            .with(contents::ROWS, row as u64)
            .with(contents::UNPACKED_SIZE, self.unpacked - unpacked_before)
            .with(contents::SIZE, self.written - start)
            .with(contents::DATA, data_start)
            .with_any(contents::DICTIONARY, dictionary.map(|_| start))
            .with(contents::STATISTICS, statistics);
        let places = record().with(places::PAGES, list(pages));
        Ok(Chunk { record: record().with(chunk::START, 0u64).with(chunk::CONTENTS, contents), places, index })
    }

    /// A column that may have nulls starts each page with a level for each row, which is 0 for a null.
    fn begin_with_levels(&mut self, present: &[bool]) {
        self.page.extend_from_slice(&[0; 4]);
        put_runs(present, 1, &mut self.page);
        let size = self.page.len() as u32 - 4;
        self.page[..4].copy_from_slice(&size.to_le_bytes());
    }

    /// Compresses and writes what has been gathered, under a header, and returns the size of both.
    fn end_page(&mut self, kind: i32, field: u8, about: Record, out: &mut dyn Write) -> io::Result<i32> {
        let unpacked = small(self.page.len())?;
        self.packed.resize(self.packed.len().max(snap::raw::max_compress_len(self.page.len())), 0);
        let (size, mut header) = (self.snappy.compress(&self.page, &mut self.packed)?, Vec::new());
        let sizes = record().with(page::KIND, kind).with(page::UNPACKED_SIZE, unpacked).with(page::SIZE, small(size)?);
        sizes.with(field, about).put(&mut header);
        self.written += (header.len() + size) as u64;
        self.unpacked += (header.len() + self.page.len()) as u64;
        self.page.clear();
        out.write_all(&header)?;
        out.write_all(&self.packed[..size])?;
        small(header.len() + size)
    }
}

/// The rows of the page that starts at this one.
fn page_rows(array: &Array, holds: &Type, row: usize) -> usize {
    let words = &array.words[row..array.words.len().min(row + PAGE_ROWS)];
    match holds {
        Type::Text => words.partition_point(|&end| end - words[0] < PAGE_BYTES as u64),
        _ => words.len(),
    }
}

impl<T: Value> Dictionary<T> {
    fn if_it_pays(values: &[T], field: &Field, wait: &mut u8) -> Option<Dictionary<T>> {
        if field.rises || field.holds == Type::Condition || values.is_empty() {
            return None;
        }
        let dictionary = if *wait == 0 { Dictionary::of(values, &field.holds) } else { None };
        *wait = if dictionary.is_some() { 0 } else { wait.checked_sub(1).unwrap_or(DICTIONARY_WAIT) };
        dictionary
    }

    fn of(all: &[T], holds: &Type) -> Option<Dictionary<T>> {
        let mut own = Dictionary { values: Vec::new(), keys: Vec::with_capacity(all.len()) };
        let (mut known, mut bytes, mut last) = (HashMap::<T, u32>::default(), 0, None);
        for &value in all {
            let key = match last {
                Some((before, key)) if before == value => key,
                _ => *known.entry(value).or_insert_with(|| {
                    bytes += value.size(holds);
                    own.values.push(value);
                    own.values.len() as u32 - 1
                }),
            };
            if bytes > PAGE_BYTES || 4 * own.values.len() > 3 * all.len() {
                return None;
            }
            own.keys.push(key);
            last = Some((value, key));
        }
        Some(own)
    }

    fn put_keys(&self, start: usize, count: usize, out: &mut Vec<u8>) {
        let width = (self.values.len() - 1).max(1).ilog2() + 1;
        out.push(width as u8);
        put_runs(&self.keys[start..][..count], width, out);
    }
}

/// The statistics of a chunk, and the index of its pages.
fn summed_up<T: Value>(pages: &[Summary<T>], holds: &Type) -> (Record, Option<Record>) {
    let nulls = || pages.iter().map(|page| page.nulls);
    let are_bounded = pages.iter().all(|page| page.is_empty || page.bounds.is_some());
    let ends: Vec<T> = pages.iter().flat_map(|page| page.bounds).flatten().collect();
    let Some(bounds) = T::bounds(&ends, holds).filter(|_| are_bounded) else {
        return (record().with(statistics::NULLS, nulls().sum::<u64>()), None);
    };
    let [min, max] = bounds.map(|bound| bound.as_bound(holds));
    // The older fields compare everything as if it had a sign.
    let is_signed = !matches!(holds, Type::Text | Type::Condition | Type::Integer { is_signed: false, .. });
    let statistics = record()
        .with_any(statistics::OLD_MAX, is_signed.then_some(&max[..]))
        .with_any(statistics::OLD_MIN, is_signed.then_some(&min[..]))
        .with(statistics::NULLS, nulls().sum::<u64>())
        .with(statistics::MAX, &max[..])
        .with(statistics::MIN, &min[..])
        .with_flag(statistics::IS_MAX_EXACT, true)
        .with_flag(statistics::IS_MIN_EXACT, true);
    let side = |side: usize| {
        let bound = |page: &Summary<T>| page.bounds.map_or_else(Vec::new, |bounds| bounds[side].as_bound(holds));
        list(pages.iter().map(bound).collect::<Vec<_>>().iter().map(Vec::as_slice))
    };
    const UNORDERED: i32 = 0;
    let index = record()
        .with(index::IS_EMPTY, list(pages.iter().map(|page| Flag(page.is_empty))))
        .with(index::MINS, side(0))
        .with(index::MAXES, side(1))
        .with(index::ORDER, UNORDERED)
        .with(index::NULLS, list(nulls()));
    (statistics, Some(index))
}
