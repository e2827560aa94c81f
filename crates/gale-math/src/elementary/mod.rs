//! Elementary functions.

use crate::{Binary, Unary, map1, map2};

/// `sin`.
pub static SIN: Unary = Unary {
    name: "sin",
    range: [-1.0, 1.0],
    one: |_, x| libm::sin(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::sin),
};

/// `cos`.
pub static COS: Unary = Unary {
    name: "cos",
    range: [-1.0, 1.0],
    one: |_, x| libm::cos(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::cos),
};

/// `tan`.
pub static TAN: Unary = Unary {
    name: "tan",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::tan(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::tan),
};

/// `asin`.
pub static ASIN: Unary = Unary {
    name: "asin",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::asin(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::asin),
};

/// `acos`.
pub static ACOS: Unary = Unary {
    name: "acos",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::acos(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::acos),
};

/// `atan`.
pub static ATAN: Unary = Unary {
    name: "atan",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::atan(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::atan),
};

/// `sinh`.
pub static SINH: Unary = Unary {
    name: "sinh",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::sinh(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::sinh),
};

/// `cosh`.
pub static COSH: Unary = Unary {
    name: "cosh",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::cosh(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::cosh),
};

/// `tanh`.
pub static TANH: Unary = Unary {
    name: "tanh",
    range: [-1.0, 1.0],
    one: |_, x| libm::tanh(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::tanh),
};

/// `asinh`.
pub static ASINH: Unary = Unary {
    name: "asinh",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::asinh(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::asinh),
};

/// `acosh`.
pub static ACOSH: Unary = Unary {
    name: "acosh",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::acosh(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::acosh),
};

/// `atanh`.
pub static ATANH: Unary = Unary {
    name: "atanh",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::atanh(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::atanh),
};

/// `exp`.
pub static EXP: Unary = Unary {
    name: "exp",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::exp(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::exp),
};

/// `ln`.
pub static LN: Unary = Unary {
    name: "ln",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::log(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::log),
};

/// `log2`.
pub static LOG2: Unary = Unary {
    name: "log2",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::log2(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::log2),
};

/// `log10`.
pub static LOG10: Unary = Unary {
    name: "log10",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::log10(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::log10),
};

/// `cbrt`.
pub static CBRT: Unary = Unary {
    name: "cbrt",
    range: [f64::NEG_INFINITY, f64::INFINITY],
    one: |_, x| libm::cbrt(x),
    block: |cpu, x, out| map1(cpu, x, out, libm::cbrt),
};

/// `pow`.
pub static POW: Binary = Binary {
    name: "pow",
    one: |_, x, y| (|x: f64, y: f64| if y == 2.0 { x * x } else { libm::pow(x, y) })(x, y),
    block: |cpu, x, y, out| map2(cpu, x, y, out, |x: f64, y: f64| if y == 2.0 { x * x } else { libm::pow(x, y) }),
};

/// `hypot`.
pub static HYPOT: Binary = Binary {
    name: "hypot",
    one: |_, x, y| (libm::hypot)(x, y),
    block: |cpu, x, y, out| map2(cpu, x, y, out, libm::hypot),
};

/// `atan2`.
pub static ATAN2: Binary = Binary {
    name: "atan2",
    one: |_, x, y| (libm::atan2)(x, y),
    block: |cpu, x, y, out| map2(cpu, x, y, out, libm::atan2),
};

/// `fmod`.
pub static FMOD: Binary = Binary {
    name: "fmod",
    one: |_, x, y| (libm::fmod)(x, y),
    block: |cpu, x, y, out| map2(cpu, x, y, out, libm::fmod),
};
