//! `gale play` and `--replay`, as far as they need no device.

use std::fs;
use std::process::Command;

use crate::{GALE, Ran, gale, run};

fn sent(words: &[&str]) -> String {
    let ran = gale(&[&["play"], words].concat());
    assert!(ran.status == 0 && ran.said.contains("in real time"), "{ran:?}");
    ran.out
}

#[test]
fn the_rest_is_that_of_no_branch_unless_one_is_given() {
    let two = "out a = 5; out b = true";
    assert_eq!(sent(&[two, "--to", "1"]), "5\ttrue\n0\tfalse\n");
    assert_eq!(sent(&["5", "--to", "1", "--default", "128"]), "5\n128\n");
    assert_eq!(sent(&[two, "--to", "1", "--rest", "[-1, true]"]), "5\ttrue\n-1\ttrue\n");
    assert_eq!(sent(&["option rest = 3; 5", "--to", "1"]), "5\n3\n");
    assert_eq!(sent(&["option rest = 3; 5", "--to", "1", "--rest", "none"]), "5\n");
    assert_eq!(sent(&["5.V", "--to", "1", "--rest", "250.mV"]), "5\n0.25\n");
    assert_eq!(sent(&["5", "--to", "1", "--rest", "-10", "--full-scale", "10", "--dtype", "i8"]), "64\n-128\n");
    assert_eq!(sent(&["5", "--from", "2", "--to", "3", "-f", "csv"]), "t,value\n2,5\n3,0\n");
}

