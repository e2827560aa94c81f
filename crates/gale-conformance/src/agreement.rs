//! Runs one case in many ways, and compares each with a reference.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, mpsc};

use gale::{Engine, Jit, Kind, Program, Runner, Simd};
use gale_vm::{Sizes, Trial, Way, Ways, Witness};

use crate::record::Record;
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

/// The steps in each block of a stream, either side of the sizes of lanes, blocks and chunks.
const SPLITS: [usize; 12] = [4096, 1, 7, 8, 9, 16, 17, 100, 511, 512, 513, 2049];

/// A case that has been compiled, and what it must give.
struct Comparison<'a> {
    case: &'a Case,
    program: Program,
    runner: Runner,
    witness: Arc<Witness>,
    expected: Record,
}

impl Comparison<'_> {
    /// `reference` makes the runner that is right by definition.
    fn new(case: &Case, reference: fn(Runner) -> Runner) -> Option<Comparison<'_>> {
        let (program, witness) = (gale::check(&case.source, &case.options).ok()?.compile(), Arc::<Witness>::default());
        let runner =
            program.runner().seed(case.seed).trial(Trial { witness: Some(witness.clone()), ..Trial::default() });
        let expected = Record::streamed(&reference(runner.clone()), &case.window, Some(1000));
        Some(Comparison { case, program, runner, witness, expected })
    }

    fn members(&self) -> usize {
        self.program.members() as usize
    }

    fn forced(&self, ways: Ways, sizes: &'static Sizes) -> Runner {
        self.runner.clone().trial(Trial { forced: Some(ways), sizes, witness: Some(self.witness.clone()) })
    }

    /// The case's window from some step on that has values.
    fn later(&self, choices: &mut Choices) -> Range<u64> {
        self.case.window.start + choices.below(self.expected.rows() / self.members()) as u64..self.case.window.end
    }

    fn compare(&self, runner: &Runner, window: &Range<u64>, how: &str, got: &Record) {
        let skipped = (window.start - self.case.window.start) as usize * self.members();
        if let Some(difference) = self.expected.difference(skipped, got) {
            panic!("{difference}\n{how} for {window:?} by {runner:?}\n{:?}", self.case);
        }
    }

    fn stream(&self, runner: &Runner, window: &Range<u64>, block_steps: Option<usize>) {
        let got = Record::streamed(runner, window, block_steps);
        self.compare(runner, window, &format!("streamed in blocks of {block_steps:?}"), &got);
    }

    fn fill(&self, runner: &Runner, window: &Range<u64>) {
        if self.program.channels().iter().all(|channel| channel.kind() != Kind::Text) {
            self.compare(runner, window, "filled", &Record::filled(&self.program, runner, window));
        }
    }

    fn some_members(&self, runner: Runner, choices: &mut Choices) {
        let members = self.members();
        if members > 1 && self.expected.error.is_none() {
            let first = choices.below(members);
            let some = first..first + 1 + choices.below(members - first);
            let runner = runner.members(some.start as u64..some.end as u64).threads(1 + choices.below(3));
            let got = Record::streamed(&runner, &self.case.window, Some(choices.pick(&SPLITS)));
            let difference = self.expected.of_members(members, &some).difference(0, &got);
            assert_eq!(difference, None, "{runner:?}\n{:?}", self.case);
        }
    }

    /// Compares the warnings that name a step, for a run that has no error.
    fn warnings(&self, runners: &[&Runner], block_steps: Option<usize>) {
        let heard = |runner: &Runner| {
            let (sender, warnings) = mpsc::channel();
            let runner = runner.clone().on_warning(move |warning| _ = sender.send(warning.to_string()));
            Record::streamed(&runner, &self.case.window, block_steps);
            warnings.try_iter().filter(|warning| warning.contains("at step")).collect::<BTreeSet<_>>()
        };
        if self.expected.error.is_none() && ["iterate", "ode"].iter().any(|word| self.case.source.contains(word)) {
            let expected = heard(&self.runner.clone().engine(Engine::Walker));
            runners.iter().for_each(|runner| assert_eq!(heard(runner), expected, "{runner:?}\n{:?}", self.case));
        }
    }

    /// Compares the tables of trials, as far as the run gets.
    fn trials(&self, runner: &Runner, block_steps: Option<usize>) {
        let table = |runner: &Runner, block_steps: Option<usize>| {
            let stream = runner.clone().keep_trials().stream(self.case.window.clone()).expect("the window is valid");
            let (mut stream, mut rows) = (block_steps.into_iter().fold(stream, gale::Stream::block_steps), Vec::new());
            while matches!(stream.next_block(), Ok(Some(_))) {
                rows.extend(stream.take_trials());
            }
            format!("{:?}", [rows, stream.take_trials()].concat())
        };
        if self.program.has_labels() && self.case.window.start < 1 << 20 {
            let expected = table(&self.runner.clone().engine(Engine::Walker), Some(1));
            assert!(
                table(runner, block_steps) == expected,
                "other trials in blocks of {block_steps:?} by {runner:?}\n{:?}",
                self.case
            );
        }
    }

    /// Supplies the `in`s a block at a time, and compares that with the walker's run from a record of them.
    fn live(&self, choices: &mut Choices) {
        let (ins, window) = (self.program.ins(), &self.case.window);
        // A live run also computes the `in`s that nothing uses, and those may need all the steps before its window.
        if ins.is_empty() || self.program.channels()[0].is_key() || window.start > 1 << 20 {
            return;
        }
        let (length, numbers) = (1 + choices.below(9) as u64, [0.0, 1.0, -2.5, f64::NAN, 1e300, -0.0, 3.0]);
        let value = |position: usize, step: u64| {
            let choice = (step / length + position as u64) as usize;
            numbers[choice % if ins[position].kind() == Kind::Condition { 2 } else { numbers.len() }]
        };
        let changes = (0..ins.len()).map(|position| window.clone().map(|step| (step, value(position, step))).collect());
        let recorded =
            self.program.with_ins(changes.collect()).expect("a record changes no kind").runner().seed(self.case.seed);
        let [walker, vm] = [Engine::Walker, Engine::Vm].map(|engine| recorded.clone().engine(engine));
        let got = Record::streamed(&vm.jit(choices.pick(&[Jit::Off, Jit::On])).threads(2), window, None);
        assert_eq!(Record::streamed(&walker, window, None).difference(0, &got), None, "from a record\n{:?}", self.case);
        // The search for an end can fail where the window's own steps do not.
        let Ok(expected) = walker.live(window.clone()).map(|stream| Record::of(stream, |_| ())) else { return };
        let agree = |how: &str, got| assert_eq!(expected.difference(0, &got), None, "{how}\n{:?}", self.case);
        for (engine, jit) in [(Engine::Walker, Jit::Off), (Engine::Vm, Jit::Off), (Engine::Vm, Jit::On)] {
            let stream = self.runner.clone().engine(engine).jit(jit).live(window.clone()).expect("the record has run");
            let (steps, mut first) = (choices.pick(&SPLITS), window.start);
            let supply = |stream: &mut gale::Stream| {
                for (position, own) in ins.iter().enumerate() {
                    let values: Vec<f64> = (first..).take(steps).map(|step| value(position, step)).collect();
                    stream.supply(own.name(), &values).expect("the values suit it");
                }
                first += steps as u64;
            };
            agree(
                &format!("live in blocks of {steps}, {engine:?}, {jit:?}"),
                Record::of(stream.block_steps(steps), supply),
            );
        }
    }

    fn outcome(self) -> (Outcome, Ways) {
        (if self.expected.error.is_some() { Outcome::Stopped } else { Outcome::Finished }, self.witness.take())
    }
}

