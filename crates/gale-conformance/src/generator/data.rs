//! Inputs, missing values and the calendar.

use std::sync::LazyLock;

use gale::{Data, Options};

use super::Writer;
use crate::Choices;

#[rustfmt::skip]
pub(super) const DATED: &[&str] = &[
    "year($t*1e7)", "month(R*1d)", "day($t*1h)", "hour($t*9)", "hour(R*1h)", "minute($t)", "second(R)", "weekday(-$t*1min)", "yearday(I*1d)",
    "week($t*7h+0.5)", "date(2024, 1+$t%12, 28+$t%4)", "date(\"2024-10-27 02:30\")", "easter(1990+$t//9)", "isdate($t*1h, [\"04-01\", \"2024-04-09\"])",
    "fill(level, R)", "fill(if C: missing else: R, K)", "level", "level[I]", "level[$t+3]", "(if lit: R else: gappy)", "(word[$t-1]=\"b\")",
    "read(\"timed\", 1, \"linear\")", "read(\"timed\", \"v\", \"hold\")[$t+I%9]", "column(\"timed\", \"v\")[I]",
    "read(\"timed\", 1, \"sum\")[$t-I%3]", "[K, R][read(\"timed\", 0, \"count\")]", "read(\"timed\", 1, \"max\")",
];

static COLUMNS: LazyLock<Data> = LazyLock::new(|| {
    let rows = || 0..3000;
    Data::new("columns")
        .reals(
            "level",
            rows().map(|row| if row % 17 == 3 { f64::NAN } else { libm::sin(row.into()) }).collect::<Vec<f64>>(),
        )
        .conditions("lit", rows().map(|row| Some(row % 7 < 2)))
        .conditions("gappy", rows().map(|row| (row % 5 > 0).then_some(row % 2 == 0)))
        .texts("word", rows().map(|row| ["a", "b", ""][row as usize % 3]))
});

/// A start just before the clocks change, and the inputs.
pub(super) fn options(choices: &mut Choices) -> Options {
    // Each with its local time in microseconds.
    let (start, first) = choices.pick(&[
        ("2024-03-31T01:59:58[Europe/Berlin]", 1_711_850_398_000_000),
        ("2024-04-07T01:29:59[Australia/Lord_Howe]", 1_712_453_399_000_000),
        ("1969-12-31T23:59:59", -1_000_000),
    ]);
    let timed = Data::new("timed")
        .times("time", vec![first, first + 2500, first + 700_300], 1000, None)
        .reals("v", [1.0, -4.0, 9.0]);
    let options = Options::new().start(start.parse().expect("it is a time")).timebase(gale::Timebase::default());
    options.input(COLUMNS.clone()).reader(move |_, _| Ok(timed.clone()))
}

impl Writer<'_, '_> {
    pub(super) fn dated(&mut self, depth: usize) -> String {
        format!("(1*{})", self.fill(DATED, depth))
    }

    /// A declaration that says how rows are written.
    pub(super) fn row_form(&mut self, depth: usize) -> String {
        self.fill(&["keep C", "out time = timestamp(R)", "out typed: i16 = R", "out label = word"], depth)
    }
}
