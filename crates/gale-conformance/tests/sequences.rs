//! A plain interpreter of sequences, which shares no code with Gale's, and random sequences on which the two must agree.
//!
//! It counts time in quarters of a step, and writes out each step as it comes to it.

use std::ops::Range;

use fastrand::Rng;
use gale::{Engine, Jit, Value};

const STEPS: usize = 300;

/// A constant, or one of the names in scope by its position.
#[derive(Clone, Copy)]
enum Number {
    Plain(usize),
    Named(usize),
}

enum Condition {
    /// `$t % period = phase`
    Beat(usize, usize),
    /// `$t % 13 > number`
    Late(Number),
    /// `prev(x) % 3 = number % 3`
    Past(Number),
    /// `rises($t % 10 > 6)`
    Rises,
    Odd(Number),
    Both(Box<[Condition; 2]>),
}

enum Item {
    /// Its quarters, its condition, its label, and what it adds to its own `$t`.
    Segment(Option<Number>, Option<Condition>, Option<usize>, Number),
    /// `let … = $t % 9 + 1`
    Held,
    Branches(Vec<(Condition, Vec<Item>)>, Vec<Item>),
    /// `repeat(…: 1, count)`
    Counted(Number, Vec<Item>),
    RepeatUntil(Condition, Vec<Item>),
    /// A call of a function that is a sequence.
    Part(Vec<Item>),
}

fn number(rng: &mut Rng, names: usize) -> Number {
    if names > 0 && rng.bool() { Number::Named(rng.usize(..names)) } else { Number::Plain(rng.usize(..12)) }
}

fn condition(rng: &mut Rng, names: usize) -> Condition {
    match rng.usize(..7) {
        0 | 1 => Condition::Beat(rng.usize(3..9), rng.usize(..3)),
        2 => Condition::Late(number(rng, names)),
        3 => Condition::Past(number(rng, names)),
        4 => Condition::Rises,
        5 => Condition::Odd(number(rng, names)),
        _ => Condition::Both([condition(rng, names), condition(rng, names)].into()),
    }
}

/// The last always lasts, so that no round is empty.
fn items(rng: &mut Rng, mut names: usize, depth: usize) -> Vec<Item> {
    let mut all = Vec::new();
    for _ in 0..rng.usize(1..5) {
        let label = rng.bool().then(|| rng.usize(..3));
        all.push(match rng.usize(..if depth == 0 { 4 } else { 8 }) {
            0 => Item::Segment(Some(number(rng, names)), None, label, number(rng, names)),
            1 | 2 => {
                let limit =
                    (rng.usize(..4) > 0).then(|| if rng.bool() { number(rng, names) } else { Number::Plain(30) });
                Item::Segment(limit, Some(condition(rng, names)), label, number(rng, names))
            }
            3 => {
                names += 1;
                Item::Held
            }
            4 => {
                let arms =
                    (0..rng.usize(1..3)).map(|_| (condition(rng, names), items(rng, names, depth - 1))).collect();
                Item::Branches(arms, if rng.bool() { items(rng, names, depth - 1) } else { Vec::new() })
            }
            5 => Item::Counted(number(rng, names), items(rng, names + 1, depth - 1)),
            6 => Item::RepeatUntil(condition(rng, names), items(rng, names, depth - 1)),
            _ => Item::Part(items(rng, names, depth - 1)),
        });
    }
    all.push(Item::Segment(Some(Number::Plain(rng.usize(4..9))), None, None, Number::Plain(0)));
    all
}

impl Number {
    fn written(self) -> String {
        match self {
            Number::Plain(number) => number.to_string(),
            Number::Named(position) => format!("n{position}"),
        }
    }
}

impl Condition {
    fn written(&self) -> String {
        match self {
            Condition::Beat(period, phase) => format!("$t % {period} = {phase}"),
            Condition::Late(number) => format!("$t % 13 > {}", number.written()),
            Condition::Past(number) => format!("prev(x) % 3 = {} % 3", number.written()),
            Condition::Rises => "rises($t % 10 > 6)".to_owned(),
            Condition::Odd(number) => format!("{} % 2 = 1", number.written()),
            Condition::Both(both) => format!("{} and {}", both[0].written(), both[1].written()),
        }
    }
}

fn written(items: &[Item], mut names: usize) -> String {
    let lines = items.iter().map(|item| match item {
        Item::Segment(limit, until, label, value) => [
            limit.map(|quarters| format!("{}/4", quarters.written())),
            until.as_ref().map(|until| format!(" until {}", until.written())),
            label.map(|label| format!(" as \"{label}\"")),
            Some(format!(": $t + {}", value.written())),
        ]
        .into_iter()
        .flatten()
        .collect(),
        Item::Held => {
            names += 1;
            format!("let n{} = $t % 9 + 1", names - 1)
        }
        Item::Branches(arms, otherwise) => {
            let arms: Vec<_> =
                arms.iter().map(|(own, items)| format!("{} {}", own.written(), written(items, names))).collect();
            let otherwise = (!otherwise.is_empty()).then(|| format!("\nelse {}", written(otherwise, names)));
            format!("if {}{}", arms.join(" elif "), otherwise.unwrap_or_default())
        }
        Item::Counted(count, items) => {
            format!("repeat(n{names}: 1, {}) {}", count.written(), written(items, names + 1))
        }
        Item::RepeatUntil(until, items) => format!("repeat until {} {}", until.written(), written(items, names)),
        Item::Part(items) => format!("(() -> sequence {})()", written(items, names)),
    });
    format!("{{\n{}\n}}", lines.collect::<Vec<String>>().join("\n"))
}

