//! The command's own behaviour: where programs come from, exit statuses, pipes and colour.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::{GALE, gale, output, run};

#[test]
fn eval_escapes_text_alike_beside_any_channel() {
    let text = "out a = \"x\\\\y\u{202e}\"";
    assert_eq!(output(&["eval", text]), "x\\y\\u202e\n");
    assert_eq!(output(&["eval", &format!("{text}; out b = 1.m")]), "x\\y\\u202e\t1 m\n");
}

#[test]
fn a_program_comes_from_an_argument_a_file_or_standard_input() {
    let folder = tempfile::tempdir().unwrap();
    let [named, other] = ["a.gale", "a.txt"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    [&named, &other].into_iter().for_each(|path| std::fs::write(path, "$t * 2\n").unwrap());
    for arguments in [&["$t * 2"][..], &["run", "$t * 2"], &[&named], &["--file", &other]] {
        assert_eq!(output(&[arguments, &["--to", "2"]].concat()), "0\n2\n");
    }
    assert_eq!(run(Command::new(GALE).args(["-", "--to", "2"]), b"$t * 2").out, "0\n2\n");
    assert!(gale(&["missing.gale"]).said.contains("missing.gale could not be read"));
}

#[test]
fn the_default_window_is_a_hundred_steps() {
    assert_eq!(output(&["$t"]).lines().count(), 100);
    assert_eq!(output(&["eval", "-2^2"]), "-4\n");
}

#[test]
fn wrong_usage_exits_with_2() {
    let wrong: [&[&str]; 10] = [
        &["1", "--too", "5"],
        &["1", "--to", "soon"],
        &["1", "--to", "-5"],
        &["1", "--from", "200"],
        &["1", "--range", "5"],
        &["1", "--seed", "1.5"],
        &["1", "--threads", "0"],
        &["1", "-x", "-1"],
        &["1", "2"],
        &["check"],
    ];
    for arguments in wrong {
        let ran = gale(arguments);
        assert!(ran.status == 2 && ran.out.is_empty() && !ran.said.is_empty(), "{arguments:?}: {ran:?}");
    }
}

#[test]
fn check_runs_nothing() {
    assert_eq!(output(&["check", "$[5 % $t]"]), "");
    assert_eq!(gale(&["check", "sinn(1)"]).status, 1);
    assert!(matches!(gale(&["check", "$[$t]"]), crate::Ran { status: 0, said, .. } if said.contains("Warning")));
}

#[test]
fn seeds_are_any_64_bit_integer() {
    let draw = |seed: &str| output(&["eval", "unifR(0, 1)", seed]);
    assert_eq!(draw("-s-1"), draw("--seed=18446744073709551615"));
    assert_ne!(draw("-s1"), draw("-s2"));
}

#[test]
fn raw_is_little_endian_doubles() {
    assert_eq!(gale(&["$t/2", "--to", "2", "-fraw"]).bytes, [0.0, 0.5].map(f64::to_le_bytes).concat());
    assert_eq!(gale(&["\"on\"", "-f", "raw"]).status, 1);
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let mut child =
        Command::new(GALE).args(["$t", "--to", "inf"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}

#[test]
fn colour_is_used_only_when_asked_for_or_on_a_terminal() {
    assert!(gale(&["sinn(1)", "--color", "always"]).said.contains('\x1b'));
    assert!(!gale(&["sinn(1)"]).said.contains('\x1b'));
}

#[test]
fn bench_compares_the_engines() {
    assert!(output(&["bench", "sin($t)", "--to", "1000"]).contains("the bits of all 1000 steps agree"));
}

#[test]
fn functions_are_listed_and_described() {
    let list = output(&["functions"]);
    assert!(gale::functions().all(|function| list.contains(&function.signature())));
    assert!(output(&["functions", "arcsin"]).starts_with("asin(x)"));
    assert!(gale(&["functions", "sqr"]).said.contains("`sqrt`"));
}

#[test]
fn threads_print_the_same_text() {
    let text = |threads| output(&["sin($t) * $t", "--to", "200000", "--threads", threads]);
    assert!(text("1") == text("3"));
}

/// Each run is held up by a full pipe, so that its threads can be counted.
#[cfg(target_os = "linux")]
#[test]
fn only_long_runs_start_threads() {
    let threads = |to| {
        let mut child =
            Command::new(GALE).args(["sin($t)", "--threads", "2", "--to", to]).stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 100]).unwrap();
        let count = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
        drop(child.stdout.take());
        child.wait().unwrap();
        count
    };
    assert_eq!(threads("50000"), 1);
    assert!(threads("1e9") > 1);
}

#[test]
fn imports_are_relative_to_their_file_and_read_once() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    let files = [
        ("main.gale", "import \"lib/a.gale\"\nimport \"lib/../lib/b.gale\"\na + b"),
        ("lib/a.gale", "import \"b.gale\"\nlet a = 10b"),
        ("lib/b.gale", "let b = 2"),
        ("cycle.gale", "import \"./cycle.gale\"\n1"),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let path = |name| folder.path().join(name).to_str().unwrap().to_owned();
    assert_eq!(output(&["eval", &path("main.gale")]), "22\n");
    assert!(gale(&[&path("cycle.gale")]).said.contains("in a cycle"));
}

#[test]
fn check_speaks_json_for_editors() {
    let ran = gale(&["check", "π +\n sinn(1 2)", "--message-format", "json"]);
    let objects: Vec<serde_json::Value> = ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((ran.status, ran.said.as_str(), objects.len()), (1, "", 2));
    assert_eq!((&objects[0]["severity"], &objects[1]["severity"]), (&"error".into(), &"warning".into()));
    assert_eq!(objects[0]["labels"][0]["start"], serde_json::json!({ "byte": 6, "line": 2, "column": 2 }));
    assert_eq!(output(&["check", "1", "--message-format", "json"]), "");
}

#[test]
fn help_completions_and_the_manual_page_know_the_options() {
    for arguments in
        [&["--help"][..], &["completions", "bash"], &["completions", "zsh"], &["completions", "fish"], &["man"]]
    {
        assert!(output(arguments).contains("dtype"), "{arguments:?}");
    }
}

#[test]
fn too_much_history_is_refused_before_any_output() {
    let ran = gale(&["$[$t//2]", "--to", "1e6", "--max-memory", "1MB"]);
    assert!(ran.status == 1 && ran.out.is_empty() && ran.said.contains("8.0 MB"), "{ran:?}");
    assert_eq!(output(&["$[$t//2]", "--range", "999999-1e6", "--max-memory", "8MB"]), "0\n");
}

#[test]
fn standard_input_is_decoded_and_bounded() {
    let eval = |bytes: &[u8]| run(Command::new(GALE).args(["eval", "-"]), bytes);
    assert_eq!(eval(b"\xff\xfe2\0\xd7\x003\0").out, "6\n");
    assert!(eval(&vec![b'1'; 20 << 20]).said.contains("4 MiB"));
}

#[test]
fn eval_writes_values_for_a_person() {
    assert_eq!(output(&["eval", "60.km/.hr * 45.min in .km"]), "45 km\n");
    assert_eq!(output(&["eval", "5 + 5i"]), "5+5i\n");
    assert_eq!(output(&["eval", "rgb(1, 0.5, 0)"]), "rgb(1, 0.5, 0)\n");
    let several = "out a = 2.m / 3; out b = 1/3 - i; out c = \"x\\ty\"";
    assert_eq!(output(&["eval", several, "-r2"]), "0.67 m\t0.33-1i\tx\\ty\n");
    assert_eq!(gale(&["eval", "2.m", "-fraw"]).bytes, 2.0_f64.to_le_bytes());
}

#[test]
fn wrong_usage_is_told_for_what_it_is() {
    let cases: [(&[&str], &str); 8] = [
        (&["stat", "sin($t)"], "no command called `stat`"),
        (&["plto", "sin($t)"], "`gale plot`"),
        (&["1", "+", "2"], " quotes"),
        (&["'1", "+", "$t'", "--to", "5"], "write \"1 + $t\", in double"),
        (&["plot", "'sin($t)'"], "write \"sin($t)\", in double"),
        (&["1", "--rate", "44.1kHz", "--to", "5ms"], "220 or 221"),
        (&["1", "--start", "2024-01-01T00:00:00+25:00"], "24 hours"),
        (&["1", "--start", "2024-01-01T00:00:00+01:00[+02:00]"], "another offset"),
    ];
    for (words, said) in cases {
        let ran = gale(words);
        assert!(ran.status == 2 && ran.said.contains(said), "{ran:?}");
    }
    if std::path::Path::new("/usr/share/zoneinfo/Europe/Berlin").exists() {
        assert!(gale(&["1", "--start", "2024-01-01T00:00:00+01:00[Mars/Olympus]"]).said.contains("zone that exists"));
    }
    let is_coloured = |choice| {
        let mut command = std::process::Command::new(crate::GALE);
        crate::run(command.args(["--color", choice, "--bogus"]).env("CLICOLOR_FORCE", "1"), b"").said.contains('\x1b')
    };
    assert!(is_coloured("always") && !is_coloured("never"));
}

#[test]
fn a_real_channel_keeps_its_point_where_readers_guess_types() {
    let program = "out a = if $t < 9: 0 else: 0.4; out n = $t";
    assert_eq!(output(&[program, "--to", "1", "-f", "csv"]), "t,a,n\n0,0.0,0\n");
    assert_eq!(output(&[program, "--to", "1", "-f", "jsonl", "--dtype", "f32"]), "{\"t\":0,\"a\":0.0,\"n\":0}\n");
    assert_eq!(output(&["2^(-$t)", "--to", "2", "-f", "csv"]), "t,value\n0,1.0\n1,0.5\n");
}

#[test]
fn explain_gives_the_strategy_for_the_steps_and_the_members_that_are_asked_for() {
    let explain = |options: &[&str]| output(&[&["explain", "ema(normR(0, 1), 0.1)"], options].concat());
    let late = explain(&["--from", "20min", "--to", "21min"]);
    assert!(late.starts_with("strategy for steps 1200000 to 1259999\n") && late.contains("\n  stretches: "));
    assert!(!explain(&[]).contains("stretches") && explain(&["--paths", "100"]).contains("\n  lanes: "));
}
