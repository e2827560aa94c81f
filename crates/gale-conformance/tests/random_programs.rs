//! Seeded random programs give the same bits however they are run. `GALE_CASES=100000` makes a longer search.

use gale_conformance::{Choices, Outcome, assert_agreement, generate};

fn search(first_seed: u64) {
    let cases = std::env::var("GALE_CASES").map_or(250, |cases| cases.parse().expect("GALE_CASES is a count"));
    let mut finished = 0;
    for seed in first_seed..first_seed + cases {
        let mut bytes = [0; 4096];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        let choices = &mut Choices::new(&bytes);
        finished += u64::from(assert_agreement(&generate(choices), choices) == Outcome::Finished);
    }
    assert!(finished * 4 > cases * 3, "only {finished} of {cases} programs ran to their end");
}

#[test]
fn the_first_half_of_the_programs_agree() {
    search(0);
}

#[test]
fn the_second_half_of_the_programs_agree() {
    search(1 << 32);
}
