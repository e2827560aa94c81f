//! Holds the promise that a program and a seed give the same series in every release.
//!
//! The files in `tests/releases` are named after the commit that made them. A line of a `.tsv` is a program (`⏎` is a
//! line break), options, which may start with a command, and the first 16 digits of the output's SHA-256. The programs
//! are copies, so editing an example changes nothing here. `GALE_BINARY=path` tests another build, such as a release.
//!
//! A digest may change only where the result was wrong, and `docs/releases.md` must then list it.

use std::path::PathBuf;
use std::process::Command;

use sha2::{Digest, Sha256};

use crate::{GALE, run};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/releases");

fn binary() -> Command {
    Command::new(std::env::var("GALE_BINARY").unwrap_or(GALE.to_owned()))
}

fn files(extension: &str) -> Vec<PathBuf> {
    let files = std::fs::read_dir(FOLDER).unwrap().map(|file| file.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|own| own == extension)).collect()
}

/// The fields of every line of the files with this extension.
fn lines<const FIELDS: usize>(extension: &str) -> Vec<[String; FIELDS]> {
    let text: String = files(extension).iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("# "));
    let fields = |line: &str| line.split('\t').map(|field| field.replace('⏎', "\n")).collect::<Vec<_>>().try_into();
    lines.map(|line| fields(line).expect("a line has all its fields")).collect()
}

fn output(program: &str, options: &str, way: &[&str]) -> Vec<u8> {
    let mut words = shlex::split(options).unwrap();
    words.insert(usize::from(words.first().is_some_and(|first| !first.starts_with('-'))), "-".to_owned());
    let ran = run(binary().args(words).args(way), program.as_bytes());
    assert!(ran.status == 0 && !ran.bytes.is_empty(), "{program}: {}", ran.said);
    ran.bytes
}

fn digest(program: &str, options: &str, way: &[&str]) -> String {
    Sha256::digest(output(program, options, way))[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn assert_unchanged(way: &[&str]) {
    let changed = lines::<3>("tsv").into_iter().filter_map(|[program, options, expected]| {
        let got = digest(&program, &options, way);
        (got != expected).then(|| format!("{}\t{options}\t{got}, not {expected}", program.replace('\n', "⏎")))
    });
    let changed: Vec<String> = changed.collect();
    assert!(changed.is_empty(), "{} series have changed:\n{}", changed.len(), changed.join("\n"));
}

#[test]
fn the_vm_gives_the_released_series() {
    assert_unchanged(&["--jit", "off"]);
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
    let programs: Vec<String> = lines::<3>("tsv").into_iter().map(|[program, ..]| program).collect();
    for name in gale::functions().flat_map(|function| function.aliases().iter().copied().chain([function.name()])) {
        let is_called = |program: &String| {
            program.match_indices(&format!("{name}(")).any(|(at, _)| !program[..at].ends_with(char::is_alphanumeric))
        };
        assert!(programs.iter().any(is_called), "add a line for `{name}` to tests/releases/next.tsv");
    }
}

#[test]
fn every_released_option_is_still_there() {
    let options = lines("flags");
    assert!(!options.is_empty());
    for [commands, words] in options {
        for command in commands.split(' ') {
            let help = run(binary().args([command, "--help"]), b"").out.replace([',', ']'], " ");
            let name = words.split(' ').find(|word| word.starts_with("--")).unwrap();
            let mut entries = help.split("\n  -").flat_map(|entry| entry.split("\n      -"));
            let is_it = |entry: &String| entry.split_whitespace().take(2).any(|word| word == name);
            let entry = entries.find_map(|entry| Some(format!("-{entry}")).filter(is_it)).unwrap_or_default();
            for word in words.split(' ') {
                assert!(entry.split_whitespace().any(|own| own == word), "`{word}` of `gale {command} {name}` is gone");
            }
        }
    }
}

/// Each was written by its release from this program, with `--to 60 --seed 7 --start 2025-03-01T09:00:00Z`.
#[cfg(feature = "arrow")]
#[test]
fn the_tables_that_a_release_wrote_still_read() {
    const WRITTEN: &str = r#"out x = normR(0, 1); out on = $t % 3 = 0; out word = if on: "é" else: text("n", $t)"#;
    let expected = output(WRITTEN, "--to 60 --seed 7 --start 2025-03-01T09:00:00Z -f csv", &[]);
    let tables = [files("parquet"), files("arrow")].concat();
    assert_eq!(tables.len(), 4);
    for table in tables {
        let read = output("out x = x; out on = on; out word = word", "-f csv --input", &[table.to_str().unwrap()]);
        assert_eq!(String::from_utf8_lossy(&read), String::from_utf8_lossy(&expected), "{}", table.display());
    }
}
