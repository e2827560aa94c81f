//! The kernels under test, and the table of true results that `scripts/complex_reference.py` prints.

use gale_math::Cpu;
use gale_math::complex::*;

pub(crate) static ELEMENTARY: [&Kernel; 16] =
    [&SQRT, &CBRT, &EXP, &LN, &SIN, &COS, &TAN, &ASIN, &ACOS, &ATAN, &SINH, &COSH, &TANH, &ASINH, &ACOSH, &ATANH];
pub(crate) static GAMMA_FAMILY: [&Kernel; 4] = [&GAMMA, &INV_GAMMA, &LOG_GAMMA, &DIGAMMA];

pub(crate) fn name(kernel: &Kernel) -> &'static str {
    kernel.re.name.split('_').nth(1).unwrap()
}

pub(crate) fn apply(kernel: &Kernel, [re, im]: [f64; 2]) -> [f64; 2] {
    [&kernel.re, &kernel.im].map(|part| (part.one)(Cpu::best(), re, im))
}

/// The arguments and results on the lines with this label, from the stored table or the one in `COMPLEX_REFERENCE`.
pub(crate) fn cases(label: &str) -> Vec<([f64; 2], [f64; 2])> {
    let table = match std::env::var_os("COMPLEX_REFERENCE") {
        Some(path) => std::fs::read_to_string(path).unwrap(),
        None => include_str!("reference.txt").to_owned(),
    };
    let rows = table.lines().filter_map(|line| line.strip_prefix(label)?.strip_prefix(' '));
    let cases: Vec<_> = rows
        .map(|row| row.split(' ').map(|number| number.parse().unwrap()).collect::<Vec<f64>>())
        .map(|row| ([row[0], row[1]], [row[2], row[3]]))
        .collect();
    assert!(!cases.is_empty(), "no cases for {label}");
    cases
}
