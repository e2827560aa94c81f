//! Holds the promise that a program and a seed give the same series in every release.
//!
//! Each file in `tests/releases` is named after the commit that gave its digests. A line is a program (`⏎` is a line
//! break), options and the first 16 digits of the output's SHA-256, separated by tabs. The programs are copies, so
//! editing an example changes nothing here. `GALE_BINARY=path` runs them on another build, such as the release's own.
//!
//! A digest may change only where the result was wrong, and `docs/releases.md` must then list it.

// Rare draws pass through the system's `ln` and `pow`.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::process::Command;

use sha2::{Digest, Sha256};

use crate::{GALE, run};

fn recorded() -> Vec<[String; 3]> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/releases")).unwrap();
    let text: String = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("# "));
    let fields = |line: &str| line.split('\t').map(|field| field.replace('⏎', "\n")).collect::<Vec<_>>().try_into();
    lines.map(|line| fields(line).expect("a line has three fields")).collect()
}

fn digest(program: &str, options: &str, way: &[&str]) -> String {
    let binary = std::env::var("GALE_BINARY").unwrap_or(GALE.to_owned());
    let ran = run(Command::new(binary).arg("-").args(shlex::split(options).unwrap()).args(way), program.as_bytes());
    assert!(ran.status == 0 && !ran.bytes.is_empty(), "{program}: {}", ran.said);
    Sha256::digest(&ran.bytes)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn assert_unchanged(way: &[&str]) {
    let changed = recorded().into_iter().filter_map(|[program, options, expected]| {
        let got = digest(&program, &options, way);
        (got != expected).then(|| format!("{}\t{options}\t{got}, not {expected}", program.replace('\n', "⏎")))
    });
    let changed: Vec<String> = changed.collect();
    assert!(changed.is_empty(), "{} series have changed:\n{}", changed.len(), changed.join("\n"));
}

#[test]
fn the_vm_gives_the_released_series() {
    // A released build has no such option, and no native code.
    assert_unchanged(if std::env::var_os("GALE_BINARY").is_some() { &[] } else { &["--jit", "off"] });
}

#[test]
fn native_code_gives_the_released_series() {
    assert_unchanged(&["--jit", "on"]);
}

#[test]
fn the_walker_gives_the_released_series() {
    assert_unchanged(&["--engine", "walker"]);
}

#[test]
fn every_function_is_held() {
    let programs: Vec<String> = recorded().into_iter().map(|[program, ..]| program).collect();
    for name in gale::functions().flat_map(|function| function.aliases().iter().copied().chain([function.name()])) {
        let is_called = |program: &String| {
            program.match_indices(&format!("{name}(")).any(|(at, _)| !program[..at].ends_with(char::is_alphanumeric))
        };
        assert!(programs.iter().any(is_called), "add a line for `{name}` to tests/releases/next.tsv");
    }
}
