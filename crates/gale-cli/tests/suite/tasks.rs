//! Tasks that respond: the examples, whose tables of trials must match their channels, and the files that hold those.

use std::collections::HashMap;
use std::fs;
use std::ops::Range;

use crate::examples::{FOLDER, columns};
use crate::{gale, output};

struct Row(HashMap<String, String>, Range<usize>);

impl Row {
    fn label(&self) -> &str {
        &self.0["trial_type"]
    }

    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }
}

fn trials(name: &str, rate: f64, options: &[&str]) -> Vec<Row> {
    let ran = gale(&[&["check", &format!("{FOLDER}/{name}.gale"), "--trials", "-"], options].concat());
    assert!(ran.status == 0 && !ran.said.contains("Warning") && !ran.said.contains("step"), "{ran:?}");
    let mut lines = ran.out.lines().map(|line| line.split('\t').map(str::to_owned));
    let names: Vec<String> = lines.next().unwrap().collect();
    let row = |cells| {
        let row = Row(names.iter().cloned().zip(cells).collect(), 0..0);
        let [onset, duration] = ["onset", "duration"].map(|column| (row.number(column) * rate).round() as usize);
        Row(row.0, onset..onset + duration)
    };
    lines.map(row).collect()
}

/// The channel that is `value` in the rows with a label, and 0 elsewhere.
fn painted(rows: &[Row], length: usize, value: impl Fn(&Row) -> Option<f64>) -> Vec<f64> {
    let mut channel = vec![0.0; length];
    rows.iter().filter_map(|row| Some((row, value(row)?))).for_each(|(row, value)| channel[row.1.clone()].fill(value));
    channel
}

#[test]
fn go_nogo() {
    let (channels, rows) =
        (columns("go_nogo", &["--set", "trials=20"]), trials("go_nogo", 1e3, &["--set", "trials=20"]));
    let tone = |row: &Row| (row.label() == "cue").then(|| if row.0["go"] == "true" { 1.0 } else { 2.0 });
    assert!(channels[0] == painted(&rows, channels[0].len(), tone));
    assert!(channels[1] == painted(&rows, channels[0].len(), |row| (row.label() == "reward").then_some(1.0)));
    let all: Vec<&[Row]> = rows.chunk_by(|a, b| a.0["number"] == b.0["number"]).collect();
    assert!(all.len() == 20 && rows.last().unwrap().1.end == channels[0].len());
    for trial in all {
        let outcome = if trial[0].0["go"] == "true" { "reward" } else { "timeout" };
        assert_eq!(trial[1].1.start, trial[0].1.end);
        assert_eq!(trial.get(2).map(Row::label), (trial[1].1.len() < 2000).then_some(outcome));
    }
    assert!(["reward", "timeout"].iter().all(|label| rows.iter().any(|row| row.label() == *label)));
}

#[test]
fn two_choice() {
    let (channels, rows) = (columns("two_choice", &[]), trials("two_choice", 1e3, &[]));
    for (channel, label) in channels.iter().zip(["choice", "reward"]) {
        assert!(*channel == painted(&rows, channel.len(), |row| (row.label() == label).then(|| row.number("side"))));
    }
    let rewarded: Vec<f64> = rows.iter().filter(|row| row.label() == "reward").map(|row| row.number("side")).collect();
    assert!(rewarded.len() == 20 && rewarded.iter().sum::<f64>() == 30.0);
    assert!(rewarded.chunk_by(f64::eq).all(|run| run.len() <= 3) && rows.iter().any(|row| row.label() == "error"));
    for [outcome, next] in rows.array_windows().filter(|[_, next]| next.label() == "choice") {
        assert_eq!(next.0["correction"] != "n/a", outcome.label() == "error");
        assert!(outcome.label() == "reward" || next.0["side"] == outcome.0["side"]);
    }
}

#[test]
fn staircase() {
    let (channels, rows) = (columns("staircase", &[]), trials("staircase", 1e3, &[]));
    let change = |row: &Row| (row.label() != "tone").then(|| if row.label() == "heard" { -2.0 } else { 4.0 });
    assert!(channels[1] == painted(&rows, channels[1].len(), change));
    for tone in rows.iter().filter(|row| row.label() == "tone" && row.1.len() > 1) {
        assert_eq!(channels[2][tone.1.start], tone.number("decibels"));
        let expected = gale::evaluate_real(format!("db({}) sin(0.4π)", tone.number("decibels"))).unwrap();
        assert!((channels[0][tone.1.start + 1] / expected - 1.0).abs() < 1e-9);
    }
    let changes: Vec<f64> = rows.iter().filter_map(change).collect();
    let turns: Vec<usize> = (1..changes.len()).filter(|&at| changes[at] != changes[at - 1]).collect();
    assert_eq!((turns.len(), turns[7], rows.last().unwrap().1.end), (8, changes.len() - 1, channels[0].len()));
}

