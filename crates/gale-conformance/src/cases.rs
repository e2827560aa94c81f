//! The language cases, which are lines of a table.
//!
//! A case is a program (`⏎` is a line break), options and an expectation, separated by tabs. The expectation is each
//! step's values, with `a,b` for columns and `v*n` for n steps of v. `warning: VALUES` also wants a warning, and plain
//! values want none. `error: WORD` wants exit status 1 and that word. A number with a point may be off by a rounding.
//! `eval: TEXT` wants just that from `gale eval`, and `eval error: WORD` wants that command to fail.

/// One case.
#[derive(Debug)]
pub struct Row<'a> {
    /// Its text.
    pub program: String,
    /// The command, and then the options.
    pub words: Vec<String>,
    /// What it must give.
    pub expectation: &'a str,
}

/// The lines of a table that are cases.
pub fn lines(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter(|line| !line.is_empty() && !line.starts_with("# "))
}

impl Row<'_> {
    /// Reads a line.
    pub fn of(line: &str) -> Row<'_> {
        let [program, options, expectation] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not a case: {line}")
        };
        let (command, expectation) =
            expectation.strip_prefix("eval").map_or(("run", expectation), |rest| ("eval", rest.trim_start()));
        let mut words = shlex::split(options).unwrap();
        if words.first().is_none_or(|first| first.starts_with('-')) {
            words.insert(0, command.to_owned());
        }
        Row { program: program.replace('⏎', "\n"), words, expectation }
    }

    /// Whether a run with this exit status, output and messages is what it expects.
    pub fn holds(&self, status: i32, out: &str, said: &str) -> bool {
        let (expectation, said) = (self.expectation, said.to_lowercase());
        if let Some(word) = expectation.strip_prefix("error:") {
            return status == 1 && said.contains("error") && said.contains(&word.trim().to_lowercase());
        }
        if let Some(text) = expectation.strip_prefix(':') {
            return status == 0 && said.is_empty() && out.trim_end() == text.trim().replace('⏎', "\n");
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
        status == 0
            && expectation.starts_with("warning:") == said.contains("warning")
            && out.lines().count() == rows.clone().count()
            && out.lines().zip(rows).all(is_same_row)
    }
}

fn is_same(got: &str, expected: &str) -> bool {
    match (got.parse::<f64>(), expected.parse::<f64>()) {
        (Ok(a), Ok(b)) if expected.contains('.') => (a - b).abs() <= (1e-12 * b.abs()).max(1e-14),
        (Ok(a), Ok(b)) => a == b || a.is_nan() && b.is_nan(),
        _ => got == expected,
    }
}
