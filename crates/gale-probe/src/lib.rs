//! Runs tables of cases and random programs, and gives a line for each, with a digest of all that it has produced.
//!
//! `.ci/platforms` compares those lines between platforms. Everything happens within one process, as WebAssembly has no
//! others, and an emulator is slow to start them.

mod command;
#[cfg(target_family = "wasm")]
mod exports;

use gale_conformance::cases::{Row, lines};
use gale_conformance::{Choices, assert_agreement, generate};
use sha2::{Digest, Sha256};

/// What begins the line of a case that has not given what its table expects.
const WRONG: &str = "WRONG";

/// One of these is added to a case's options, unless it chooses for itself.
const WAYS: [&str; 3] = ["--jit on --threads 2", "--jit off --simd none", "--engine walker"];

fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A line for each language case or released digest in a table.
pub fn of_table(table: &str) -> String {
    // The command itself lays out statistics.
    lines(table).filter(|line| !line.contains("\tstats ")).map(of_case).collect()
}

fn of_case(line: &str) -> String {
    let row = Row::of(line);
    let ways = if row.words.iter().any(|word| word == "--jit") { &[""][..] } else { &WAYS };
    let (mut all, mut is_right) = (Vec::new(), true);
    for way in ways {
        let words = row.words.iter().map(String::as_str).chain(way.split_whitespace());
        let ran = command::run(&row.program, &words.collect::<Vec<_>>());
        let is_digest = row.expectation.len() == 16 && u64::from_str_radix(row.expectation, 16).is_ok();
        is_right &= is_digest && digest(&ran.out) == row.expectation
            || row.holds(ran.status, &String::from_utf8_lossy(&ran.out), &ran.said);
        all.extend([digest(&ran.out), ran.said]);
    }
    let start: String = line.chars().take(200).collect();
    format!("{}\t{start}\n", if is_right { digest(all.concat().as_bytes()) } else { WRONG.to_owned() })
}

/// A line for the random program of each seed below `count`. A tenth of them are also run in every other way.
pub fn of_random_programs(count: u64) -> String {
    let line = |seed| {
        let (mut bytes, mut out) = ([0; 4096], Vec::new());
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        let choices = &mut Choices::new(&bytes);
        let case = generate(choices);
        if seed % 10 == 0 {
            assert_agreement(&case, choices);
        }
        let outcome = gale::check(&case.source, &case.options).and_then(|checked| {
            let program = checked.compile();
            let mut stream = program.runner().seed(case.seed).stream(case.window.clone())?;
            let mut columns = vec![String::new(); program.channels().len()];
            while let Some(block) = stream.next_block()? {
                for (channel, column) in columns.iter_mut().enumerate() {
                    column.extend((0..block.rows()).map(|row| format!("{:?}", block.value(channel, row))));
                }
            }
            out.extend(columns.concat().into_bytes());
            Ok(())
        });
        out.extend(outcome.err().map(|error| error.to_string()).unwrap_or_default().into_bytes());
        format!("{}\trandom program {seed}\n", digest(&out))
    };
    (0..count).map(line).collect()
}

#[test]
fn a_million_draws_of_each_kind_are_those_of_the_release() {
    let table = include_str!("../tables/draws.tsv");
    let report = of_table(table);
    assert!(report.lines().count() == lines(table).count() && !report.contains(WRONG), "{report}");
}

#[test]
fn steps_and_sizes_may_pass_32_bits() {
    let report = of_table(include_str!("../tables/edges.tsv"));
    assert!(!report.is_empty() && !report.contains(WRONG), "{report}");
}

#[test]
fn another_value_is_noticed() {
    let reports = ["t\t--to 2\t0 1", "t\t--to 2\t0 2", "t\t--to 2\t0123456789abcdef"].map(of_table);
    assert_eq!(reports.map(|report| report.starts_with(WRONG)), [false, true, true]);
    let random = of_random_programs(3);
    assert!(random == of_random_programs(3) && random.matches(&random[..16]).count() == 1, "{random}");
}
