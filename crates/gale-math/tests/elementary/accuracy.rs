//! Errors against true results from mpmath, and a denser but coarser comparison with `libm` that covers C99's special
//! values and the limits of every tier.

use gale_math::Cpu;
use gale_math::elementary::*;

use crate::samples::{KINDS, Samples, edges, same};
use crate::table::{BINARY, Measurement, UNARY, measure};

#[test]
fn errors_are_within_two_ulp() {
    let cpu = Cpu::best();
    let cases: Vec<Measurement> = include_str!("reference.txt").lines().map(|line| measure(cpu, line)).collect();
    for Measurement { name, arguments, error } in &cases {
        // Tighter than the promise, as this sample is small.
        assert!(*error < 1.25, "{name}{arguments:?} is off by {error} ULP");
    }
    for name in UNARY.iter().map(|kernel| kernel.name).chain(BINARY.iter().map(|kernel| kernel.name)) {
        assert!(name == FMOD.name || cases.iter().any(|case| case.name == name), "{name} has no reference values");
    }
}

/// Special results must match exactly. Others may differ by the two errors together.
fn close(ours: f64, theirs: f64) -> bool {
    let finite = ours.is_finite() && theirs.is_finite();
    same(ours, theirs) || (finite && ours.to_bits().abs_diff(theirs.to_bits()) <= 2)
}

fn libm_unary(name: &str, x: f64) -> f64 {
    match name {
        "sin" => libm::sin(x),
        "cos" => libm::cos(x),
        "tan" => libm::tan(x),
        "asin" => libm::asin(x),
        "acos" => libm::acos(x),
        "atan" => libm::atan(x),
        "sinh" => libm::sinh(x),
        "cosh" => libm::cosh(x),
        "tanh" => libm::tanh(x),
        "asinh" => libm::asinh(x),
        // `libm` gives numbers for some negative arguments.
        "acosh" if x < 1.0 => f64::NAN,
        "acosh" => libm::acosh(x),
        "atanh" => libm::atanh(x),
        "exp" => libm::exp(x),
        "ln" => libm::log(x),
        "log2" => libm::log2(x),
        "log10" => libm::log10(x),
        "cbrt" => libm::cbrt(x),
        _ => panic!("{name} has no counterpart"),
    }
}

#[test]
fn unary_functions_follow_libm_and_keep_to_their_ranges() {
    let (cpu, mut samples) = (Cpu::best(), Samples(1));
    let arguments: Vec<f64> = (0..100_000).map(|i| samples.of_kind(i % KINDS)).chain(edges()).collect();
    for kernel in UNARY {
        for &x in &arguments {
            let (name, ours, theirs) = (kernel.name, (kernel.one)(cpu, x), libm_unary(kernel.name, x));
            let special = x == 0.0 || x.is_infinite();
            assert!(if special { same(ours, theirs) } else { close(ours, theirs) }, "{name}({x:e}): {ours}, {theirs}");
            assert!(ours.is_nan() || (kernel.range[0]..=kernel.range[1]).contains(&ours), "{name}({x:e}) = {ours}");
        }
    }
}

#[test]
fn binary_functions_follow_libm() {
    let (cpu, mut samples, edges) = (Cpu::best(), Samples(2), edges());
    let mut pairs: Vec<(f64, f64)> = edges.iter().flat_map(|&x| edges.iter().map(move |&y| (x, y))).collect();
    pairs.extend((0..200_000).map(|i| (samples.of_kind(i % KINDS), samples.of_kind(i / KINDS % KINDS))));
    for (x, y) in pairs {
        let special = [x, y].iter().any(|argument| *argument == 0.0 || argument.is_infinite());
        for (kernel, theirs, exact) in [
            (&POW, libm::pow(x, y), special),
            (&HYPOT, libm::hypot(x, y), special),
            (&ATAN2, libm::atan2(x, y), special),
            (&FMOD, libm::fmod(x, y), true),
        ] {
            let (name, ours) = (kernel.name, (kernel.one)(cpu, x, y));
            let agrees = if exact { same(ours, theirs) } else { close(ours, theirs) };
            assert!(agrees, "{name}({x:e}, {y:e}): {ours:e}, {theirs:e}");
        }
    }
}
