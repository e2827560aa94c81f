//! Tests of the `gale` command, run as a user runs it.

#![allow(clippy::disallowed_methods, reason = "the system's functions are the reference")]

mod cases;
mod command;
mod data;
mod examples;
mod files;
mod instruments;
mod looks;
mod manual;
mod members;
mod playing;
mod releases;
mod repl;
mod rigs;
mod rows;
mod tasks;
mod unix;
mod warnings;
mod windows;

use std::io::Write;
use std::process::{Command, Stdio};

const GALE: &str = env!("CARGO_BIN_EXE_gale");

#[derive(Debug)]
struct Ran {
    status: i32,
    bytes: Vec<u8>,
    out: String,
    said: String,
}

fn run(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that refuses its input may not read it all.
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        status: output.status.code().unwrap_or(-1),
        out: text(&output.stdout),
        said: text(&output.stderr),
        bytes: output.stdout,
    }
}

fn gale(arguments: &[&str]) -> Ran {
    run(Command::new(GALE).args(arguments), b"")
}

/// The output of a run that must succeed in silence.
fn output(arguments: &[&str]) -> String {
    let ran = gale(arguments);
    assert!(ran.status == 0 && ran.said.is_empty(), "{arguments:?}: {ran:?}");
    ran.out
}
