//! Results that are exact or well known, poles, and the agreement of a block with single values.

use std::f64::consts::PI;

use gale_math::complex::{ASIN, CBRT, DIGAMMA, GAMMA, INV_GAMMA, LOG_GAMMA, SQRT};
use gale_math::{Cpu, Operand, special};

use crate::table::{ELEMENTARY, GAMMA_FAMILY, apply, cases, name};

const INFINITY: f64 = f64::INFINITY;

#[test]
fn whole_roots_are_exact() {
    assert_eq!(apply(&SQRT, [-4.0, 0.0]), [0.0, 2.0]);
    assert_eq!(apply(&CBRT, [-8.0, -0.0]), [1.0, -3.0_f64.sqrt()]);
    assert_eq!(apply(&CBRT, [INFINITY, 1.0]), [INFINITY, 0.0]);
    assert_eq!(apply(&CBRT, [-INFINITY, -0.0]), [INFINITY, -INFINITY]);
    for (a, b) in (1..60).flat_map(|a| (-60..60).map(move |b| (f64::from(a), f64::from(b)))) {
        assert_eq!(apply(&SQRT, [a * a - b * b, 2.0 * a * b]), [a, b]);
        if b * b < 3.0 * a * a {
            assert_eq!(apply(&CBRT, [a * (a * a - 3.0 * b * b), b * (3.0 * a * a - b * b)]), [a, b]);
        }
    }
}

#[test]
fn known_values_hold_in_each_part() {
    for (kernel, z, expected) in [
        (&ASIN, [2.0, 1.0], [1.063440023577752, 1.4693517443681852]),
        (&GAMMA, [1.0, 1.0], [0.49801566811835474, -0.15494982830181012]),
        (&DIGAMMA, [2.0, 3.0], [1.2079807107101517, 1.1041296805875762]),
    ] {
        let found = apply(kernel, z);
        assert!((0..2).all(|part| (found[part] / expected[part] - 1.0).abs() < 1e-13), "{found:?}");
    }
}

#[test]
fn the_gamma_family_on_the_real_axis() {
    assert_eq!(apply(&GAMMA, [5.0, 0.0]), [24.0, 0.0]);
    assert_eq!(apply(&LOG_GAMMA, [-2.5, 0.0])[1], -3.0 * PI);
    assert_eq!(apply(&LOG_GAMMA, [-2.5, -0.0])[1], 3.0 * PI);
    for pole in [0.0, -1.0, -2.0, -1e300] {
        assert_eq!(apply(&GAMMA, [pole, 0.0]), [INFINITY, 0.0]);
        assert_eq!(apply(&INV_GAMMA, [pole, 0.0]), [0.0, 0.0]);
        assert_eq!(apply(&LOG_GAMMA, [pole, 0.0])[0], INFINITY);
        assert!(apply(&DIGAMMA, [pole, 0.0])[0].is_infinite());
    }
    let inverse = [-3.0, 1e-320, 3.0, 1e300, INFINITY].map(|x| (special::INV_GAMMA.one)(Cpu::best(), x));
    assert_eq!(inverse, [0.0, 1e-320, 0.5, 0.0, 0.0]);
    assert!((special::INV_GAMMA.one)(Cpu::best(), 175.0) > 0.0);
    let digamma = |x| (special::DIGAMMA.one)(Cpu::best(), x);
    assert!((digamma(1.0) + 0.5772156649015329).abs() < 1e-15 && digamma(-1.0).is_nan());
    assert_eq!([0.0, -0.0, INFINITY].map(digamma), [-INFINITY, INFINITY, INFINITY]);
}

#[test]
fn finite_arguments_never_give_nan() {
    let sizes = [0.0, 5e-324, 1e-200, 0.5, 1.0, 6.9, 7.0, 200.0, 1e17, 1e200, 1e306, f64::MAX];
    let parts = || sizes.into_iter().flat_map(|size| [size, -size]);
    for kernel in ELEMENTARY.into_iter().chain(GAMMA_FAMILY) {
        for z in parts().flat_map(|re| parts().map(move |im| [re, im])) {
            assert!(!apply(kernel, z).iter().any(|part| part.is_nan()), "{}{z:?}", name(kernel));
        }
    }
}

#[test]
fn a_block_has_the_bits_of_single_values_on_every_cpu() {
    for kernel in ELEMENTARY.into_iter().chain(GAMMA_FAMILY) {
        let (re, im): (Vec<f64>, Vec<f64>) = cases(name(kernel)).iter().map(|(z, _)| (z[0], z[1])).unzip();
        for (cpu, part) in Cpu::available().flat_map(|cpu| [(cpu, &kernel.re), (cpu, &kernel.im)]) {
            for im in [Operand::Varying(&im), Operand::Uniform(0.5)] {
                let mut out = vec![0.0; re.len()];
                (part.block)(cpu, Operand::Varying(&re), im, &mut out);
                for (lane, found) in out.iter().enumerate() {
                    assert_eq!(found.to_bits(), (part.one)(Cpu::PORTABLE, re[lane], im.at(lane)).to_bits());
                }
            }
        }
    }
}

#[test]
fn the_sign_of_a_nan_changes_no_result() {
    let bits = |kernel, z| apply(kernel, z).map(|part| (!part.is_nan()).then_some(part.to_bits()));
    for kernel in ELEMENTARY.into_iter().chain(GAMMA_FAMILY) {
        for other in [0.0, -0.0, 1.0, INFINITY, -INFINITY] {
            assert_eq!(bits(kernel, [f64::NAN, other]), bits(kernel, [-f64::NAN, other]));
            assert_eq!(bits(kernel, [other, f64::NAN]), bits(kernel, [other, -f64::NAN]));
        }
    }
}
