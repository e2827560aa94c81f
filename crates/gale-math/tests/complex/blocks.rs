//! A vector form has the bits of the scalar one, for ordinary arguments and on both sides of its own limits.

use gale_math::complex::{COS, COSH, EXP, LN, SIN, SINH, SQRT, TAN, TANH};
use gale_math::{Cpu, Operand};

#[test]
fn vector_forms_agree_with_single_values() {
    let edges = [
        0.0,
        5e-324,
        1e-300,
        1e-290,
        1e-20,
        0.5,
        1.0,
        2.0,
        22.0,
        700.0,
        709.5,
        1e7,
        1e290,
        1e308,
        f64::INFINITY,
        f64::NAN,
    ];
    let sizes =
        edges.into_iter().flat_map(|edge: f64| [edge, edge.next_up()]).chain((1..90).map(|at| 1e-3 * 1.13f64.powi(at)));
    let parts: Vec<f64> = sizes.flat_map(|size| [size, -size]).collect();
    let mut out = parts.clone();
    let bits = |value: f64| (!value.is_nan()).then(|| value.to_bits());
    for kernel in [&SQRT, &EXP, &LN, &SIN, &COS, &TAN, &SINH, &COSH, &TANH]
        .into_iter()
        .flat_map(|kernel| [&kernel.re, &kernel.im])
    {
        for (cpu, &fixed) in Cpu::available().flat_map(|cpu| parts.iter().map(move |fixed| (cpu, fixed))) {
            let (varying, same) = (Operand::Varying(&parts), vec![fixed; parts.len()]);
            for (re, im) in [
                (varying, Operand::Uniform(fixed)),
                (Operand::Uniform(fixed), varying),
                (varying, Operand::Varying(&same)),
            ] {
                (kernel.block)(cpu, re, im, &mut out);
                for (lane, &got) in out.iter().enumerate() {
                    let (re, im) = (re.at(lane), im.at(lane));
                    assert_eq!(bits(got), bits((kernel.one)(cpu, re, im)), "{}({re:e}, {im:e})", kernel.name);
                }
            }
        }
    }
}
