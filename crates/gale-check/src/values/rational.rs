//! Exact mode. Each constant that is a fraction keeps that beside its node, and operations on those are done exactly.

use std::rc::Rc;

use foldhash::HashMap;
use gale_graph::text::Rounding;
use gale_graph::{BinaryOp, NodeId, Op, Origin, UnaryOp};
use gale_math::elementary::{CBRT, HYPOT};
use gale_syntax::Problem;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::fraction::{Fraction, bits, of_double, whole};
use crate::limits::{EXACT_DIGITS, EXACT_WORK};

const MOST_BITS: u64 = (EXACT_DIGITS as f64 * std::f64::consts::LOG2_10) as u64 + 1;

#[derive(Default)]
pub(crate) struct Rationals {
    pub values: HashMap<NodeId, Rc<Fraction>>,
    work: u64,
    /// Where a limit was first passed.
    refusal: Option<Problem>,
    origin: Origin,
}

pub(crate) fn too_long() -> Problem {
    Problem::error(format!("an exact number can have at most {EXACT_DIGITS} digits"))
        .help("make a part of it a double with `as real`, or leave out `--exact`")
}

impl Rationals {
    pub(crate) fn refusal(&self) -> Option<Problem> {
        self.refusal.clone()
    }

    fn refuse<T>(&mut self, problem: Problem) -> Option<T> {
        self.refusal.get_or_insert(self.origin.with_call(problem.at(self.origin.span, "the limit is passed here")));
        None
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        self.work = self.work.saturating_add(work);
        if self.work <= EXACT_WORK {
            return Some(());
        }
        let problem = Problem::error(format!("exact numbers can take at most {EXACT_WORK} operations on their digits"));
        self.refuse(Problem { help: too_long().help, ..problem })
    }

    /// The exact result of an operation, if it has one. `known` is its result in doubles.
    pub(crate) fn fold(
        &mut self,
        op: Op,
        inputs: &[NodeId],
        known: Option<f64>,
        origin: Origin,
    ) -> Option<Rc<Fraction>> {
        let known = known.filter(|_| self.refusal.is_none())?;
        let input = |position: usize| self.values.get(inputs.get(position)?).cloned();
        let (a, b) = (input(0), input(1));
        let as_whole = || of_double(known).filter(|_| known.fract() == 0.0 && known.abs() <= (1u64 << 53) as f64);
        self.origin = origin;
        let result = match (op, &a, &b) {
            (Op::Choose, Some(selector), _) => return self.values.get(&inputs[1 + selector.to_usize()?]).cloned(),
            (Op::Require, ..) => return a,
            (Op::Unary(op), Some(a), _) => self.unary(op, a),
            (Op::Binary(op), Some(a), Some(b)) => self.binary(op, a, b),
            (Op::Function(kernel), Some(a), _) if *kernel == CBRT => self.root(a, 3),
            (Op::Function2(kernel), Some(a), Some(b)) if *kernel == HYPOT => {
                let squares = [self.power(a, &whole(2))?, self.power(b, &whole(2))?];
                self.binary(BinaryOp::Add, &squares[0], &squares[1]).and_then(|sum| self.root(&sum, 2))
            }
            // These make an integer of a double.
            (Op::Constant(_) | Op::Unary(UnaryOp::Floor | UnaryOp::Ceil | UnaryOp::Round | UnaryOp::Sign), ..) => {
                as_whole()
            }
            (Op::Binary(op), ..) if op.is_comparison() || op == BinaryOp::FloorDivide => as_whole(),
            _ => None,
        }?;
        self.kept(result)
    }

    /// Pays for the memory of a result.
    pub(crate) fn kept(&mut self, exact: Fraction) -> Option<Rc<Fraction>> {
        if bits(&exact) > MOST_BITS {
            return self.refuse(too_long());
        }
        self.spend(bits(&exact) / 2).map(|()| Rc::new(exact))
    }

