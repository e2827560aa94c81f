//! Complex numbers, colours, joined text and units.

use gale_formats::{Dtype, Format, Settings};

use crate::{failure, print, refusal, settings, typed, write};

#[test]
fn parts_are_named_columns() {
    let source = "out z = $t + 2i; out c = red";
    assert_eq!(print(source, &settings(Format::Csv, 1)), "t,z_re,z_im,c_r,c_g,c_b\n0,0.0,2.0,1.0,0.0,0.0\n");
    assert_eq!(print("$t + 2i", &settings(Format::Jsonl, 1)), "{\"t\":0,\"value_re\":0.0,\"value_im\":2.0}\n");
    assert_eq!(print(source, &typed(Format::Hex, 1, Dtype::U8)), "00 02 ff 00 00\n");
    assert!(refusal("out z = $t + i; out z_re = 1", &settings(Format::Csv, 1)).contains("`z_re` is both"));
}

#[test]
fn complex_numbers_are_interleaved() {
    let bytes = [0.0, 2.0, 1.0, 2.0].map(f64::to_le_bytes).concat();
    assert_eq!(write("$t + 2i", &settings(Format::Raw, 2)), bytes);
    let wav = write("0.5 - 0.25i", &settings(Format::Wav, 1));
    let mut wav = hound::WavReader::new(&wav[..]).unwrap();
    assert_eq!(wav.spec().channels, 2);
    assert_eq!(wav.samples().map(Result::unwrap).collect::<Vec<i16>>(), [16384, -8192]);
}

#[test]
fn npy_is_complex_if_every_channel_is() {
    for (source, dtype, descriptor, shape) in [
        ("$t + i", Dtype::F64, "'<c16'", &[3][..]),
        ("out a = $t + i; out b = 2a", Dtype::F32, "'<c8'", &[3, 2]),
        ("out a = $t + i; out b = 2", Dtype::F64, "'<f8'", &[3, 3]),
        ("$t + i", Dtype::I16, "'<i2'", &[3, 2]),
    ] {
        let bytes = write(source, &typed(Format::Npy, 3, dtype));
        let file = npyz::NpyFile::new(&bytes[..]).unwrap();
        assert_eq!((file.dtype().descr().as_str(), file.shape()), (descriptor, shape));
    }
}

#[test]
fn colours_fill_a_byte() {
    let bytes = typed(Format::Text, 2, Dtype::U8);
    assert_eq!(print("if $t=1: white", &bytes), "0\t0\t0\n255\t255\t255\n");
    let source = "rgb(0.5, 2$t, -$t)";
    let (written, error) = failure(source, &bytes);
    assert_eq!(written, b"128\t0\t0\n");
    assert!(error.starts_with("`value_g` is 2 at step 1"), "{error}");
    assert_eq!(print(source, &Settings { clamp: true, ..bytes }), "128\t0\t0\n128\t255\t0\n");
}

#[test]
fn joined_text_is_one_column() {
    let source = "text(\"step \", floor($t/2), \" of \", 2)";
    assert_eq!(print(source, &settings(Format::Events, 4)), "t,value\n0,\"step 0 of 2\"\n2,\"step 1 of 2\"\n");
    let expected: String = (0..70_000).map(|step| format!("step {} of 2\n", step / 2)).collect();
    assert!(print(source, &Settings { threads: 2, ..settings(Format::Text, 70_000) }) == expected);
}

#[test]
fn a_table_shows_units() {
    assert_eq!(print("9.8.m/.s^2", &settings(Format::Table, 1)), "t  value (m/s^2)\n0            9.8\n");
}
