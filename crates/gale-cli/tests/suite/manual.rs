//! Runs every `console` block of the README and the manual in a shell, and compares what it prints.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::{GALE, run};

#[test]
fn the_examples_print_what_the_pages_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let path = format!("{}:{}", Path::new(GALE).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root.join("docs"), folder.path().join("docs")).unwrap();
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks = text.split("```console").skip(1).map(|block| block.split("\n```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let script = format!("exec 2>&1; {command}");
            let ran = run(Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(&folder), b"");
            assert_eq!(ran.out.trim_end(), expected.trim_end(), "{}: {command}", page.display());
            count += 1;
        }
    }
    assert!(count > 5);
}