#[derive(Default)]
struct Interpreter {
    quarters: usize,
    names: Vec<usize>,
    values: Vec<usize>,
    /// The label, the steps and the names of each trial.
    trials: Vec<(usize, Range<usize>, Vec<usize>)>,
}

impl Interpreter {
    fn number(&self, number: Number) -> usize {
        match number {
            Number::Plain(number) => number,
            Number::Named(position) => self.names[position],
        }
    }

    /// At the step that is next to be written.
    fn holds(&self, condition: &Condition) -> bool {
        let step = self.values.len();
        match condition {
            Condition::Beat(period, phase) => step % period == *phase,
            Condition::Late(number) => step % 13 > self.number(*number),
            Condition::Past(number) => self.values.last().unwrap_or(&0) % 3 == self.number(*number) % 3,
            Condition::Rises => step % 10 == 7,
            Condition::Odd(number) => self.number(*number) % 2 == 1,
            Condition::Both(both) => both.iter().all(|own| self.holds(own)),
        }
    }

    /// Gives none once it has written all the steps.
    fn play(&mut self, items: &[Item]) -> Option<()> {
        let outer = self.names.len();
        for item in items {
            let first = Some(self.values.len()).filter(|&step| step < STEPS)?;
            match item {
                Item::Segment(limit, until, label, value) => {
                    self.quarters += limit.map_or(4 * STEPS, |quarters| self.number(quarters));
                    while self.values.len() < self.quarters.div_ceil(4).min(STEPS) {
                        if until.as_ref().is_some_and(|until| self.holds(until)) {
                            self.quarters = 4 * self.values.len();
                            break;
                        }
                        self.values.push(self.values.len() - first + self.number(*value));
                    }
                    self.trials.extend(label.map(|label| (label, first..self.values.len(), self.names.clone())));
                }
                Item::Held => self.names.push(first % 9 + 1),
                Item::Branches(arms, otherwise) => {
                    self.play(arms.iter().find(|arm| self.holds(&arm.0)).map_or(otherwise, |arm| &arm.1))?;
                }
                Item::Counted(count, items) => {
                    for round in 1..=self.number(*count) {
                        self.names.push(round);
                        self.play(items)?;
                        self.names.pop();
                    }
                }
                Item::RepeatUntil(until, items) => {
                    while !self.holds(until) {
                        self.play(items)?;
                    }
                }
                Item::Part(items) => self.play(items)?,
            }
        }
        self.names.truncate(outer);
        Some(())
    }
}

#[test]
fn every_engine_plays_what_a_plain_interpreter_does() {
    let (mut ended, mut trials) = (0, 0);
    let count = std::env::var("GALE_CASES").map_or(400, |cases| cases.parse().expect("it is a count"));
    for seed in 0..count {
        let (rng, mut expected) = (&mut Rng::with_seed(seed), Interpreter::default());
        let items = items(rng, 0, 2);
        let end = expected.play(&items).map(|()| expected.values.len()).filter(|&end| end < STEPS);
        expected.values.resize(STEPS, 0);
        let source = format!("out x = sequence {}", written(&items, 0));
        let program = gale::compile(&source).unwrap_or_else(|error| panic!("{source}\n{error}"));
        if let Some(end) = end {
            assert_eq!(program.runner().end().unwrap(), Some(end as u64), "{source}");
        }
        (ended, trials) = (ended + u64::from(end.is_some()), trials + expected.trials.len() as u64);

        let columns = program.trial_columns();
        for (engine, jit) in [(Engine::Walker, Jit::Off), (Engine::Vm, Jit::Off), (Engine::Vm, Jit::On)] {
            let stream = program.runner().engine(engine).jit(jit).keep_trials().stream(0..STEPS as u64).unwrap();
            let (mut stream, mut values, mut rows) = (stream.block_steps(rng.usize(1..400)), Vec::new(), Vec::new());
            while let Some(block) = stream.next_block().unwrap_or_else(|error| panic!("{source}\n{error}")) {
                values.extend(block.column(0).iter().map(|&value| value as usize));
                rows.extend(stream.take_trials());
            }
            let row = |trial: gale::Trial| {
                let named = |position| {
                    let column = columns.iter().position(|column| column.name == format!("n{position}"))?;
                    if let Some(Value::Integer(number)) = trial.cells[column] { Some(number as usize) } else { None }
                };
                let steps = trial.steps.start as usize..trial.steps.end as usize;
                (trial.label.parse().unwrap(), steps, (0..).map_while(named).collect())
            };
            assert_eq!(values, expected.values, "{engine:?} {jit:?}\n{source}");
            assert_eq!(rows.into_iter().map(row).collect::<Vec<_>>(), expected.trials, "{engine:?} {jit:?}\n{source}");
        }
    }
    assert!(ended > count / 3 && trials > 3 * count, "{ended} have ended, with {trials} trials");
}
