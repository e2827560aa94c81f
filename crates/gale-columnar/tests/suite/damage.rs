//! No bytes make a reader panic, hang, or take memory that it has not asked for.

use std::path::PathBuf;
use std::sync::Arc;

use arrow_array::{Float64Array, StringArray};
use arrow_ipc::CompressionType;
use arrow_ipc::writer::IpcWriteOptions;
use bytes::Bytes;
use fastrand::Rng;
use flatbuffers::FlatBufferBuilder;
use gale_columnar::read::Error;
use parquet::file::metadata::ParquetMetaDataReader;

use crate::reading::{Sample, VERSIONS, arrow, batch, codecs, encoded, parquet};
use crate::{Value, read_within};

const LIMIT: u64 = 1 << 20;

/// Each type of column on its own, so that a change falls on what is read, in each encoding and in Arrow.
fn files(seed: u64) -> Vec<Vec<u8>> {
    let (all, mut rng) = (Sample::new(seed, 20).batch(), Rng::with_seed(seed));
    let mut files = Vec::new();
    for column in all.columns() {
        let own = batch(vec![column.clone()]);
        for choice in 0..4 {
            let codec = codecs()[if rng.bool() { 0 } else { rng.usize(..6) }];
            files.push(parquet(
                &own,
                encoded(&own, choice).set_writer_version(VERSIONS[rng.usize(..2)]).set_compression(codec),
            ));
        }
        let codec = [None, Some(CompressionType::LZ4_FRAME), Some(CompressionType::ZSTD)][rng.usize(..3)];
        files.extend(arrow(&[own], IpcWriteOptions::default().try_with_compression(codec).unwrap()));
    }
    // `fuzz/run` starts from these.
    if let Some(folder) = std::env::var_os("GALE_SEEDS").map(PathBuf::from) {
        files
            .iter()
            .zip(0..)
            .for_each(|(file, number)| std::fs::write(folder.join(format!("table-{number}")), file).unwrap());
    }
    files
}

#[test]
fn changed_bytes_give_an_error_or_a_whole_table() {
    let rounds = std::env::var("GALE_CASES").map_or(1, |cases| cases.parse::<u64>().unwrap().div_ceil(1000));
    let (mut refused, mut tried) = (0, 0);
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        for file in files(seed).iter().flat_map(|file| [file; 200]) {
            let mut changed = file.clone();
            for _ in 0..rng.usize(1..4) {
                // Most of a small file is its footer, and its pages come first.
                let end = if rng.bool() { file.len() } else { file.len().min(200) };
                let at = rng.usize(..end);
                let (byte, count) = (
                    [0, 1, 0x7f, 0x80, 0xff, rng.u8(..), file[at] ^ 1 << rng.u8(..8)][rng.usize(..7)],
                    rng.usize(..12),
                );
                changed[at..].iter_mut().take(count.saturating_sub(3).max(1)).for_each(|own| *own = byte);
            }
            refused += usize::from(read_within(&changed, LIMIT).is_err());
            tried += 1;
        }
    }
    assert!(refused > tried / 4, "{refused} of {tried}");
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for file in files(0).iter().filter(|file| !file.starts_with(&[0xff])).step_by(7) {
        assert!((0..file.len()).all(|length| read_within(&file[..length], LIMIT).is_err()));
    }
}

#[test]
fn texts_that_share_a_long_beginning_are_asked_for() {
    let texts = batch(vec![Arc::new(StringArray::from(vec!["a".repeat(10_000); 200]))]);
    let file = parquet(&texts, encoded(&texts, 1));
    assert!(file.len() < 20_000 && read_within(&file, 3 * LIMIT).is_ok());
    assert!(matches!(read_within(&file, LIMIT), Err(Error::Refused(_))));
}

#[test]
fn what_pages_unpack_to_is_added_up() {
    let zeros = batch(vec![Arc::new(Float64Array::from(vec![0.0; 200_000]))]);
    let file = parquet(&zeros, encoded(&zeros, 0).set_compression(codecs()[3]));
    assert!(file.len() < 20_000 && read_within(&file, 2 * LIMIT).is_ok());
    assert!(matches!(read_within(&file, LIMIT), Err(Error::Refused(_))));
}