    fn unary(&mut self, op: UnaryOp, x: &Fraction) -> Option<Fraction> {
        self.spend(words(x.numer()) * words(x.denom()))?;
        Some(match op {
            UnaryOp::Negate => -x,
            UnaryOp::Abs => x.abs(),
            UnaryOp::Sqrt => self.root(x, 2)?,
            UnaryOp::Floor => x.floor(),
            UnaryOp::Ceil => x.ceil(),
            UnaryOp::Round => Fraction::new_raw(2 * x.numer() + x.denom(), 2 * x.denom()).floor(),
            UnaryOp::Sign => x.signum(),
            UnaryOp::Whole => return None,
        })
    }

    fn binary(&mut self, op: BinaryOp, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        use BinaryOp::*;
        if op == Power {
            return self.power(a, b);
        }
        self.spend(4 * (1 + bits(a) / 64) * (1 + bits(b) / 64))?;
        // The fractions' own operators would reduce even integers, in quadratic time.
        let crossed = || (a.numer() * b.denom(), b.numer() * a.denom());
        let order = || {
            let (x, y) = crossed();
            x.cmp(&y)
        };
        let truth = |holds: bool| Some(whole(holds.into()));
        let quotient = || {
            let (x, y) = crossed();
            Fraction::new_raw(x * y.signum(), y.abs())
        };
        match op {
            Divide | FloorDivide | Remainder | Modulo if b.is_zero() => None,
            Add => self.sum(a, b),
            Subtract => self.sum(a, &-b),
            Multiply => self.product(a, b),
            Divide => self.product(a, &b.recip()),
            FloorDivide => Some(quotient().floor()),
            Remainder | Modulo => {
                let times = if op == Modulo { quotient().floor() } else { quotient().trunc() };
                self.product(&times, b).and_then(|taken| self.sum(a, &-taken))
            }
            Min | Max => Some(if order().is_lt() == (op == Min) { a } else { b }.clone()),
            Equal => truth(order().is_eq()),
            NotEqual => truth(order().is_ne()),
            Less => truth(order().is_lt()),
            LessOrEqual => truth(order().is_le()),
            Power => None,
        }
    }

    /// Only what the denominators share can cancel, and that is usually short.
    fn sum(&mut self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        let shared = self.common_divisor(a.denom(), b.denom())?;
        let own = a.denom() / &shared;
        let above = a.numer() * (b.denom() / &shared) + b.numer() * &own;
        let cancelled = self.common_divisor(&above, &shared)?;
        Some(Fraction::new_raw(above / &cancelled, own * (b.denom() / cancelled)))
    }

    fn product(&mut self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        let (first, second) = (self.common_divisor(a.numer(), b.denom())?, self.common_divisor(b.numer(), a.denom())?);
        Some(Fraction::new_raw(a.numer() / &first * (b.numer() / &second), a.denom() / second * (b.denom() / first)))
    }

    /// Lehmer's way. The library's is binary: it takes a step for each bit, even where one of the two is short.
    fn common_divisor(&mut self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
        let (mut x, mut y) = if a.magnitude() < b.magnitude() { (b.abs(), a.abs()) } else { (a.abs(), b.abs()) };
        while !y.is_zero() {
            self.spend(words(&y) * (16 + words(&x) - words(&y)))?;
            (x, y) = match leading_steps(&x, &y) {
                Some([p, q, r, s]) => (&x * p + &y * q, x * r + y * s),
                None => (y.clone(), x % y),
            };
        }
        Some(x)
    }

    fn power(&mut self, base: &Fraction, exponent: &Fraction) -> Option<Fraction> {
        // As with doubles, a negative number has no power that is a fraction.
        if base.is_zero() && exponent.is_negative() || base.is_negative() && !exponent.is_integer() {
            return None;
        }
        let (root, times) = (self.root(base, exponent.denom().to_u32()?)?, exponent.numer().magnitude());
        let times = match (bits(&root) - 1, times.to_u32()) {
            // 0, 1 and -1.
            (0, _) if !times.is_zero() => 2 - u32::from(times.bit(0)),
            (size, Some(times)) if size * u64::from(times) <= MOST_BITS => times,
            _ => return self.refuse(too_long()),
        };
        self.spend((bits(&root) * u64::from(times) / 64).pow(2) / 4)?;
        let raised = Fraction::new_raw(root.numer().pow(times), root.denom().pow(times));
        Some(if exponent.is_negative() { raised.recip() } else { raised })
    }

