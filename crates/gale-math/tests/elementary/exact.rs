//! Results that must have no error at all.

use gale_math::Cpu;
use gale_math::elementary::*;

use crate::samples::{KINDS, Samples, edges, same};

#[test]
fn whole_powers_are_exact() {
    let cpu = Cpu::best();
    let pow = |x, y| (POW.one)(cpu, x, y);
    for base in (3..3000u64).step_by(2) {
        let powers = (0..).map_while(|n| base.checked_pow(n).filter(|&power| power < 1 << 53).map(|power| (n, power)));
        for (n, power) in powers {
            for shift in [-19, -1, 0, 1, 19] {
                let (x, expected) = (libm::scalbn(base as f64, shift), libm::scalbn(power as f64, shift * n as i32));
                assert_eq!(pow(x, n.into()), expected, "{x}^{n}");
                assert_eq!(pow(-x, n.into()), if n % 2 == 0 { expected } else { -expected }, "-{x}^{n}");
            }
        }
    }
    for shift in -1074..=1023 {
        for n in (-1074..=1074).filter(|n| (-1074..=1023).contains(&(shift * n))) {
            assert_eq!(pow(libm::scalbn(1.0, shift), n.into()), libm::scalbn(1.0, shift * n), "(2^{shift})^{n}");
        }
    }
    assert_eq!(pow(10.0, 22.0), 1e22);
}

#[test]
fn whole_roots_are_exact() {
    let cpu = Cpu::best();
    for root in (1..200_000).map(f64::from) {
        assert_eq!((POW.one)(cpu, root * root, 0.5), root);
        assert_eq!((POW.one)(cpu, root * root, 1.5), root * root * root);
        for shift in [-358, 0, 1, 300] {
            let root = libm::scalbn(-root, shift);
            assert_eq!((CBRT.one)(cpu, root * root * root), root);
        }
    }
    for root in (1..9000).map(f64::from) {
        assert_eq!((POW.one)(cpu, root * root * root * root, 0.25), root);
    }
}

#[test]
fn whole_logarithms_are_exact() {
    let cpu = Cpu::best();
    for n in -1074..=1023 {
        assert!(same((LOG2.one)(cpu, libm::scalbn(1.0, n)), n.into()), "2^{n}");
    }
    for n in -307..=308 {
        assert!(same((LOG10.one)(cpu, format!("1e{n}").parse().unwrap()), n.into()), "10^{n}");
    }
    for kernel in [&LN, &ACOS, &ACOSH] {
        assert!(same((kernel.one)(cpu, 1.0), 0.0), "{}", kernel.name);
    }
}

#[test]
fn pythagorean_triples_are_exact() {
    let (cpu, mut samples) = (Cpu::best(), Samples(5));
    assert_eq!((HYPOT.one)(cpu, 3.0, 4.0), 5.0);
    for bits in (2..=26).cycle().take(50_000) {
        let (m, n) = (samples.below(1 << bits) as f64, samples.below(1 << bits) as f64);
        for shift in [-1074, -600, 0, 900] {
            let [x, y, expected] = [m * m - n * n, 2.0 * m * n, m * m + n * n].map(|side| libm::scalbn(side, shift));
            assert_eq!((HYPOT.one)(cpu, x, y), expected, "{x:e}, {y:e}");
        }
    }
}

#[test]
fn first_and_second_powers_are_plain_arithmetic() {
    let (cpu, mut samples) = (Cpu::best(), Samples(6));
    for x in (0..50_000).map(|i| samples.of_kind(i % KINDS)).chain(edges()) {
        assert!(same((POW.one)(cpu, x, 1.0), x) && same((POW.one)(cpu, x, 2.0), x * x), "{x:e}");
    }
}

#[test]
fn remainders_are_exact_beside_whole_and_half_quotients() {
    let (cpu, mut samples) = (Cpu::best(), Samples(7));
    for i in 0..200_000 {
        let y = samples.of_kind(i % KINDS);
        let most_bits = [1, 53, 105][i as usize % 3];
        let multiple = y * (samples.binades(0, most_bits).round() / 2.0);
        for x in [multiple.next_down(), multiple, multiple.next_up()] {
            assert!(same((FMOD.one)(cpu, x, y), libm::fmod(x, y)), "{x:e} % {y:e}");
        }
    }
}
