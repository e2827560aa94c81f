//! Runs the README and the manual, a page at a time in a folder of its own.
//!
//! A `gale` block is saved under the name in its first line. Each command of a `console` block must print what follows it,
//! and each picture must be one that those commands have made. `GALE_UPDATE=1` rewrites both instead.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{GALE, run};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> Vec<PathBuf> {
    let files = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.chain([root().join("README.md")]).collect()
}

/// The targets of a page's links and pictures, within the project.
fn links(text: &str) -> impl Iterator<Item = &str> {
    let prose = text.split("```").step_by(2).flat_map(|part| part.split("](").skip(1));
    prose.filter_map(|rest| Some(rest.split_once(')')?.0)).filter(|to| to.contains(['.', '#']) && !to.contains(':'))
}

/// A fenced block, with what its commands really print.
fn played(block: &str, folder: &Path) -> String {
    if let Some(program) = block.strip_prefix("gale\n") {
        let name = program.strip_prefix("# ").and_then(|rest| rest.split_whitespace().next());
        fs::write(folder.join(name.expect("a program starts with its file's name")), program).unwrap();
    }
    if !block.starts_with("console\n") {
        return block.to_owned();
    }
    let path = format!("{}:{}", Path::new(GALE).parent().unwrap().display(), std::env::var("PATH").unwrap());
    block.lines().filter_map(|line| line.strip_prefix("$ ")).fold("console\n".to_owned(), |block, command| {
        let script = format!("exec 2>&1; {command}");
        let ran = run(Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(folder), b"");
        block + format!("$ {command}\n{}", ran.out).trim_end() + "\n"
    })
}

fn pixels(path: &Path) -> Vec<u8> {
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels
}

#[test]
fn the_examples_print_and_draw_what_the_pages_show() {
    let (is_update, mut pictures) = (std::env::var_os("GALE_UPDATE").is_some(), 0);
    for page in pages() {
        let (folder, text) = (tempfile::tempdir().unwrap(), fs::read_to_string(&page).unwrap());
        std::os::unix::fs::symlink(root().join("docs"), folder.path().join("docs")).unwrap();
        let parts = text.split("```").enumerate();
        let parts: Vec<_> =
            parts.map(|(at, part)| if at % 2 == 0 { part.to_owned() } else { played(part, folder.path()) }).collect();
        if is_update {
            fs::write(&page, parts.join("```")).unwrap();
        } else {
            parts.iter().zip(text.split("```")).for_each(|(is, says)| assert_eq!(is, says, "{}", page.display()));
        }
        for link in links(&text).filter(|link| link.ends_with(".png")) {
            let shown = page.with_file_name(link);
            let made = folder.path().join(shown.file_name().unwrap());
            if is_update {
                fs::copy(&made, &shown).unwrap();
            }
            // The last bits of a spectrum or of a smoothed edge depend on the processor.
            let (shown, made) = (pixels(&shown), pixels(&made));
            let is_alike = shown.len() == made.len() && shown.iter().zip(&made).all(|(a, b)| a.abs_diff(*b) < 16);
            assert!(is_alike, "{link} is stale: run the test with GALE_UPDATE=1");
            pictures += 1;
        }
    }
    assert_eq!(pictures, fs::read_dir(root().join("docs/images")).unwrap().count());
}

#[test]
fn every_link_leads_somewhere_and_the_readme_lists_every_page() {
    let anchor = |heading: &str| {
        heading.trim().to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for page in pages() {
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || links(&readme).any(|link| link == format!("docs/{name}")), "{name}");
        for link in links(&fs::read_to_string(&page).unwrap()) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().filter_map(|line| line.strip_prefix("## ")).any(|own| anchor(own) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{name}: {link}");
        }
    }
}
