//! Members in the command's formats, its statistics and its REPL.

use std::process::Command;

use crate::{GALE, gale, output, run};

const PAIR: &str = r#"each $who = ["a", "b"]; out n = $t // (if $who = "a": 1 else: 2); out x = n / 2"#;

#[test]
fn formats_with_names_have_the_keys_before_the_channels() {
    let written = |format| output(&[PAIR, "--to", "3", "--start", "2025-01-01", "--dtype", "f32", "-f", format]);
    insta::assert_snapshot!(["table", "csv", "events", "jsonl"].map(written).join("\n"));
}

#[test]
fn events_follow_each_member_across_blocks_and_threads() {
    let written = output(&["$t // (1000 + $path)", "--paths", "70", "--to", "5000", "-f", "events"]);
    let rows = (0..5000).flat_map(|t| (0..70).filter(move |path| t % (1000 + path) == 0).map(move |path| (t, path)));
    let expected: String = rows.map(|(t, path)| format!("{t},{path},{}\n", t / (1000 + path))).collect();
    assert_eq!(written, format!("t,path,value\n{expected}"));
}

#[test]
fn raw_numbers_keep_their_keys_and_other_binary_formats_give_each_member_a_place() {
    let bytes = |more: &[&str]| gale(&[&["($path + 4$t) / 255", "--paths", "3", "--to", "2"], more].concat()).bytes;
    assert_eq!(bytes(&["-f", "raw", "--dtype", "u8"]), [0, 0, 1, 0, 2, 0, 0, 0, 1, 0, 2, 0]);
    let npy = bytes(&["-f", "npy"]);
    assert!(String::from_utf8_lossy(&npy).contains("'fortran_order': True, 'shape': (3, 2)") && npy.len() == 128 + 48);
    let wav = bytes(&["-f", "wav"]);
    assert_eq!((wav[22], &wav[wav.len() - 12..][..4]), (3, &[0, 0, 129, 0][..]));
    assert_eq!(bytes(&["-f", "png"])[16..24], [0, 0, 0, 3, 0, 0, 0, 2]);
    assert!(gale(&["1", "--each", "k=[0.5]", "-f", "raw", "--dtype", "u8"]).said.contains("a key must fit as it is"));
}

#[test]
fn statistics_pool_the_members_and_count_the_pulses_of_each() {
    let json = output(&["stats", "pulse(10, 1 + $path)", "--paths", "3", "--to", "3000", "-f", "json"]);
    let found = &serde_json::from_str::<serde_json::Value>(&json).unwrap()["value"];
    assert_eq!(["steps", "pulses", "shortest", "longest"].map(|name| found[name].as_u64().unwrap()), [3000, 900, 1, 3]);
    assert!((found["mean"].as_f64().unwrap() - 0.2).abs() < 1e-15);
}

#[test]
fn a_key_cannot_be_given_twice() {
    let ran = gale(&["1", "--paths", "2", "--each", "path=[5]"]);
    assert!(ran.status == 2 && ran.said.contains("twice"));
}

#[test]
fn real_time_writes_whole_steps() {
    assert_eq!(gale(&[PAIR, "--to", "30", "--realtime"]).out, output(&[PAIR, "--to", "30"]));
}

#[test]
fn the_repl_remembers_keys_and_shared_draws() {
    let typed = b"each $k = 0..8\nshared let [a, b] = [once(intR(0, 1e6)), 1]\n$k + b\na\n";
    let out = run(Command::new(GALE).arg("repl"), typed).out;
    assert!(out.starts_with("k = 0: 1\nk = 1: 2\n") && out.contains("and 2 more members"), "{out}");
    let firsts: Vec<&str> = out.lines().filter_map(|line| line.strip_prefix("k = ")?.get(3..)).skip(6).collect();
    assert!(firsts.len() == 6 && firsts.iter().all(|line| *line == firsts[0]), "{out}");
}

#[test]
fn a_few_members_are_drawn_as_lines_and_many_as_a_fan() {
    let drawn = |paths| {
        output(&["plot", "out y = $path $t; out on = y > 20", "--paths", paths, "--to", "50", "--size", "70x20"])
    };
    insta::assert_snapshot!(drawn("2") + &drawn("100"));
}
