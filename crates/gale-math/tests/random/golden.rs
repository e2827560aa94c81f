//! Seeded values, which users rely on for good. A failure here means that their programs' output has changed.

use gale_math::random::{BETA, EXPONENTIAL, GAMMA, NORMAL, POISSON, Sampler, Stream, UNIFORM, call_key};

use crate::{LAST_STEP, draw, draw_at};

fn samples(sampler: &Sampler, parameters: [f64; 2]) -> [f64; 3] {
    [(0, 0.0, 0.0), (42, 1.0, 0.0), (u64::MAX, LAST_STEP, 3.0)]
        .map(|(seed, step, round)| draw_at(sampler, Stream::new(seed, call_key("x", 1)), &[step], round, parameters)[0])
}

/// For values that pass through the platform's `ln` or `powf`.
fn assert_close(actual: f64, expected: f64) {
    assert!((actual / expected - 1.0).abs() < 1e-14, "{actual} is not {expected}");
}

#[test]
fn call_keys() {
    assert_eq!(call_key("", 0), 0xe220a8397b1dcdaf);
    assert_eq!(call_key("", 1), 0xe4d971771b652c20);
    assert_eq!(call_key("x", 0), 0xf767a74a91bf419c);
    assert_eq!(call_key("x", 1), 0xee841473a0c44568);
    assert_eq!(call_key("x\0", 0), 0xe9ec7e82197c103b);
    assert_eq!(call_key("température", u32::MAX), 0xd05a84f09daeb9aa);
}

#[test]
fn draws_made_by_arithmetic_alone() {
    assert_eq!(samples(&UNIFORM, [0.0, 0.0]), [0.9671642334842004, 0.6209462802485022, 0.1466594924149588]);
    assert_eq!(samples(&NORMAL, [0.0, 0.0]), [1.0585093615039234, 0.37962380504667004, -0.5040135817242063]);
    assert_eq!(samples(&EXPONENTIAL, [0.0, 0.0]), [0.9703805651417156, 1.0765704784859873, 0.06896505339712909]);
    assert_eq!(samples(&GAMMA, [1.0, 0.0]), [0.9703805651417156, 1.0765704784859873, 0.06896505339712909]);
    assert_eq!(samples(&GAMMA, [2.5, 0.0]), [4.128072699208115, 2.774872432309033, 1.506233760619578]);
    assert_eq!(samples(&BETA, [2.0, 5.0]), [0.5587671842946584, 0.2561187977433605, 0.21704666170926792]);
    assert_eq!(samples(&BETA, [0.05, 2.0]), [8.396386793093963e-17, 1.9865335256541366e-15, 2.4429969785742214e-6]);
    assert_eq!(samples(&POISSON, [4.0, 0.0]), [2.0, 6.0, 2.0]);
    assert_eq!(samples(&POISSON, [100.0, 0.0]), [110.0, 103.0, 94.0]);
    assert_eq!(samples(&POISSON, [1e15, 0.0]), [1000000033473005.0, 1000000012004759.0, 999999984061691.0]);
}

#[test]
fn draws_made_with_the_platform_power() {
    assert_close(samples(&GAMMA, [0.5, 0.0])[0], 0.784630857504639);
    assert_close(samples(&BETA, [0.5, 0.5])[0], 0.7491859916586375);
}

#[test]
fn totals_that_include_the_rare_paths() {
    let total = |sampler, parameters| draw(sampler, parameters, 50_000).iter().map(|value| value.abs()).sum();
    assert_close(total(&NORMAL, [0.0, 0.0]), 40161.38302368672);
    assert_close(total(&EXPONENTIAL, [0.0, 0.0]), 50184.906766112304);
    assert_close(total(&GAMMA, [2.5, 0.0]), 124769.76447762568);
    assert_close(total(&BETA, [2.0, 5.0]), 14257.117115566356);
    assert_close(total(&POISSON, [30.0, 0.0]), 1498725.0);
}
