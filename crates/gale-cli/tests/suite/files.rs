//! `-o`: a file is replaced whole or not at all, and other kinds of target still work.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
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
fn a_signal_leaves_the_file_as_it_was() {
    for (signal, program) in [("INT", "sin($t) @ 1e9"), ("TERM", "sum(k: 1, 1e15) { sin(k) }")] {
        let (folder, path) = folder_with("a.txt");
        let arguments = [program, "--to", "inf", "-f", "events", "-o", path.to_str().unwrap()];
        let mut child = Command::new(GALE).args(arguments).stderr(Stdio::null()).spawn().unwrap();
        while fs::read_dir(&folder).unwrap().count() < 2 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        run(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]), b"");
        assert_eq!(child.wait().unwrap().code(), Some(130));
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
