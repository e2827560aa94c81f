//! Lists the kernels, and measures them against lines written by `scripts/reference.py`.

use gale_math::elementary::*;
use gale_math::{Binary, Cpu, Unary};

pub(crate) static UNARY: [&Unary; 17] = [
    &SIN, &COS, &TAN, &ASIN, &ACOS, &ATAN, &SINH, &COSH, &TANH, &ASINH, &ACOSH, &ATANH, &EXP, &LN, &LOG2, &LOG10, &CBRT,
];
pub(crate) static BINARY: [&Binary; 4] = [&POW, &HYPOT, &ATAN2, &FMOD];

/// A function's result for some arguments, against the true one.
pub(crate) struct Measurement {
    pub(crate) name: &'static str,
    pub(crate) arguments: Vec<f64>,
    /// In ULP, and infinite for a result that is not finite.
    pub(crate) error: f64,
}

/// Measures the case on one line of a reference table.
pub(crate) fn measure(cpu: Cpu, line: &str) -> Measurement {
    let fields: Vec<&str> = line.split(' ').collect();
    let [name, arguments @ .., nearest, excess] = fields.as_slice() else { panic!("too few fields: {line}") };
    let double = |bits: &&str| f64::from_bits(u64::from_str_radix(bits, 16).expect("a double's bits"));
    let (arguments, nearest): (Vec<f64>, f64) = (arguments.iter().map(double).collect(), double(nearest));
    let excess: f64 = excess.parse().expect("a fraction of an ULP");
    let measured = match arguments[..] {
        [x] => UNARY.iter().find(|kernel| kernel.name == *name).map(|kernel| (kernel.name, (kernel.one)(cpu, x))),
        [x, y] => {
            BINARY.iter().find(|kernel| kernel.name == *name).map(|kernel| (kernel.name, (kernel.one)(cpu, x, y)))
        }
        _ => None,
    };
    let (name, value) = measured.unwrap_or_else(|| panic!("no such function: {line}"));
    let size = nearest.abs();
    let unit = size.next_up() - size;
    // A true result just below a power of two has a smaller last place than its nearest double.
    let true_unit = if excess * nearest < 0.0 { size - size.next_down() } else { unit };
    let error = ((value - nearest) / unit - excess).abs() * (unit / true_unit);
    Measurement { name, arguments, error: if error.is_nan() { f64::INFINITY } else { error } }
}