/// Panics unless every strategy gives the walker's bits and errors, for some SIMD levels, blocks, windows and members.
/// It gives the ways that have run.
pub fn assert_agreement(case: &Case, choices: &mut Choices) -> (Outcome, Ways) {
    let Some(all) = Comparison::new(case, |runner| runner.engine(Engine::Walker)) else {
        return (Outcome::Refused, Ways::default());
    };
    let (window, levels) = (&case.window, Simd::available().collect::<Vec<_>>());
    let split = |choices: &mut Choices| Some(choices.pick(&SPLITS));
    let [vm, native] = [Jit::Off, Jit::On].map(|jit| all.runner.clone().jit(jit));
    let walker = vm.clone().engine(Engine::Walker);
    for &level in &levels {
        all.stream(&vm.clone().simd(level), window, split(choices));
    }
    for runner in [&native, &walker] {
        all.stream(&runner.clone().simd(choices.pick(&levels)), window, split(choices));
    }
    let later = all.later(choices);
    [&vm, &native].into_iter().for_each(|runner| all.fill(runner, window));
    [&vm, &native, &walker].into_iter().for_each(|runner| all.stream(runner, &later, split(choices)));
    all.warnings(&[&vm, &native], Some(100));
    all.trials(choices.pick(&[&vm, &native]), split(choices));
    all.some_members(native, choices);
    all.live(choices);

    // Some ways and then all the others, so that each is taken once and left out once.
    let some: Ways = Way::ALL.iter().copied().filter(|_| choices.one_in(2)).collect();
    let others = Way::ALL.iter().copied().filter(|&way| !some.has(way)).collect();
    for ways in [some, others, Way::ALL.iter().copied().collect()] {
        let runner = all.forced(ways, choices.pick(&[Sizes::SMALL, Sizes::SMALL, Sizes::SMALL, Sizes::USUAL]));
        let runner = runner.jit(choices.pick(&[Jit::Off, Jit::On])).simd(choices.pick(&levels)).threads(2);
        let blocks = [None, Some(301), split(choices)];
        all.stream(&runner, window, choices.pick(&blocks));
        all.stream(&runner, &all.later(choices), choices.pick(&blocks));
        all.fill(&runner, &if choices.one_in(2) { all.later(choices) } else { window.clone() });
        all.warnings(&[&runner], None);
        all.some_members(runner, choices);
    }
    all.outcome()
}

/// The same for a run too long for the walker, under the strategies that are chosen for it. The reference is the VM with
/// nothing but blocks and its interpreter, which [`assert_agreement`] compares with the walker.
pub fn assert_long_agreement(case: &Case, choices: &mut Choices) -> (Outcome, Ways) {
    let plain =
        |runner: Runner| runner.jit(Jit::Off).trial(Trial { forced: Some(Ways::default()), ..Trial::default() });
    let Some(all) = Comparison::new(case, plain) else { return (Outcome::Refused, Ways::default()) };
    let (window, valid) = (&case.window, (all.expected.rows() / all.members()) as u64);
    let last_steps = window.start + valid.saturating_sub(1 + choices.below(5000) as u64)..window.end;
    let runner = |jit, threads| all.runner.clone().jit(jit).threads(threads);
    all.stream(&runner(Jit::Auto, 2), window, None);
    all.stream(&runner(Jit::On, 1), &all.later(choices), Some(choices.pick(&[1 << 20, 300_001, 4097])));
    all.stream(&runner(choices.pick(&[Jit::Auto, Jit::Off]), 1 + choices.below(2)), &last_steps, None);
    all.fill(&runner(Jit::Off, 2), window);
    all.fill(&runner(Jit::Auto, 1), &all.later(choices));
    all.outcome()
}
