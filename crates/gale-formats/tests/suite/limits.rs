//! Values that do not fit their type, and settings that cannot work.

use gale::{STEP_LIMIT, Timebase};
use gale_formats::{Dtype, Endian, Format, Settings};

use crate::{failure, print, refusal, settings, typed};

#[test]
fn numbers_are_rounded_to_their_type() {
    let cases = [
        ("0.5", Dtype::U8, "1"),
        ("2.5", Dtype::U8, "3"),
        ("-0.5", Dtype::U8, "0"),
        ("-2.5", Dtype::I8, "-2"),
        ("0.49999999999999994", Dtype::I8, "0"),
        ("255.49", Dtype::U8, "255"),
        ("4503599627370497", Dtype::I64, "4503599627370497"),
        ("-2.0^63", Dtype::I64, "-9223372036854775808"),
        ("1/3", Dtype::F32, "0.33333334"),
        ("16777217", Dtype::F32, "16777216"),
        ("-inf", Dtype::F32, "-inf"),
        ("true", Dtype::U8, "true"),
    ];
    for (source, dtype, text) in cases {
        assert_eq!(print(source, &typed(Format::Text, 1, dtype)).trim_end(), text, "{source}");
    }
    assert_eq!(print("0.46", &Settings { decimals: Some(1), ..typed(Format::Text, 1, Dtype::U8) }), "1\n");
}

#[test]
fn what_does_not_fit_is_an_error() {
    let cases =
        [("255.5", Dtype::U8), ("-0.51", Dtype::U32), ("2.0^63", Dtype::I64), ("inf", Dtype::I8), ("1e39", Dtype::F32)];
    for (source, dtype) in cases {
        assert!(failure(source, &typed(Format::Raw, 1, dtype)).1.contains("saturate it with `--clamp`"), "{source}");
    }
    let clamped = Settings { clamp: true, ..typed(Format::Raw, 1, Dtype::I32) };
    assert!(failure("NaN", &clamped).1.starts_with("`value` is NaN at step 0"));
}

#[test]
fn the_earliest_misfit_is_named_after_the_rows_before_it() {
    let source = "out a = 250 + $t\nout b = 252 + $t\nout c = 251 + $t";
    let expected: [(Format, &[u8]); 2] =
        [(Format::Csv, b"t,a,b,c\n2,252,254,253\n3,253,255,254\n"), (Format::Raw, &[252, 254, 253, 253, 255, 254])];
    for (format, before) in expected {
        let (bytes, message) = failure(source, &Settings { window: 2..9, ..typed(format, 0, Dtype::U8) });
        assert_eq!(bytes, before);
        assert!(message.starts_with("`b` is 256 at step 4, which does not fit u8 (0 to 255);"), "{message}");
    }
}

#[test]
fn what_cannot_work_is_refused_at_once() {
    let started = |format| Settings { start: "2025-01-01".parse().ok(), ..settings(format, 1) };
    for format in [Format::Raw, Format::Hex, Format::Npy, Format::Wav] {
        assert!(refusal("\"a\"", &settings(format, 1)).contains("holds only numbers"));
        assert!(refusal("1", &started(format)).contains("no place for the time"));
    }
    for format in [Format::Npy, Format::Parquet] {
        assert!(refusal("1", &settings(format, STEP_LIMIT)).contains("endless"));
    }
    for format in [Format::Table, Format::Csv, Format::Events, Format::Jsonl, Format::Arrow, Format::Parquet] {
        assert!(refusal("out t = 1", &settings(format, 1)).contains("column `t`"));
        assert!(refusal("out time = 1", &started(format)).contains("column `time`"));
    }
    assert_eq!(print("out time = 1", &settings(Format::Csv, 1)), "t,time\n0,1\n");
    assert_eq!(print("out t = 1", &settings(Format::Text, 1)), "1\n");

    let wav = settings(Format::Wav, 1);
    for (rate, reason) in [("0.5Hz", "not a whole number"), ("3000MHz", "4 GiB a second")] {
        let timebase = Timebase::from_rate(rate).unwrap();
        assert!(refusal("0", &Settings { timebase, ..wav.clone() }).contains(reason));
    }
    assert!(refusal("0", &typed(Format::Wav, 1, Dtype::U16)).contains("no samples of type u16"));
    assert!(refusal("0", &Settings { endian: Endian::Big, ..wav }).contains("byte order"));
    #[cfg(not(feature = "arrow"))]
    assert!(refusal("0", &settings(Format::Arrow, 1)).contains("this build"));
}

#[test]
fn extensions_pick_formats() {
    for &format in Format::ALL {
        assert_eq!(Format::from_extension(&format.name().to_uppercase()), Some(format));
    }
    assert_eq!(["Feather", "xlsx"].map(Format::from_extension), [Some(Format::Arrow), None]);
}