    fn root(&mut self, x: &Fraction, degree: u32) -> Option<Fraction> {
        if degree == 1 || x.is_zero() || x.is_one() {
            return Some(x.clone());
        }
        self.spend(16 * (bits(x) / 64).pow(2))?;
        let is_possible = u64::from(degree) <= bits(x).max(3) && (x.is_positive() || degree % 2 == 1);
        let root = |part: &BigInt| is_possible.then(|| part.nth_root(degree)).filter(|root| root.pow(degree) == *part);
        Some(Fraction::new_raw(root(x.numer())?, root(x.denom())?))
    }
}

/// As many of Euclid's steps on `x ≥ y` as their leading bits settle, as one matrix.
fn leading_steps(x: &BigInt, y: &BigInt) -> Option<[i128; 4]> {
    let shift = x.bits().checked_sub(124)?;
    let (mut x, mut y) = ((x >> shift).to_i128()?, (y >> shift).to_i128()?);
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while let Some(times) = (x + p).checked_div(y + r).filter(|&times| (x + q).checked_div(y + s) == Some(times)) {
        (p, q, r, s) = (r, s, p - times * r, q - times * s);
        (x, y) = (y, x - times * y);
    }
    (q != 0).then_some([p, q, r, s])
}

fn words(integer: &BigInt) -> u64 {
    1 + integer.bits() / 64
}

/// As `95/9`, or with a rounding as `10.56`.
pub(crate) fn shown(exact: &Fraction, rounding: Option<Rounding>) -> String {
    let (above, below, ten) = (exact.numer().abs(), exact.denom(), BigInt::from(10));
    let scaled = |places: i64| match ten.pow(places.unsigned_abs() as u32) {
        scale if places < 0 => (above.clone(), below * scale),
        scale => (&above * scale, below.clone()),
    };
    let most = |count: u32| i64::from(count).min(EXACT_DIGITS as i64);
    let places = match rounding {
        Some(Rounding::Decimals(decimals)) => most(decimals),
        Some(Rounding::Digits(digits)) => {
            let guess = below.to_string().len() as i64 - above.to_string().len() as i64;
            let (above, below) = scaled(guess);
            guess + most(digits) - i64::from(above >= below)
        }
        _ => return exact.to_string(),
    };
    let (above, below) = scaled(places);
    let (down, twice_rest) = (&above / &below, above % &below * 2);
    let is_up = twice_rest > below || twice_rest == below && down.bit(0);
    let digits = (down + u32::from(is_up)).to_string();
    let (significant, sign) = (digits.trim_end_matches('0'), if exact.is_negative() { "-" } else { "" });
    let point = digits.len() as i64 - places;
    match significant.split_at_checked(1) {
        None => "0".to_owned(),
        Some((first, rest)) if point < -5 || point > digits.len().max(21) as i64 => {
            format!("{sign}{first}{}{rest}e{:+}", if rest.is_empty() { "" } else { "." }, point - 1)
        }
        _ if point <= 0 => format!("{sign}0.{}{significant}", "0".repeat(-point as usize)),
        _ => match significant.split_at_checked(point as usize) {
            Some((whole, fraction)) if !fraction.is_empty() => format!("{sign}{whole}.{fraction}"),
            _ => format!("{sign}{significant}{}", "0".repeat(point as usize - significant.len())),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_fractions_reduce_as_the_library_reduces_them() {
        let power = |base: i32, times: u32| BigInt::from(base).pow(times);
        let parts = [power(3, 400), power(6, 301) * 7, power(-2, 513), power(10, 90) - 1, power(21, 77), power(5, 0)];
        let fractions = parts.iter().zip(parts.iter().cycle().skip(2)).map(|(a, b)| Fraction::new(a + b * b, a * 35));
        let fractions: Vec<_> = fractions.flat_map(|x| [x.recip(), x]).chain([whole(0)]).collect();
        for (a, b) in fractions.iter().flat_map(|a| fractions.iter().map(move |b| (a, b))) {
            let mut rationals = Rationals::default();
            assert_eq!(rationals.sum(a, b).unwrap().into_raw(), (a + b).into_raw());
            assert_eq!(rationals.product(a, b).unwrap().into_raw(), (a * b).into_raw());
        }
    }
}
