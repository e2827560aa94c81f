//! Exact integer arithmetic on `$t`, done once for a whole block.
//!
//! The steps of a block are evenly spaced integers, and so is `2*$t + 5`, or `$t % 1000` between two wraps. Such a value
//! stays a pair of numbers until some instruction needs its lanes. Comparing it, or dividing it, mostly gives a scalar.

use gale_math::{Cpu, map1};

use crate::bytecode::WIDEST;
use gale_graph::BinaryOp;
use gale_graph::arithmetic::{EXACT_LIMIT, truth};

/// Below this, a product with a reciprocal is accurate enough to divide whole numbers.
const SMALL: f64 = (1u64 << 49) as f64;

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
    /// What [`Ramp::fill_with`] makes of this ramp, with no need to write it out first.
    OnePass(Ramp),
}

impl Ramp {
    #[inline(always)]
    pub(super) fn at(self, lane: f64) -> f64 {
        self.start + lane * self.step
    }

    pub(super) fn fill(self, cpu: Cpu, out: &mut [f64]) {
        map1(cpu, &LANE_NUMBERS, out, move |lane| self.at(lane));
    }

    /// Computes an operation for which [`shortcut`](Self::shortcut) gave this ramp.
    pub(super) fn fill_with(self, cpu: Cpu, op: BinaryOp, number: f64, is_reversed: bool, out: &mut [f64]) {
        macro_rules! each {
            (|$x:ident| $value:expr) => {
                map1(cpu, &LANE_NUMBERS, out, move |lane| {
                    let $x = self.at(lane);
                    $value
                })
            };
        }
        let reciprocal = 1.0 / number;
        // For whole numbers below `SMALL`, the half keeps the product well clear of a whole number.
        let quotient = move |x: f64| ((x + 0.5) * reciprocal).floor();
        match (op, is_reversed) {
            (BinaryOp::Divide, _) => each!(|x| x / number),
            (BinaryOp::FloorDivide, _) => each!(|x| quotient(x)),
            (BinaryOp::Equal, _) => each!(|x| truth(x == number)),
            (BinaryOp::NotEqual, _) => each!(|x| truth(x != number)),
            (BinaryOp::Less, false) => each!(|x| truth(x < number)),
            (BinaryOp::Less, true) => each!(|x| truth(number < x)),
            (BinaryOp::LessOrEqual, false) => each!(|x| truth(x <= number)),
            (BinaryOp::LessOrEqual, true) => each!(|x| truth(number <= x)),
            _ if self.at(out.len() as f64) <= 2.0 * number => each!(|x| x - if x < number { 0.0 } else { number }),
            _ => each!(|x| x - quotient(x) * number),
        }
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
        let one_pass = Some(Shortcut::OnePass(self));
        match op {
            BinaryOp::Less | BinaryOp::LessOrEqual => settled().or(one_pass),
            BinaryOp::Equal | BinaryOp::NotEqual if number < first || number > last => settled(),
            BinaryOp::Equal | BinaryOp::NotEqual => one_pass,
            BinaryOp::Add if is_whole => ramp(apply(first), self.step).map(Shortcut::Ramp),
            BinaryOp::Multiply if is_whole && number > 0.0 => ramp(apply(first), apply(self.step)).map(Shortcut::Ramp),
            BinaryOp::Divide if !is_reversed => one_pass,
            BinaryOp::FloorDivide if !is_reversed && number > 0.0 => {
                settled().or(one_pass.filter(|_| is_whole && first >= 0.0 && last < SMALL))
            }
            BinaryOp::Remainder | BinaryOp::Modulo if !is_reversed && is_whole && number > 0.0 && first >= 0.0 => {
                let ramp = ramp((first as i64 % number as i64) as f64, self.step)?;
                let end = ramp.start + (last - first);
                if end < number { Some(Shortcut::Ramp(ramp)) } else { (end < SMALL).then_some(Shortcut::OnePass(ramp)) }
            }
            _ => None,
        }
    }
}
