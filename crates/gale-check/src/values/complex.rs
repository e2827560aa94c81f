//! Complex numbers, as two terms each.
//!
//! A part can be absent rather than 0. So `x i` is one term and no product, a real costs nothing where it meets a
//! complex number, and neither an infinity nor the sign of a zero is spoilt by a part that is not there.

use std::f64::consts::{PI, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

use gale_math::complex::{self, Kernel};
use gale_math::elementary::{ATAN2, COS, HYPOT, LN, SIN};

use super::term::{Builder, Term};

#[derive(Clone, Copy)]
pub(crate) struct Complex<'a> {
    builder: &'a Builder,
    re: Option<Term<'a>>,
    im: Option<Term<'a>>,
}

impl<'a> From<Term<'a>> for Complex<'a> {
    fn from(re: Term<'a>) -> Complex<'a> {
        Complex { builder: re.builder, re: Some(re), im: None }
    }
}

impl<'a> Complex<'a> {
    pub(crate) fn new(re: Term<'a>, im: Term<'a>) -> Complex<'a> {
        Complex { im: Some(im), ..re.into() }
    }

    pub(crate) fn unit(builder: &'a Builder) -> Complex<'a> {
        Complex { builder, re: None, im: Some(builder.constant(1.0)) }
    }

    fn polar(size: Term<'a>, angle: Term<'a>) -> Complex<'a> {
        Complex::new(size * angle.apply(&COS), angle.equals(0.0).choose(angle, size * angle.apply(&SIN)))
    }

    pub(crate) fn is_real(self) -> bool {
        self.im.is_none()
    }

    pub(crate) fn re(self) -> Term<'a> {
        self.re.unwrap_or_else(|| self.builder.constant(0.0))
    }

    pub(crate) fn im(self) -> Term<'a> {
        self.im.unwrap_or_else(|| self.builder.constant(0.0))
    }

    /// Replaces both parts, the real one first. An absent one is seen as 0, and stays absent.
    pub(crate) fn map_parts(self, mut replace: impl FnMut(Term<'a>, bool) -> Term<'a>) -> Complex<'a> {
        let (re, im) = (replace(self.re(), true), replace(self.im(), false));
        Complex { re: self.re.and(Some(re)), im: self.im.and(Some(im)), ..self }
    }

    pub(crate) fn conjugate(self) -> Complex<'a> {
        Complex { im: self.im.map(Neg::neg), ..self }
    }

    pub(crate) fn size(self) -> Term<'a> {
        if self.is_real() { self.re().abs() } else { self.re().apply2(&HYPOT, self.im()) }
    }

    pub(crate) fn size_squared(self) -> Term<'a> {
        Complex { re: sum(product(self.re, self.re), product(self.im, self.im)), ..self }.re()
    }

    pub(crate) fn angle(self) -> Term<'a> {
        self.im().apply2(&ATAN2, self.re())
    }

    /// The angle that lies in (shift - π, shift + π].
    pub(crate) fn angle_on_branch(self, shift: Term<'a>) -> Term<'a> {
        let angle = self.angle();
        angle + TAU * ((shift + PI - angle) / TAU).floor()
    }

    pub(crate) fn ln_on_branch(self, shift: Term<'a>) -> Complex<'a> {
        Complex::new(self.apply(&complex::LN).re(), self.angle_on_branch(shift))
    }

    /// The one of the `degree` roots that a branch chooses. On the principal branch it is the principal root, exactly.
    pub(crate) fn root_on_branch(self, principal: &'static Kernel, degree: f64, shift: Term<'a>) -> Complex<'a> {
        let (root, turn) = (self.apply(principal), self.angle_on_branch(shift) - self.angle());
        let turned = match degree {
            2.0 => root * Complex::from((turn / 2.0).apply(&COS).round()),
            _ => root * Complex::polar(self.builder.constant(1.0), turn / degree),
        };
        Complex::choose(turn.equals(0.0), root, turned)
    }

    pub(crate) fn apply(self, kernel: &'static Kernel) -> Complex<'a> {
        let (re, im) = (self.re(), self.im());
        Complex::new(re.apply2(&kernel.re, im), re.apply2(&kernel.im, im))
    }

    /// A phasor is built from the real functions, which run on vectors. The rest needs care with infinities.
    pub(crate) fn exp(self) -> Complex<'a> {
        let (re, im) = (self.re(), self.im());
        if self.re.is_none() {
            return Complex::new(im.apply(&COS), im.apply(&SIN));
        }
        let ordinary = Complex::polar(re.apply(&gale_math::elementary::EXP), im);
        Complex::choose(re.abs().below(700.0).and(im.is_finite()), ordinary, self.apply(&complex::EXP))
    }

    pub(crate) fn pow(self, exponent: Complex<'a>) -> Complex<'a> {
        match (self.im, self.re().known, exponent.im, exponent.re().known) {
            (_, _, None, Some(0.5)) => self.apply(&complex::SQRT),
            (_, _, None, Some(power)) if power.fract() == 0.0 && power.abs() <= 1024.0 => {
                self.whole_power(power as i32)
            }
            (None, Some(base), ..) if base > 0.0 => (exponent * Complex::from(self.re().apply(&LN))).exp(),
            _ => self.pow_with(exponent, self.apply(&complex::LN)),
        }
    }

    /// A power, given the logarithm to use.
    pub(crate) fn pow_with(self, exponent: Complex<'a>, logarithm: Complex<'a>) -> Complex<'a> {
        let (zero, one) = (self.builder.constant(0.0), self.builder.constant(1.0));
        let of_zero = Complex::choose(exponent.re().above(0.0), zero.into(), Complex::from(one) / self);
        let general = Complex::choose(self.equals(zero.into()), of_zero, (exponent * logarithm).exp());
        Complex::choose(exponent.equals(zero.into()), one.into(), general)
    }

    fn whole_power(self, power: i32) -> Complex<'a> {
        let one = Complex::from(self.builder.constant(1.0));
        match power {
            ..0 => one / self.whole_power(-power),
            0 => one,
            1 => self,
            _ if power % 2 == 1 => self.whole_power(power - 1) * self,
            _ => {
                let half = self.whole_power(power / 2);
                // The two halves of the imaginary part are one product.
                Complex { im: product(half.re, half.im).map(|cross| cross * 2.0), ..half * half }
            }
        }
    }

    pub(crate) fn equals(self, other: Complex<'a>) -> Term<'a> {
        let re = self.re().equals(other.re());
        if self.is_real() && other.is_real() { re } else { re.and(self.im().equals(other.im())) }
    }

    pub(crate) fn choose(condition: Term<'a>, then: Complex<'a>, otherwise: Complex<'a>) -> Complex<'a> {
        Complex::new(condition.choose(then.re(), otherwise.re()), condition.choose(then.im(), otherwise.im()))
    }
}

type Part<'a> = Option<Term<'a>>;

fn sum<'a>(a: Part<'a>, b: Part<'a>) -> Part<'a> {
    a.zip(b).map(|(a, b)| a + b).or(a).or(b)
}

fn difference<'a>(a: Part<'a>, b: Part<'a>) -> Part<'a> {
    a.zip(b).map(|(a, b)| a - b).or(a).or_else(|| b.map(Neg::neg))
}

fn product<'a>(a: Part<'a>, b: Part<'a>) -> Part<'a> {
    Some(a? * b?)
}

impl<'a> Neg for Complex<'a> {
    type Output = Self;

    fn neg(self) -> Self {
        Complex { re: self.re.map(Neg::neg), im: self.im.map(Neg::neg), ..self }
    }
}

impl<'a> Add for Complex<'a> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Complex { re: sum(self.re, other.re), im: sum(self.im, other.im), ..self }
    }
}

