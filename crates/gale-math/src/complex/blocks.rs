//! Vector forms of the commonest functions, made from the twins of `libm`.
//!
//! Each makes the roundings of the scalar form for ordinary arguments, and gives NaN for the rest, which the scalar form
//! then computes.

use std::hint::select_unpredictable as select;

use super::exponential::ONE_SIDED;
use super::number::Complex;
use crate::twins::{ATAN2, COS, COSH, EXP, HYPOT, LN, LN_ONE_PLUS, SIN, SINH, Twin};
use crate::{Cpu, Operand};

const CHUNK: usize = 128;
type Lanes = [f64; CHUNK];

/// Gives a part of the results for some arguments.
pub(super) type Form = fn(Chunk) -> Lanes;

/// The arguments of up to [`CHUNK`] lanes.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    cpu: Cpu,
    length: usize,
    re: Operand<'a>,
    im: Operand<'a>,
}

pub(super) fn block(cpu: Cpu, re: Operand, im: Operand, out: &mut [f64], form: Form, one: fn(Cpu, f64, f64) -> f64) {
    for (start, out) in (0..).step_by(CHUNK).zip(out.chunks_mut(CHUNK)) {
        let length = out.len();
        let [re, im] = [re, im].map(|part| part.lanes(start..start + length));
        out.copy_from_slice(&form(Chunk { cpu, length, re, im })[..length]);
        if cpu.run(
            #[inline(always)]
            || out.iter().fold(false, |any, value| any | value.is_nan()),
        ) {
            for (lane, out) in out.iter_mut().enumerate().filter(|(_, out)| out.is_nan()) {
                *out = one(cpu, re.at(lane), im.at(lane));
            }
        }
    }
}

impl Chunk<'_> {
    fn swapped(self) -> Self {
        Chunk { re: self.im, im: self.re, ..self }
    }

    /// A part that is the same in every lane is computed once.
    fn apply(self, twin: Twin, part: Operand) -> Lanes {
        let mut out = [0.0; CHUNK];
        match part {
            Operand::Varying(values) => twin(self.cpu, &values[..self.length], &mut out[..self.length]),
            Operand::Uniform(value) => {
                twin(self.cpu, &[value], &mut out[..1]);
                out = [out[0]; CHUNK];
            }
        }
        out
    }

    fn parts(self) -> [Lanes; 2] {
        [self.re, self.im].map(|part| self.apply(|_, values, out| out.copy_from_slice(values), part))
    }

    #[inline(always)]
    fn each(self, value: impl Fn(usize) -> f64) -> Lanes {
        self.cpu.run(
            #[inline(always)]
            || {
                let mut out = [0.0; CHUNK];
                for (lane, out) in out.iter_mut().enumerate().take(self.length) {
                    *out = value(lane);
                }
                out
            },
        )
    }

    /// A circular function of the imaginary part, times a growing function of the real part.
    fn product(self, circular: Twin, growing: Twin, limit: f64) -> Lanes {
        let (turn, size) = (self.apply(circular, self.im), self.apply(growing, self.re));
        let re = self.apply(|_, values, out| out.copy_from_slice(values), self.re);
        self.each(
            #[inline(always)]
            |lane| select(re[lane].abs() <= limit, turn[lane] * size[lane], f64::NAN),
        )
    }

    fn hyperbolic_tangent(self, is_real_part: bool) -> Lanes {
        let ([re, im], cosine, sinh) = (self.parts(), self.apply(COS, self.im), self.apply(SINH, self.re));
        let (factor, other) = match is_real_part {
            true => (&[0.5; CHUNK], self.apply(SINH, Operand::Varying(&re.map(|re| 2.0 * re)))),
            false => (&cosine, self.apply(SIN, self.im)),
        };
        self.each(
            #[inline(always)]
            |lane| {
                let value = factor[lane] * other[lane] / (sinh[lane] * sinh[lane] + cosine[lane] * cosine[lane]);
                select((re[lane].abs() <= ONE_SIDED) & (im[lane] != 0.0), value, f64::NAN)
            },
        )
    }

    fn ln_size(self) -> Lanes {
        let [re, im] = self.parts();
        let larger = self.each(
            #[inline(always)]
            |lane| select(re[lane].abs() < im[lane].abs(), im[lane], re[lane]).abs(),
        );
        let is_near_one = |lane: usize| (larger[lane] >= 0.5) & (larger[lane] < 2.0);
        let excess = self.each(
            #[inline(always)]
            |lane| {
                let ratio = select(re[lane].abs() < im[lane].abs(), re[lane], im[lane]) / larger[lane];
                select(is_near_one(lane), Complex::new(re[lane], im[lane]).size_squared_less_one(), ratio * ratio)
            },
        );
        let (whole, rest) =
            (self.apply(LN, Operand::Varying(&larger)), self.apply(LN_ONE_PLUS, Operand::Varying(&excess)));
        self.each(
            #[inline(always)]
            |lane| {
                let value = select(is_near_one(lane), 0.5 * rest[lane], whole[lane] + 0.5 * rest[lane]);
                select((re[lane] == 0.0) & !im[lane].is_nan() | (im[lane] == 0.0), whole[lane], value)
            },
        )
    }

    fn square_root(self, is_real_part: bool) -> Lanes {
        let ([re, im], mut size) = (self.parts(), [0.0; CHUNK]);
        HYPOT(self.cpu, &re[..self.length], &im[..self.length], &mut size[..self.length]);
        self.each(
            #[inline(always)]
            |lane| {
                let larger = (0.5 * (re[lane].abs() + size[lane])).sqrt();
                let value = select((re[lane] < 0.0) == is_real_part, im[lane].abs() / (2.0 * larger), larger);
                let value = select(is_real_part, value, value.copysign(im[lane]));
                select((size[lane] > 1e-290) & (size[lane] < 1e290), value, f64::NAN)
            },
        )
    }
}

/// Each function's forms for the real and the imaginary part of its result.
pub(super) static EXP_FORMS: [Form; 2] = [|z| z.product(COS, EXP, 700.0), |z| z.product(SIN, EXP, 700.0)];
pub(super) static SINH_FORMS: [Form; 2] = [|z| z.product(COS, SINH, ONE_SIDED), |z| z.product(SIN, COSH, ONE_SIDED)];
pub(super) static COSH_FORMS: [Form; 2] = [|z| z.product(COS, COSH, ONE_SIDED), |z| z.product(SIN, SINH, ONE_SIDED)];
pub(super) static TANH_FORMS: [Form; 2] = [|z| z.hyperbolic_tangent(true), |z| z.hyperbolic_tangent(false)];
pub(super) static SIN_FORMS: [Form; 2] = [|z| SINH_FORMS[1](z.swapped()), |z| SINH_FORMS[0](z.swapped())];
pub(super) static COS_FORMS: [Form; 2] = [|z| COSH_FORMS[0](z.swapped()), |z| COSH_FORMS[1](z.swapped()).map(|im| -im)];
pub(super) static TAN_FORMS: [Form; 2] = [|z| TANH_FORMS[1](z.swapped()), |z| TANH_FORMS[0](z.swapped())];
pub(super) static SQRT_FORMS: [Form; 2] = [|z| z.square_root(true), |z| z.square_root(false)];
pub(super) static LN_FORMS: [Form; 2] = [
    |z| z.ln_size(),
    |z| {
        let ([re, im], mut angle) = (z.parts(), [0.0; CHUNK]);
        ATAN2(z.cpu, &im[..z.length], &re[..z.length], &mut angle[..z.length]);
        angle
    },
];
