//! The REPL, fed through a pipe.

use std::process::Command;

use crate::{GALE, Ran, output, run};

fn session_with(start_up: Option<&str>, options: &[&str], lines: &[&str]) -> Ran {
    let home = tempfile::tempdir().unwrap();
    if let Some(text) = start_up {
        std::fs::create_dir(home.path().join("gale")).unwrap();
        std::fs::write(home.path().join("gale/init.gale"), text).unwrap();
    }
    let ran = run(
        Command::new(GALE).arg("repl").args(options).env("XDG_CONFIG_HOME", home.path()),
        lines.join("\n").as_bytes(),
    );
    assert_eq!(ran.status, 0, "{ran:?}");
    ran
}

/// The lines of values, without the plots.
fn answers(lines: &[&str]) -> Vec<String> {
    let out = session_with(None, &[], lines).out;
    let is_values = |line: &&str| line.ends_with(", …") || !line.contains(' ') && !line.is_empty();
    out.lines().filter(is_values).map(str::to_owned).collect()
}

#[test]
fn declarations_persist_and_can_be_changed() {
    assert_eq!(answers(&["let a = 2", "let f(x) = a x", "f(3)", "let a = 10", "f(3)"]), ["6", "30"]);
    assert_eq!(answers(&["let a = 2", "let b = 1", "let a = b + 4", "a"]), ["5"]);
}

#[test]
fn ans_is_the_last_expression() {
    assert_eq!(answers(&["2 + 3", "ans * 2", "let kept = ans", "ans + 1", "kept"]), ["5", "10", "11", "10"]);
    assert_eq!(answers(&["$[$t-1] + 1", "2ans"]), ["1, 2, 3, 4, 5, 6, 7, 8, …", "2, 4, 6, 8, 10, 12, 14, 16, …"]);
}

#[test]
fn channels_are_shown_and_kept() {
    let shown = answers(&["out n = $[$t-1] + 1; out m = -n", "n + m"]);
    assert_eq!(
        shown,
        ["n: 1, 2, 3, 4, 5, 6, 7, 8, …", "m: -1, -2, -3, -4, -5, -6, -7, -8, …", "0, 0, 0, 0, 0, 0, 0, 0, …"]
    );
}

#[test]
fn an_unfinished_line_goes_on() {
    assert_eq!(answers(&["max(1,", "2) +", "3", "if 1 > 2: 1 ...", "else: 2"]), ["5", "2"]);
}

#[test]
fn a_mistake_changes_nothing() {
    let ran = session_with(None, &[], &["let a = 1", "let a = sinn(1)", ":what", ":range 5-2", "(1", "", "a"]);
    assert_eq!((ran.out.as_str(), ran.said.matches("Error").count()), ("1\n", 4), "{ran:?}");
}

