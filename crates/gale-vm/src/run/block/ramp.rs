//! Exact integer arithmetic on `$t`, done once for a whole block.
//!
//! The steps of a block are evenly spaced integers, and so is `2*$t + 5`, or `$t % 1000` between two wraps. Such a value
//! stays a pair of numbers until some instruction needs its lanes. Comparing it, or dividing it, mostly gives a scalar.

use gale_math::{Cpu, map1};

use crate::compile::bytecode::WIDEST;
use gale_graph::BinaryOp;
use gale_graph::arithmetic::EXACT_LIMIT;

pub(super) static LANE_NUMBERS: [f64; WIDEST] = {
    let mut numbers = [0.0; WIDEST];
    let mut lane = 0;
    while lane < WIDEST {
        numbers[lane] = lane as f64;
        lane += 1;
    }
    numbers
};

/// `start + lane * step`, which is an exact integer in every lane. The step is positive.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ramp {
    pub start: f64,
    pub step: f64,
}

/// What an operation makes of a ramp.
pub(super) enum Shortcut {
    Uniform(f64),
    Ramp(Ramp),
    /// A ramp that drops by the number on reaching it, which it does once.
    Wrapping(Ramp),
    /// The ramp divided by the number, with no need to write out the ramp first.
    Quotient,
}

impl Ramp {
    #[inline(always)]
    pub(super) fn at(self, lane: f64) -> f64 {
        self.start + lane * self.step
    }

    pub(super) fn fill(self, cpu: Cpu, out: &mut [f64]) {
        map1(cpu, &LANE_NUMBERS, out, move |lane| self.at(lane));
    }

    pub(super) fn fill_wrapping(self, cpu: Cpu, period: f64, out: &mut [f64]) {
        map1(cpu, &LANE_NUMBERS, out, move |lane| self.at(lane) - if self.at(lane) < period { 0.0 } else { period });
    }

    pub(super) fn fill_quotient(self, cpu: Cpu, divisor: f64, out: &mut [f64]) {
        map1(cpu, &LANE_NUMBERS, out, move |lane| self.at(lane) / divisor);
    }

    /// `ramp op number`, or `number op ramp` if `is_reversed`, where that needs no pass of its own over the lanes.
    pub(super) fn shortcut(
        self,
        cpu: Cpu,
        op: BinaryOp,
        number: f64,
        is_reversed: bool,
        lanes: usize,
    ) -> Option<Shortcut> {
        let (first, last) = (self.start, self.at((lanes - 1) as f64));
        let apply = |end: f64| if is_reversed { op.one(cpu, number, end) } else { op.one(cpu, end, number) };
        let is_whole = number as i64 as f64 == number;
        // Half the limit keeps `lane * step` exact too.
        let ramp = |start: f64, step: f64| {
            let fits = |end: f64| end.abs() < EXACT_LIMIT / 2.0;
            let ramp = Ramp { start, step };
            (fits(start) && fits(step) && fits(ramp.at((lanes - 1) as f64))).then_some(ramp)
        };
        let settled = || (apply(first).to_bits() == apply(last).to_bits()).then(|| Shortcut::Uniform(apply(first)));
        match op {
            BinaryOp::Less | BinaryOp::LessOrEqual => settled(),
            BinaryOp::Equal | BinaryOp::NotEqual if number < first || number > last => settled(),
            BinaryOp::Add if is_whole => ramp(apply(first), self.step).map(Shortcut::Ramp),
            BinaryOp::Multiply if is_whole && number > 0.0 => ramp(apply(first), apply(self.step)).map(Shortcut::Ramp),
            BinaryOp::Divide if !is_reversed => Some(Shortcut::Quotient),
            BinaryOp::FloorDivide if !is_reversed && number > 0.0 => settled(),
            BinaryOp::Remainder | BinaryOp::Modulo
                if !is_reversed && is_whole && first >= 0.0 && last - first < number =>
            {
                let ramp = ramp((first as i64 % number as i64) as f64, self.step)?;
                Some(if ramp.start + (last - first) < number { Shortcut::Ramp(ramp) } else { Shortcut::Wrapping(ramp) })
            }
            _ => None,
        }
    }
}
