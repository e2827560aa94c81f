//! One value and blocks give the same bits, on every instruction set, at every length and beside any neighbours.

use gale_math::Cpu;
use gale_math::Operand::{Uniform, Varying};

use crate::samples::{KINDS, Samples, edges, same};
use crate::table::{BINARY, UNARY};

/// Either side of the lane counts, and of the multiples that a loop may be unrolled to.
const LENGTHS: [usize; 20] = [0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 256, 515];
/// Fills an output beforehand, to expose a lane that is never written.
const STALE: f64 = 12345.678;

fn block_of(samples: &mut Samples, kind: u64, length: usize) -> Vec<f64> {
    (0..length).map(|_| samples.of_kind(kind)).collect()
}

#[test]
fn unary_forms_agree() {
    let mut samples = Samples(3);
    let mut blocks = vec![edges()];
    for kind in 0..KINDS {
        blocks.extend(LENGTHS.map(|length| block_of(&mut samples, kind, length)));
    }
    for kernel in UNARY {
        for (block, cpu) in blocks.iter().flat_map(|block| Cpu::available().map(move |cpu| (block, cpu))) {
            let mut out = vec![STALE; block.len()];
            (kernel.block)(cpu, block, &mut out);
            for (&x, value) in block.iter().zip(out) {
                let expected = (kernel.one)(Cpu::PORTABLE, x);
                let agree = same(value, expected) && same((kernel.one)(cpu, x), expected);
                assert!(agree, "{}({x:e}) on {}", kernel.name, cpu.name());
            }
        }
    }
}

fn check_binary(x: gale_math::Operand, y: gale_math::Operand, length: usize) {
    for kernel in BINARY {
        let expected: Vec<f64> = (0..length).map(|lane| (kernel.one)(Cpu::PORTABLE, x.at(lane), y.at(lane))).collect();
        for cpu in Cpu::available() {
            let mut out = vec![STALE; length];
            (kernel.block)(cpu, x, y, &mut out);
            for (lane, &expected) in expected.iter().enumerate() {
                let (x, y) = (x.at(lane), y.at(lane));
                let agree = same(out[lane], expected) && same((kernel.one)(cpu, x, y), expected);
                assert!(agree, "{}({x:e}, {y:e}) on {}", kernel.name, cpu.name());
            }
        }
    }
}

#[test]
fn binary_forms_agree() {
    let mut samples = Samples(4);
    for kinds in 0..KINDS * KINDS {
        for length in LENGTHS {
            let x = block_of(&mut samples, kinds / KINDS, length);
            let y = block_of(&mut samples, kinds % KINDS, length);
            let (one_x, one_y) = (Uniform(samples.of_kind(kinds / KINDS)), Uniform(samples.of_kind(kinds % KINDS)));
            for (x, y) in [(Varying(&x), Varying(&y)), (Varying(&x), one_y), (one_x, Varying(&y)), (one_x, one_y)] {
                check_binary(x, y, length);
            }
        }
    }
}

#[test]
fn binary_forms_agree_at_the_edges() {
    let edges = edges();
    for &edge in &edges {
        check_binary(Varying(&edges), Uniform(edge), edges.len());
        check_binary(Uniform(edge), Varying(&edges), edges.len());
    }
}

/// A varying exponent always takes the general method.
#[test]
fn whole_powers_have_the_bits_of_the_general_method() {
    use gale_math::{Operand, elementary::POW};
    let awkward = [0.0, -0.0, 1.0, -2.0, 10.0, 1e-30, 1e-60, 5e-324, 1e30, 1e300, f64::INFINITY, f64::NAN];
    let bases: Vec<f64> = (1..20_000).map(|at| f64::from(at) * 0.000_377 - 3.0).chain(awkward).collect();
    let bits = |value: &f64| (!value.is_nan()).then(|| value.to_bits());
    for (cpu, n) in Cpu::available().flat_map(|cpu| (5..=33).map(move |n| (cpu, f64::from(n)))) {
        let (mut quick, mut general) = (bases.clone(), bases.clone());
        (POW.block)(cpu, Operand::Varying(&bases), Operand::Uniform(n), &mut quick);
        (POW.block)(cpu, Operand::Varying(&bases), Operand::Varying(&vec![n; bases.len()]), &mut general);
        assert!(quick.iter().map(bits).eq(general.iter().map(bits)), "{n}");
        assert!(bases.iter().map(|&x| bits(&(POW.one)(cpu, x, n))).eq(general.iter().map(bits)), "{n}");
    }
}
