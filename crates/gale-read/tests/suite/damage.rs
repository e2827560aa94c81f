//! Files that are cut short, that lie, or that unpack to far too much.

use std::io::{self, Read, Write};

use gale_formats::{Format, Settings};
use gale_read::Reading;

use crate::{shown, shown_with};

const FIRST: &str = r#"option to = 1; read("a", 0)"#;

fn written(program: &str, format: Format, steps: u64) -> Vec<u8> {
    let (program, settings) =
        (gale::compile(program).unwrap(), Settings { format, window: 0..steps, ..Settings::default() });
    let (mut encoder, mut out) = (gale_formats::encoder(&settings, program.channels()).unwrap(), Vec::new());
    let mut stream = program.runner().stream(0..steps).unwrap();
    while let Some(block) = stream.next_block().unwrap() {
        encoder.write(&block, &mut out).unwrap();
    }
    encoder.finish(&mut out).unwrap();
    out
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn files() -> Vec<Vec<u8>> {
    let formats = [Format::Npy, Format::Wav, Format::Arrow, Format::Parquet];
    let csv = written("sin($t)", Format::Csv, 20);
    let known = formats.into_iter().take(if cfg!(feature = "arrow") { 4 } else { 2 });
    known
        .map(|format| written("sin($t)", format, 20))
        .chain([gzipped(&csv), zstd::encode_all(&csv[..], 3).unwrap()])
        .collect()
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    for file in files() {
        assert_eq!(shown(FIRST, &file).unwrap(), "0");
        for length in 12..file.len() {
            assert!(shown(FIRST, &file[..length]).is_err(), "{}", file[..length].escape_ascii());
        }
    }
}

#[test]
fn no_changed_byte_makes_a_reader_panic_or_take_all_memory() {
    let mut reading = Reading::default();
    reading.max_memory = Some(1 << 20);
    for file in files() {
        let changed =
            (0..file.len()).flat_map(|at| [0, 0x7f, 0xff].map(|byte| [&file[..at], &[byte], &file[at + 1..]].concat()));
        let refused = changed.filter(|changed| gale_read::read("a", &changed[..], &reading).is_err()).count();
        assert!(refused > 20);
    }
}

#[test]
fn a_header_that_claims_a_terabyte_is_refused() {
    let npy = String::from_utf8_lossy(&written("1", Format::Npy, 1)[10..128])
        .replace("(1,), }           ", "(125000000000,), }");
    let npy = [b"\x93NUMPY\x01\x00\x76\x00", npy.as_bytes(), &[0; 8]].concat();
    assert!(shown(FIRST, npy).unwrap_err().contains("claims 125000000000 rows"));

    let settings = Settings { format: Format::Wav, window: 0..500_000_000_000, ..Settings::default() };
    let (program, mut wav) = (gale::compile("0").unwrap(), Vec::new());
    gale_formats::encoder(&settings, program.channels()).unwrap().finish(&mut wav).unwrap();
    assert!(wav.starts_with(b"RF64") && shown(FIRST, &wav).unwrap_err().contains("claims 1000000000000 bytes"));
    // With its true size, it is an RF64 file of two samples.
    wav[28..36].copy_from_slice(&4u64.to_le_bytes());
    assert_eq!(shown(r#"read("a")"#, [&wav[..], &[0, 0x40, 0, 0x80]].concat()).unwrap(), "0.5 -1");
}

#[test]
fn a_bomb_is_refused_under_a_stated_limit() {
    // The parts of a gzip file are read one after another.
    let bomb = [gzipped(b"\x93NUMPY"), gzipped(&[0; 10_000_000]).repeat(1000)].concat();
    assert!(shown(FIRST, bomb).unwrap_err().starts_with("a.csv unpacks to over 128.0 MB"));

    let mut reading = Reading::default();
    reading.max_memory = Some(100_000);
    let endless = b"1\n".repeat(100_000);
    let refusal = gale_read::read("a", endless.chain(io::repeat(b'\n')), &reading).unwrap_err();
    assert!(refusal.message().ends_with("the limit is 100.0 kB"));
    if cfg!(feature = "arrow") {
        let refusal = shown_with(FIRST, &written("0", Format::Parquet, 100_000), &reading).unwrap_err();
        assert!(refusal.starts_with("a.csv would take at least 1.6 MB"), "{refusal}");
    }
}
