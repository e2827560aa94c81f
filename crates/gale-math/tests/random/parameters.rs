//! Degenerate, extreme, invalid and unused parameters, and the steps and rounds that count as one.

use gale_math::Cpu;
use gale_math::random::{BETA, EXPONENTIAL, GAMMA, NORMAL, POISSON, Sampler, Stream, UNIFORM};

use crate::{SAMPLERS, draw};

const INVALID: [f64; 5] = [-1.0, -5e-324, f64::NAN, f64::INFINITY, f64::NEG_INFINITY];

fn extremes() -> Vec<f64> {
    let powers = [1e-310, 1e-300, 1e-100, 1e-17, 1e-3, 1e9, 1e16, 1.844e19, 2e19, 1e32, 1e100, 1e200, 1e308];
    let switches = [0.1f64, 1.0, 12.0, 1e12].into_iter().flat_map(|value| [value.next_down(), value, value.next_up()]);
    [5e-324, f64::MIN_POSITIVE, f64::MAX].into_iter().chain(powers).chain(switches).collect()
}

fn always(sampler: &Sampler, parameters: [f64; 2], holds: impl Fn(f64) -> bool) {
    for value in draw(sampler, parameters, 1000) {
        assert!(holds(value), "{} of {parameters:?} gave {value}", sampler.name);
    }
}

#[test]
fn degenerate_parameters_give_constants() {
    for zero in [0.0, -0.0] {
        always(&GAMMA, [zero, 0.0], |value| value.to_bits() == 0);
        always(&POISSON, [zero, 0.0], |value| value.to_bits() == 0);
        always(&BETA, [zero, 0.0], f64::is_nan);
        for other in [5e-324, 2.0, f64::MAX] {
            always(&BETA, [zero, other], |value| value.to_bits() == 0);
            always(&BETA, [other, zero], |value| value == 1.0);
        }
    }
}

#[test]
fn invalid_parameters_give_nan() {
    for invalid in INVALID {
        always(&GAMMA, [invalid, 1.0], f64::is_nan);
        always(&POISSON, [invalid, 1.0], f64::is_nan);
        for other in [0.0, 1.0, invalid] {
            always(&BETA, [invalid, other], f64::is_nan);
            always(&BETA, [other, invalid], f64::is_nan);
        }
    }
}

#[test]
fn extreme_parameters_stay_finite_and_in_range() {
    for sampler in SAMPLERS {
        let [least, greatest] = sampler.range;
        for first in extremes() {
            for second in if *sampler == BETA { extremes() } else { vec![0.0] } {
                always(sampler, [first, second], |value| value.is_finite() && (least..=greatest).contains(&value));
            }
        }
    }
}

#[test]
fn huge_parameters_give_their_mean() {
    for huge in [1e20, 1e32, 1e100, 1e308, f64::MAX] {
        always(&GAMMA, [huge, 0.0], |value| (value / huge - 1.0).abs() < 1e-9);
        always(&POISSON, [huge, 0.0], |value| (value / huge - 1.0).abs() < 1e-9);
        always(&BETA, [huge / 3.0, huge], |value| (value - 0.25).abs() < 1e-9);
    }
}

#[test]
fn unused_parameters_are_ignored() {
    for unused in INVALID {
        for sampler in [&UNIFORM, &NORMAL, &EXPONENTIAL] {
            assert_eq!(draw(sampler, [unused; 2], 100), draw(sampler, [0.0; 2], 100));
        }
        for sampler in [&GAMMA, &POISSON] {
            assert_eq!(draw(sampler, [3.0, unused], 100), draw(sampler, [3.0, 0.0], 100));
        }
    }
}

#[test]
fn both_zeros_are_one_identity_and_so_are_all_nans() {
    for sampler in SAMPLERS {
        let at = |step, round| (sampler.one)(Cpu::best(), Stream::new(1, 2), [step, round, 3.0, 4.0]);
        for (value, twin) in [(0.0, -0.0), (f64::NAN, -f64::NAN), (f64::NAN, f64::from_bits(0x7ff0_0000_0000_0001))] {
            assert_eq!(at(value, 1.0), at(twin, 1.0));
            assert_eq!(at(1.0, value), at(1.0, twin));
        }
    }
}
