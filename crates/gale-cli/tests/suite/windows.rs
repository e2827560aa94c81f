//! Open files, devices, paths and `cmd` on Windows.

#![cfg(windows)]

use std::fs;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::process::CommandExt;
use std::process::Command;

use crate::files::{assert_untouched, folder_with};
use crate::{GALE, gale, output, run};

#[test]
fn a_file_that_is_open_elsewhere_is_refused_before_the_run() {
    // A spreadsheet lets others read, and Python lets them write too.
    for sharing in [1, 3] {
        let (folder, path) = folder_with("a.csv");
        let open = fs::File::options().read(true).share_mode(sharing).open(&path).unwrap();
        let ran = gale(&["t", "--to", "inf", "-o", path.to_str().unwrap()]);
        assert!(ran.status == 1 && ran.said.contains("open in another program"), "{ran:?}");
        drop(open);
        assert_untouched(&folder, &path);
    }
}

#[test]
fn a_device_is_written_through() {
    assert_eq!(output(&["t", "-o", "NUL"]), "");
}

#[test]
fn paths_may_have_drives_and_either_slash() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| format!(r"{}\{name}", folder.path().display());
    assert!(at("")[1..].starts_with(r":\"));
    fs::create_dir(at("my lib")).unwrap();
    fs::write(at(r"my lib\twice.gale"), "let twice(x) = 2x\r\n").unwrap();
    fs::write(at("a.csv"), "level\r\n4\r\n").unwrap();
    let program = format!("import \"my lib/twice.gale\"\r\ntwice(read({:?})) + level\r\n", at("a.csv"));
    fs::write(at("a.gale"), program).unwrap();
    output(&[&at("a.gale"), "--input", &at("a.csv"), "-o", &at(r"my lib\out.txt")]);
    assert_eq!(fs::read_to_string(at(r"my lib\out.txt")).unwrap(), "12\n");
}

#[test]
fn programs_can_be_typed_into_cmd() {
    let typed = |line: &str| {
        let folder = std::path::Path::new(GALE).parent().unwrap();
        run(Command::new("cmd").raw_arg(format!("/c gale.exe {line}")).current_dir(folder), b"")
    };
    assert_eq!(typed(r#""if t < 2: 2^t else: $t" --to 4"#).out, "1\n2\n2\n3\n");
    assert!(typed("'1 + $t' --to 4").said.contains(r#"write "1 + $t""#));
}
