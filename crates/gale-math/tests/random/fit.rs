//! Goodness of fit, by chi-square. Each case must also reject a slightly wrong distribution, to show that it has power.

use gale_math::random::{BETA, EXPONENTIAL, GAMMA, NORMAL, POISSON, Stream, UNIFORM};

use crate::{LAST_STEP, SCORE_LIMIT, chi_square_score, draw, draw_at, steps_from};

const COUNT: usize = 400_000;

/// The least `x` in [low, high] with `cdf(x) >= probability`.
fn quantile(cdf: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2], probability: f64) -> f64 {
    loop {
        let middle = low.midpoint(high);
        if middle == low || middle == high {
            return high;
        }
        if cdf(middle) < probability { low = middle } else { high = middle }
    }
}

/// About forty equally likely bins and a thin one at each end. Bins merge where the distribution has atoms.
fn edges(cdf: impl Fn(f64) -> f64, support: [f64; 2]) -> Vec<f64> {
    let probabilities = [0.0005].into_iter().chain((1..40).map(|bin| f64::from(bin) / 40.0)).chain([0.9995]);
    let mut edges: Vec<f64> = probabilities.map(|probability| quantile(&cdf, support, probability)).collect();
    edges.dedup();
    edges
}

#[track_caller]
fn assert_fits(case: &str, values: &[f64], edges: &[f64], right: impl Fn(f64) -> f64, wrong: impl Fn(f64) -> f64) {
    let mut counts = vec![0; edges.len() + 1];
    for value in values {
        assert!(value.is_finite(), "{case} gave {value}");
        counts[edges.partition_point(|edge| edge < value)] += 1;
    }
    let score = |cdf: &dyn Fn(f64) -> f64| {
        let below: Vec<f64> = [0.0].into_iter().chain(edges.iter().map(|&edge| cdf(edge))).chain([1.0]).collect();
        chi_square_score(&counts, &below.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>())
    };
    assert!(score(&right) < SCORE_LIMIT, "{case} does not fit: {}", score(&right));
    assert!(score(&wrong) > SCORE_LIMIT, "{case} fits a wrong distribution: {}", score(&wrong));
}

fn normal_cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x / std::f64::consts::SQRT_2)
}

/// Sums 1 + r(1) + r(1)·r(2) + … until the terms vanish.
fn series(ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut term, mut index) = (1.0, 1.0, 1.0);
    while term > sum * 1e-17 {
        term *= ratio(index);
        sum += term;
        index += 1.0;
    }
    sum
}

fn gamma_cdf(shape: f64, x: f64) -> f64 {
    (shape * x.ln() - x - libm::lgamma(shape + 1.0)).exp() * series(|index| x / (shape + index))
}

fn beta_cdf(a: f64, b: f64, x: f64) -> f64 {
    let lower_tail = |a: f64, b: f64, x: f64| {
        let log_beta = libm::lgamma(a) + libm::lgamma(b) - libm::lgamma(a + b);
        (a * x.ln() + b * (-x).ln_1p() - log_beta).exp() / a * series(|index| x * (a + b + index - 1.0) / (a + index))
    };
    if x < (a + 1.0) / (a + b + 2.0) { lower_tail(a, b, x) } else { 1.0 - lower_tail(b, a, 1.0 - x) }
}

#[test]
fn uniform_in_its_high_and_its_low_bits() {
    let edges = edges(|x| x, [0.0, 1.0]);
    for first in [0.0, 1e9, LAST_STEP - COUNT as f64] {
        let values = draw_at(&UNIFORM, Stream::new(0, 0), &steps_from(first, COUNT), 0.0, [0.0; 2]);
        for skipped_bits in [0, 16, 32] {
            let rest: Vec<f64> = values.iter().map(|value| (value * (1u64 << skipped_bits) as f64).fract()).collect();
            assert_fits("uniform", &rest, &edges, |x| x, |x| x.powf(1.03));
        }
        let odd = values.iter().filter(|&value| (value * LAST_STEP) as u64 % 2 == 1).count() as u32;
        assert!(chi_square_score(&[odd, COUNT as u32 - odd], &[0.5; 2]) < SCORE_LIMIT, "the 53rd bit is not random");
    }
}

#[test]
fn normal_in_its_body_and_its_tails() {
    let values = draw(&NORMAL, [0.0; 2], 8_000_000);
    assert_fits("body", &values, &edges(normal_cdf, [-9.0, 9.0]), normal_cdf, |x| normal_cdf(x / 1.005));
    // The ziggurat changes method at 3.654.
    let tails = [-4.5, -4.2, -3.9, -3.654, -3.3, 3.3, 3.654, 3.9, 4.2, 4.5];
    assert_fits("tails", &values, &tails, normal_cdf, |x| normal_cdf(x / 1.015));
}

