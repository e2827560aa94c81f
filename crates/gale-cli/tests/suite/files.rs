//! `-o`: a file is replaced whole or not at all, and other kinds of target still work.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::{GALE, gale, output, run};

/// A folder with one file in it, which holds `old`.
fn folder_with(name: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, "old").unwrap();
    (folder, path)
}

fn assert_untouched(folder: &TempDir, path: &Path) {
    assert_eq!((fs::read_to_string(path).unwrap().as_str(), fs::read_dir(folder).unwrap().count()), ("old", 1));
}

#[test]
fn the_extension_picks_the_format_and_permissions_stay() {
    let (folder, path) = folder_with("a.CSV");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let name = path.to_str().unwrap();
    output(&["2$t", "--to", "2", "-o", name]);
    assert_eq!(fs::read_to_string(&path).unwrap().lines().collect::<Vec<_>>(), ["t,value", "0,0", "1,2"]);
    output(&["2$t", "--to", "2", "-o", name, "-f", "text"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), "0\n2\n");
    assert_eq!(
        (fs::metadata(&path).unwrap().permissions().mode() & 0o777, fs::read_dir(&folder).unwrap().count()),
        (0o640, 1)
    );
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
fn running_out_of_room_leaves_the_file_as_it_was() {
    let (folder, path) = folder_with("a.txt");
    let ran =
        run(Command::new("sh").args(["-c", r#"ulimit -f 100; exec "$0" '$t' --to 1e6 -o "$1""#, GALE]).arg(&path), b"");
    assert!(ran.status == 1 && ran.said.contains("could not be written"), "{ran:?}");
    assert_untouched(&folder, &path);
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_leaves_the_file_as_it_was() {
    for (signal, program) in [(2, "sin($t) @ 1e9"), (15, "sum(k: 1, 1e15) { sin(k) }"), (1, "1")] {
        let (folder, path) = folder_with("a.txt");
        let arguments = [program, "--to", "inf", "-f", "events", "-o", path.to_str().unwrap()];
        // The tests themselves may have been started with a signal ignored.
        let mut child =
            Command::new("env").args(["--default-signal", GALE]).args(arguments).stderr(Stdio::null()).spawn().unwrap();
        while fs::read_dir(&folder).unwrap().count() < 2 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        run(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]), b"");
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_untouched(&folder, &path);
    }
}

#[test]
fn links_pipes_and_devices_are_written_through() {
    let (folder, path) = folder_with("a.txt");
    let [link, pipe] = ["link", "pipe"].map(|name| folder.path().join(name));
    symlink("a.txt", &link).unwrap();
    output(&["eval", "1", "-o", link.to_str().unwrap()]);
    assert!(link.is_symlink() && fs::read_to_string(&path).unwrap() == "1\n");

    run(Command::new("mkfifo").arg(&pipe), b"");
    let read = std::thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read_to_string(&pipe).unwrap());
        output(&["eval", "2", "-o", pipe.to_str().unwrap()]);
        reader.join().unwrap()
    });
    assert_eq!(read, "2\n");
    assert_eq!([output(&["eval", "3", "-o", "/dev/null"]), output(&["eval", "3", "-o", "/dev/stdout"])], ["", "3\n"]);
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
#[cfg(target_os = "linux")]
fn an_ignored_signal_stays_ignored() {
    let (folder, path) = folder_with("a.txt");
    let script = r#"trap '' INT HUP; exec "$0" 1 --to inf -f events -o "$1""#;
    let mut child = Command::new("sh").args(["-c", script, GALE]).arg(&path).stderr(Stdio::null()).spawn().unwrap();
    while fs::read_dir(&folder).unwrap().count() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    run(
        Command::new("sh").args(["-c", &format!("kill -INT {0}; kill -HUP {0}; sleep 0.3; kill {0}", child.id())]),
        b"",
    );
    assert_eq!(child.wait().unwrap().signal(), Some(15));
}

#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    let (_folder, path) = folder_with("a.txt");
    // Only the superuser can give a file away. Anyone else tests that their own stays theirs.
    _ = chown(&path, Some(1234), Some(4321));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let facts = || fs::metadata(&path).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = facts();
    output(&["1", "-o", path.to_str().unwrap()]);
    assert_eq!(facts(), before);
}

#[test]
fn a_closed_folder_is_blamed() {
    let ((folder, path), elsewhere) = (folder_with("a.txt"), tempfile::tempdir().unwrap());
    let mut command = Command::new(GALE);
    if fs::metadata(&path).unwrap().uid() == 0 {
        // Nothing is closed to the superuser, and nobody else may be able to reach the binary.
        fs::set_permissions(&elsewhere, fs::Permissions::from_mode(0o755)).unwrap();
        run(Command::new("cp").arg(GALE).arg(elsewhere.path()), b"");
        command = Command::new(elsewhere.path().join("gale"));
        command.uid(65534);
    }
    fs::set_permissions(&path, fs::Permissions::from_mode(0o666)).unwrap();
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o555)).unwrap();
    let ran = run(command.args(["1", "-o"]).arg(&path), b"");
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o755)).unwrap();
    assert!(ran.status == 1 && ran.said.contains("the folder"), "{ran:?}");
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
