//! The `time` column.

use gale::{STEP_LIMIT, Timebase};
use gale_formats::{Format, Settings, Start};

use crate::{failure, print, refusal, settings};

fn timed(start: &str, rate: &str, step: u64) -> Settings {
    let (start, timebase) = (Some(start.parse().unwrap()), Timebase::from_rate(rate).unwrap());
    Settings { start, timebase, window: step..step + 1, ..settings(Format::Text, 0) }
}

#[test]
fn times_are_exact() {
    let cases = [
        ("2024-02-28", "1Hz", 86_400, "2024-02-29T00:00:00Z"),
        ("2024-01-01 09:30", "1kHz", 0, "2024-01-01T09:30:00.000Z"),
        ("2024-01-01T00:00:00.000001Z", "1Hz", 1, "2024-01-01T00:00:01.000001Z"),
        ("2024-01-01T23:59:59+05:30", "1Hz", 1, "2024-01-02T00:00:00+05:30"),
        ("1969-12-31T23:59:59Z", "1kHz", 1, "1969-12-31T23:59:59.001Z"),
        ("2024-01-01", "48kHz", 2, "2024-01-01T00:00:00.000041667Z"),
        ("2024-01-01", "44.1kHz", 44_100 * 86_400 * 366, "2025-01-01T00:00:00.000000000Z"),
    ];
    for (start, rate, step, time) in cases {
        assert_eq!(print("1", &timed(start, rate, step)), format!("{time}\t1\n"));
    }
}

#[test]
fn time_comes_after_the_step() {
    let of = |format| print("1", &Settings { format, ..timed("2024-01-01", "1Hz", 5) });
    assert_eq!(of(Format::Csv), "t,time,value\n5,2024-01-01T00:00:05Z,1\n");
    assert_eq!(of(Format::Jsonl), "{\"t\":5,\"time\":\"2024-01-01T00:00:05Z\",\"value\":1}\n");
    assert_eq!(of(Format::Table), "t  time                  value\n5  2024-01-01T00:00:05Z      1\n");
}

#[test]
fn a_start_must_be_a_real_time() {
    let unusable =
        ["", "today", "2023-02-29", "09:30", "2024-01-01T00:00[Europe/Pariss]", "-000001-01-01", "9999-12-31T23:00"];
    for text in unusable {
        assert!(text.parse::<Start>().is_err(), "{text}");
    }
}

#[test]
fn a_time_out_of_range_is_an_error() {
    assert!(refusal("1", &timed("2024-01-01", "1mHz", 1 << 52)).contains("out of range"));
    let endless = Settings { window: 0..STEP_LIMIT, ..timed("9999-12-30T21:59:59Z", "1Hz", 0) };
    let (bytes, message) = failure("1", &endless);
    assert_eq!(String::from_utf8(bytes).unwrap(), "9999-12-30T21:59:59Z\t1\n9999-12-30T22:00:00Z\t1\n");
    assert!(message.starts_with("the time of step 2 is out of range"), "{message}");
    for start in ["1600-01-01", "2300-01-01"] {
        assert!(refusal("1", &Settings { format: Format::Arrow, ..timed(start, "48kHz", 0) }).contains("2262"));
    }
}
