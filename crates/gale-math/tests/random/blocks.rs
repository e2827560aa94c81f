//! A block gives the bits of single draws, on every instruction set, at every length, for every mix of operands.
//!
//! Single draws come straight from rand_distr, so this also holds the vectorised first tries to its values.

use gale_math::random::{BETA, EXPONENTIAL, GAMMA, NORMAL, POISSON, Sampler, Stream};
use gale_math::{Cpu, Operand};

use crate::{LAST_STEP, SAMPLERS, steps_from};

fn assert_block_matches(sampler: &Sampler, inputs: [Operand; 4], length: usize) {
    let stream = Stream::new(7, 11);
    let bits = |value: f64| (!value.is_nan()).then(|| value.to_bits());
    for cpu in Cpu::available() {
        let mut out = vec![-99.0; length];
        (sampler.block)(cpu, stream, inputs, &mut out);
        for (lane, &value) in out.iter().enumerate() {
            let inputs = inputs.map(|input| input.at(lane));
            for single_cpu in [Cpu::PORTABLE, cpu] {
                let single = (sampler.one)(single_cpu, stream, inputs);
                assert_eq!(bits(value), bits(single), "{} on {} of {inputs:?}", sampler.name, cpu.name());
            }
        }
    }
}

#[test]
fn every_length_and_mix_of_operands() {
    let odd = [-0.0, 0.0, f64::NAN, -f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 5e-324, -1.5, LAST_STEP];
    let shapes = [2.5, 2.5, 2.5, 0.0, -0.0, 0.01, f64::NAN, 1.0, 1.0, -1.0, 40.0, 1e20, 0.5];
    for length in [0, 1, 7, 8, 9, 23, 24, 63, 64, 65, 256, 511, 512, 513, 1100, 2048, 4200] {
        let cycle = |values: &[f64]| values.iter().copied().cycle().take(length).collect::<Vec<_>>();
        let steps = cycle(&[&odd[..], &steps_from(1.0, length)].concat());
        let rounds = cycle(&[&[1.0, 2.0][..], &odd].concat());
        let columns = [steps, rounds, cycle(&shapes), cycle(&shapes[1..])];
        for varying in 0..16 {
            let inputs = std::array::from_fn(|input| match varying >> input & 1 {
                0 => Operand::Uniform([5.0, (length % 2) as f64, 3.5, 0.7][input]),
                _ => Operand::Varying(&columns[input]),
            });
            for sampler in SAMPLERS {
                assert_block_matches(sampler, inputs, length);
            }
        }
    }
}

#[test]
fn long_runs_reach_the_rare_paths_of_the_ziggurats() {
    let steps = steps_from(0.0, 500_000);
    let mut inputs = [Operand::Uniform(0.0); 4];
    inputs[0] = Operand::Varying(&steps);
    for sampler in [&NORMAL, &EXPONENTIAL] {
        assert_block_matches(sampler, inputs, steps.len());
    }
}

#[test]
fn first_tries_hold_for_parameters_on_both_sides_of_each_method() {
    let steps = steps_from(0.0, 20_000);
    let fixed =
        [0.0, 1e-17, 0.01, 0.49, 0.5, 1.0, 1f64.next_up(), 2.0, 12f64.next_down(), 12.0, 20.0, 1e4, 1e12, 2e12, 1e308];
    let sweep: Vec<f64> = steps.iter().map(|step| step * 0.37 % 30.0).collect();
    for parameter in fixed.map(Operand::Uniform).into_iter().chain([Operand::Varying(&sweep)]) {
        let inputs = [Operand::Varying(&steps), Operand::Uniform(0.0), parameter, Operand::Uniform(2.5)];
        for sampler in [&GAMMA, &BETA, &POISSON] {
            assert_block_matches(sampler, inputs, steps.len());
        }
    }
}
