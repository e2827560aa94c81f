//! Seeded random programs give the same bits however they are run, and between them reach every engine.
//!
//! `GALE_CASES=20000` and `GALE_LONG_CASES=200` make longer searches, and `--nocapture` shows what they have reached.

use gale_conformance::{Case, Choices, Outcome, assert_agreement, assert_long_agreement, generate, generate_long};
use gale_vm::{Way, Ways};

fn asked(variable: &str, usual: usize) -> usize {
    std::env::var(variable).map_or(usual, |cases| cases.parse().expect("it is a count"))
}

/// The outcome of the case of each seed from this one on, and the ways that it has taken.
fn search(
    first_seed: u64,
    generate: fn(&mut Choices) -> Case,
    compare: fn(&Case, &mut Choices) -> (Outcome, Ways),
) -> impl Iterator<Item = (Outcome, Ways)> {
    (first_seed..).map(move |seed| {
        let mut bytes = [0; 4096];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        let choices = &mut Choices::new(&bytes);
        compare(&generate(choices), choices)
    })
}

/// Those that no case has taken.
fn unreached(cases: &[(Outcome, Ways)]) -> Vec<Way> {
    let count = |way: Way| cases.iter().filter(|(_, ways)| ways.has(way)).count();
    let counts: Vec<String> = Way::ALL.iter().map(|&way| format!("{} {}", way.name(), count(way))).collect();
    println!("of {} programs: {}", cases.len(), counts.join(", "));
    Way::ALL.iter().copied().filter(|&way| count(way) == 0).collect()
}

fn half_of_the_programs_agree(first_seed: u64) {
    let cases: Vec<_> = search(first_seed, generate, assert_agreement).take(asked("GALE_CASES", 500) / 2).collect();
    let finished = cases.iter().filter(|(outcome, _)| *outcome == Outcome::Finished).count();
    assert!(finished * 4 > cases.len() * 3, "only {finished} of {} programs ran to their end", cases.len());
    assert_eq!(unreached(&cases), []);
}

#[test]
fn the_first_half_of_the_programs_agree() {
    half_of_the_programs_agree(0);
}

#[test]
fn the_second_half_of_the_programs_agree() {
    half_of_the_programs_agree(1 << 32);
}

#[test]
fn long_runs_agree_under_the_strategies_that_they_are_given() {
    let finished = search(0, generate_long, assert_long_agreement).filter(|(outcome, _)| *outcome == Outcome::Finished);
    let (least, mut cases) = (asked("GALE_LONG_CASES", 3), Vec::new());
    // Which of the first few run in stretches changes with the generator, so it goes on until one has.
    for case in finished.take(least + 40) {
        cases.push(case);
        if cases.len() >= least && cases.iter().any(|(_, ways)| ways.has(Way::Stretches)) {
            break;
        }
    }
    let unreached = unreached(&cases);
    assert!(!unreached.contains(&Way::Stretches) && !unreached.contains(&Way::Threads), "{unreached:?}");
}

/// Whether each is expected to pass over its rests. The others compute more than it senses, or have a past.
const TASKS: [(&str, bool); 9] = [
    ("out x = TASK", true),
    ("out x = TASK\nout y = sequence { repeat { 333: 1; 70: $t } }", false),
    ("out x = TASK\nout y = sequence { repeat { until $t % 410 = 7: 1; 90: 2 } }", true),
    ("out x = TASK * 2\nassert x ≠ 12", true),
    ("out x = TASK\nout y = lick", false),
    ("out x = TASK + (if lick: 1 else: 0)", false),
    ("out x = TASK\nout y = prev(x)", false),
    ("out x = TASK\nout y = moving_max(x, 20)", false),
    ("out x = restart($t % 1500 = 0) { TASK }", false),
];

#[test]
fn a_task_passes_over_the_steps_at_which_it_does_not_wait() {
    let task = "sequence { repeat { unifR(0, 700): 0; 300 until lick as \"window\": 1; if lick { 3: $t + 4 } else { 280: 3 } } }";
    for (source, rests) in TASKS {
        let source = format!("let lick = unifR(0, 250) < 1\n{}", source.replace("TASK", task));
        for seed in 0..4 {
            let mut bytes = [0; 256];
            fastrand::Rng::with_seed(seed).fill(&mut bytes);
            let case = Case { source: source.clone(), options: gale::Options::new(), seed, window: 600 * seed..6000 };
            let (outcome, ways) = assert_agreement(&case, &mut Choices::new(&bytes));
            assert_ne!(outcome, Outcome::Refused, "{source}");
            assert_eq!(ways.has(Way::Segments), rests, "{source}");
        }
    }
}
