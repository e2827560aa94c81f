//! Runs one case in many ways, and compares each with the walker.

use std::ops::Range;

use gale::{Channel, Engine, Jit, Kind, Runner, Simd};

use crate::{Case, Choices};

/// How far a case got. A generator whose programs are mostly refused tests little.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The checker refused it.
    Refused,
    /// It stopped at a step, the same one every way.
    Stopped,
    /// It ran to its end.
    Finished,
}

/// The bits of each step that was handed out, and the error that came after them.
#[derive(Default)]
struct Record {
    rows: Vec<Vec<u64>>,
    error: Option<String>,
}

fn bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

fn streamed(runner: &Runner, window: &Range<u64>, block_steps: usize) -> Record {
    let mut record = Record::default();
    let mut stream = runner.stream(window.clone()).expect("the window is valid").block_steps(block_steps);
    loop {
        match stream.next_block() {
            Ok(None) => return record,
            Ok(Some(block)) => {
                let columns: Vec<&[f64]> =
                    columns(block.channels()).map(|column| block.column(column)).chain(block.kept()).collect();
                let row = |row: usize| columns.iter().map(|column| bits(column[row])).collect();
                record.rows.extend((0..block.rows()).map(row));
            }
            Err(error) => record.error = Some(error.to_string()),
        }
    }
}

fn filled(runner: &Runner, window: &Range<u64>, columns: usize, members: usize) -> Record {
    let length = (window.end - window.start) as usize;
    let mut columns = vec![vec![0.0; length * members]; columns];
    let error =
        runner.fill_columns(window.start, &mut columns.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>()).err();
    let valid =
        error.as_ref().and_then(gale::Error::step).map_or(length, |step| step.saturating_sub(window.start) as usize);
    let row = |row: usize| columns.iter().map(|column| bits(column[row % members * length + row / members])).collect();
    Record { rows: (0..valid * members).map(row).collect(), error: error.map(|error| error.to_string()) }
}

/// The columns that are computed.
fn columns(channels: &[Channel]) -> impl Iterator<Item = usize> {
    channels.iter().filter(|channel| !channel.is_key()).flat_map(Channel::columns)
}

/// Panics unless the walker, the VM, native code, every SIMD level, and some block splits, windows and members give the same bits and errors.
pub fn assert_agreement(case: &Case, choices: &mut Choices) -> Outcome {
    let Ok(checked) = gale::check(&case.source, &case.options) else { return Outcome::Refused };
    let program = checked.compile();
    let (vm, window) = (program.runner().seed(case.seed).jit(Jit::Off), &case.window);
    let native = vm.clone().jit(Jit::On);
    let walker = vm.clone().engine(Engine::Walker);
    let members = program.members() as usize;
    let expected = streamed(&walker, window, 1000);
    let compare = |way: &str, got: Record, skipped: usize| {
        let rows = &expected.rows[skipped..];
        // A row that was filled lacks its last value, if that is the condition of `keep`.
        let row = rows.iter().zip(&got.rows).position(|(a, b)| !a.starts_with(b));
        let show =
            |rows: &[Vec<u64>]| row.map(|row| rows[row].iter().map(|&bits| f64::from_bits(bits)).collect::<Vec<_>>());
        assert!(
            row.is_none() && rows.len() == got.rows.len() && expected.error == got.error,
            "{way} differs from the walker in row {row:?} after {skipped}\n{case:?}\n\
             expected {:?} of {} rows, {:?}\ngot {:?} of {} rows, {:?}",
            show(rows),
            rows.len(),
            expected.error,
            show(&got.rows),
            got.rows.len(),
            got.error,
        );
    };

    let split = |choices: &mut Choices| choices.pick(&[4096, 1, 7, 8, 9, 16, 17, 100, 511, 512, 513, 2049]);
    for level in Simd::available() {
        compare(level.name(), streamed(&vm.clone().simd(level), window, split(choices)), 0);
    }
    let level = choices.pick(&Simd::available().collect::<Vec<_>>());
    compare("native code", streamed(&native.clone().simd(level), window, split(choices)), 0);
    compare("the walker on another level", streamed(&walker.clone().simd(level), window, split(choices)), 0);
    if program.channels().iter().all(|channel| channel.kind() != Kind::Text) {
        let columns = columns(program.channels()).count();
        compare("filling", filled(&vm, window, columns, members), 0);
        compare("filling by native code", filled(&native, window, columns, members), 0);
    }
    if !expected.rows.is_empty() {
        let skipped = choices.below(expected.rows.len() / members) * members;
        let later = window.start + (skipped / members) as u64..window.end;
        compare("a later window", streamed(&vm, &later, split(choices)), skipped);
        compare("native code's later window", streamed(&native, &later, split(choices)), skipped);
        compare("the walker's later window", streamed(&walker, &later, split(choices)), skipped);
    }
    if members > 1 && expected.error.is_none() {
        let first = choices.below(members);
        let some = first..first + 1 + choices.below(members - first);
        let runner = native.members(some.start as u64..some.end as u64).threads(1 + choices.below(3));
        let rows = expected.rows.chunks(members).flat_map(|step| &step[some.clone()]);
        assert!(
            streamed(&runner, window, split(choices)).rows.iter().eq(rows),
            "the members {some:?} differ\n{case:?}"
        );
    }
    if expected.error.is_some() { Outcome::Stopped } else { Outcome::Finished }
}