#[test]
fn exponential_in_its_body_and_its_tail() {
    let cdf = |x: f64| -(-x).exp_m1();
    let values = draw(&EXPONENTIAL, [0.0; 2], 2_000_000);
    assert_fits("body", &values, &edges(cdf, [0.0, 40.0]), cdf, |x| cdf(x * 1.015));
    assert_fits("tail", &values, &[6.0, 7.0, 7.697, 8.5, 9.5, 11.0], cdf, |x| cdf(x * 1.03));
}

#[test]
fn gamma() {
    for shape in [0.02f64, 0.5, 1.0, 1.001, 2.5, 30.0, 1e4] {
        let cdf = |x| gamma_cdf(shape, x);
        let edges = edges(cdf, [0.0, shape + 10.0 * shape.sqrt() + 10.0]);
        let wrong = shape + 0.03 * shape.min(shape.sqrt());
        assert_fits(&format!("{shape}"), &draw(&GAMMA, [shape, 0.0], COUNT), &edges, cdf, |x| gamma_cdf(wrong, x));
    }
}

#[test]
fn beta() {
    for [a, b] in
        [[1.0, 1.0], [0.5, 0.5], [2.0, 5.0], [0.1, 3.0], [0.099, 3.0], [4.0, 0.7], [300.0, 200.0], [0.02, 1.0]]
    {
        let cdf = |x| beta_cdf(a, b, x);
        let wrong = a + 0.05 * a.min(a.sqrt());
        let edges = edges(cdf, [0.0, 1.0]);
        assert_fits(&format!("{a}, {b}"), &draw(&BETA, [a, b], COUNT), &edges, cdf, |x| beta_cdf(wrong, b, x));
    }
}

#[test]
fn beta_with_tiny_shapes() {
    let edges = [1e-300, 1e-100, 1e-10, 0.5, 1.0 - 1e-10];
    let values = draw(&BETA, [0.001, 0.003], COUNT);
    assert_fits("tiny", &values, &edges, |x| beta_cdf(0.001, 0.003, x), |x| beta_cdf(0.00105, 0.003, x));
    let coin = draw(&BETA, [5e-324, 1.5e-323], COUNT);
    assert_fits("subnormal", &coin, &[0.5], |_| 0.75, |_| 0.74);
}

#[test]
fn beta_with_one_huge_shape_is_a_scaled_gamma() {
    for (a, b) in [(2.0, 1e17), (0.05, 1e17), (2.0, 1e300)] {
        let cdf = |x| gamma_cdf(a, x);
        let values: Vec<f64> = draw(&BETA, [a, b], COUNT).iter().map(|value| value * b).collect();
        assert_fits(&format!("{a}, {b}"), &values, &edges(cdf, [0.0, 40.0]), cdf, |x| gamma_cdf(a * 1.03, x));
    }
}

#[test]
fn poisson() {
    let cdf = |mean: f64, x: f64| if x < 0.0 { 0.0 } else { 1.0 - gamma_cdf(x.floor() + 1.0, mean) };
    // rand_distr changes method at 12.
    for mean in [0.1f64, 1.0, 4.0, 11.9, 12.0, 30.0, 1000.0] {
        let values = draw(&POISSON, [mean, 0.0], COUNT);
        assert!(values.iter().all(|value| value.fract() == 0.0));
        let edges = edges(|x| cdf(mean, x), [(mean - 6.0 * mean.sqrt()).max(-1.0), mean + 6.0 * mean.sqrt() + 6.0]);
        assert_fits(&format!("{mean}"), &values, &edges, |x| cdf(mean, x), |x| cdf(mean + 0.03 * mean.sqrt(), x));
    }
}

#[test]
fn large_gamma_shapes_and_poisson_means_are_nearly_normal() {
    let edges = edges(normal_cdf, [-9.0, 9.0]);
    for sampler in [&GAMMA, &POISSON] {
        for mean in [1e9f64, 1e12, 1.1e12, 1e20] {
            let values = draw(sampler, [mean, 0.0], COUNT);
            let scores: Vec<f64> = values.iter().map(|value| (value - mean) / mean.sqrt()).collect();
            assert_fits(&format!("{} {mean}", sampler.name), &scores, &edges, normal_cdf, |x| normal_cdf(x / 1.02));
        }
    }
}