#[test]
fn the_range_and_the_seed_are_those_of_the_command() {
    let expected =
        output(&["intR(0, 1000)", "--seed", "5", "--range", "1s-1008"]).lines().collect::<Vec<_>>().join(", ");
    assert_eq!(answers(&[":seed 5", ":range 1s-2s", "intR(0, 1000)"]), [expected + ", …"]);
    let out = session_with(None, &[], &["sin($t)", ":explain", ":help", ":help cos", ":plot $t", ":quit", "12345"]).out;
    assert!(
        ["per block", ":seed", "the cosine"].iter().all(|part| out.contains(part)) && !out.contains("12345"),
        "{out}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_start_up_file_and_parameters_are_loaded() {
    assert_eq!(session_with(Some("let double(x) = 2x"), &["--set", "n=4"], &["double($n)"]).out, "8\n");
    let broken = session_with(Some("let a = sinn(1)"), &[], &["1"]);
    assert!(broken.said.contains("init.gale") && broken.out == "1\n");
}

#[test]
fn units_complex_numbers_and_colours_are_shown_and_kept() {
    let out = |lines: &[&str]| session_with(None, &[], lines).out;
    assert_eq!(out(&["let .N = .kg.m/.s^2", "3.N in .N", "ans", "2ans in .N"]), "3 N\n3 N\n6 N\n");
    assert_eq!(out(&["let .rod = 5.m", "2.rod in .m", "let .rod = 6.m", "ans"]), "10 m\n12 m\n");
    assert_eq!(out(&["2 + i", "ans * i"]), "2+1i\n-1+2i\n");
    assert_eq!(out(&["rgb(1, 0.5, 0)", "ans"]), "rgb(1, 0.5, 0)\n".repeat(2));
    let series = out(&["$t + 2i", "rgb($t, 0, 0)", "$t * .m", "text(\"step \", $t)"]);
    for part in ["2i re", "2i im", "0+2i, 1+2i", "░", "(m)", "0 m, 1 m", "\"step 0\", \"step 1\""] {
        assert!(series.contains(part), "{part} in {series}");
    }
}

#[test]
fn the_items_of_a_list_can_be_declared_again_one_by_one() {
    let input = "let a = 1\nlet c = a + 100\nlet [a, b] = [5, 6]\nc\nlet a = 10\nc + b\n";
    let ran = crate::run(std::process::Command::new(crate::GALE).arg("repl"), input.as_bytes());
    assert_eq!((&ran.out[..], &ran.said[..]), ("105\n116\n", ""));
}

#[test]
fn coupled_series_can_be_entered_on_several_lines() {
    let lines = ["let x = y[$t-1] + 1", "let y = sinn(z)", "let y = prev(z)", "let z = 2x", "x"];
    assert_eq!(answers(&lines), ["1, 1, 3, 3, 7, 7, 15, 15, …"]);
    let ran = session_with(None, &[], &["let x = y[$t-1]", "", "x", "let u = prev(v)"]);
    assert_eq!(ran.said.matches("is not a known name").count(), 3, "{ran:?}");
}

#[test]
fn the_rate_changes_what_has_been_declared() {
    let lines = ["let n = 1s", ":range 2s", ":rate 48kHz", "n", ":range", ":rate", ":rate 7s", ":rate fast", "n"];
    let ran = session_with(None, &["--rate", "5Hz"], &lines);
    assert_eq!(ran.out, "48000\n0..96000\n48000 Hz, or a step of 20.833 µs\n48000\n");
    assert_eq!(ran.said.matches("Error").count(), 2, "{ran:?}");
}

#[test]
fn a_plot_has_every_channel_and_help_needs_no_colon() {
    let out = session_with(None, &[], &["out first = $t", "out second = 1 - first", ":seed", ":plot"]).out;
    let plot = out.split("\n0\n").last().unwrap();
    assert!(plot.contains("first") && plot.contains("second"), "{out}");
    let out = session_with(None, &[], &["help", "help cos", "let help = 3", "help"]).out;
    assert!(out.contains(":save") && out.contains("the cosine") && out.ends_with("\n3\n"), "{out}");
}

#[test]
fn what_is_saved_runs_alike_and_loads_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    std::fs::write(path("shapes.gale"), "let double(x) = 2x").unwrap();
    std::fs::write(path("first.gale"), "import \"shapes.gale\"\noption to = 3\nout a = double(intR(0, 99))").unwrap();
    let (load, save) = (format!(":load {}", path("first.gale")), format!(":save {}", path("second.gale")));
    let lines =
        [&load, ":seed 4", ":rate 2kHz", "7", "out [b, c] = sequence { 1ms: [a, ans] }", "assert c < 9", &save, &save];
    let ran = session_with(None, &[], &[&lines[..], &[&load.replace(":load", ":save")]].concat());
    assert!(ran.said.matches("Error").count() == 1 && ran.said.contains("first.gale exists already"), "{ran:?}");

    let typed = "out a = 2 intR(0, 99); out [b, c] = sequence { 2: [a, 7] }";
    assert_eq!(output(&[&path("second.gale")]), output(&[typed, "--seed", "4", "--to", "3"]));
    let ran = session_with(None, &[], &[&save.replace(":save", ":load"), "1ms", "let c = 10", "c", ":plot"]);
    assert!(ran.out.ends_with("c: 7, 7, 0\n2\n10\n") && ran.said.contains("an assertion fails"), "{ran:?}");
}

#[test]
fn it_is_a_calculator() {
    let lines = [
        "[1, \"a\"]",
        "ans[0] / 3",
        ":exact",
        "ans",
        "2^64",
        ":digits 3",
        "[2/3]",
        ":exact off",
        "pi",
        ":digits",
        "x -> 2x",
        "ans(4)",
    ];
    let out = session_with(None, &[], &lines).out;
    let expected =
        ["[1, \"a\"]", "0.3333333333333333", "1/3", "18446744073709551616", "[0.667]", "3.14", "x -> 2x", "8"];
    assert_eq!(out.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn a_file_that_is_loaded_from_elsewhere_keeps_its_data() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/examples/anomalies.gale");
    let ran = session_with(None, &[], &[&format!(":load {file}"), "1 + 1"]);
    assert!(ran.said.is_empty() && ran.out.ends_with("\n2\n"), "{ran:?}");
}