#[test]
fn a_text_channel_sends_commands() {
    let program = r#"sequence { 2ms: "ON"; 2ms: ""; 1ms: "ON"; 1ms: "DIM" }"#;
    assert_eq!(sent(&[program, "--on-change", "--eol", "crlf", "--rest", r#""OFF""#]), "ON\r\nON\r\nDIM\r\nOFF\r\n");
    assert_eq!(sent(&[r#"option rest = "none"; "ON""#, "--to", "1"]), "ON\nnone\n");
    assert_eq!(sent(&[r#"option rest = ["a", 2]; out x = "b"; out y = 1"#, "--to", "1"]), "b\t1\na\t2\n");
    assert_eq!(sent(&[program, "--eol", "cr"]), "ON\rON\rON\rDIM\r");
    assert_eq!(sent(&["$t / 4", "--to", "7", "--dtype", "u8", "--on-change"]), "0\n1\n2\n0\n");
}

fn in_folder(folder: &tempfile::TempDir, words: &[&str], input: &str) -> Ran {
    run(Command::new(GALE).args(words).current_dir(folder), input.as_bytes())
}

/// This is version 1 of the format, and so must be replayed for ever.
const LOG: &str = "t,lick,gain,x,high,word,z\n\
    2,false,0.1,0.2,false,\"'=a,\"\"b\"\"\",1+2i\n\
    4,true,0.1,NaN,true,\"'=a,\"\"b\"\"\",1+2i\n\
    5,false,0.1,0.2,false,,1+2i\n\
    8,false,0.1,0.2,false,,1+2i\n";
const LOGGED: &str = r#"in lick = $t = 4; in gain = 0.1
    out x = if lick: 0/0 else: 2 gain; out high = lick; out word = if $t < 5: "=a,\"b\"" else: ""; out z = 1 + 2i"#;

#[test]
fn the_log_has_each_change_and_gives_the_run_again() {
    let folder = tempfile::tempdir().unwrap();
    let played = in_folder(&folder, &["play", LOGGED, "--range", "2-9", "--rest", "none", "--log", "a.csv"], "");
    assert_eq!(fs::read_to_string(folder.path().join("a.csv")).unwrap(), LOG, "{played:?}");
    let unsimulated = LOGGED.replace("$t = 4", "false").replace("= 0.1", "= 7");
    for log in [LOG.to_owned(), format!("\u{feff}{}", LOG.replace('\n', "\r\n").replace("true", "TRUE"))] {
        fs::write(folder.path().join("b.csv"), log).unwrap();
        assert_eq!(in_folder(&folder, &[&unsimulated, "--replay", "b.csv"], "").out, played.out);
    }
    let stats = in_folder(&folder, &["stats", &unsimulated, "--replay", "b.csv", "-f", "json"], "").out;
    assert_eq!(serde_json::from_str::<serde_json::Value>(&stats).unwrap()["high"]["pulses"], 1);
}

#[test]
fn a_live_in_starts_as_0_and_holds_once_its_source_has_ended() {
    let folder = tempfile::tempdir().unwrap();
    let program = "in x = 9; sequence { until x = 3: x; 2ms: x + 10 }";
    let ran = in_folder(&folder, &["play", program, "--live", "-", "--on-change", "--rest", "none"], "1\n2\n3");
    assert_eq!(ran.out.trim_start_matches("0\n"), "1\n2\n13\n", "{ran:?}");
    assert_eq!(in_folder(&folder, &["play", "in x = 9; x", "--live", "-", "--to", "1"], "").out, "0\n0\n");
}

#[test]
fn mistakes_are_explained_before_anything_is_sent() {
    let folder = tempfile::tempdir().unwrap();
    let logs = [
        ("old.csv", "t,x,value\n0,1,1\n5,1,1\n"),
        ("short.csv", "t,x,value\n0,1,1\n5,1"),
        ("back.csv", "t,x,value\n5,1,1\n5,1,1\n"),
        ("word.csv", "t,x,value\n0,one,1\n"),
        ("bare.csv", "t,x,value\n"),
        ("other.csv", "a,b\n1,2\n"),
    ];
    logs.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let echo = "in x = 0; x";
    let cases: &[&[&str]] = &[
        &["assert $t < 500; 1", "--to", "1s"],
        &["$t", "--to", "1s", "--dtype", "u8"],
        &["1", "--dtype", "u8", "--rest", "-1"],
        &["out a = 1; out b = 2", "--rest", "[1, 2, 3]"],
        &["\"a\"", "--rest", "5"],
        &["5.V", "--rest", "5.kg"],
        &["1", "--rest", "$t"],
        &["1", "-f", "npy"],
        &["1", "-f", "raw", "--eol", "cr"],
        &["1", "--paths", "2"],
        &["1", "--step", "1mo", "--start", "2026-01-01"],
        &["1", "--settle", "2"],
        &["1", "-f", "raw", "--baud", "9600"],
        &["1", "--live", "-"],
        &["-", "--live", "-"],
        &[echo, "--live", "-", "--from", "1s"],
        &["1", "--log", "old.csv"],
        &["1", "--log", "a.csv.gz"],
        &["1", "--trials", "a.parquet"],
        &["1", "--trials", "a.tsv"],
        &["sequence { 1 as \"a\": 1 }", "--trials", "old.csv"],
        &["sequence { 1 as \"a\": 1 }", "--trials", "a.csv", "--log", "a.csv"],
        &["in y = 0; y", "--replay", "old.csv"],
        &["in x = 0; x + ($t ≥ 3)", "--replay", "old.csv"],
        &[echo, "--replay", "old.csv", "--to", "7"],
        &[echo, "--replay", "short.csv"],
        &[echo, "--replay", "back.csv"],
        &[echo, "--replay", "word.csv"],
        &[echo, "--replay", "bare.csv"],
        &[echo, "--replay", "other.csv"],
    ];
    let said = |words: &&[&str]| {
        let ran = in_folder(&folder, &[&["play"], *words].concat(), "");
        assert!(ran.status > 0 && ran.out.is_empty(), "{words:?}: {ran:?}");
        format!("{words:?}\n{}", ran.said.replace("gale.exe", "gale"))
    };
    insta::assert_snapshot!(cases.iter().map(said).collect::<Vec<_>>().join("\n"));

    let labelled = "sequence { 1 as \"a\": 1 }";
    for (options, message) in [
        (["-o", "ttyUSB9"], "serial ports"),
        (["-o", "old.csv"], "is not a port"),
        (["--trials", "none/a.tsv"], "could not be written"),
    ] {
        let ran = in_folder(&folder, &[&["play", labelled, "--log", "new.csv"][..], &options].concat(), "");
        assert!(ran.status == 1 && ran.said.contains(message), "{ran:?}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), logs.len());
    assert_eq!(fs::read_to_string(folder.path().join("old.csv")).unwrap(), logs[0].1);
}
