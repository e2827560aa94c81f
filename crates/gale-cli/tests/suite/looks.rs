//! The ways to look at a program before it runs, and `--realtime`.

use std::time::{Duration, Instant};

use crate::{gale, output};

#[test]
fn a_check_runs_a_program_that_has_an_end_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.bin");
    let check = |words: &[&str]| gale(&[&["check", "-o", file.to_str().unwrap()], words].concat());
    assert_eq!(output(&["check", "$t", "--to", "256", "--dtype", "u8", "-o", file.to_str().unwrap()]), "");
    for (words, complaint) in [
        (&["$t", "--to", "257", "--dtype", "u8"][..], "256 at step 256"),
        (&["assert $t < 9; sequence { 10: 1 }"], "at step 9"),
        (&["option to = 1s; [1, 2][7 % (900 - $t)]"], "at step 900"),
        (&["sin($t) + 1", "--to", "9", "-f", "wav"], "full scale"),
        (&["\"on\"", "--to", "9"], "holds only numbers"),
    ] {
        let ran = check(words);
        assert!(ran.status == 1 && ran.said.contains(complaint) && ran.out.is_empty(), "{ran:?}");
        let ran = check(&[words, &["--message-format", "json"]].concat());
        let error: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
        assert!(ran.status == 1 && error["message"].as_str().unwrap().contains(complaint), "{ran:?}");
    }
    for endless in [&["assert $t < 9; 1"][..], &["assert $t < 9; 1", "--to", "inf"]] {
        let ran = check(endless);
        assert!(ran.status == 0 && ran.said.contains("were not tested"), "{ran:?}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_failed_assertion_leaves_the_file_as_it_was() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "before").unwrap();
    let ran = gale(&["assert $t < 99 999; $t", "--to", "1e5", "-f", "csv", "-o", file.path().to_str().unwrap()]);
    assert_eq!((ran.status, std::fs::read_to_string(&file).unwrap()), (1, "before".to_owned()));
}

#[test]
fn statistics_of_every_kind_of_channel() {
    let program = "out v = 3.mV pulse(1s, 250ms); out on = $t > 90s; out z = 1/$t + 0i; out gap = NaN; out word = if $t < 2: \"a\"";
    let shown = ["table", "json"].map(|format| output(&["stats", program, "--to", "3min", "-f", format])).concat();
    insta::assert_snapshot!(shown);
    assert_eq!(gale(&["stats", "1", "--to", "inf"]).status, 2);
    assert!(gale(&["stats", "1"]).said.contains("only 100 steps"));
    assert!(output(&["stats", "1", "--to", "0", "-f", "json"]).contains("\"mean\": null"));
}

#[test]
fn statistics_do_not_depend_on_the_way_of_running() {
    let stats = |way: &str| output(&["stats", "exp(normR(0, 3))", "--range", "77-700001", "-f", "json", way]);
    assert_eq!(stats("--threads=1"), stats("--threads=3"));
}

#[test]
fn spectra_are_drawn_one_at_a_time() {
    for view in ["--spectrum", "--spectrogram"] {
        let drawn = output(&["plot", "option rate = 8kHz; sequence { 1s: sine(1kHz) }", view, "--size", "80x20"]);
        assert!(drawn.contains("kHz") && drawn.contains("dB"), "{drawn}");
    }
    assert_eq!(gale(&["plot", "1", "--spectrum", "--spectrogram"]).status, 2);
    assert!(gale(&["plot", "option rate = 8kHz; 1", "2"]).said.contains("steps of different lengths"));
}

#[test]
fn numbers_of_24_bits_are_three_bytes() {
    let words = ["[-8388608, 258, 8388607][$t]", "--to", "3", "--dtype", "i24"];
    assert_eq!(gale(&[&words[..], &["-f", "raw"]].concat()).bytes, [0, 0, 0x80, 2, 1, 0, 0xff, 0xff, 0x7f]);
    assert_eq!(output(&[&words[..], &["-f", "hex", "--endian", "big"]].concat()), "800000\n000102\n7fffff\n");
    assert!(gale(&["2^23", "--dtype", "i24", "-f", "raw"]).said.contains("i24 (-8388608 to 8388607)"));
    assert!(gale(&["1", "--dtype", "i24", "-f", "npy"]).said.contains("no numbers of 24 bits"));
}

/// A busy machine can make a step late, but nothing can make it early.
#[test]
fn real_time_gives_the_same_rows_and_none_before_its_time() {
    for format in ["text", "events", "csv"] {
        let words = ["$t // 3", "--range", "1h-3600.3s", "--rate", "100Hz", "-f", format];
        let (began, ran) = (Instant::now(), gale(&[&words[..], &["--realtime"]].concat()));
        assert!(began.elapsed() >= Duration::from_millis(300) && ran.said.contains("30 steps in real time"), "{ran:?}");
        assert_eq!((ran.status, ran.out), (0, output(&words)));
    }
    assert_eq!(gale(&["1", "--realtime", "-f", "parquet"]).status, 2);
}

#[cfg(unix)]
#[test]
fn real_time_stops_on_a_closed_pipe_and_on_a_signal() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    let start = |step: &str| {
        let mut command = Command::new(crate::GALE);
        command.args(["$t", "--to", "inf", "--step", step, "--realtime"]).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "0");
        (child, lines)
    };
    let (child, lines) = start("1ms");
    drop(lines);
    let closed = child.wait_with_output().unwrap();
    assert!(closed.status.success() && closed.stderr.is_empty(), "{closed:?}");

    let (child, _lines) = start("1d");
    assert!(Command::new("kill").args(["-TERM", &child.id().to_string()]).status().unwrap().success());
    let stopped = child.wait_with_output().unwrap();
    assert_eq!(stopped.status.signal(), Some(15));
    assert!(String::from_utf8_lossy(&stopped.stderr).contains("1 step in real time"), "{stopped:?}");
}

#[test]
fn a_plot_with_a_start_has_round_local_dates() {
    let axes = [
        "--start 2025-03-29T22:10 --tz Europe/Berlin --step 1min --to 7h",
        "--start 2025-10-26T00:00 --tz Europe/Berlin --step 1min --to 6h",
        "--start 2025-03-01T09:00:07+05:30 --to 40s",
        "--start 2025-03-01 --step 1h --from 2d --to 3w",
        "--start 2024-01-31 --step 1mo --to 2y",
        "--start 1990-06-01 --step 1d --to 40y",
        "--start 2024-01-01 --step 1d --to 3",
        "--start 2025-03-01 --to 2s",
        "--start 9999-01-01 --step 1d --to 1000",
    ];
    let axes = axes.map(|options| {
        let words: Vec<&str> = ["plot", "$t", "--size", "80x12"].into_iter().chain(options.split(' ')).collect();
        let drawn = output(&words);
        format!("{options}\n{}", &drawn[drawn[..drawn.find('└').unwrap()].rfind('\n').unwrap() + 1..])
    });
    insta::assert_snapshot!(axes.join("\n"));
}
