//! `-o`: a file is replaced whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::{GALE, gale, output, run};

/// A folder with one file in it, which holds `old`.
pub(crate) fn folder_with(name: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, "old").unwrap();
    (folder, path)
}

pub(crate) fn assert_untouched(folder: &TempDir, path: &Path) {
    assert_eq!((fs::read_to_string(path).unwrap().as_str(), fs::read_dir(folder).unwrap().count()), ("old", 1));
}

#[test]
fn an_error_leaves_the_file_as_it_was() {
    let (folder, path) = folder_with("a.npy");
    for options in [&["sinn(1)"][..], &["$t/1000", "--dtype", "u8"], &["$[7 % ($t - 300000)]"], &["\"on\""]] {
        assert_eq!(gale(&[options, &["--to", "1e6", "-o", path.to_str().unwrap()]].concat()).status, 1, "{options:?}");
        assert_untouched(&folder, &path);
    }
}

#[test]
fn a_program_is_never_written_over() {
    let (folder, path) = folder_with("a.gale");
    assert_eq!(gale(&["1", "-o", path.to_str().unwrap()]).status, 2);
    assert_untouched(&folder, &path);
}

#[test]
fn plots_go_to_files() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("a.png", &b"\x89PNG"[..]), ("a.svg", b"<")] {
        let path = folder.path().join(name);
        output(&["plot", "sin($t)", "-cos($t)", "-o", path.to_str().unwrap()]);
        assert!(fs::read(path).unwrap().starts_with(start));
    }
    assert_eq!([gale(&["plot", "1", "-o", "a.pdf"]).status, gale(&["plot", "1", "--to", "inf"]).status], [2, 2]);
}

#[test]
fn an_image_replaces_a_file_only_when_it_is_whole() {
    let (folder, path) = folder_with("strip.png");
    let name = path.to_str().unwrap();
    assert_eq!(gale(&["red", "-o", name]).status, 1);
    assert_eq!(gale(&["$t", "--width", "10", "-o", name]).status, 1);
    assert_untouched(&folder, &path);
    output(&["red", "--width", "10", "-o", name]);
    assert!(fs::read(&path).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn doubtful_output_draws_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let said = |line: &str| {
        let ran = run(Command::new(GALE).args(shlex::split(line).unwrap()).current_dir(&folder), b"");
        assert_eq!(ran.status, 0, "{ran:?}");
        ran.said
    };
    let doubtful = [
        ("0 -o a.flac", "parquet"),
        ("0 -o a.json", "jsonl"),
        ("0 -o a.wav", "--to"),
        ("'1451606400 + 10$t' --dtype f32", "too coarse"),
        ("'1451606400 + $t/8' --dtype f32", "too coarse"),
        ("0 -f csv --start 2016-12-31T23:59:60Z", "leap"),
        ("0 -f csv --start 2024-10-27T02:30[Europe/Berlin]", "twice"),
    ];
    for (line, word) in doubtful {
        assert!(said(line).starts_with("Warning") && said(line).contains(word), "{line}");
    }
    for line in [
        "0 -o a.dat -f text",
        "0 -o a",
        "0 -o a.wav --to 1s",
        "'exp($t/2)' --dtype f32",
        "0 -f csv --start 2016-12-31T23:59:59.60Z",
    ] {
        assert_eq!(said(line), "", "{line}");
    }
}

#[test]
fn every_manual_page_can_be_had() {
    let folder = tempfile::tempdir().unwrap();
    output(&["man", "-o", folder.path().to_str().unwrap()]);
    let main = output(&["man"]).replace("\\-", "-");
    let named: Vec<&str> = main.lines().filter_map(|line| line.strip_suffix("(1)")).collect();
    assert!(named.len() > 5);
    for page in named {
        assert!(folder.path().join(format!("{page}.1")).exists() && output(&["man", page]).contains(".TH"), "{page}");
    }
}

#[test]
fn a_finished_file_that_cannot_have_its_name_is_kept() {
    let (folder, path) = folder_with("a.txt");
    let mut command = Command::new(GALE);
    let mut child =
        command.args(["t", "--to", "1500", "--realtime", "-o"]).arg(&path).stderr(Stdio::piped()).spawn().unwrap();
    while fs::read_dir(&folder).unwrap().count() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    fs::remove_file(&path).unwrap();
    fs::create_dir(&path).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert!(
        ended.status.code() == Some(1) && String::from_utf8_lossy(&ended.stderr).contains("new1-a.txt"),
        "{ended:?}"
    );
    assert_eq!(fs::read_to_string(folder.path().join("new1-a.txt")).unwrap().lines().count(), 1500);
}

#[test]
fn a_path_with_backslashes_in_a_program_is_explained() {
    for program in [r#"read("C:\data\a.csv")"#, r#"read("C:\temp\new.csv")"#, r#"import "lib\tones.gale"; 1"#] {
        let ran = gale(&[program]);
        assert!(ran.status == 1 && ran.said.contains("`/`"), "{ran:?}");
    }
}

#[test]
fn no_byte_is_changed_on_its_way_out() {
    assert!(gale(&["t", "--to", "256", "--dtype", "u8", "-f", "raw"]).bytes.into_iter().eq(0..=255));
}
