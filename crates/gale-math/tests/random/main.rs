//! Tests of the random draws. All are seeded, so a pass or a failure repeats.

#![allow(clippy::disallowed_methods, reason = "the system's functions are the reference")]

mod blocks;
mod fit;
mod golden;
mod independence;
mod parameters;

use gale_math::random::{BETA, EXPONENTIAL, GAMMA, NORMAL, POISSON, Sampler, Stream, UNIFORM};
use gale_math::{Cpu, Operand};

static SAMPLERS: [&Sampler; 6] = [&UNIFORM, &NORMAL, &EXPONENTIAL, &GAMMA, &BETA, &POISSON];

/// 2^53, up to which every whole number is a double.
const LAST_STEP: f64 = (1u64 << 53) as f64;

fn steps_from(first: f64, count: usize) -> Vec<f64> {
    (0..count).map(|offset| first + offset as f64).collect()
}

fn draw_at(sampler: &Sampler, stream: Stream, steps: &[f64], round: f64, [first, second]: [f64; 2]) -> Vec<f64> {
    let inputs = [Operand::Varying(steps), Operand::Uniform(round), Operand::Uniform(first), Operand::Uniform(second)];
    let mut out = vec![0.0; steps.len()];
    (sampler.block)(Cpu::best(), stream, inputs, &mut out);
    out
}

fn draw(sampler: &Sampler, parameters: [f64; 2], count: usize) -> Vec<f64> {
    draw_at(sampler, Stream::new(0, 0), &steps_from(0.0, count), 0.0, parameters)
}

/// Pearson's statistic as a standard normal score, by the Wilson-Hilferty cube root.
fn chi_square_score(counts: &[u32], probabilities: &[f64]) -> f64 {
    let total = f64::from(counts.iter().sum::<u32>());
    let term =
        |(&count, probability): (&u32, &f64)| (f64::from(count) - total * probability).powi(2) / (total * probability);
    let statistic: f64 = counts.iter().zip(probabilities).map(term).sum();
    let freedom = (counts.len() - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    ((statistic / freedom).cbrt() - 1.0 + variance) / variance.sqrt()
}

/// A sound generator exceeds this score about once in three million tries.
const SCORE_LIMIT: f64 = 5.0;
