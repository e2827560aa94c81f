//! Runs the language cases in `tests/cases` on both engines.
//!
//! A case is a program (`⏎` is a line break), options and an expectation, separated by tabs. The expectation is each
//! step's values, with `a,b` for columns and `v*n` for n steps of v. `warning: VALUES` also wants a warning, and plain
//! values want none. `error: WORD` wants exit status 1 and that word. A number with a point may be off by a rounding.
//! `eval: TEXT` wants just that from `gale eval`, and `eval error: WORD` wants that command to fail.

use crate::gale;

fn is_same(got: &str, expected: &str) -> bool {
    match (got.parse::<f64>(), expected.parse::<f64>()) {
        (Ok(a), Ok(b)) if expected.contains('.') => (a - b).abs() <= (1e-12 * b.abs()).max(1e-14),
        (Ok(a), Ok(b)) => a == b || a.is_nan() && b.is_nan(),
        _ => got == expected,
    }
}

fn holds(program: &str, options: &str, way: &str, expectation: &str) -> bool {
    let words = shlex::split(options).unwrap();
    let (command, expectation) =
        expectation.strip_prefix("eval").map_or(("run", expectation), |rest| ("eval", rest.trim_start()));
    let arguments: Vec<&str> = [command, program, way].into_iter().chain(words.iter().map(String::as_str)).collect();
    let ran = gale(&arguments);
    let said = ran.said.to_lowercase();
    if let Some(word) = expectation.strip_prefix("error:") {
        return ran.status == 1 && said.contains("error") && said.contains(&word.trim().to_lowercase());
    }
    if let Some(text) = expectation.strip_prefix(':') {
        return ran.status == 0 && said.is_empty() && ran.out.trim_end() == text.trim().replace('⏎', "\n");
    }
    let runs = shlex::split(expectation.trim_start_matches("warning:")).unwrap();
    let rows = runs.iter().flat_map(|run| {
        let (row, count) = run.split_once('*').unwrap_or((run, "1"));
        std::iter::repeat_n(row, count.parse().unwrap())
    });
    let is_same_row = |(got, expected): (&str, &str)| {
        got.split('\t').count() == expected.split(',').count()
            && got.split('\t').zip(expected.split(',')).all(|(a, b)| is_same(a, b))
    };
    ran.status == 0
        && expectation.starts_with("warning:") == said.contains("warning")
        && ran.out.lines().count() == rows.clone().count()
        && ran.out.lines().zip(rows).all(is_same_row)
}

fn run_cases(cases: &str) {
    let cases: Vec<&str> = cases.lines().filter(|line| !line.is_empty() && !line.starts_with("# ")).collect();
    assert!(!cases.is_empty());
    let mut failures = Vec::new();
    for case in cases {
        let [program, options, expectation] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not a case: {case}")
        };
        let failing = ["--jit=on", "--jit=off", "--engine=walker"]
            .into_iter()
            .filter(|way| !holds(&program.replace('⏎', "\n"), options, way, expectation));
        failures.extend(failing.map(|way| format!("{way}: {case}")));
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn core() {
    run_cases(include_str!("../cases/core.tsv"));
}

#[test]
fn core_edges() {
    run_cases(include_str!("../cases/core_edges.tsv"));
}

#[test]
fn programs() {
    run_cases(include_str!("../cases/programs.tsv"));
}

#[test]
fn program_edges() {
    run_cases(include_str!("../cases/program_edges.tsv"));
}

#[test]
fn values() {
    run_cases(include_str!("../cases/values.tsv"));
}

#[test]
fn value_edges() {
    run_cases(include_str!("../cases/value_edges.tsv"));
}

#[test]
fn a_wrong_expectation_fails() {
    for expectation in ["2", "1 1", "1,1", "1.001", "warning: 1", "error:", "eval: 1.0", "eval error:"] {
        assert!(!holds("1", "--to 1", "--jit=on", expectation), "{expectation}");
    }
}

#[test]
fn time() {
    run_cases(include_str!("../cases/time.tsv"));
}

#[test]
fn time_edges() {
    run_cases(include_str!("../cases/time_edges.tsv"));
}

#[test]
fn memory() {
    run_cases(include_str!("../cases/memory.tsv"));
}

#[test]
fn memory_edges() {
    run_cases(include_str!("../cases/memory_edges.tsv"));
}

#[test]
fn protocols() {
    run_cases(include_str!("../cases/protocols.tsv"));
}

#[test]
fn protocol_edges() {
    run_cases(include_str!("../cases/protocol_edges.tsv"));
}

#[test]
fn members() {
    run_cases(include_str!("../cases/members.tsv"));
}

#[test]
fn member_edges() {
    run_cases(include_str!("../cases/member_edges.tsv"));
}

#[test]
fn calendar() {
    run_cases(include_str!("../cases/calendar.tsv"));
}

#[test]
fn calendar_edges() {
    run_cases(include_str!("../cases/calendar_edges.tsv"));
}

#[test]
fn calculator() {
    run_cases(include_str!("../cases/calculator.tsv"));
}

#[test]
fn calculator_edges() {
    run_cases(include_str!("../cases/calculator_edges.tsv"));
}

#[test]
fn slips() {
    run_cases(include_str!("../cases/slips.tsv"));
}

#[test]
fn faults() {
    run_cases(include_str!("../cases/faults.tsv"));
}

#[test]
fn fault_edges() {
    run_cases(include_str!("../cases/fault_edges.tsv"));
}
