//! Permissions, signals, links and devices on Unix.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;
#[cfg(target_os = "linux")]
use std::{os::unix::process::ExitStatusExt, process::Stdio, time::Duration};

use crate::files::{assert_untouched, folder_with};
use crate::{GALE, output, run};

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
