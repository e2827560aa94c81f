//! Checks the sizes that Apache's crate would take on trust: the depth of a schema, what a page unpacks to, and its counts.

use std::io::{self, Read};

use bytes::Bytes;
use gale::DataError;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result as Outcome};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::SerializedPageReader;

use super::thrift::{BYTES, Cursor, FALSE, INTEGER, LIST, RECORD};
use crate::columnar::tally::Tally;

/// How deep records may lie within each other.
const DEPTH: usize = 64;
/// About what each part of a column's name takes besides its letters.
const NAME_BYTES: u64 = 32;
/// The most that a byte of gzip can unpack to.
const GZIP_GROWTH: u64 = 1032;

/// The numbers of some fields of the format's `FileMetaData`, `SchemaElement` and `PageHeader`.
const SCHEMA: u64 = 2;
const NAME: u64 = 4;
const CHILDREN: u64 = 5;
const UNPACKED_SIZE: u64 = 2;
const SIZE: u64 = 3;
const SECOND_VERSION: u64 = 8;
/// Those of its `DataPageHeaderV2`.
const LENGTHS_OF_LEVELS: [u64; 2] = [5, 6];
const IS_COMPRESSED: u64 = 7;

/// Every column holds the names of all the records around it, and they are followed by recursion.
pub(super) fn check_footer(file: &[u8], tally: &Tally) -> Result<(), DataError> {
    if file.ends_with(b"PARE") {
        return Err(tally.unsupported("is encrypted"));
    }
    let footer = file
        .strip_suffix(b"PAR1")
        .and_then(<[u8]>::split_last_chunk)
        .and_then(|(rest, length)| rest.get(rest.len().checked_sub(u32::from_le_bytes(*length) as usize)?..));
    let footer = footer.ok_or_else(|| tally.damaged("it ends too soon, or is no Parquet file"))?;
    let mut room = tally.reads_schema(footer)?;
    let walked = Cursor(footer).record(|cursor, number, kind| match number {
        SCHEMA if kind == LIST => walk_schema(cursor, &mut room),
        SCHEMA => None,
        _ => cursor.skip(kind),
    });
    walked.ok_or_else(|| tally.damaged("its footer cannot be read"))
}

/// The elements are a tree, with each parent before its children.
fn walk_schema(cursor: &mut Cursor, room: &mut u64) -> Option<()> {
    // For each record that is open, the children still to come, and the bytes of its whole name.
    let mut open: Vec<(u64, u64)> = Vec::new();
    for _ in 0..cursor.list()?.0 {
        let (mut name, mut children) = (0, 0);
        cursor.record(|cursor, number, kind| match (number, kind) {
            (NAME, BYTES) => cursor.bytes().map(|own| name = own.len() as u64),
            (CHILDREN, INTEGER) => cursor.count().map(|count| children = count),
            (NAME | CHILDREN, _) => None,
            _ => cursor.skip(kind),
        })?;
        while open.pop_if(|(left, _)| *left == 0).is_some() {}
        let around = open.last_mut().map_or(0, |(left, around)| (*left -= 1, *around).1);
        let whole = around + name + NAME_BYTES;
        *room = room.checked_sub(whole).filter(|_| open.len() <= DEPTH)?;
        open.push((children, whole));
    }
    Some(())
}

/// Counts what the pages of a chunk unpack to, and gives the most that one does.
pub(super) fn check_pages(file: &[u8], chunk: &ColumnChunkMetaData, tally: &Tally) -> Result<u64, DataError> {
    let (start, mut rest) = (chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()), Cursor(file));
    let pages = rest.take(start as u64).and_then(|_| rest.take(chunk.compressed_size() as u64));
    let (mut pages, mut largest) = (Cursor(pages.ok_or_else(|| tally.damaged("a column lies outside it"))?), 0);
    // A footer could name one chunk any number of times.
    tally.works_through(pages.0.len() as u64)?;
    while !pages.0.is_empty() {
        let (mut unpacked, mut size, mut levels, mut is_packed) = (0, 0, [0; 2], true);
        let header = pages.record(|cursor, number, kind| match (number, kind) {
            (UNPACKED_SIZE, INTEGER) => cursor.count().map(|own| unpacked = own),
            (SIZE, INTEGER) => cursor.count().map(|own| size = own),
            (SECOND_VERSION, RECORD) => cursor.record(|cursor, number, kind| {
                is_packed = if number == IS_COMPRESSED { kind != FALSE } else { is_packed };
                match LENGTHS_OF_LEVELS.iter().position(|&own| own == number) {
                    Some(which) => cursor.count().filter(|_| kind == INTEGER).map(|own| levels[which] = own),
                    None => cursor.skip(kind),
                }
            }),
            (UNPACKED_SIZE | SIZE | SECOND_VERSION, _) => None,
            _ => cursor.skip(kind),
        });
        let page = header.and_then(|()| pages.take(size)).ok_or_else(|| tally.damaged("a page cannot be read"))?;
        if chunk.compression() != Compression::UNCOMPRESSED {
            tally.unpacks(unpacked)?;
        }
        let could_be_too_large = || tally.holds(size * GZIP_GROWTH).is_err();
        let exceeds = match chunk.compression() {
            Compression::GZIP(_) => could_be_too_large() && gzip_exceeds(page, unpacked),
            Compression::BROTLI(_) if is_packed => {
                let values = page.get(levels[0].saturating_add(levels[1]) as usize..);
                values.is_none_or(|values| brotli_exceeds(values, unpacked))
            }
            _ => false,
        };
        if exceeds {
            return Err(tally.damaged("a page unpacks to more than it says"));
        }
        largest = largest.max(unpacked).max(size);
    }
    Ok(largest)
}