#[test]
fn oddball_block() {
    let (channels, rows) =
        (columns("oddball_block", &["--rate", "3kHz"]), trials("oddball_block", 3e3, &["--rate", "3kHz"]));
    assert!(channels[1] == painted(&rows, channels[1].len(), |row| Some(row.number("row") + 1.0)));
    for row in &rows {
        let pitch = [("standard", 1000.0), ("high", 1200.0), ("low", 800.0)][row.number("row") as usize];
        assert_eq!((row.label(), row.number("pitch")), pitch);
        let rises = channels[0][row.1.clone()].windows(2).filter(|pair| pair[0] < 1e-9 && 1e-9 <= pair[1]).count();
        assert!((rises as f64 - pitch.1 / 20.0).abs() <= 1.0, "{rises}");
    }
    let gaps: Vec<usize> = rows.split(|row| row.label() != "standard").map(<[Row]>::len).collect();
    assert!(rows.len() == 150 && gaps.len() == 21 && gaps[..20].iter().all(|&gap| gap >= 3), "{gaps:?}");
}

const ODD: &str = r#"each $dose = [1, 2.5]
sequence {
    let onset = 300ms; let pitch = 440Hz; let current = 20.pA
    1ms as "a\tb": $dose
    repeat(word: ["=1+1", "x,\"y\""]) { let n = 7; 2ms as word: 0 }
    0ms as "mark": 0; 1ms: 0
}"#;

#[test]
fn each_format_holds_the_table() {
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str| {
        let path = folder.path().join(name).to_str().unwrap().to_owned();
        output(&[ODD, "--trials", &path]);
        path
    };
    insta::assert_snapshot!(["a.tsv", "a.csv"].map(|name| fs::read_to_string(written(name)).unwrap()).join("\n"));
    #[cfg(feature = "arrow")]
    {
        let program = format!(
            "out a = column({0:?}, \"onset_2\")[t]; out b = column({0:?}, \"trial_type\")[t]",
            written("a.parquet")
        );
        assert_eq!(output(&[&program, "--range", "1-3"]), "0.3\ta\\tb\n0.3\t=1+1\n");
    }
}

#[test]
fn a_window_cuts_its_trials() {
    for wait in ["", "until false"] {
        let program = format!("sequence {{ repeat {{ 1s {wait} as \"a\": 1 }} }}");
        let table = output(&["check", &program, "--range", "1.5s-3.25s", "--trials", "-"]);
        assert_eq!(table, "onset\tduration\ttrial_type\n1.5\t0.5\ta\n2.0\t1.0\ta\n3.0\t0.25\ta\n");
    }
    let nested = r#"restart(every(5ms)) { sequence { 3ms as "outer": sequence { 1ms: 0; 9ms as "inner": 1 } } }"#;
    let table = output(&["check", nested, "--to", "7", "--trials", "-"]).replace('\t', " ");
    assert_eq!(
        table.lines().skip(1).collect::<Vec<_>>(),
        ["0.0 0.003 outer", "0.001 0.002 inner", "0.005 0.002 outer", "0.006 0.001 inner"]
    );
}

#[test]
fn a_table_that_there_cannot_be_is_refused() {
    let labelled = r#"sequence { 1: 0; 1 as "a": 1 }"#;
    let cases: [(&[&str], &str); 5] = [
        (&["1", "--trials", "a.tsv"], "label the segments"),
        (&[labelled, "--trials", "a.npy"], ".parquet"),
        (&[labelled, "--trials", "a.csv", "-o", "./a.csv"], "same place"),
        (&[labelled, "--trials", "a.csv", "--step", "1mo", "--start", "2026-01-01"], "months"),
        (&["check", labelled, "--trials", "a.csv", "--to", "inf"], "needs an end"),
    ];
    for (words, said) in cases {
        let ran = gale(words);
        assert!(ran.status == 2 && ran.said.contains(said), "{ran:?}");
    }
}

#[test]
fn labels_are_counted_and_drawn() {
    let program = r#"sequence { repeat(2) { 1s as "<rest>": 0; 1ms as "flash": 1; 3s until $t = 1501 as "wait": 0 } }"#;
    let stats: serde_json::Value = serde_json::from_str(&output(&["stats", program, "-f", "json"])).unwrap();
    assert_eq!(
        stats["as wait"],
        serde_json::json!({"count": 2, "steps": 3500, "mean": 1750.0, "shortest": 500, "longest": 3000})
    );
    insta::assert_snapshot!(output(&["stats", program]) + &output(&["plot", program, "--size", "70x9"]));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.svg");
    output(&["plot", program, "-o", path.to_str().unwrap()]);
    let svg = fs::read_to_string(path).unwrap();
    assert!(svg.contains(">&lt;rest&gt;<") && svg.contains(">flash<") && svg.matches("<rect").count() >= 6 + 3);
}
