//! The warnings that depend on a run's input, its output or its command.

use std::fs;

use crate::{gale, output};

/// The first line of each warning of a run that succeeds.
fn warnings(arguments: &[&str]) -> Vec<String> {
    let ran = gale(arguments);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.said.lines().filter_map(|line| line.strip_prefix("Warning: ")).map(str::to_owned).collect()
}

#[track_caller]
fn assert_warns(arguments: &[&str], words: &str) {
    let said = warnings(arguments);
    assert!(matches!(&said[..], [only] if only.contains(words)), "{said:?}");
}

#[test]
fn a_check_finds_the_first_value_that_is_no_number() {
    assert_warns(&["check", "out a = 1; out b = 1 / (7 - $t); out c = 2b", "--to", "99"], "at step 7, `b` is");
    assert_warns(&["check", "ode(x -> x², 1, 0.5)", "--to", "99"], "diverges");
    output(&["check", "if $t = 3: missing else: 1", "--to", "99"]);
    let json = gale(&["check", "iterate(n: 0) { n + 1 } until false", "--to", "9", "--message-format", "json"]).out;
    assert!(json.contains(r#""severity":"warning""#) && json.lines().count() == 1, "{json}");
}

#[test]
fn every_command_that_runs_a_loop_tells_once_of_its_limit() {
    for command in ["run", "stats", "check", "plot"] {
        assert_warns(&[command, "iterate(n: 0) { n + 1 } until n > 9 $t", "--to", "300"], "at step 112");
    }
    assert_warns(&["eval", "iterate(n: 0) { n + 1 } until false"], "limit of 1000");
    assert_warns(&["eval", "--exact", "iterate(n: 0) { n + 1 } until false"], "limit of 1000");
}

#[test]
fn inputs_beside_a_sequence() {
    let folder = tempfile::tempdir().unwrap();
    let [sound, table] = ["beep.wav", "trials.csv"].map(|name| folder.path().join(name).display().to_string());
    output(&["0.5 sine(100Hz)", "--to", "100", "-o", &sound]);
    fs::write(&table, "freq\n10\n20\n30\n").unwrap();
    let named = format!("let beep = read({sound:?})\n");
    assert_warns(&[&format!("{named}out a = beep; out b = sequence {{ 4s: 1 }}")], "ends with its input, at step 100");
    assert_warns(&[&format!("{named}sequence {{ 1s: 0; 100ms: beep }}"), "--to", "5"], "does not start with");
    output(&[&format!("sequence {{ 1s: 0; 100ms: read({sound:?}) }}")]);
    assert_warns(&["sequence { repeat(k: 0, 2) { 1s: freq[k] } }", "--input", &table], "not rows");
    let outside = "let k = sequence { repeat(k: 0, 2) { 2: k } }; freq[k]";
    assert_eq!(output(&[outside, "--input", &table]), "10\n10\n20\n20\n30\n30\n");
    assert!(gale(&["choiceR(freq)", "--input", &table]).said.contains("this is a column"));
}

#[test]
fn output_that_would_mislead() {
    assert_warns(&["out gap = unifR(1s, 2s)", "-f", "csv"], "`gap` is a duration");
    assert_warns(&["out f = 440Hz", "-f", "jsonl"], "cycles per step");
    output(&["out gap = unifR(1s, 2s) in .s", "-f", "csv"]);
    assert_warns(&["each $_host = 0..2; 1", "-f", "influx", "--start", "2024-01-01"], "`_host`");

    let folder = tempfile::tempdir().unwrap();
    let sheet = folder.path().join("a.tsv").display().to_string();
    assert_warns(&[r#""=1+1""#, "-o", &sheet], "formula");
    output(&[r#"out a = "-5"; out b = "a=1""#, "-o", &sheet]);
}

#[test]
fn an_error_about_usage_has_no_control_codes() {
    for words in [&["1", "--format", "a\x1b]0;b\x07"][..], &["1", "--a\x1b[2J\r"], &["1", "--threads=\u{9b}2J"]] {
        let ran = gale(words);
        assert!(ran.status == 2 && !ran.said.contains(['\x1b', '\x07', '\r', '\u{9b}']), "{ran:?}");
    }
    assert!(gale(&["1 +\n2", "--formt", "csv"]).said.contains("--format"));
}

#[test]
fn daily_totals_follow_the_date() {
    // This day has no midnight in São Paulo.
    let program = "restart(day($t) ≠ day($t - 1)) { cumsum(1) }";
    let totals =
        output(&[program, "--start", "2017-10-14T23:00", "--tz", "America/Sao_Paulo", "--step", "30min", "--to", "4"]);
    assert_eq!(totals.lines().map(|line| line.rsplit('\t').next().unwrap()).collect::<Vec<_>>(), ["1", "2", "1", "2"]);
}
