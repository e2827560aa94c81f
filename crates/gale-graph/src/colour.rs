//! The formulas for a hue and for the picture of a complex number.
//!
//! They are written over [`Real`], so that the one text both builds a program's nodes and colours numbers that have
//! already been computed.

use std::f64::consts::{FRAC_2_PI, TAU};

use gale_math::elementary::{ATAN, ATAN2, HYPOT};
use gale_math::{Binary, Cpu, Operand, Unary};

use crate::BinaryOp::{Add, Divide, Equal, Max, Min, Modulo, Multiply, Subtract};
use crate::{BinaryOp, UnaryOp};

/// Something that stands for a number.
pub trait Real: Copy {
    /// A constant of the same sort as this.
    fn constant(self, value: f64) -> Self;
    fn unary(self, op: UnaryOp) -> Self;
    fn binary(self, op: BinaryOp, other: Self) -> Self;
    fn apply(self, kernel: &'static Unary) -> Self;
    fn choose(self, then: Self, otherwise: Self) -> Self;

    fn with(self, op: BinaryOp, value: f64) -> Self {
        self.binary(op, self.constant(value))
    }
}

fn clamped<R: Real>(level: R) -> R {
    level.with(Min, 1.0).with(Max, 0.0)
}

/// The purest colour of a hue, which is given in turns from red.
pub fn pure<R: Real>(hue: R) -> [R; 3] {
    [0.0, 4.0, 2.0].map(|lead| {
        let sixths = hue.with(Multiply, 6.0).with(Add, lead).with(Modulo, 6.0);
        clamped(sixths.with(Subtract, 3.0).unary(UnaryOp::Abs).with(Subtract, 1.0))
    })
}

/// The angle is the hue, and the size the lightness: black at 0, the pure colour at 1, white at infinity. NaN is grey.
pub fn domain<R: Real>(size: R, angle: R) -> [R; 3] {
    let lightness = size.apply(&ATAN).with(Multiply, FRAC_2_PI);
    let chroma = lightness.binary(Min, size.constant(1.0).binary(Subtract, lightness)).with(Multiply, 2.0);
    let or_else = |level: R, fallback: R| level.binary(Equal, level).choose(level, fallback);
    let grey = or_else(lightness, size.constant(0.5));
    pure(angle.with(Divide, TAU))
        .map(|part| or_else(clamped(lightness.binary(Add, chroma.binary(Multiply, part.with(Subtract, 0.5)))), grey))
}

/// The red, green and blue that [`domain`] gives to complex numbers with these parts.
pub fn domain_of(re: &[f64], im: &[f64]) -> [Vec<f64>; 3] {
    let (cpu, mut colours) = (Cpu::best(), [(); 3].map(|()| Vec::with_capacity(re.len())));
    for (re, im) in re.chunks(LANES).zip(im.chunks(LANES)) {
        let of = |kernel: &Binary, a, b| {
            Lanes::new(cpu, |out| (kernel.block)(cpu, Operand::Varying(a), Operand::Varying(b), &mut out[..re.len()]))
        };
        for (colour, part) in colours.iter_mut().zip(domain(of(&HYPOT, re, im), of(&ATAN2, im, re))) {
            colour.extend(&part.values[..re.len()]);
        }
    }
    colours
}

const LANES: usize = 128;

#[derive(Clone, Copy)]
struct Lanes {
    cpu: Cpu,
    values: [f64; LANES],
}

impl Lanes {
    fn new(cpu: Cpu, fill: impl FnOnce(&mut [f64])) -> Lanes {
        let mut values = [0.0; LANES];
        fill(&mut values);
        Lanes { cpu, values }
    }
}

impl Real for Lanes {
    fn constant(self, value: f64) -> Lanes {
        Lanes { values: [value; LANES], ..self }
    }

    fn unary(self, op: UnaryOp) -> Lanes {
        Lanes::new(self.cpu, |out| op.block(self.cpu, &self.values, out))
    }

    fn binary(self, op: BinaryOp, other: Lanes) -> Lanes {
        Lanes::new(self.cpu, |out| {
            op.block(self.cpu, Operand::Varying(&self.values), Operand::Varying(&other.values), out)
        })
    }

    fn apply(self, kernel: &'static Unary) -> Lanes {
        Lanes::new(self.cpu, |out| (kernel.block)(self.cpu, &self.values, out))
    }

    fn choose(self, then: Lanes, otherwise: Lanes) -> Lanes {
        let pick = |lane: usize| if self.values[lane] != 0.0 { then.values[lane] } else { otherwise.values[lane] };
        Lanes { values: std::array::from_fn(pick), ..self }
    }
}