/// Apache's crate reads gzip to its end, whatever the header says. Levels that are not packed may come before it.
fn gzip_exceeds(page: &[u8], limit: u64) -> bool {
    let start = memchr::memmem::find(page, &[0x1f, 0x8b, 8]).unwrap_or(0);
    let mut unpacked = flate2::bufread::MultiGzDecoder::new(&page[start..]).take(limit + 1);
    io::copy(&mut unpacked, &mut io::sink()).is_ok_and(|size| size > limit)
}

/// It reads Brotli to its end too. A first byte of 0x11 is outside the standard, and asks for a window of up to 1 GB.
fn brotli_exceeds(values: &[u8], limit: u64) -> bool {
    if values.first() == Some(&0x11) {
        return true;
    }
    let mut unpacked = brotli::Decompressor::new(values, 4096).take(limit + 1);
    io::copy(&mut unpacked, &mut io::sink()).is_ok_and(|size| size > limit)
}

/// Refuses a page that claims more values than it can have.
pub(super) struct Pages {
    pub pages: SerializedPageReader<Bytes>,
    /// Those that are still to come.
    pub rows: usize,
    pub has_levels: bool,
    /// Its values are integers of 32 bits.
    pub is_narrow: bool,
}

impl Pages {
    /// It gives where the values begin.
    fn admits(&mut self, page: &Page) -> Option<usize> {
        let (mut values, count) = (Cursor(page.buffer()), u64::from(page.num_values()));
        let levels = match *page {
            Page::DictionaryPage { .. } => return (count <= 8 * values.0.len() as u64 + 1).then_some(0),
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
                u64::from(def_levels_byte_len) + u64::from(rep_levels_byte_len)
            }
            Page::DataPage { .. } if !self.has_levels => 0,
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } => {
                u32::from_le_bytes(*values.take(4)?.first_chunk()?).into()
            }
            // This encoding of levels has been withdrawn.
            Page::DataPage { .. } => return None,
        };
        self.rows = self.rows.checked_sub(count as usize)?;
        values.take(levels)?;
        let start = page.buffer().len() - values.0.len();
        let lists_of_lengths = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => 0,
        };
        (0..lists_of_lengths).try_for_each(|_| skip_lengths(&mut values, count)).map(|()| start)
    }
}

/// Passes over a list of differences, unless it claims more than `most`.
fn skip_lengths(values: &mut Cursor, most: u64) -> Option<()> {
    let [block, parts, count, _first] = [values.varint()?, values.varint()?, values.varint()?, values.varint()?];
    let (part, mut left) =
        (block.checked_div(parts).filter(|&part| part > 0 && count <= most)?, count.saturating_sub(1));
    while left > 0 {
        values.varint()?;
        for &width in values.take(parts)?.iter().take(left.div_ceil(part) as usize) {
            values.take(part.checked_mul(width.into())? / 8)?;
        }
        left = left.saturating_sub(block);
    }
    Some(())
}

/// DuckDB writes the first of a list of unsigned differences without wrapping it to 32 bits, which Apache's crate refuses.
fn with_signed_first(page: &[u8], start: usize) -> Option<Vec<u8>> {
    let mut values = Cursor(&page[start..]);
    let [_block, _parts, _count] = [values.varint()?, values.varint()?, values.varint()?];
    let at = page.len() - values.0.len();
    let first = u32::try_from(values.count()?).ok().filter(|&first| first > i32::MAX as u32)? as i32;
    let (zigzag, mut mended) = ((first << 1 ^ first >> 31) as u32, page.to_vec());
    // Any such number takes five bytes or more, whose marks of continuation stay.
    for (place, byte) in mended[at..at + 5].iter_mut().enumerate() {
        *byte = *byte & 0x80 | (zigzag >> (7 * place)) as u8 & 0x7f;
    }
    Some(mended)
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Outcome<Option<Page>> {
        let Some(mut page) = self.pages.get_next_page()? else { return Ok(None) };
        let refusal = || ParquetError::General("a page claims more values than it can have".to_owned());
        let start = self.admits(&page).ok_or_else(refusal)?;
        if self.is_narrow
            && page.encoding() == Encoding::DELTA_BINARY_PACKED
            && let Page::DataPage { buf, .. } | Page::DataPageV2 { buf, .. } = &mut page
            && let Some(mended) = with_signed_first(buf, start)
        {
            *buf = mended.into();
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Outcome<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Outcome<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Outcome<Page>;

    fn next(&mut self) -> Option<Outcome<Page>> {
        self.get_next_page().transpose()
    }
}