impl<'a> Sub for Complex<'a> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Complex { re: difference(self.re, other.re), im: difference(self.im, other.im), ..self }
    }
}

impl<'a> Mul for Complex<'a> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let re = difference(product(self.re, other.re), product(self.im, other.im));
        Complex { re, im: sum(product(self.re, other.im), product(self.im, other.re)), ..self }
    }
}

impl<'a> Div for Complex<'a> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let by = |part: Part<'a>, divisor: Term<'a>| part.map(|part| part / divisor);
        match (other.re, other.im) {
            (_, None) => Complex { re: by(self.re, other.re()), im: by(self.im, other.re()), ..self },
            (None, Some(im)) => Complex { re: by(self.im, im), im: by(self.re, -im), ..self },
            (Some(re), Some(im)) => quotient([self.re(), self.im(), re, im]),
        }
    }
}

/// (a + bi)/(c + di) by Smith's method, which squares nothing, on parts that are scaled away from the ends of the range.
fn quotient(parts: [Term<'_>; 4]) -> Complex<'_> {
    let largest = parts[1..].iter().fold(parts[0].abs(), |largest, part| largest.max(part.abs()));
    let scale = largest.above(1e307).choose(0.25, largest.below(1e-200).choose(libm::scalbn(1.0, 200), 1.0));
    let [a, b, c, d] = parts.map(|part| part * scale);
    // Swapping the roles of the parts keeps the ratio within 1.
    let is_steep = c.abs().below(d.abs());
    let [a, b, c, d] = [(b, a), (-a, b), (d, c), (-c, d)].map(|(steep, flat)| is_steep.choose(steep, flat));
    let ratio = c.equals(0.0).choose(0.0, d / c);
    let divisor = c + d * ratio;
    Complex::new((a + b * ratio) / divisor, (b - a * ratio) / divisor)
}

pub(crate) const REAL_PARTS: &str = "take a real number from it, with `re(z)`, `im(z)`, `|z|` or `arg(z)`";
