//! Runs the language cases in `tests/cases` on every engine. `gale_conformance::cases` says how they are written.

use gale_conformance::cases::{Row, lines};

use crate::gale;

fn holds(line: &str, way: &str) -> bool {
    let row = Row::of(line);
    let options = row.words[1..].iter().map(String::as_str);
    let ran = gale(&[&row.words[0], &row.program, way].into_iter().chain(options).collect::<Vec<_>>());
    row.holds(ran.status, &ran.out, &ran.said)
}

fn run_cases(table: &str) {
    assert!(lines(table).count() > 0);
    let ways = ["--jit=on", "--jit=off", "--engine=walker"];
    let failing = lines(table).flat_map(|line| ways.map(|way| (line, way))).filter(|(line, way)| !holds(line, way));
    let failures: Vec<String> = failing.map(|(line, way)| format!("{way}: {line}")).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

macro_rules! tables {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            run_cases(include_str!(concat!("../cases/", stringify!($name), ".tsv")));
        }
    )*};
}

tables! {
    core core_edges programs program_edges values value_edges time time_edges memory memory_edges
    protocols protocol_edges members member_edges calendar calendar_edges calculator calculator_edges
    slips faults fault_edges respond respond_edges
}

#[test]
fn a_wrong_expectation_fails() {
    assert!(holds("1\t--to 1\t1", "--jit=on"));
    for expectation in ["2", "1 1", "1,1", "1.001", "warning: 1", "error:", "eval: 1.0", "eval error:"] {
        assert!(!holds(&format!("1\t--to 1\t{expectation}"), "--jit=on"), "{expectation}");
    }
}
