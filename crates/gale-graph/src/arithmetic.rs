//! The arithmetic operations. Each is written once, and that text gives both its one-value and its block form.

use gale_math::elementary::{FMOD, MODULO, POW};
use gale_math::{Cpu, Operand, map1, map2};

/// The largest integer up to which a double holds every integer.
pub const EXACT_LIMIT: f64 = crate::STEP_LIMIT as f64;

/// NaNs differ in their bits from one engine to another, so they are all handed out as the same one.
#[inline]
pub fn one_nan(number: f64) -> f64 {
    if number.is_nan() { f64::from_bits(0x7ff8 << 48) } else { number }
}

macro_rules! unary_operations {
    ($($(#[$doc:meta])* $op:ident $name:literal $function:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum UnaryOp { $($(#[$doc])* $op),* }

        impl UnaryOp {
            pub fn name(self) -> &'static str {
                match self { $(Self::$op => $name),* }
            }

            #[inline(always)]
            pub fn one(self, x: f64) -> f64 {
                match self { $(Self::$op => ($function)(x)),* }
            }

            pub fn block(self, cpu: Cpu, x: &[f64], out: &mut [f64]) {
                match self { $(Self::$op => map1(cpu, x, out, $function)),* }
            }
        }
    };
}

unary_operations! {
    Negate "negate" |x: f64| -x;
    Abs "abs" f64::abs;
    Sqrt "sqrt" f64::sqrt;
    Floor "floor" f64::floor;
    Ceil "ceil" f64::ceil;
    /// Ties go up. Adding 0.5 first would round 0.49999999999999994 to 1.
    Round "round" |x: f64| x.floor() + truth(x - x.floor() >= 0.5);
    Sign "sign" |x: f64| if x.is_nan() { x } else { truth(x > 0.0) - truth(x < 0.0) };
    /// The number itself if it is an integer within the exact limit, or else NaN.
    Whole "whole" |x: f64| if (x.abs() <= EXACT_LIMIT) & (x.floor() == x) { x } else { f64::NAN };
}

macro_rules! binary_operations {
    (
        lanes { $($(#[$doc:meta])* $op:ident $name:literal $function:expr;)* }
        kernels { $($kernel_op:ident $kernel_name:literal $one:expr, $block:expr;)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BinaryOp { $($(#[$doc])* $op,)* $($kernel_op,)* }

        impl BinaryOp {
            pub fn name(self) -> &'static str {
                match self { $(Self::$op => $name,)* $(Self::$kernel_op => $kernel_name,)* }
            }

            #[inline(always)]
            pub fn one(self, cpu: Cpu, a: f64, b: f64) -> f64 {
                match self {
                    $(Self::$op => ($function)(a, b),)*
                    $(Self::$kernel_op => ($one)(cpu, a, b),)*
                }
            }

            pub fn block(self, cpu: Cpu, a: Operand, b: Operand, out: &mut [f64]) {
                match self {
                    $(Self::$op => map2(cpu, a, b, out, $function),)*
                    $(Self::$kernel_op => ($block)(cpu, a, b, out),)*
                }
            }
        }
    };
}

binary_operations! {
    lanes {
        Add "add" |a, b| a + b;
        Subtract "subtract" |a, b| a - b;
        Multiply "multiply" |a, b| a * b;
        Divide "divide" |a, b| a / b;
        FloorDivide "floor_divide" |a: f64, b: f64| (a / b).floor();
        Min "min" minimum;
        Max "max" maximum;
        Equal "equal" |a, b| truth(a == b);
        NotEqual "not_equal" |a, b| truth(a != b);
        Less "less" |a, b| truth(a < b);
        LessOrEqual "less_or_equal" |a, b| truth(a <= b);
    }
    kernels {
        Remainder "remainder" FMOD.one, FMOD.block;
        Modulo "modulo" MODULO.one, MODULO.block;
        Power "power" POW.one, POW.block;
    }
}

impl BinaryOp {
    /// Whether swapping the inputs leaves the result's bits as they are.
    pub fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::Min | Self::Max | Self::Equal | Self::NotEqual)
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual | Self::Less | Self::LessOrEqual)
    }

    /// The operation on two exact integers, or NaN if either is NaN or the result is not an exact integer.
    #[inline(always)]
    pub fn exact(self, cpu: Cpu, a: f64, b: f64) -> f64 {
        let result = self.one(cpu, a, b);
        // 2^53 + 1 rounds to the limit, so a result at the limit is checked in integers.
        let is_true_limit = || match self {
            Self::Add => a as i128 + b as i128 == result as i128,
            Self::Subtract => a as i128 - b as i128 == result as i128,
            Self::Multiply => a as i128 * b as i128 == result as i128,
            _ => true,
        };
        let fits = result.abs() < EXACT_LIMIT || result.abs() == EXACT_LIMIT && is_true_limit();
        if fits && (self != Self::Power || b >= 0.0 && !a.is_nan()) { result } else { f64::NAN }
    }

    pub fn exact_block(self, cpu: Cpu, a: Operand, b: Operand, out: &mut [f64]) {
        self.block(cpu, a, b, out);
        let all_fit = cpu.run(
            #[inline(always)]
            || out.iter().fold(true, |all, result| all & (result.abs() < EXACT_LIMIT)),
        );
        if !all_fit || self == Self::Power {
            for (lane, out) in out.iter_mut().enumerate() {
                *out = self.exact(cpu, a.at(lane), b.at(lane));
            }
        }
    }
}

#[inline(always)]
pub fn truth(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}

/// NaN wins, and -0 is below 0, so the order of the inputs never matters.
#[inline(always)]
pub fn minimum(a: f64, b: f64) -> f64 {
    // The two choices differ only for zeros and NaN, where joining their bits gives -0 and NaN.
    let (first, second) = (if a < b { a } else { b }, if b < a { b } else { a });
    f64::from_bits(first.to_bits() | second.to_bits())
}

#[inline(always)]
pub fn maximum(a: f64, b: f64) -> f64 {
    -minimum(-a, -b)
}
