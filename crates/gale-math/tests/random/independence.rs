//! Draws of different seeds, calls, rounds and steps are independent, and no series is a rearrangement of another.

use gale_math::random::{NORMAL, Stream, UNIFORM, call_key};

use crate::{LAST_STEP, SCORE_LIMIT, chi_square_score, draw_at, steps_from};

/// A seed, a call and a round.
type Series = (u64, u64, f64);

const COUNT: usize = 1 << 15;
const FIRST_STEPS: [f64; 3] = [0.0, 1e9, LAST_STEP - COUNT as f64];

fn uniforms((seed, call, round): Series, steps: &[f64]) -> Vec<f64> {
    draw_at(&UNIFORM, Stream::new(seed, call), steps, round, [0.0; 2])
}

/// How unevenly pairs fill a 16 by 16 grid, in their highest bits or in their lowest. Too even counts as well.
fn dependence(first: &[f64], second: &[f64]) -> f64 {
    let score = |shift: u32| {
        let cell = |value: f64| ((value * LAST_STEP) as u64 >> shift) as usize % 16;
        let mut counts = [0; 256];
        for (&first, &second) in first.iter().zip(second) {
            counts[cell(first) * 16 + cell(second)] += 1;
        }
        chi_square_score(&counts, &[1.0 / 256.0; 256]).abs()
    };
    score(49).max(score(0))
}

/// Triples of seed, call and round that a weak hash would confuse.
fn neighbours() -> [Series; 10] {
    [
        (0, 0, 0.0),
        (1, 0, 0.0),
        (0, 1, 0.0),
        (0, 0, 1.0),
        (0, 0, 2.0),
        (1, 1, 1.0),
        (1 << 63, 0, 0.0),
        (0, 1f64.to_bits(), 0.0),
        (0, call_key("x", 0), 0.0),
        (0, call_key("x", 1), 0.0),
    ]
}

#[test]
fn the_measure_notices_a_slight_dependence() {
    let steps = steps_from(0.0, COUNT);
    let first = uniforms((0, 0, 0.0), &steps);
    let mut second = uniforms((1, 0, 0.0), &steps);
    second[..COUNT / 32].copy_from_slice(&first[..COUNT / 32]);
    assert!(dependence(&first, &second) > SCORE_LIMIT);
}

#[test]
fn seeds_calls_and_rounds_are_independent_at_several_shifts() {
    for first_step in FIRST_STEPS {
        let steps = steps_from(first_step, COUNT);
        let [base, others @ ..] = neighbours().map(|identity| uniforms(identity, &steps));
        let pairs = others.iter().map(|other| (&base, other)).chain(others.iter().zip(&others[1..]));
        for (index, (first, second)) in pairs.enumerate() {
            for shift in [0, 1, 2, 256] {
                let score = dependence(first, &second[shift..]).max(dependence(&first[shift..], second));
                assert!(score < SCORE_LIMIT, "pair {index} from {first_step}, shifted by {shift}: {score}");
            }
        }
    }
}

#[test]
fn neighbouring_steps_are_independent() {
    for first_step in FIRST_STEPS {
        for identity in &neighbours()[..4] {
            let values = uniforms(*identity, &steps_from(first_step, COUNT));
            for shift in [1, 2, 3, 4, 8, 64, 512, 4096] {
                let score = dependence(&values, &values[shift..]);
                assert!(score < SCORE_LIMIT, "{identity:?} from {first_step}, shifted by {shift}: {score}");
            }
        }
    }
}

#[test]
fn flipping_any_bit_of_the_step_gives_an_independent_draw() {
    // Steps with an even number of set bits, so that a flip never lands on another step of the list.
    let mut steps = steps_from(2.0, COUNT);
    steps.retain(|step| step.to_bits().count_ones() % 2 == 0);
    let base = uniforms((0, 0, 0.0), &steps);
    for bit in 0..64 {
        let flipped: Vec<f64> = steps.iter().map(|step| f64::from_bits(step.to_bits() ^ 1 << bit)).collect();
        let score = dependence(&base, &uniforms((0, 0, 0.0), &flipped));
        assert!(score < SCORE_LIMIT, "bit {bit}: {score}");
    }
}

#[test]
fn one_step_is_independent_across_consecutive_seeds_calls_and_rounds() {
    let directions: [fn(u64) -> Series; 3] = [|n| (n, 0, 0.0), |n| (0, n, 0.0), |n| (0, 0, n as f64)];
    for direction in directions {
        let values: Vec<f64> = (0..COUNT as u64).map(|n| uniforms(direction(n), &[0.0])[0]).collect();
        assert!(dependence(&values, &values[1..]) < SCORE_LIMIT);
    }
}

#[test]
fn no_value_appears_in_two_series() {
    let steps = steps_from(0.0, COUNT);
    let mut all: Vec<u64> =
        neighbours().iter().flat_map(|&identity| uniforms(identity, &steps)).map(f64::to_bits).collect();
    all.sort_unstable();
    assert!(all.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_random_walk_spreads_at_the_right_rate() {
    const WALKS: usize = 2048;
    const LENGTH: usize = 1024;
    for first_step in [0.0, LAST_STEP - (WALKS * LENGTH) as f64] {
        let moves = draw_at(&NORMAL, Stream::new(0, 0), &steps_from(first_step, WALKS * LENGTH), 0.0, [0.0; 2]);
        let squares: f64 = moves.chunks(LENGTH).map(|walk| walk.iter().sum::<f64>().powi(2) / LENGTH as f64).sum();
        assert!((squares - WALKS as f64).abs() < SCORE_LIMIT * (2.0 * WALKS as f64).sqrt());
    }
}
