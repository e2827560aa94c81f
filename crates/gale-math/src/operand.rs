//! The inputs of a block operation, and the loops that apply a plain function across them.
//!
//! Each mix of uniform and varying inputs gets a loop of its own, which the compiler vectorises for the [`Cpu`].
//! Give them `move` closures: a number that is reached through a reference is loaded again for every lane.

use crate::Cpu;

/// One input of a block operation.
#[derive(Clone, Copy, Debug)]
pub enum Operand<'a> {
    /// The same value in every lane.
    Uniform(f64),
    /// A value for each lane. The slice is as long as the output.
    Varying(&'a [f64]),
}

impl Operand<'_> {
    /// The value in one lane.
    #[inline(always)]
    pub fn at(self, lane: usize) -> f64 {
        match self {
            Operand::Uniform(value) => value,
            Operand::Varying(values) => values[lane],
        }
    }

    /// The same input for only some of the lanes.
    #[inline(always)]
    pub(crate) fn lanes(self, lanes: std::ops::Range<usize>) -> Self {
        match self {
            Operand::Uniform(_) => self,
            Operand::Varying(values) => Operand::Varying(&values[lanes]),
        }
    }
}

/// Sets each lane of `out` to `f` of that lane of `a`.
#[inline(always)]
pub fn map1(cpu: Cpu, a: &[f64], out: &mut [f64], f: impl Fn(f64) -> f64) {
    cpu.run(
        #[inline(always)]
        move || {
            for (out, &a) in out.iter_mut().zip(a) {
                *out = f(a);
            }
        },
    );
}

/// Sets each lane of `out` to `f` of that lane of `a` and `b`.
#[inline(always)]
pub fn map2(cpu: Cpu, a: Operand, b: Operand, out: &mut [f64], f: impl Fn(f64, f64) -> f64) {
    use Operand::{Uniform, Varying};
    match (a, b) {
        (Uniform(a), Uniform(b)) => out.fill(f(a, b)),
        (Varying(a), Uniform(b)) => map1(cpu, a, out, move |a| f(a, b)),
        (Uniform(a), Varying(b)) => map1(cpu, b, out, move |b| f(a, b)),
        (Varying(a), Varying(b)) => cpu.run(
            #[inline(always)]
            move || {
                for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
                    *out = f(a, b);
                }
            },
        ),
    }
}

/// Sets each lane of `out` to `f` of that lane of the three inputs.
#[inline(always)]
pub fn map3(cpu: Cpu, inputs: [Operand; 3], out: &mut [f64], f: impl Fn(f64, f64, f64) -> f64) {
    use Operand::{Uniform, Varying};
    match inputs {
        [a, b, Uniform(c)] => map2(cpu, a, b, out, move |a, b| f(a, b, c)),
        [a, Uniform(b), c @ Varying(_)] => map2(cpu, a, c, out, move |a, c| f(a, b, c)),
        [Uniform(a), b @ Varying(_), c @ Varying(_)] => map2(cpu, b, c, out, move |b, c| f(a, b, c)),
        [Varying(a), Varying(b), Varying(c)] => cpu.run(
            #[inline(always)]
            move || {
                for (((out, &a), &b), &c) in out.iter_mut().zip(a).zip(b).zip(c) {
                    *out = f(a, b, c);
                }
            },
        ),
    }
}