#[test]
fn a_long_page_of_keys_and_nulls_takes_no_memory() {
    let texts = batch(vec![Arc::new((0..300_000).map(|row| (row % 3 > 0).then_some("a")).collect::<StringArray>())]);
    let file = parquet(&texts, encoded(&texts, 3).set_data_page_row_count_limit(usize::MAX));
    let values = read_within(&file, 300_000).unwrap().remove(0).1;
    assert!(values.iter().enumerate().all(|(row, value)| (*value == Value::Null) == (row % 3 == 0)));
}

#[test]
fn a_second_dictionary_and_garbled_hints_are_refused() {
    let own = batch(vec![Arc::new(Float64Array::from(vec![0.5; 9]))]);
    let file = parquet(&own, encoded(&own, 3));
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&Bytes::from(file.clone())).unwrap();
    let data = metadata.row_group(0).column(0).data_page_offset() as usize;
    let changed = |at: usize, bytes: &[u8]| [&file[..at], bytes, &file[at + bytes.len()..]].concat();
    // The page of rows gives way to a header with the kind, the two sizes and the end of a dictionary's.
    let twice = changed(data, &[0x15, 4, 0x15, 0, 0x15, 0, 0]);
    assert!(matches!(read_within(&twice, LIMIT), Err(Error::Damaged("a column has two dictionaries"))));
    let hints = file.windows(4).position(|bytes| bytes == b"////").unwrap();
    assert!(
        matches!(read_within(&changed(hints, b"AAAA"), LIMIT), Err(Error::Damaged(cause)) if cause.contains("Arrow"))
    );
}

/// A stream whose schema has a record of `width` fields, which are all one record of as many, and so on.
fn nested(depth: usize, width: usize) -> Vec<u8> {
    let (mut builder, mut fields) = (FlatBufferBuilder::new(), Vec::new());
    let details = arrow_ipc::Struct_::create(&mut builder, &Default::default()).as_union_value();
    for _ in 0..depth {
        let (children, type_type) = (Some(builder.create_vector(&fields)), arrow_ipc::Type::Struct_);
        let field = arrow_ipc::FieldArgs { children, type_type, type_: Some(details), ..Default::default() };
        fields = vec![arrow_ipc::Field::create(&mut builder, &field); width];
    }
    let schema = arrow_ipc::SchemaArgs { fields: Some(builder.create_vector(&fields)), ..Default::default() };
    let header = Some(arrow_ipc::Schema::create(&mut builder, &schema).as_union_value());
    let message =
        arrow_ipc::MessageArgs { header, header_type: arrow_ipc::MessageHeader::Schema, ..Default::default() };
    let message = arrow_ipc::Message::create(&mut builder, &message);
    builder.finish_minimal(message);
    [&[0xff; 4], &(builder.finished_data().len() as u32).to_le_bytes(), builder.finished_data()].concat()
}

#[test]
fn a_schema_cannot_be_endlessly_deep_or_wide() {
    assert_eq!(read_within(&nested(5, 3), LIMIT).unwrap().len(), 3);
    assert_eq!(read_within(&nested(64, 1), LIMIT).unwrap().len(), 1);
    for file in [nested(65, 1), nested(100_000, 1), nested(60, 10)] {
        assert!(matches!(read_within(&file, 1 << 30), Err(Error::Damaged("its schema cannot be read"))));
    }
    // Records within records, and lists within lists.
    for byte in [0x1c, 0x19] {
        let file = [b"PAR1", &[byte; 100_000][..], &100_000u32.to_le_bytes(), b"PAR1"].concat();
        assert!(matches!(read_within(&file, 1 << 30), Err(Error::Damaged("its footer cannot be read"))));
        assert!(matches!(read_within(&file, LIMIT), Err(Error::Refused(_))));
    }
}
