//! No bytes make a reader panic, hang, or take memory that it has not asked for.

use std::path::PathBuf;
use std::sync::Arc;

use arrow_array::{Float64Array, StringArray};
use arrow_ipc::CompressionType;
use arrow_ipc::writer::IpcWriteOptions;
use bytes::Bytes;
use fastrand::Rng;
use flatbuffers::FlatBufferBuilder;
use parquet::file::metadata::ParquetMetaDataReader;

use super::reading::{Sample, VERSIONS, arrow, batch, codecs, encoded, parquet};
use super::{Found, read_within};

const LIMIT: u64 = 1 << 20;

/// Each type of column on its own, so that a change falls on what is read, in each encoding and in Arrow.
fn files(seed: u64) -> Vec<Vec<u8>> {
    let (all, mut rng) = (Sample::new(seed, 20).batch(), Rng::with_seed(seed));
    let mut files = Vec::new();
    for column in all.columns() {
        let own = batch(vec![column.clone()]);
        for choice in 0..4 {
            let codec = codecs()[if rng.bool() { 0 } else { rng.usize(..7) }];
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
        assert!((12..file.len()).all(|length| read_within(&file[..length], LIMIT).is_err()));
    }
}

#[track_caller]
fn assert_refused(file: &[u8], limit: u64, cause: &str) {
    let refusal = read_within(file, limit).map(|columns| columns.len()).unwrap_err();
    assert!(refusal.contains(cause), "{refusal}");
}

fn changed(file: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    [&file[..at], bytes, &file[at + bytes.len()..]].concat()
}

fn first_page(file: &[u8]) -> usize {
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&Bytes::from(file.to_vec())).unwrap();
    metadata.row_group(0).column(0).data_page_offset() as usize
}

#[test]
fn texts_that_share_a_long_beginning_are_counted() {
    let texts = batch(vec![Arc::new(StringArray::from_iter_values((0..200).map(|row| format!("{row:10000}"))))]);
    let file = parquet(&texts, encoded(&texts, 1));
    assert!(file.len() < 30_000 && read_within(&file, 3 * LIMIT).is_ok());
    assert_refused(&file, LIMIT, "the limit is 1.0 MB");
}

#[test]
fn a_page_is_refused_before_it_is_unpacked() {
    let text = batch(vec![Arc::new(StringArray::from(vec!["a".repeat(2_000_000)]))]);
    for codec in &codecs()[2..4] {
        let file = parquet(&text, encoded(&text, 0).set_compression(*codec));
        assert!(file.len() < 20_000 && read_within(&file, 3 * LIMIT).is_ok());
        assert_refused(&file, LIMIT, "would take at least 2.0 MB");
    }
    // After the kind of the page comes what it unpacks to, which is here made 1,000.
    for (codec, version) in [(2, 0), (6, 0), (6, 1)] {
        let file =
            parquet(&text, encoded(&text, 0).set_compression(codecs()[codec]).set_writer_version(VERSIONS[version]));
        let lying = changed(&file, first_page(&file) + 3, &[0xd0, 0x8f, 0x80, 0]);
        assert_refused(&lying, LIMIT, "a page unpacks to more than it says");
    }
}

#[test]
fn a_list_of_lengths_cannot_be_longer_than_its_page() {
    let texts = batch(vec![Arc::new(StringArray::from(vec!["some long text"; 9]))]);
    for choice in [1, 2] {
        let file = parquet(&texts, encoded(&texts, choice));
        // Each list starts with the size of a block, the parts in one, and its count.
        let counts = (0..file.len()).filter(|&at| file[at..].starts_with(&[0x80, 1, 4, 9])).map(|at| at + 3);
        assert_eq!(counts.clone().count(), 3 - choice);
        for at in counts {
            assert_refused(&changed(&file, at, &[0xff, 0xff, 0xff, 0xff, 0xff, 0x7f]), LIMIT, "claims more values");
        }
    }
}

#[test]
fn a_long_page_of_keys_and_nulls_takes_only_the_memory_of_its_rows() {
    let texts = batch(vec![Arc::new((0..300_000).map(|row| (row % 3 > 0).then_some("a")).collect::<StringArray>())]);
    let file = parquet(&texts, encoded(&texts, 3).set_data_page_row_count_limit(usize::MAX));
    let Found::Texts(texts) = read_within(&file, 2_500_000).unwrap().remove(0).1 else { panic!("these are texts") };
    assert!(texts.iter().enumerate().all(|(row, text)| text.is_empty() == (row % 3 == 0)));
}

#[test]
fn garbled_hints_are_refused() {
    let own = batch(vec![Arc::new(Float64Array::from(vec![0.5; 9]))]);
    let file = parquet(&own, encoded(&own, 3));
    let hints = file.windows(4).position(|bytes| bytes == b"////").unwrap();
    assert_refused(&changed(&file, hints + 8, b"AAAAAAAAAAAAAAAA"), LIMIT, "the schema that it keeps for Arrow");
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
    for file in [nested(65, 1), nested(100_000, 1), nested(60, 10)] {
        assert_refused(&file, 1 << 30, "its schema or one of its batches cannot be read");
    }
    // Thrift's records within records, its lists within lists, and then a schema whose fields each have one child.
    let fields =
        [&[0x29, 0xfc, 0xa0, 0x8d, 6][..], &[0x35, 0, 0x18, 1, b'a', 0x15, 2, 0].repeat(100_000), &[0]].concat();
    for footer in [vec![0x1c; 100_000], vec![0x19; 100_000], fields] {
        let file = [b"PAR1\x15", &footer[..], &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat();
        assert_refused(&file, 1 << 30, "its footer cannot be read");
        assert_refused(&file, LIMIT, "the limit is 1.0 MB");
    }
}
